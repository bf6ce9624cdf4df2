"""Goal seek: the value of a parameter that brings a cost or the search time under a goal."""

import math
from functools import partial

import pandas as pd
import streamlit as st

from anomaly_core import Scenario, plan
from anomaly_core.analysis import (
    GOAL_MEASURES,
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
from anomaly_lab.formatting import units_of
from anomaly_lab.layout.controls import page_control
from anomaly_lab.layout.page import Metric, Page
from anomaly_lab.markup import literal
from anomaly_lab.state.view import Linked, current, name_for
from anomaly_lab.views.what_if import sweep_charts as charts
from anomaly_lab.views.what_if.parameter_picker import (
    ParameterRange,
    choose,
    is_quick,
    parameters,
    warn_of_invalid_points,
)
from anomaly_lab.views.what_if.price_warning import warn_about_errors
from anomaly_lab.views.what_if.tables import table_panel

# The first would be another system, and the second does not affect the index order.
_NOT_OFFERED = ("components", "switch_delay")
_OPENING_GOAL = 0.6  # of the present measure


def draw(page: Page) -> None:
    """Ask for a goal and a parameter, and show the value that meets the goal."""
    scenario, units, present = page.scenario, units_of(page.scenario), page.plan()
    view, controls = st.columns([5, 2], gap="medium")
    with controls:
        measure = page_control(
            st.selectbox,
            "Bring",
            options=GOAL_MEASURES,
            format_func=lambda name: f"The {charts.SUBJECTS[name]}",
        )
        now = _measure(present, measure)
        goal = page_control(
            st.number_input,
            f"Under ({literal(units.steps if measure == 'total_time' else units.money or 'cost')})",
            key=f"under {measure}",
            value=float(f"{min(_OPENING_GOAL * now.value, 1e15):.2g}"),
            min_value=0.0,
            format="%.10g",
            step=10.0 ** math.floor(math.log10(min(now.value or 1, 1e15) / 10)),
        )
        names = [
            n for n in parameters(scenario, ["probes", "ratio", "gap"]) if n not in _NOT_OFFERED
        ]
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
        question = scenario, choice.axis, survey, measure, goal
        value, tried = cached_with_progress("Refining the answer", seek_goal, *question)
        shown = charts.formatter(measure, units)
        subject, aim = charts.SUBJECTS[measure], shown(goal, 10)
        if choice.axis != "probes" and now.value + now.margin < goal:
            value = None
            page.heading(literal(f"The {subject} is under {aim} already, at {shown(now.value)}"))
        elif value is None:
            page.heading(literal(f"{_none_of(choice)} brings the {subject} under {aim}"))
            if tried[measure].notna().any():
                best = tried.loc[tried[measure].idxmin()]
                setting = _setting(choice, best[axis_name(choice.axis)])
                page.say(literal(f"The lowest is {shown(best[measure])}, with {setting}."))
        else:
            page.heading(
                literal(f"To bring the {subject} under {aim}, use {_setting(choice, value)}")
            )
            changed = with_value(scenario, choice.axis, value)
            _compare(
                page, present, cached_with_progress("Planning the answer", plan, changed), measure
            )
            with controls:
                st.button(
                    "Use this value",
                    on_click=partial(_adopt, page, changed, measure, goal),
                    disabled=changed == scenario,
                    help="Changes the scenario. Undo takes it back.",
                )
        show_total = partial(current().update, {"bring": "total_cost"})
        warn_about_errors(page, [choice.axis], measure, "goal", show_total)
        if tried[measure].notna().any():
            here = value_of(scenario, choice.axis)
            chart = charts.against_goal(
                tried, choice.chart_axis(), measure, units, goal, here, value
            )
            page.chart(chart, f"The {subject} against the goal")
            page.note(_caption(tried, choice, measure))
        warn_of_invalid_points(tried)
        with table_panel(page) as is_open:
            if is_open:
                name = axis_name(choice.axis)
                kept = [column for each in GOAL_MEASURES for column in (each, f"{each}_margin")]
                table = tried[[name, "meets", *kept, "false_alarm", "miss", "method"]]
                page.table(table, "Values tried", {name: choice.title, "meets": "Meets the goal"})
        page.code(f"""
            tried = lab.sweep(scenario, { {choice.axis: tried[axis_name(choice.axis)].tolist()} })
            print(tried[tried[{measure!r}] + tried["{measure}_margin"] < {goal}].to_string())
        """)


def _measure(result: Plan, measure: str) -> Estimate:
    if measure == "total_time":
        return result.total_time
    return result.cost() if measure == "cost" else result.total_cost_of("index")


def _setting(choice: ParameterRange, value: float) -> str:
    if choice.axis == "probes":
        return format_count(value, "probe")
    return f"{format_number(value, 10)} for the {choice.words}"


def _none_of(choice: ParameterRange) -> str:
    low, high = (format_number(end, 10) for end in choice.span)
    return f"No {choice.words} from {low} to {high}"


def _compare(page: Page, before: Plan, after: Plan, measure: str) -> None:
    """Show the new cost and time, and any error rate that changes with them."""
    units, kind = units_of(page.scenario), "total_cost" if measure == "total_cost" else "cost"
    cost, time, tables = _measure(after, kind), after.total_time, (before.table(), after.table())
    now = units.cost(format_number(_measure(before, kind).value, 4))
    metrics = [
        Metric(
            charts.MEASURES[kind],
            literal(units.cost(format_estimate(cost))),
            literal(f"{cost.method}; now {now}"),
        ),
        Metric(
            literal(f"{units.steps.capitalize()} to the last verdict"),
            format_estimate(time),
            f"{time.method}; now {format_number(before.total_time.value, 4)}",
        ),
    ]
    for column, label in (("false_alarm", "Worst false-alarm rate"), ("miss", "Worst miss rate")):
        old, new = (format_percent(table[column].max()) for table in tables)
        if old != new:
            metrics.append(Metric(label, new, f"now {old}"))
    page.metrics(*metrics)


def _caption(tried: pd.DataFrame, choice: ParameterRange, measure: str) -> str:
    valid = tried.dropna(subset=measure)
    rule = "the smallest number" if choice.axis == "probes" else "the nearest value"
    caption = f"Each dot is a value that was tried. The answer is {rule} that meets the goal."
    if valid[f"{measure}_margin"].any():
        caption += " A simulated result must be under the goal with its whole 95% interval."
    return f"{caption} Method: {' or '.join(valid['method'].unique())}."


def _adopt(page: Page, changed: Scenario, measure: str, goal: float) -> None:
    page.state.edit(changed)
    # The default goal is a share of the present value, so it is fixed here or it would move on.
    Linked(name_for(f"under {measure}"), math.nan).set(goal)
