"""What the tabs of Your data share: the log, the place for the answer, and one set of controls."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from anomaly_core.common import format_number
from anomaly_core.logs import describe_row
from anomaly_core.reading import Log
from anomaly_lab import glossary
from anomaly_lab.compute.dispatch import cached_for_user
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.page import Page
from anomaly_lab.layout.uploads import Upload
from anomaly_lab.layout.widgets import decades
from anomaly_lab.markup import literal
from anomaly_lab.state.view import Linked, like, several
from anomaly_lab.state.widget_sync import synced_widget
from anomaly_lab.views.your_data import log_charts as charts
from anomaly_lab.views.your_data.loading.source import LoadedLog

Result = TypeVar("Result")

_PANELS, _MOST_PANELS = 4, 10  # components in a chart, unless the user picks others
_EXAMPLE_SINCE = {"synthetic-incident.csv": "2025-03-03 13:15"}  # early, as a guess would be
_HEAVY_CELLS = 200_000


@dataclass(frozen=True)
class LogContext:
    """The open log. Each tab draws the controls that it needs, and they keep their values."""

    recording: LoadedLog
    headline: DeltaGenerator

    @property
    def log(self) -> Log:
        return self.recording.log

    def answer(self, page: Page, text: str) -> None:
        """Show the page's heading, above the uploader."""
        with self.headline:
            page.heading(text)

    def work(
        self, slot: str, function: Callable[..., Result], *args: Any, **options: Any
    ) -> Result:
        """Call the core with the result cached, in a worker process if the log is large."""
        heavy = self.log.values.size > _HEAVY_CELLS
        with st.spinner("Working through the log"):
            return cached_for_user(slot, function, *args, heavy=heavy, **options)

    def baseline(self, last: int | None = None) -> tuple[int, int]:
        """Draw the baseline's fields. By default it ends at `last`, or else at 30% of the log."""
        rows, chosen = len(self.log.values), self._baseline()
        ends = chosen.value or (1, last or min(rows, max(2, rows * 3 // 10)))

        def typed(end: int, row: int) -> None:
            both = list(self._baseline().value or ends)
            both[end] = row
            chosen.set(tuple(both))

        with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
            for end, label in enumerate(["Baseline from", "to row"]):
                box: dict[str, Any] = {"min_value": 1, "max_value": rows, "width": 110}
                synced_widget(st.number_input, label, ends[end], partial(typed, end), **box)
            if chosen.value:
                st.button(
                    "Reset", "reset baseline", on_click=chosen.set, args=((),), type="tertiary"
                )
        return ends

    def incident_times(self) -> tuple[Linked, Linked]:
        """The start and the end of the trouble, as the user typed them."""
        since = _EXAMPLE_SINCE.get(self.recording.file.name, "")
        return Linked("since", since), Linked("until", "")

    def mark_baseline(self, *ends: Any) -> None:
        self._baseline().set(self.rows_at(*ends))

    def rows_at(self, *places: Any) -> tuple[int, ...]:
        """Return the rows that are nearest to these positions on a chart's x axis."""
        return tuple(sorted(charts.row_near(self.log, place) for place in places))

    def probes(self, default: int) -> int:
        count = len(self.log.values.columns)
        chosen = page_control(
            st.number_input,
            "Probes",
            min_value=1,
            max_value=count,
            value=None,
            placeholder=f"{default:,}",
            width=110,
            help="How many components are read in one row. The other cells are never looked at.",
        )
        return chosen or default

    def limits(self) -> dict[str, float]:
        steps = {"options": decades(1e-9, 0.2), "value": 0.01, "format_func": format_number}
        return {
            name: page_control(
                st.select_slider, glossary.label(name), name=name, help=glossary.tip(name), **steps
            )
            for name in ("alpha", "beta")
        }

    def picker(self) -> Callable[..., list[str]]:
        """Draw the chart's picker. Return a function from the likeliest names to those shown."""
        names, picked = list(self.log.values), []
        if len(names) > _PANELS:
            picked = page_control(
                st.multiselect,
                "Components shown",
                name="shown",
                options=names,
                max_selections=12,
                placeholder="Those that changed",
            )

        def shown(first: Sequence[str], then: Sequence[str] = names) -> list[str]:
            count = min(max(len(first), _PANELS), _MOST_PANELS)
            chosen = picked or list(dict.fromkeys([*first, *then]))[:count]
            if len(chosen) < len(names):
                st.caption(
                    f"The chart has {len(chosen)} of {len(names):,} components. "
                    "Choose others under **More settings**."
                )
            return chosen

        return shown

    def describe(self, page: Page, baseline: tuple[int, int], more: str) -> None:
        span = " to ".join(describe_row(self.log, row) for row in baseline)
        page.note(literal(f"{self.recording.file.name}, with {span} as the baseline. {more}"))

    def _baseline(self) -> Linked:
        return Linked(
            "baseline",
            (),
            codec=several(like(1), tuple),
            valid=lambda ends: (
                len(ends) == 2 and 1 <= min(ends) <= max(ends) <= len(self.log.values)
            ),
        )


def file_code(file: Upload, *between: str) -> str:
    """Write the Python arguments that read this file, when run in the folder that holds it."""
    options = [f"lab.ReadOptions(**{file.options})"] if file.options else []
    return ", ".join(
        [repr(list(file.data) if isinstance(file.data, dict) else file.name), *between, *options]
    )


def beside() -> Sequence[DeltaGenerator]:
    """Return a column for the chart, and one for its controls."""
    return st.columns([5, 2], gap="medium")


def more_settings() -> DeltaGenerator:
    return st.popover("More settings", width="stretch")
