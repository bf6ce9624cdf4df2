"""Every lesson looks alike: its point, then prose and one control beside one chart."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from anomaly_core import Scenario
from anomaly_lab.charts.base import Figure
from anomaly_lab.shell.page import Page
from anomaly_lab.shell.snippet import scenario_code
from anomaly_lab.shell.widgets import page_control


class Board:
    def __init__(self, page: Page, point: str) -> None:
        page.heading(point)
        self.page, self.point = page, point
        self.left, self.right = st.columns([2, 3], gap="large")
        self.prose = self.left.container()

    def control(self, widget: Callable[..., Any], label: str, **options: Any) -> Any:
        with self.left:
            return page_control(widget, label, key=f"lesson {label}", **options)

    def explain(self, *paragraphs: str) -> None:
        with self.prose:
            for paragraph in paragraphs:
                self.page.say(paragraph)

    def chart(self, figure: Figure) -> None:
        with self.right:
            self.page.chart(Figure(figure.data, figure.layout | {"height": 380}), self.point)

    def formula(self, latex: str, words: str) -> None:
        with st.expander("Show the formula"):
            st.latex(latex)
            st.caption(words)

    def code(self, scenario: Scenario, lines: str) -> None:
        self.page.code(f"lesson = {scenario_code(scenario)}\n{lines}")
