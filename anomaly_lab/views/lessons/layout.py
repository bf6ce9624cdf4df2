"""The layout that all lessons share: a story, an exhibit and a prediction, and then the answer."""

from collections.abc import Callable, Mapping
from typing import Any

import pandas as pd
import streamlit as st

from anomaly_core import Scenario
from anomaly_lab.charts.base import Figure
from anomaly_lab.classroom.poll import Poll, Question, Solution
from anomaly_lab.components import presenter
from anomaly_lab.export.snippet import scenario_code
from anomaly_lab.layout.controls import lazy, page_control
from anomaly_lab.layout.page import Exhibit, Page
from anomaly_lab.state.view import Linked
from anomaly_lab.views.lessons import answers, bar_table
from anomaly_lab.views.lessons.in_class.membership import Member

_UNASKED, _SKIPPED = "", "skip"
_CHART_HEIGHT = 350


class LessonLayout:
    """The places that a lesson draws into, and the steps that every lesson takes.

    Attributes
    ----------
    lecturer
        The user's membership of the class that they lead, or None outside a class.
    question
        The question that the lesson asks, if it asks one.
    revealed
        Whether the answer is on the screen. The page then offers the next lesson.
    """

    def __init__(self, page: Page, slug: str, lecturer: Member | None = None) -> None:
        self.page, self.slug, self.lecturer = page, slug, lecturer
        self.question: Question | None = None
        self.revealed = self.has_back_button = False
        self.title_row = st.container(
            horizontal=True, vertical_alignment="center", key="lesson title"
        )
        self._heading, self._story = self.title_row.container(), st.container(key="lesson story")
        self.wide = st.container(key="lesson wide")
        left, right = st.columns([3, 2], gap="medium")
        self.exhibit = left.container(key="lesson exhibit")
        self.controls = left.container(horizontal=True, vertical_alignment="bottom", gap="medium")
        self.talk = right.container(key="lesson talk", gap="small")
        self.moves = right.container(horizontal=True, vertical_alignment="center")
        self.foot = st.container(gap="xsmall")

    def begin(self, heading: str, story: str) -> None:
        """Show the heading, and the paragraph that sets the scene."""
        with self._heading:
            self.page.heading(heading)
        with self._story:
            self.page.say(story)

    def predict(
        self,
        heading: str,
        story: str,
        text: str,
        choices: Mapping[str, str],
        facts: pd.DataFrame | None = None,
    ) -> bool:
        """Ask for a prediction, and return whether it is time to `reveal` the answer.

        `text` is the question, `choices` has each choice's label by its name in the address, and
        `facts` is a table that is shown until the reveal.
        """
        return self.ask(Question(self.slug, heading, story, text, choices, facts))

    def ask(self, question: Question) -> bool:
        """Do as `predict` does, for a question that is already built."""
        self.question = question
        names = [] if question.asks_for_order else list(question.choices)
        self.guess = Linked(f"guess-{self.slug}", _UNASKED, options=[_UNASKED, _SKIPPED, *names])
        self.revealed = self.guess.value != _UNASKED
        if self.revealed:
            return True
        self.begin(question.heading, question.story)
        if question.facts is not None:
            with self.exhibit:
                bar_table.show(self.page, question.facts)
        with self.talk, answers.prediction_box(question):
            for name in names:
                label = question.choices[name]
                st.button(label, on_click=self.guess.set, args=(name,), width="stretch")
        if self.lecturer:
            with self.talk, self.page.guarded():
                self.lecturer.room.ask(self.lecturer.key, question)
            self.forward("Reveal the answer", self.guess.set, _SKIPPED, type="primary")
        else:
            self.forward("Just show me", self.guess.set, _SKIPPED)
        return False

    def reveal(self, heading: str, right: str, explanation: str) -> None:
        """Show the answer under a new heading, and say whether the prediction was right.

        `right` is the name of the choice that the numbers bear out.
        """
        assert self.question
        solution = Solution((right,), explanation)
        guess = () if self.guess.value == _SKIPPED else (self.guess.value,)
        self.begin(heading, self.question.story)
        with self.talk:
            answers.show_outcome(self.question, solution, guess)
        self.page.exhibits.append(Exhibit("text", explanation))
        self.close_question(solution)

    def close_question(self, solution: Solution) -> Poll | None:
        """Offer to ask again. In a class, show the phones the solution and return the poll."""
        assert self.question
        self.back("Ask again", self.guess.set, _UNASKED)
        if self.lecturer is None:
            return None
        return self.lecturer.room.reveal(self.lecturer.key, self.question, solution)

    def forward(self, label: str, move: Callable[[Any], None], to: Any, **look: Any) -> None:
        """Show the button that a clicker's forward key presses. It calls `move(to)`."""
        with self.moves:
            st.button(label, presenter.NEXT, on_click=move, args=(to,), **look)

    def back(self, label: str, move: Callable[[Any], None], to: Any) -> None:
        """Show the button that a clicker's back key presses. It calls `move(to)`."""
        self.has_back_button = True
        with self.moves:
            st.button(label, presenter.BACK, on_click=move, args=(to,), type="tertiary")

    def control(self, widget: Callable[..., Any], label: str, name: str, **options: Any) -> Any:
        """Show a widget under the exhibit, and return its value. The address calls it `name`."""
        with self.controls:
            return page_control(widget, label, key=f"lesson {name}", name=name, **options)

    def explain(self, *paragraphs: str) -> None:
        """Show paragraphs beside the exhibit."""
        with self.talk:
            for paragraph in paragraphs:
                self.page.say(paragraph)

    def chart(self, figure: Figure, name: str, unfolding: object = None) -> None:
        """Show a chart as the exhibit.

        If `unfolding` is given, the chart is uncovered from left to right whenever that changes.
        """
        key = None if unfolding is None else f"unfolding {unfolding}"
        with self.exhibit, st.container(key=key):
            self.page.chart(Figure(figure.data, figure.layout | {"height": _CHART_HEIGHT}), name)

    def formula(self, latex: str, words: str, method: str) -> None:
        """Show a formula in a closed fold, with the `method` behind the lesson's numbers."""
        if not presenter.active():
            with self.foot, lazy("Show the formula", name="formula"):
                st.latex(latex)
                self.page.note(f"{words} Method: {method}.")

    def code(self, scenario: Scenario, lines: str) -> None:
        """Add Python that reproduces the lesson's numbers. It calls the scenario `lesson`."""
        self.page.code(f"lesson = {scenario_code(scenario)}\n{lines}")
