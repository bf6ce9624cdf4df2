"""A question, and the answers that a class gave to it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import pandas as pd

Answer: TypeAlias = tuple[str, ...]  # the name of one choice, or in the game all names in an order


@dataclass(frozen=True, eq=False)
class Question:
    """A lesson's prediction, with all that a phone needs to show it. It holds no solution."""

    name: str  # identifies it within a class
    heading: str
    story: str
    text: str
    choices: Mapping[str, str]  # the label of each choice, by its name
    facts: pd.DataFrame | None = None  # the table that one needs in order to answer
    asks_for_order: bool = False  # whether an answer lists all the choices, as in the game

    @property
    def answer_length(self) -> int:
        """The number of names in a complete answer."""
        return len(self.choices) if self.asks_for_order else 1

    def label(self, answer: Answer) -> str:
        """Write an answer in the words of the choices."""
        return ", ".join(self.choices[name] for name in answer)

    def allows(self, answer: Answer) -> bool:
        """Tell whether this is a possible answer, or the beginning of one."""
        return len(set(answer) & set(self.choices)) == len(answer) <= self.answer_length


class Solution(NamedTuple):
    """What the lecturer reveals."""

    right: Answer
    explanation: str
    costs: Mapping[Answer, float] = {}  # in the game, the expected cost of every order


@dataclass(frozen=True, eq=False)
class Poll:
    """One asking of a question. It is never changed in place, so any thread may read it."""

    number: int  # no other poll of the class has it
    question: Question
    answers: Mapping[bytes, Answer] = field(default_factory=dict)  # by the hash of a browser's key
    solution: Solution | None = None  # None for as long as students may answer

    def counts(self) -> Counter[Answer]:
        """Count the students who gave each complete answer."""
        length = self.question.answer_length
        return Counter(answer for answer in self.answers.values() if len(answer) == length)

    def place_of(self, answer: Answer) -> int:
        """Return an order's rank in the revealed game. Equal costs share the better rank."""
        assert self.solution
        costs = self.solution.costs
        return 1 + sum(n for other, n in self.counts().items() if costs[other] < costs[answer])

    def table(self) -> pd.DataFrame:
        """Return a row for each choice, or in the game for each order that somebody gave.

        The columns are `choice`, `count`, `right` and the game's `expected_cost`. The last two are
        empty until the reveal.
        """
        question, counts, solution = self.question, self.counts(), self.solution
        if question.asks_for_order:
            answers = [answer for answer, _ in counts.most_common()]
        else:
            answers = [(name,) for name in question.choices]
        return pd.DataFrame(
            {
                "choice": [question.label(answer) for answer in answers],
                "count": [counts[answer] for answer in answers],
                "right": [answer == solution.right if solution else None for answer in answers],
                "expected_cost": [solution.costs.get(a) if solution else None for a in answers],
            }
        )
