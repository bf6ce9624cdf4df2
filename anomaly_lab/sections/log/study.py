"""The baseline and the change to look for, and the fit that follows from them."""

from dataclasses import dataclass
from functools import partial
from operator import setitem
from typing import Any

import streamlit as st

from anomaly_core import fit
from anomaly_core.logs import FAMILY_CHOICES, Fit
from anomaly_core.model import general_settings
from anomaly_lab.charts import logs as charts
from anomaly_lab.formats import number, word
from anomaly_lab.markup import literal
from anomaly_lab.sections.log.source import Recording
from anomaly_lab.shell.binding import synced_widget
from anomaly_lab.shell.overrides import typed
from anomaly_lab.shell.page import Page
from anomaly_lab.shell.uploads import Upload
from anomaly_lab.shell.widgets import decades, page_control
from anomaly_lab.shell.work import cached_for_user

_FAMILY_HELP = (
    "Auto keeps the plain family where the baseline fits it, and otherwise uses the robust test, "
    "which caps each row's weight and allows for correlation."
)


@dataclass(frozen=True)
class Study:
    recording: Recording
    key: str  # tells this log's choices from another's
    shown: list[str]  # the components in the charts
    arguments: dict[str, Any]  # of `fit`

    def fitted(self, family: str | None = None) -> Fit:
        arguments = self.arguments | ({"family": family} if family else {})
        with st.spinner("Fitting"):
            return cached_for_user(
                f"fit {arguments['family']}", fit, self.recording.log, **arguments
            )


def set_up(page: Page, recording: Recording) -> Study:
    log = recording.log
    rows, names = len(log.values), list(log.values)
    key = f"{recording.file.name} {rows} {hash(tuple(names))}"
    baseline = st.session_state.setdefault(
        f"{key} baseline", [1, min(rows, max(2, rows * 3 // 10))]
    )

    def dragged(*ends: float) -> None:
        baseline[:] = sorted(min(rows, max(1, round(end))) for end in ends)

    view, controls = st.columns([5, 2], gap="medium")
    with controls:
        with st.container(horizontal=True):
            for end, label in enumerate(["Baseline from", "to row"]):
                synced_widget(
                    st.number_input,
                    label,
                    baseline[end],
                    partial(setitem, baseline, end),
                    key=f"{key} {label}",
                    min_value=1,
                    max_value=rows,
                    width=115,
                )
        ratio = _ratio()
        with st.popover("Test and error limits", width="stretch"):
            family = page_control(
                st.selectbox, "Family", options=FAMILY_CHOICES, format_func=word, help=_FAMILY_HELP
            )
            limits = {"options": decades(1e-9, 0.2), "value": 0.01, "format_func": number}
            alpha = page_control(st.select_slider, "False-alarm limit for this log, α", **limits)
            beta = page_control(st.select_slider, "Miss limit for this log, β", **limits)
            st.caption("The model, the probes and the sequential test are the sidebar's.")
        shown = names[:4]
        if len(names) > 4:
            choice = {
                "options": names,
                "default": shown,
                "max_selections": 12,
                "key": f"{key} shown",
            }
            with st.popover(f"Components shown, of {len(names):,}", width="stretch"):
                shown = page_control(st.multiselect, "Components shown", **choice) or shown
    with view:
        page.chart(charts.baseline(log, shown, baseline), "The log and its baseline", dragged)
    with controls:
        st.caption("Drag across the chart to mark the baseline: a stretch when all was normal.")
        page.note(_described(recording, baseline, ratio))

    arguments = {
        "baseline_rows": tuple(baseline),
        "ratio": ratio,
        "family": family,
        "alpha": alpha,
        "beta": beta,
    }
    for field in ("cost", "prior", "ratio"):
        if given := {name: value for (name, f), value in typed(key).items() if f == field}:
            arguments[f"{field}s"] = given
    arguments |= general_settings(page.scenario)
    page.code(f"""
        log = lab.read_log({file_code(recording.file)})
        settings = {arguments}
        fit = lab.fit(log, **settings)
    """)
    return Study(recording, key, shown, arguments)


def _described(recording: Recording, baseline: list[int], ratio: float) -> str:
    times = recording.log.times
    ends = [f"{row:,}" if times is None else f"{row:,} ({times[row - 1]})" for row in baseline]
    return literal(
        f"{recording.file.name}: the baseline is rows {ends[0]} to {ends[1]}, and θ¹/θ⁰ is "
        f"{number(ratio)}. Charts cut off the tallest spikes."
    )


def file_code(file: Upload, *between: str) -> str:
    """The arguments that read this file, from the folder that holds it."""
    options = [f"lab.ReadOptions(**{file.options})"] if file.options else []
    return ", ".join([repr(file.name), *between, *options])


def _ratio() -> float:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choice = {"options": ["Rise", "Drop"], "default": "Rise", "required": True}
        direction = page_control(st.segmented_control, "Look for a", **choice)
        factor = page_control(
            st.number_input,
            "by a factor of",
            min_value=1.001,
            max_value=1e6,
            value=3.0,
            step=0.5,
            format="%g",
            width=115,
        )
    return factor if direction == "Rise" else 1 / factor
