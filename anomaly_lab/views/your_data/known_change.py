"""A change of a given size: its controls, and the fit that follows from them."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

from anomaly_core import fit
from anomaly_core.common import MAX_SWITCH_DELAY, format_number
from anomaly_core.logs import FAMILY_CHOICES, Fit
from anomaly_core.model import MODELS
from anomaly_core.sequential import TESTS
from anomaly_lab import glossary
from anomaly_lab.formatting import option_label
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.page import Page
from anomaly_lab.views.shared.override_table import typed
from anomaly_lab.views.your_data import log_charts as charts
from anomaly_lab.views.your_data.log_context import LogContext, beside, more_settings

TYPED = "fit"  # the slot of the costs, priors and ratios that the user typed

_FAMILY_HELP = (
    "Auto keeps the plain family where the baseline fits it, and otherwise uses the robust test, "
    "which bounds each row's weight and allows for correlation."
)


@dataclass(frozen=True)
class KnownChange:
    """The user's settings for testing a change of a known size."""

    study: LogContext
    shown: list[str]  # the components in the charts
    arguments: dict[str, Any]  # of `fit`

    def fitted(self, family: str | None = None) -> Fit:
        arguments = self.arguments | ({"family": family} if family else {})
        return self.study.work(f"fit {arguments['family']}", _solved, self.study.log, **arguments)

    def describe(self, page: Page, more: str) -> None:
        ratio = f"θ¹/θ⁰ is {format_number(self.arguments['ratio'])}."
        self.study.describe(page, self.arguments["baseline_rows"], f"{ratio} {more}")


def with_chart(study: LogContext, page: Page) -> KnownChange:
    view, place = beside()
    with place:
        change = controls(study, page, searches=True)
        st.caption("Drag across the chart to mark the baseline: a stretch when all was normal.")
    with view:
        chart = charts.baseline(study.log, change.shown, change.arguments["baseline_rows"])
        page.chart(chart, "The log and its baseline", study.mark_baseline)
    return change


def controls(study: LogContext, page: Page, searches: bool) -> KnownChange:
    """Draw the settings for a change of known size. With `searches`, add those for the probes."""
    arguments: dict[str, Any] = {"baseline_rows": study.baseline(), "ratio": _ratio()}
    if searches:
        arguments["probes"] = study.probes(1)
    with more_settings():
        arguments["family"] = page_control(
            st.selectbox,
            "Family",
            options=FAMILY_CHOICES,
            format_func=option_label,
            help=_FAMILY_HELP,
        )
        arguments["test"] = page_control(
            st.selectbox,
            "Test, for a plain family",
            name="test",
            options=list(TESTS),
            format_func=lambda name: TESTS[name].label,
            help=glossary.tip(*TESTS),
        )
        arguments |= study.limits() | (_search_settings() if searches else {})
        shown = study.picker()([])
    for field in ("cost", "prior", "ratio"):
        if given := {name: value for (name, f), value in typed(TYPED).items() if f == field}:
            arguments[f"{field}s"] = given
    page.code(f"settings = {arguments}\nfit = lab.fit(log, **settings)")
    return KnownChange(study, shown, arguments)


def _solved(*args: Any, **arguments: Any) -> Fit:
    """Fit the log and solve its tests, so that both happen in the same worker call."""
    fitted = fit(*args, **arguments)
    fitted.table()
    return fitted


def _search_settings() -> dict[str, Any]:
    return {
        "model": page_control(
            st.selectbox,
            "Model",
            options=MODELS,
            format_func=option_label,
            help=glossary.tip(*MODELS),
        ),
        "switch_delay": page_control(
            st.number_input,
            "Delay per switch",
            min_value=0,
            max_value=MAX_SWITCH_DELAY,
            help=glossary.tip("switch_delay"),
        ),
    }


def _ratio() -> float:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        choice = {"options": ["Rise", "Drop"], "default": "Rise", "required": True}
        direction = page_control(st.segmented_control, "Look for a", **choice)
        factor = page_control(
            st.number_input,
            "by a factor of",
            name="factor",
            min_value=1.001,
            max_value=1e6,
            value=3.0,
            step=0.5,
            format="%g",
            width=110,
        )
    return factor if direction == "Rise" else 1 / factor
