"""Every lesson goes alike: a story, an exhibit and a prediction; then the answer, to play with."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from anomaly_core import Scenario
from anomaly_core.common import format_number
from anomaly_lab.charts.base import Figure
from anomaly_lab.components import presenter
from anomaly_lab.export.snippet import scenario_code
from anomaly_lab.formatting import Units
from anomaly_lab.layout.controls import lazy, page_control
from anomaly_lab.layout.page import Exhibit, Page
from anomaly_lab.markup import literal
from anomaly_lab.state.view import Linked

UNITS = Units("$", "minute")
_UNASKED, _SKIPPED = "", "skip"
_CHART_HEIGHT = 350


def dollars(value: float) -> str:
    """As Markdown."""
    return literal(UNITS.cost(format_number(value)))


class LessonLayout:
    """The places of a lesson. `revealed` tells the page whether to offer the next one."""

    def __init__(self, page: Page, slug: str) -> None:
        self.page, self.slug, self.revealed = page, slug, False
        self._heading, self._story = st.container(), st.container()
        left, right = st.columns([3, 2], gap="medium")
        self.exhibit = left.container(key="lesson exhibit")
        self.controls = left.container(horizontal=True, vertical_alignment="bottom", gap="medium")
        self.talk = right.container(key="lesson talk", gap="small")
        self.moves = right.container(horizontal=True, vertical_alignment="center")
        self.foot = st.container(gap="xsmall")

    def begin(self, heading: str, story: str) -> None:
        with self._heading:
            self.page.heading(heading)
        with self._story:
            self.page.say(story)

    def predict(self, question: str, choices: Mapping[str, str]) -> bool:
        """Asks, and returns whether the learner has answered or asked to be shown."""
        self._choices = choices
        self._guess = guess = Linked(
            f"guess-{self.slug}", _UNASKED, options=[_UNASKED, _SKIPPED, *choices]
        )
        self.revealed = guess.value != _UNASKED
        if self.revealed:
            return True
        with self.talk, st.container(border=True, key="prediction", gap="xsmall"):
            st.markdown(f"**Your prediction.** {question}")
            for name, label in choices.items():
                st.button(label, on_click=guess.set, args=(name,), width="stretch")
        self.forward("Just show me", guess.set, _SKIPPED)
        return False

    def mark(self, right: str, answer: str) -> None:
        """`right` is the choice that the figures bear out, and `answer` says so in words."""
        guess = self._guess
        with self.talk:
            if guess.value == right:
                st.success(f"**You were right.** {answer}", icon=":material/check:")
            elif guess.value == _SKIPPED:
                st.info(answer)
            else:
                st.info(f"**You chose “{self._choices[guess.value]}”.** {answer}")
        self.page.exhibits.append(Exhibit("text", answer))
        self.back("Ask again", guess.set, _UNASKED)

    def forward(self, label: str, move: Callable[[Any], None], to: Any, **look: Any) -> None:
        """The button that a clicker's forward key presses."""
        with self.moves:
            st.button(label, presenter.NEXT, on_click=move, args=(to,), **look)

    def back(self, label: str, move: Callable[[Any], None], to: Any) -> None:
        with self.moves:
            st.button(label, presenter.BACK, on_click=move, args=(to,), type="tertiary")

    def control(self, widget: Callable[..., Any], label: str, name: str, **options: Any) -> Any:
        with self.controls:
            return page_control(widget, label, key=f"lesson {name}", name=name, **options)

    def explain(self, *paragraphs: str) -> None:
        with self.talk:
            for paragraph in paragraphs:
                self.page.say(paragraph)

    def chart(self, figure: Figure, name: str, unfolding: object = None) -> None:
        """It unfolds from left to right, if asked to, and again whenever `unfolding` changes."""
        key = None if unfolding is None else f"unfolding {unfolding}"
        with self.exhibit, st.container(key=key):
            self.page.chart(Figure(figure.data, figure.layout | {"height": _CHART_HEIGHT}), name)

    def formula(self, latex: str, words: str, method: str) -> None:
        """`method` is that of the lesson's averages."""
        if not presenter.active():
            with self.foot, lazy("Show the formula", name="formula"):
                st.latex(latex)
                self.page.note(f"{words} Method of this lesson's averages: {method}.")

    def code(self, scenario: Scenario, lines: str) -> None:
        self.page.code(f"lesson = {scenario_code(scenario)}\n{lines}")
