"""What a page shows. Each exhibit is drawn at once, and kept for the report and the snippet."""

import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from anomaly_core import InputError, plan
from anomaly_core.analysis import Plan
from anomaly_lab.charts.base import Figure
from anomaly_lab.components import player, plotter
from anomaly_lab.compute.dispatch import cached_for_user, cached_with_progress
from anomaly_lab.formatting import slug
from anomaly_lab.layout.table_columns import column_config
from anomaly_lab.layout.widgets import csv_button
from anomaly_lab.length_warning import length_warning
from anomaly_lab.markup import literal
from anomaly_lab.state.session import Session
from anomaly_lab.state.view import Linked
from anomaly_lab.state.widget_sync import show_in_widget


class Metric(NamedTuple):
    label: str
    value: str
    note: str  # how it was obtained, or what it is compared with
    delta: str | None = None


class Exhibit(NamedTuple):
    kind: str
    content: Any


class Page:
    """Text is Markdown, so users' text goes through `markup.literal` first."""

    def __init__(self, title: str, state: Session, shows_scenario: bool) -> None:
        self.title, self.state, self.shows_scenario = title, state, shows_scenario
        self.scenario, self.seed = state.scenario, state.seed
        self.exhibits: list[Exhibit] = []
        self.snippets: list[str] = []
        self.tab: str | None = None  # the open one's label
        self.controls: dict[str, str] = {}  # by label, as they read; set once the page is drawn
        self.link: str | None = None  # set then too, unless the scenario is too large for one

    def plan(self) -> Plan:
        """It warns of a test that is too long to be of use."""
        result = cached_with_progress("Working out the tests", plan, self.scenario)
        text = cached_for_user("length warning", length_warning, result)
        if text and Exhibit("warning", literal(text)) not in self.exhibits:
            self.warn(literal(text))
        return result

    def uses(self, *controls: str) -> None:
        """Show sidebar controls that `open_page` hid. Say so before any long work."""
        self.state.hidden.difference_update(controls)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """An `InputError` ends this part of the page with its message."""
        try:
            yield
        except InputError as error:
            st.error(literal(str(error)))

    def tabs(self, **parts: tuple[str, Callable[["Page"], None]]) -> None:
        """Each by its name in the address: a label, and what draws it. Only the open one runs."""
        key, names = f"{self.title} tabs", {label: name for name, (label, _) in parts.items()}
        tab = Linked("tab", next(iter(parts)), options=parts)
        label, draw = parts[tab.value]
        self.tab = label
        show_in_widget(key, label)
        tabs = st.tabs(
            list(names), key=key, on_change=lambda: tab.set(names[st.session_state[key]])
        )
        with tabs[list(names).index(label)], self.guarded():
            draw(self)

    def heading(self, text: str) -> None:
        st.header(text, anchor=False)
        self.exhibits.append(Exhibit("heading", text))

    def say(self, text: str) -> None:
        st.markdown(text)
        self.exhibits.append(Exhibit("text", text))

    def note(self, text: str) -> None:
        st.caption(text)
        self.exhibits.append(Exhibit("note", text))

    def warn(self, text: str) -> None:
        st.warning(text)
        self.exhibits.append(Exhibit("warning", text))

    def metrics(self, *metrics: Metric) -> None:
        with st.container(horizontal=True):
            for m in metrics:
                look: dict[str, Any] = {"delta_color": "inverse", "delta_description": m.note}
                st.metric(m.label, m.value, m.delta, **look)
        self.exhibits.append(Exhibit("metrics", metrics))

    def chart(self, figure: Figure, name: str, on_drag: plotter.Dragged | None = None) -> None:
        """`name` describes it to a screen reader, and names the downloaded image."""
        place = sum(exhibit.kind == "chart" for exhibit in self.exhibits)
        plotter.show(figure, f"chart {place} {slug(name)}", name, slug(name), on_drag)
        self.exhibits.append(Exhibit("chart", figure))

    def table(self, table: pd.DataFrame, name: str, headings: dict[str, str] | None = None) -> None:
        config = column_config(table, headings)
        st.dataframe(table, column_config=config, hide_index=True, placeholder="–", alt=name)
        csv_button(table, name)
        self.exhibits.append(Exhibit("table", (table, headings or {})))

    def player(self, data: dict[str, Any]) -> None:
        player.show(data)
        self.exhibits.append(Exhibit("player", data))

    def code(self, lines: str) -> None:
        """Python that reproduces the figures. It may use `lab`, `seed` and a shown `scenario`."""
        self.snippets.append(textwrap.dedent(lines).strip())
