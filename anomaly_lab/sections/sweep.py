"""One or two parameters swept against a figure."""

from typing import NamedTuple

import numpy as np
import streamlit as st

from anomaly_core import Scenario
from anomaly_core.analysis import Axis, axis_name
from anomaly_core.model import NUMBER_FIELDS, PARAMETERS
from anomaly_core.policies import POLICIES, policy_for
from anomaly_lab.charts import sweeps as charts
from anomaly_lab.charts.base import policy_label, short
from anomaly_lab.formats import counted, number, percent
from anomaly_lab.markup import literal
from anomaly_lab.shell.columns import heading
from anomaly_lab.shell.effort import limited_sweep, runs_for_sweep
from anomaly_lab.shell.page import Page
from anomaly_lab.shell.widgets import lazy, page_control
from anomaly_lab.shell.work import cached_with_progress

_FIELD, _NONE = "field", "none"
_SWEPT = [name for name in PARAMETERS if name not in ("costs", "rates", "model", "family")]
_WHOLE = ("components", "probes", "switch_delay")
_SPANS = {
    "components": (2, 50),
    "probes": (1, 8),
    "switch_delay": (0, 10),
    "prior": (0.02, 0.98),
    "cost_spread": (0, 1),
    "alpha": (1e-9, 0.1),
    "beta": (1e-9, 0.1),
    "observation_cost": (1e-6, 0.01),
}


class _Choice(NamedTuple):
    axis: Axis
    label: str  # of the parameter or the field
    span: tuple[float, float]

    @property
    def log(self) -> bool:
        return self.axis not in _WHOLE and 0 < 100 * min(self.span) <= max(self.span)

    def values(self, count: int) -> list[float]:
        low, high = sorted(self.span)
        values = np.geomspace(low, high, count) if self.log else np.linspace(low, high, count)
        if self.axis in _WHOLE:
            return sorted({round(value) for value in values.tolist()})
        return sorted({float(f"{value:.10g}") for value in values})

    def along(self) -> charts.Along:
        owner = "" if isinstance(self.axis, str) else f"{short(self.axis[0])}: "
        return charts.Along(axis_name(self.axis), owner + self.label, self.log)


def draw(page: Page) -> None:
    scenario = page.scenario
    view, controls = st.columns([5, 2], gap="medium")
    with controls:
        choices = [_choose(scenario, "Sweep"), _choose(scenario, "And, for a heatmap", _NONE)]
        figure = page_control(
            st.selectbox, "Show", options=list(charts.FIGURES), format_func=charts.FIGURES.get
        )
        policy = page_control(
            st.selectbox, "Policy", options=list(POLICIES), format_func=policy_label
        )
    chosen = list({choice.axis: choice for choice in choices if choice}.values())
    axes = {choice.axis: choice.values(25 if len(chosen) == 1 else 9) for choice in chosen}
    with view, page.guarded():
        policy_for(scenario, policy)
        runs = runs_for_sweep(page.plan(), policy, 4_000 if len(axes) == 1 else 1_000)
        page.code(f"""
            axes = {axes}
            print(lab.sweep(scenario, axes, policy={policy!r}, runs={runs}, seed=seed).to_string())
        """)
        options = {"policy": policy, "runs": runs, "seed": page.seed}
        table = cached_with_progress("Sweeping", limited_sweep, scenario, axes, **options)
        valid, problems = table[table["problem"] == ""], table["problem"].loc[lambda p: p != ""]
        if len(valid):
            field = "false_alarm" if figure == "errors" else figure
            shown = percent if figure == "saving" else number
            low, high = shown(valid[field].min()), shown(valid[field].max())
            subject = (
                "The false-alarm rate" if figure == "errors" else f"The {heading(field).lower()}"
            )
            page.heading(
                f"{subject} {f'stays at {low}' if low == high else f'runs from {low} to {high}'}"
            )
            along = [choice.along() for choice in chosen]
            if len(along) == 1:
                page.chart(charts.curve(table, along[0], figure, policy), "Sweep")
            else:
                for field in ("false_alarm", "miss") if figure == "errors" else (figure,):
                    page.chart(
                        charts.heatmap(table, along[0], along[1], field), f"Heatmap of {field}"
                    )
            methods = " or ".join(valid["method"].unique())
            page.note(
                f"Method: {methods}." + " Bands are 95% intervals." * ("simulation" in methods)
            )
        if len(problems):
            st.warning(f"{counted(len(problems), 'point')} left out. {literal(problems.iloc[0])}")
        with lazy("The figures") as panel:
            if panel.open:
                named = {a: f"{a[0]}: {heading(a[1])}" for a in axes if not isinstance(a, str)}
                page.table(table, "Sweep", {axis_name(a): label for a, label in named.items()})


def _choose(scenario: Scenario, label: str, *first: str) -> _Choice | None:
    names = [name for name in _SWEPT if PARAMETERS[name].read(scenario) is not None]
    if scenario.model == "exclusive":
        names.remove("prior")
    words = {_FIELD: "One component's field", _NONE: "Nothing more"}
    name = page_control(
        st.selectbox,
        label,
        options=[*first, *names, _FIELD],
        format_func=lambda name: words.get(name) or PARAMETERS[name].label,
    )
    if name == _NONE:
        return None
    axis: Axis
    if name == _FIELD:
        owner = page_control(
            st.selectbox, "Component", key=f"{label} owner", options=scenario.names
        )
        part = scenario.components[scenario.names.index(owner)]
        fields = [field for field in NUMBER_FIELDS if getattr(part, field) is not None]
        name = page_control(
            st.selectbox, "Field", key=f"{label} field", options=fields, format_func=heading
        )
        axis, title, now = (owner, name), heading(name), getattr(part, name)
        gap = (part.theta1 - part.theta0) * (-1 if name == "theta0" else 1)
        around = (now - gap / 2, now + gap / 2) if name.startswith("theta") else None
    else:
        axis, title, now = name, PARAMETERS[name].label, PARAMETERS[name].read(scenario)
        around = (now**0.5, now**2) if name == "ratio" else None
    span = _SPANS.get(name) or around or (now / 4, now * 4 or 1)
    key = f"{label} {axis}"
    if name == "components" and (scenario.test, scenario.boundaries) != ("sprt", "wald"):
        # These tests take dozens of times as long to work out, so they keep a range of their own.
        span, key = (2, 12), f"{key} slow"
    with st.container(horizontal=True):
        start, end = (
            page_control(
                st.number_input,
                word,
                key=f"{key} {word}",
                value=float(f"{value:.5g}"),
                **_END,
            )
            for word, value in zip(("From", "To"), sorted(span), strict=True)
        )
    return _Choice(axis, title, (start, end))


_END = {"format": "%g", "width": 110, "min_value": -1e15, "max_value": 1e15}
