"""One class: who leads it, who has joined, what is on the screen, and the answers."""

import itertools
import threading
from dataclasses import replace
from hashlib import sha256
from typing import NamedTuple

import pandas as pd

from anomaly_core import InputError
from anomaly_lab.classroom import limits
from anomaly_lab.classroom.poll import Answer, Poll, Question, Solution

_COLUMNS = ["poll", "lesson", "question", "choice", "count", "right", "expected_cost"]


class Screen(NamedTuple):
    """What the class is looking at: a poll, or else a lesson that asks no question."""

    poll: Poll | None = None
    lesson: str | None = None

    @property
    def stage(self) -> object:
        """A value that changes whenever the phones must be drawn again, but not with each vote."""
        return (self.poll.number, bool(self.poll.solution)) if self.poll else self.lesson


class Room:
    """The state of one class, which the threads of all its browsers share.

    A browser identifies itself by its secret `key`. The room keeps only a hash of each key.
    """

    def __init__(self, code: str, lecturer_key: str, site: str, expires: float) -> None:
        self.code = code
        self.site = site  # the dashboard's address as the students reach it
        self.expires = expires  # on the registry's clock
        self.screen = Screen()
        self._lecturer = _hashed(lecturer_key)
        self._students: set[bytes] = set()
        self._polls: dict[int, Poll] = {}  # by number, every poll that has had an answer
        self._numbers = itertools.count(1)
        self._lock = threading.Lock()

    @property
    def size(self) -> int:
        """The number of students who have joined."""
        return len(self._students)

    def is_led_by(self, key: str) -> bool:
        """Tell whether this is the key of the browser that started the class."""
        return _hashed(key) == self._lecturer

    def check_lecturer(self, key: str) -> None:
        """Refuse any key but the lecturer's."""
        if not self.is_led_by(key):
            raise InputError("Only the browser that started this class can lead it.")

    def join(self, key: str) -> None:
        """Give this browser a seat, unless it has one already."""
        with self._lock:
            if _hashed(key) not in self._students and self.size >= limits.MAX_STUDENTS:
                raise InputError(f"This class is full: it has {limits.MAX_STUDENTS} students.")
            self._students.add(_hashed(key))

    def answer(self, key: str, number: int, answer: Answer) -> None:
        """Record a student's answer to the poll with this number, in place of any earlier one."""
        with self._lock:
            poll = self.screen.poll
            if _hashed(key) not in self._students:
                raise InputError("Only a student who has joined the class can answer.")
            if poll is None or poll.number != number or poll.solution:
                raise InputError("That answer came too late, so it was not counted.")
            if not poll.question.allows(answer):
                raise InputError("That is not a possible answer to this question.")
            self._show(replace(poll, answers={**poll.answers, _hashed(key): answer}))

    def ask(self, key: str, question: Question) -> None:
        """Open a question for answers.

        If it was left open earlier, it comes back with its answers. If it was revealed, a new poll
        begins, and the earlier one remains in `table`.
        """
        self.check_lecturer(key)
        with self._lock:
            poll = self._latest_poll(question)
            if poll is None or poll.solution:
                self.screen = Screen()  # the previous poll closes even if this one is refused
                if len(self._polls) >= limits.MAX_POLLS:
                    raise InputError(
                        f"A class can answer {limits.MAX_POLLS} questions. Download the counts, "
                        "end this class and start another."
                    )
                poll = Poll(next(self._numbers), question)
            self._show(poll)

    def reveal(self, key: str, question: Question, solution: Solution) -> Poll:
        """Close a question, show its solution on the phones, and return its final poll."""
        self.check_lecturer(key)
        with self._lock:
            poll = self._latest_poll(question) or Poll(next(self._numbers), question)
            self._show(poll := replace(poll, solution=solution))
            return poll

    def show_lesson(self, key: str, lesson: str) -> None:
        """Have the phones show a lesson that asks no question."""
        self.check_lecturer(key)
        with self._lock:
            self.screen = Screen(lesson=lesson)

    def table(self) -> pd.DataFrame:
        """Return the counts of every poll that has answers, in the order of their asking."""
        with self._lock:
            polls = [poll for _, poll in sorted(self._polls.items()) if poll.counts()]
        rows = [
            (place, poll.question.name, poll.question.text, *row)
            for place, poll in enumerate(polls, 1)
            for row in poll.table().itertuples(index=False)
        ]
        return pd.DataFrame(rows, columns=_COLUMNS)

    def _show(self, poll: Poll) -> None:
        self.screen = Screen(poll)
        if poll.answers:
            self._polls[poll.number] = poll

    def _latest_poll(self, question: Question) -> Poll | None:
        polls = [*self._polls.values(), self.screen.poll]
        same = [poll for poll in polls if poll and poll.question.name == question.name]
        return max(same, key=lambda poll: poll.number, default=None)


def answer_of(poll: Poll, key: str) -> Answer:
    """Return what the browser with this key has answered so far, which may be nothing."""
    return poll.answers.get(_hashed(key), ())


def _hashed(key: str) -> bytes:
    return sha256(key.encode(errors="replace")).digest()
