"""Asking backwards: what would bring the cost or the time under a goal."""

import math
from functools import partial

import pandas as pd
import streamlit as st

from anomaly_core import Scenario, plan
from anomaly_core.analysis import (
    GOAL_FIGURES,
    Plan,
    axis_name,
    round_values,
    seek_goal,
    value_of,
    with_value,
)
from anomaly_core.common import (
    Estimate,
    format_count,
    format_estimate,
    format_number,
    format_percent,
)
from anomaly_lab.compute.dispatch import cached_with_progress
from anomaly_lab.compute.time_budgets import limited_sweep
from anomaly_lab.formatting import Units, units_of
from anomaly_lab.layout.controls import lazy, page_control
from anomaly_lab.layout.page import Metric, Page
from anomaly_lab.markup import literal
from anomaly_lab.state.view import Linked, name_for
from anomaly_lab.views.what_if import sweep_charts as charts
from anomaly_lab.views.what_if.parameter_picker import (
    ParameterRange,
    choose,
    is_quick,
    leave_out,
    parameters,
)

_NO_LEVERS = ("components", "switch_delay")  # one changes the system, the other not the index order
_OPENING_GOAL = 0.6  # of the present figure


def draw(page: Page) -> None:
    scenario, units, present = page.scenario, units_of(page.scenario), page.plan()
    view, controls = st.columns([5, 2], gap="medium")
    with controls:
        figure = page_control(
            st.selectbox,
            "Bring",
            options=GOAL_FIGURES,
            format_func=lambda name: f"The {charts.SUBJECTS[name]}",
        )
        now = _figure(present, figure)
        goal = page_control(
            st.number_input,
            f"Under ({literal(units.money or 'cost' if figure == 'cost' else units.steps)})",
            key=f"under {figure}",
            value=float(f"{min(_OPENING_GOAL * now.value, 1e15):.2g}"),
            min_value=0.0,
            format="%.10g",
            step=10.0 ** math.floor(math.log10(min(now.value or 1, 1e15) / 10)),
        )
        names = [n for n in parameters(scenario, ["probes", "ratio", "gap"]) if n not in _NO_LEVERS]
        choice = choose(scenario, "By changing", "by", names)
        assert choice is not None
    if choice.axis == "probes":  # one for each component is as good as any more
        low, high = (min(max(end, 1), len(scenario.components)) for end in choice.span)
        choice = choice._replace(span=(low, high))
    with view, page.guarded():
        values = round_values(choice.axis, *choice.span, 40 if is_quick(scenario) else 12)
        survey = cached_with_progress(
            "Trying values", limited_sweep, scenario, {choice.axis: values}
        )
        question = scenario, choice.axis, survey, figure, goal
        value, tried = cached_with_progress("Closing in", seek_goal, *question)
        shown = charts.formatter(figure, units)
        subject, aim = charts.SUBJECTS[figure], shown(goal, 10)
        if choice.axis != "probes" and now.value + now.margin < goal:
            value = None
            page.heading(literal(f"The {subject} is under {aim} already, at {shown(now.value)}"))
        elif value is None:
            page.heading(literal(f"{_none_of(choice)} brings the {subject} under {aim}"))
            if tried[figure].notna().any():
                best = tried.loc[tried[figure].idxmin()]
                setting = _setting(choice, best[axis_name(choice.axis)])
                page.say(literal(f"The lowest is {shown(best[figure])}, with {setting}."))
        else:
            page.heading(
                literal(f"To bring the {subject} under {aim}, use {_setting(choice, value)}")
            )
            changed = with_value(scenario, choice.axis, value)
            _compare(page, present, cached_with_progress("Planning it", plan, changed), units)
            with controls:
                st.button(
                    "Use this value",
                    on_click=partial(_adopt, page, changed, figure, goal),
                    disabled=changed == scenario,
                    help="Changes the scenario. Undo takes it back.",
                )
        if tried[figure].notna().any():
            here = value_of(scenario, choice.axis)
            chart = charts.against_goal(tried, choice.along(), figure, units, goal, here, value)
            page.chart(chart, f"The {subject} against the goal")
            page.note(_caption(tried, choice, figure))
        leave_out(tried)
        with lazy("The figures") as panel:
            if panel.open:
                name = axis_name(choice.axis)
                kept = [name, "meets", "cost", "cost_margin", "total_time", "total_time_margin"]
                table = tried[[*kept, "false_alarm", "miss", "method"]]
                page.table(table, "Values tried", {name: choice.title, "meets": "Meets the goal"})
        page.code(f"""
            tried = lab.sweep(scenario, { {choice.axis: tried[axis_name(choice.axis)].tolist()} })
            print(tried[tried[{figure!r}] + tried["{figure}_margin"] < {goal}].to_string())
        """)


def _figure(result: Plan, figure: str) -> Estimate:
    return result.cost() if figure == "cost" else result.total_time


def _setting(choice: ParameterRange, value: float) -> str:
    if choice.axis == "probes":
        return format_count(value, "probe")
    return f"{format_number(value, 10)} for the {choice.words}"


def _none_of(choice: ParameterRange) -> str:
    low, high = (format_number(end, 10) for end in choice.span)
    return f"No {choice.words} from {low} to {high}"


def _compare(page: Page, before: Plan, after: Plan, units: Units) -> None:
    """With the error rates, since they are what a quicker test may cost."""
    cost, time, tables = after.cost(), after.total_time, (before.table(), after.table())
    metrics = [
        Metric(
            "Expected cost",
            literal(units.cost(format_estimate(cost))),
            literal(f"{cost.method}; now {units.cost(format_number(before.expected_cost, 4))}"),
        ),
        Metric(
            literal(f"{units.steps.capitalize()} to the last verdict"),
            format_estimate(time),
            f"{time.method}; now {format_number(before.total_time.value, 4)}",
        ),
    ]
    for field, label in (("false_alarm", "Worst false-alarm rate"), ("miss", "Worst miss rate")):
        old, new = (format_percent(table[field].max()) for table in tables)
        if old != new:
            metrics.append(Metric(label, new, f"now {old}"))
    page.metrics(*metrics)


def _caption(tried: pd.DataFrame, choice: ParameterRange, figure: str) -> str:
    valid = tried.dropna(subset=figure)
    rule = "the fewest probes" if choice.axis == "probes" else "the value nearest the present one"
    noisy = " A simulated figure must be under the goal with its whole 95% interval."
    return (
        f"Each dot is a value that was tried, with a fresh plan. The answer is {rule} among "
        f"those under the goal.{noisy * bool(valid[f'{figure}_margin'].any())} "
        f"Method: {' or '.join(valid['method'].unique())}."
    )


def _adopt(page: Page, changed: Scenario, figure: str, goal: float) -> None:
    page.state.edit(changed)
    # An untouched goal would follow the new scenario, and so run away from the answer.
    Linked(name_for(f"under {figure}"), math.nan).set(goal)
