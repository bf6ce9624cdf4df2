"""One or two parameters swept against a figure."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from anomaly_core.analysis import axis_name, round_values, value_of
from anomaly_core.common import format_number
from anomaly_core.policies import POLICIES, FixedOrder, policy_for
from anomaly_lab import glossary
from anomaly_lab.charts.base import policy_label
from anomaly_lab.compute.dispatch import cached_with_progress
from anomaly_lab.compute.time_budgets import limited_sweep, runs_for_sweep
from anomaly_lab.formatting import Units, units_of
from anomaly_lab.layout.controls import lazy, page_control
from anomaly_lab.layout.page import Page
from anomaly_lab.markup import literal
from anomaly_lab.views.what_if import sweep_charts as charts
from anomaly_lab.views.what_if.parameter_picker import (
    NOTHING,
    ParameterRange,
    choose,
    leave_out,
    parameters,
)

_POINTS = {1: [25], 2: [6, 10]}  # on a curve; across and up a heatmap that fits a phone


def draw(page: Page) -> None:
    scenario, units = page.scenario, units_of(page.scenario)
    view, controls = st.columns([5, 2], gap="medium")
    with controls:
        names = parameters(scenario, ["ratio", "gap", "prior", "probes", "alpha", "beta"])
        choices = [
            choose(scenario, "Sweep", "sweep", names),
            choose(scenario, "And, for a heatmap", "and", [NOTHING, *names]),
        ]
        figure = page_control(
            st.selectbox,
            "Show",
            options=list(charts.FIGURES),
            format_func=charts.FIGURES.get,
            help=glossary.tip("expected_cost", "saving", "false_alarm", "miss"),
        )
        policy = page_control(
            st.selectbox,
            "Policy",
            options=list(POLICIES),
            format_func=policy_label,
            help=glossary.tip("policy"),
        )
    chosen = list({choice.axis: choice for choice in choices if choice}.values())
    points = zip(chosen, _POINTS[len(chosen)], strict=True)
    axes = {choice.axis: round_values(choice.axis, *choice.span, most) for choice, most in points}
    with view, page.guarded():
        if not isinstance(policy_for(scenario, policy), FixedOrder):
            page.uses("seed", *["switch_delay"] * (policy == "switching"))
        runs = runs_for_sweep(page.plan(), policy, 4_000 if len(axes) == 1 else 1_000)
        page.code(f"""
            axes = {axes}
            print(lab.sweep(scenario, axes, policy={policy!r}, runs={runs}, seed=seed).to_string())
        """)
        options = {"policy": policy, "runs": runs, "seed": page.seed}
        table = cached_with_progress("Sweeping", limited_sweep, scenario, axes, **options)
        valid = table[table["problem"] == ""]
        fields = ("false_alarm", "miss") if figure == "errors" else (figure,)
        if len(valid) and len(chosen) == 1:
            page.heading(literal(_course(valid, chosen[0], fields, units)))
            along, now = chosen[0].along(), value_of(scenario, chosen[0].axis)
            page.chart(charts.curve(table, along, figure, policy, units, now), "Sweep")
        elif len(valid):
            page.heading(literal(_course(valid, None, fields, units)))
            for field in fields:
                heatmap = charts.heatmap(table, chosen[0].along(), chosen[1].along(), field, units)
                page.chart(heatmap, f"Heatmap: {charts.title(field, units)}")
        if len(valid):
            page.note(_caption(valid, chosen, figure, policy))
        leave_out(table)
        with lazy("The figures") as panel:
            if panel.open:
                page.table(table, "Sweep", {axis_name(c.axis): c.title for c in chosen})


def _course(
    table: pd.DataFrame, along: ParameterRange | None, fields: Sequence[str], units: Units
) -> str:
    """It says "rises" or "falls" only where the two ends are the least and the most."""
    clauses = []
    for field in fields:
        values, shown = table[field], charts.formatter(field, units)
        low, high = shown(values.min()), shown(values.max())
        ends = (shown(values.iloc[0]), shown(values.iloc[-1])) if along else None
        if low == high:
            course = f"stays at {low}"
        elif ends in ((low, high), (high, low)):
            course = f"{'rises' if ends[0] == low else 'falls'} from {ends[0]} to {ends[1]}"
        else:
            course = f"lies between {low} and {high}"
        clauses.append(f"{charts.SUBJECTS[field]} {course}")
    sentence = f"The {', and the '.join(clauses)}"
    if along and len(fields) == 1:
        first, last = (format_number(x, 6) for x in table[axis_name(along.axis)].iloc[[0, -1]])
        sentence += f" as the {along.words} goes from {first} to {last}"
    return sentence


def _caption(
    table: pd.DataFrame, chosen: Sequence[ParameterRange], figure: str, policy: str
) -> str:
    is_noisy = figure != "errors" and table[f"{figure}_margin"].any()
    if len(chosen) == 1:
        sentences = ["Each point is planned afresh."]
        sentences += ["The band is a 95% interval."] * bool(is_noisy)
    else:
        sentences = ["Each cell is planned afresh, and a darker one holds a higher figure."]
        sentences += ['The 95% margins are under "The figures".'] * bool(is_noisy)
    if figure == "errors":
        sentences.append("The rates are means over the components, and no policy changes them.")
    else:
        sentences.append(f"Policy: {policy_label(policy)}.")
    if any(choice.axis == "components" for choice in chosen):
        sentences.append("Components are dropped or added as by the sidebar's slider.")
    return " ".join([*sentences, f"Method: {' or '.join(table['method'].unique())}."])
