"""The object that a page draws through. It records each exhibit for the report."""

import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar

import pandas as pd
import streamlit as st

from anomaly_core import InputError, plan
from anomaly_core.analysis import Plan
from anomaly_lab.charts.base import Figure
from anomaly_lab.components import player, plotter
from anomaly_lab.compute.dispatch import already_cached, cached_for_user, cached_with_progress
from anomaly_lab.formatting import slug
from anomaly_lab.layout.region import Region
from anomaly_lab.layout.table_columns import column_config
from anomaly_lab.layout.widgets import csv_button
from anomaly_lab.markup import literal
from anomaly_lab.plan_warnings import plan_warnings
from anomaly_lab.state.session import Session
from anomaly_lab.state.view import Linked
from anomaly_lab.state.widget_sync import show_in_widget

Result = TypeVar("Result")


class Metric(NamedTuple):
    """One headline number, already formatted."""

    label: str
    value: str
    note: str  # how it was obtained, or what it is compared with
    delta: str | None = None


class Exhibit(NamedTuple):
    """Something that a page showed. The report has a writer for each `kind`."""

    kind: str
    content: Any


class Page:
    """Draws a page's text, charts and tables, and records them for the report.

    All text is Markdown, so pass users' text through `markup.literal` first.
    """

    def __init__(self, title: str, state: Session, shows_scenario: bool) -> None:
        self.title, self.state, self.shows_scenario = title, state, shows_scenario
        self.scenario, self.seed = state.scenario, state.seed
        self.exhibits: list[Exhibit] = []
        self.snippets: list[str] = []
        self.tab: str | None = None  # the label of the open tab
        # The frame sets these two for the report, once the page is drawn.
        self.controls: dict[str, str] = {}  # the value of each control in words, by its label
        self.link: str | None = None  # stays None if the scenario is too large for a link
        self._charts = 0
        self._deferred: list[Callable[[], None]] = []

    def plan(self) -> Plan:
        """Return the scenario's plan, and warn the user if a test is too long to be useful."""
        result = cached_with_progress("Working out the tests", plan, self.scenario)
        for text in cached_for_user("plan warnings", plan_warnings, result):
            if Exhibit("warning", literal(text)) not in self.exhibits:
                self.warn(literal(text))
        return result

    def compute_later(
        self,
        label: str,
        then: Callable[[Result], object],
        function: Callable[..., Result],
        /,
        *args: Any,
        **options: Any,
    ) -> Result | None:
        """Return a slow result if it is cached, or else compute it after the page is on screen.

        This lets a simulation follow an exact answer. If the result is None, draw the page without
        it, and overwrite every place that showed the previous result. `then(result)` is called at
        the end of the run to fill those places, unless the user has changed a control by then.
        Draw those places with `redrawable`, so that they are updated where they stand.

        `label`, `function` and its arguments are as for `dispatch.cached_with_progress`.
        """
        if (result := already_cached(label, function, *args, **options)) is None:

            def compute() -> None:
                with st.container(key=f"later-{slug(label)}"), self.guarded():
                    then(cached_with_progress(label, function, *args, **options))

            self._deferred.append(compute)
        return result

    def finish(self) -> None:
        """Run what `compute_later` put off. The frame calls this once the page is drawn."""
        while self._deferred:
            self._deferred.pop(0)()

    def redrawable(
        self, draw: Callable[[Result], object], first: Result, **options: Any
    ) -> Callable[[Result], None]:
        """Call `draw(first)` in a new container, and return a function that draws there again.

        Each call of `draw` must show the same elements in the same order. A chart or a player is
        then updated in place, and the report holds the last version. The options go to
        `st.container`.
        """
        region, charts_before, start = Region(**options), self._charts, len(self.exhibits)
        with region.from_the_top():
            draw(first)
        shown = self.exhibits[start:]

        def redraw(value: Result) -> None:
            charts, self._charts, end = self._charts, charts_before, len(self.exhibits)
            with region.from_the_top():
                draw(value)
            fresh, self.exhibits[end:], self._charts = self.exhibits[end:], [], charts
            replacements = {id(old): new for old, new in zip(shown, fresh, strict=True)}
            self.exhibits[:] = [replacements.get(id(old), old) for old in self.exhibits]
            shown[:] = fresh

        return redraw

    def uses(self, *controls: str) -> None:
        """Show sidebar controls that `open_page` hid. Call it before any long calculation."""
        self.state.hidden.difference_update(controls)

    @contextmanager
    def guarded(self) -> Iterator[None]:
        """Show an `InputError` from this block as a message, and go on with the page."""
        try:
            yield
        except InputError as error:
            st.error(literal(str(error)))

    def tabs(self, **parts: tuple[str, Callable[["Page"], None]]) -> None:
        """Draw a row of tabs, and the content of the open one.

        Each keyword is a tab's name in the address. Its value is the label and a drawing function.
        """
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
        """Show a heading."""
        st.header(text, anchor=False)
        self.exhibits.append(Exhibit("heading", text))

    def say(self, text: str) -> None:
        """Show a paragraph."""
        st.markdown(text)
        self.exhibits.append(Exhibit("text", text))

    def note(self, text: str) -> None:
        """Show a caption in small type."""
        st.caption(text)
        self.exhibits.append(Exhibit("note", text))

    def warn(self, text: str) -> None:
        """Show a warning."""
        st.warning(text)
        self.exhibits.append(Exhibit("warning", text))

    def metrics(self, *metrics: Metric) -> None:
        """Show a row of headline numbers."""
        with st.container(horizontal=True):
            for m in metrics:
                look: dict[str, Any] = {"delta_color": "inverse", "delta_description": m.note}
                st.metric(m.label, m.value, m.delta, **look)
        self.exhibits.append(Exhibit("metrics", metrics))

    def chart(self, figure: Figure, name: str, on_drag: plotter.Dragged | None = None) -> None:
        """Show a chart. `name` describes it to a screen reader, and names the saved image."""
        plotter.show(figure, f"chart {self._charts} {slug(name)}", name, slug(name), on_drag)
        self._charts += 1
        self.exhibits.append(Exhibit("chart", figure))

    def table(self, table: pd.DataFrame, name: str, headings: dict[str, str] | None = None) -> None:
        """Show a table with a button that saves it as CSV.

        A column's heading comes from `headings`, from `table_columns`, or else from its name.
        """
        config = column_config(table, headings)
        st.dataframe(table, column_config=config, hide_index=True, placeholder="–", alt=name)
        csv_button(table, name)
        self.exhibits.append(Exhibit("table", (table, headings or {})))

    def player(self, data: dict[str, Any]) -> None:
        """Show an animated run, from the data that `playback` gives."""
        player.show(data)
        self.exhibits.append(Exhibit("player", data))

    def code(self, lines: str) -> None:
        """Add Python that reproduces the results. It may use `lab`, `seed` and `scenario`."""
        self.snippets.append(textwrap.dedent(lines).strip())
