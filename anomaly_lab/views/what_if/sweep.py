"""Sweep: a cost, the search time or the error rates against one or two parameters."""

from collections.abc import Sequence
from functools import partial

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
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.page import Page
from anomaly_lab.markup import literal
from anomaly_lab.state.view import current
from anomaly_lab.views.what_if import sweep_charts as charts
from anomaly_lab.views.what_if.heatmap import heatmap
from anomaly_lab.views.what_if.parameter_picker import (
    NOTHING,
    ParameterRange,
    choose,
    parameters,
    warn_of_invalid_points,
)
from anomaly_lab.views.what_if.price_warning import warn_about_errors
from anomaly_lab.views.what_if.tables import table_panel

_POINTS = {1: [25], 2: [6, 10]}  # on a curve; across and up a heatmap that fits a phone


def draw(page: Page) -> None:
    """Show a curve for one parameter, or a heatmap for two."""
    scenario, units = page.scenario, units_of(page.scenario)
    view, controls = st.columns([5, 2], gap="medium")
    with controls:
        names = parameters(scenario, ["ratio", "gap", "prior", "probes", "alpha", "beta"])
        choices = [
            choose(scenario, "Parameter", "sweep", names),
            choose(scenario, "Second parameter", "and", [NOTHING, *names]),
        ]
        measure = page_control(
            st.selectbox,
            "Show",
            options=list(charts.MEASURES),
            format_func=charts.MEASURES.get,
            help=glossary.tip("expected_cost", "total_cost", "saving", "false_alarm", "miss"),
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
    if len(chosen) == 2:  # the present values get a row and a column, so that they can be marked
        for choice in chosen:
            axes[choice.axis] = _with_value(axes[choice.axis], value_of(scenario, choice.axis))
    with view, page.guarded():
        if not isinstance(policy_for(scenario, policy), FixedOrder):
            page.uses("seed")
        if policy == "switching":
            page.uses("switch_delay")
        runs = runs_for_sweep(page.plan(), policy, 4_000 if len(axes) == 1 else 1_000)
        page.code(f"""
            axes = {axes}
            print(lab.sweep(scenario, axes, policy={policy!r}, runs={runs}, seed=seed).to_string())
        """)
        options = {"policy": policy, "runs": runs, "seed": page.seed}
        table = cached_with_progress("Sweeping", limited_sweep, scenario, axes, **options)
        valid = table[table["problem"] == ""]
        columns = ("false_alarm", "miss") if measure == "errors" else (measure,)
        if len(valid):
            along = chosen[0] if len(chosen) == 1 else None
            page.heading(literal(_headline(valid, along, columns, units)))
            show_total = partial(current().update, {"show": "total_cost"})
            warn_about_errors(page, axes, measure, "sweep", show_total)
            across, *up = (choice.chart_axis() for choice in chosen)
            now = [value_of(scenario, choice.axis) for choice in chosen]
            if up:
                for column in columns:
                    figure = heatmap(table, across, up[0], column, units, now=(now[0], now[1]))
                    page.chart(figure, f"Heatmap: {charts.title(column, units)}")
            else:
                page.chart(charts.curve(table, across, measure, policy, units, now[0]), "Sweep")
            page.note(_caption(valid, chosen, measure, policy))
        warn_of_invalid_points(table)
        with table_panel(page) as is_open:
            if is_open:
                page.table(table, "Sweep", {axis_name(c.axis): c.title for c in chosen})


def _with_value(values: list[float], value: float) -> list[float]:
    return sorted({*values, value}) if values[0] < value < values[-1] else values


def _headline(
    table: pd.DataFrame, along: ParameterRange | None, columns: Sequence[str], units: Units
) -> str:
    """Describe the results. They "rise" or "fall" only if their extremes are at the two ends."""
    clauses = []
    for column in columns:
        values, shown = table[column], charts.formatter(column, units)
        low, high = shown(values.min()), shown(values.max())
        ends = (shown(values.iloc[0]), shown(values.iloc[-1])) if along else None
        if low == high:
            course = f"stays at {low}"
        elif ends in ((low, high), (high, low)):
            course = f"{'rises' if ends[0] == low else 'falls'} from {ends[0]} to {ends[1]}"
        else:
            course = f"lies between {low} and {high}"
        clauses.append(f"{charts.SUBJECTS[column]} {course}")
    sentence = f"The {', and the '.join(clauses)}"
    if along and columns == ("total_cost",) and course.startswith("lies between"):
        best = table.loc[table["total_cost"].idxmin()]
        value = format_number(best[axis_name(along.axis)], 6)
        return f"{sentence}, and is lowest when the {along.words} is {value}"
    if along and len(columns) == 1:
        first, last = (format_number(x, 6) for x in table[axis_name(along.axis)].iloc[[0, -1]])
        sentence += f" as the {along.words} goes from {first} to {last}"
    return sentence


def _caption(
    table: pd.DataFrame, chosen: Sequence[ParameterRange], measure: str, policy: str
) -> str:
    is_noisy = measure != "errors" and table[f"{measure}_margin"].any()
    if len(chosen) == 1:
        sentences = ["Each point is a new plan."]
        margins = "The band is a 95% interval."
    else:
        sentences = ["Each cell is a new plan, and a darker cell holds a higher value."]
        margins = "The table has the 95% margins."
    if is_noisy:
        sentences.append(margins)
    if measure == "errors":
        sentences.append("The rates are averages over the components, and no policy changes them.")
    else:
        sentences.append(f"Policy: {policy_label(policy)}.")
    if any(choice.axis == "components" for choice in chosen):
        sentences.append("Components are dropped or added as by the sidebar's slider.")
    return " ".join([*sentences, f"Method: {' or '.join(table['method'].unique())}."])
