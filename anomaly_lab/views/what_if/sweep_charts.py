"""Line charts of a result against one swept parameter."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from anomaly_core.common import format_number, format_percent
from anomaly_lab.charts import base
from anomaly_lab.formatting import Units

# What a sweep can show, as labels and as the subjects of sentences.
MEASURES = {
    "cost": "Expected cost",
    "total_cost": "Total cost",
    "saving": "Saving over a random order",
    "total_time": "Time to the last verdict",
    "errors": "Error rates",
}
SUBJECTS = {
    "cost": "expected cost",
    "total_cost": "total cost",
    "saving": "saving",
    "total_time": "search time",
    "false_alarm": "false-alarm rate",
    "miss": "miss rate",
}


class ChartAxis(NamedTuple):
    """A column of a sweep that serves as an axis of a chart."""

    column: str
    title: str
    log: bool = False


def title(column: str, units: Units) -> str:
    """Return the plain-text title of a sweep's column, with its unit."""
    titles = {
        "cost": units.cost_title(MEASURES["cost"]),
        "total_cost": units.cost_title(MEASURES["total_cost"]),
        "total_time": f"{units.steps.capitalize()} to the last verdict",
    }
    return titles.get(column) or MEASURES.get(column) or f"Mean {SUBJECTS[column]}"


def formatter(column: str, units: Units) -> Callable[..., str]:
    """Return a function that writes a value of this column, to given digits, with its unit."""
    if column in ("cost", "total_cost"):
        return lambda cost, digits=3: units.cost(format_number(cost, digits))
    if column == "total_time":
        return lambda time, digits=3: f"{format_number(time, digits)} {units.steps}"
    return format_percent


def curve(
    table: pd.DataFrame, along: ChartAxis, measure: str, policy: str, units: Units, now: float
) -> base.Figure:
    """Draw a one-parameter `sweep`, with a rule at the present value."""
    x, colour = table[along.column], base.policy_colour(policy)
    if measure == "errors":
        marks = [
            base.line(x, table["false_alarm"], "False alarms", base.NORMAL),
            base.line(x, table["miss"], "Misses", base.ABNORMAL, "dash"),
        ]
        y = base.log_axis("Error rate, mean over the components")
    else:
        marks = _with_band(
            x, table[measure], table[f"{measure}_margin"], base.policy_label(policy), colour
        )
        if measure == "cost":
            for other, column, dash in (
                ("index", "index_cost", "dot"),
                ("random", "random_order_cost", "dash"),
            ):
                if other != policy:
                    look = base.policy_label(other), base.policy_colour(other), dash
                    marks.append(base.line(x, table[column], *look))
        y = _from_zero(measure, units)
    return base.figure(marks, _axis(along, x), y, 360, shapes=_now(now, x))


def against_goal(
    tried: pd.DataFrame,
    along: ChartAxis,
    measure: str,
    units: Units,
    goal: float,
    now: float,
    answer: float | None,
) -> base.Figure:
    """Draw the values that `seek_goal` tried, the goal, and the answer."""
    x, y, meets = tried[along.column], tried[measure], tried["meets"]
    marks = [
        *_with_band(x, y, tried[f"{measure}_margin"], "", base.GREY),
        base.line([x.min(), x.max()], [goal, goal], "Goal", base.FORMULA, "dash"),
        base.dots(x[~meets], y[~meets], "Over the goal", base.GREY, "circle-open", size=7),
        base.dots(x[meets], y[meets], "Under the goal", base.INDEX, size=7),
    ]
    if answer is not None:
        marks.append(base.dots([answer], y[x == answer], "Answer", base.INDEX, "star", size=18))
    return base.figure(marks, _axis(along, x), _from_zero(measure, units), shapes=_now(now, x))


def switching_gain(table: pd.DataFrame, along: ChartAxis, stops: int | None = None) -> base.Figure:
    """Draw what switching saves, with a rule at the delay where it `stops` paying."""
    index = table["index_cost"].where(table["index_cost"] > 0)
    gain, margin = 1 - table["cost"] / index, table["cost_margin"] / index
    marks = _with_band(table[along.column], gain, margin, "", base.policy_colour("switching"))
    marks[-1]["mode"] = "lines+markers"
    rules = [] if stops is None else [base.upright(stops, "stops paying")]
    y = base.axis("Saving over the index order", tickformat=".1~%", rangemode="tozero")
    return base.figure(marks, _axis(along, table[along.column]), y, 290, shapes=rules)


def _with_band(
    x: pd.Series, y: pd.Series, margin: pd.Series, name: str, colour: str
) -> list[base.Mark]:
    bands = [base.band(x, y - margin, y + margin, colour)] if margin.any() else []
    return [*bands, base.line(x, y, name, colour, mode="lines" if len(x) > 12 else "lines+markers")]


def _axis(along: ChartAxis, x: pd.Series) -> base.Mark:
    if along.log:
        return base.log_axis(along.title)
    has_few_whole_values = x.dtype.kind == "i" and np.ptp(x) < 8  # else ticks fall on halves
    return base.axis(along.title, **{"dtick": 1} if has_few_whole_values else {})


def _from_zero(measure: str, units: Units) -> base.Mark:
    shares = ".1~%" if measure == "saving" else ""
    return base.axis(base.text(title(measure, units)), rangemode="tozero", tickformat=shares)


def _now(now: float, x: pd.Series) -> list[base.Mark]:
    return [base.upright(now, "now")] if x.min() <= now <= x.max() else []
