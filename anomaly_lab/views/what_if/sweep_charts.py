"""Figures against one or two swept parameters."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from anomaly_core.common import format_number, format_percent
from anomaly_lab.charts import base
from anomaly_lab.formatting import Units

FIGURES = {
    "cost": "Expected cost",
    "saving": "Saving over a random order",
    "total_time": "Time to the last verdict",
    "errors": "Error rates",
}
SUBJECTS = {
    "cost": "expected cost",
    "saving": "saving",
    "total_time": "search time",
    "false_alarm": "false-alarm rate",
    "miss": "miss rate",
}


class Along(NamedTuple):
    column: str
    title: str
    log: bool = False


def title(field: str, units: Units) -> str:
    """As plain text."""
    titles = {
        "cost": units.cost_title(FIGURES["cost"]),
        "total_time": f"{units.steps.capitalize()} to the last verdict",
    }
    return titles.get(field) or FIGURES.get(field) or f"Mean {SUBJECTS[field]}"


def formatter(field: str, units: Units) -> Callable[..., str]:
    """For a sentence: what writes one of these figures, to so many digits, with its unit."""
    if field == "cost":
        return lambda cost, digits=3: units.cost(format_number(cost, digits))
    if field == "total_time":
        return lambda time, digits=3: f"{format_number(time, digits)} {units.steps}"
    return format_percent


def curve(
    table: pd.DataFrame, along: Along, figure: str, policy: str, units: Units, now: float
) -> base.Figure:
    x, colour = table[along.column], base.policy_colour(policy)
    if figure == "errors":
        marks = [
            base.line(x, table["false_alarm"], "False alarms", base.NORMAL),
            base.line(x, table["miss"], "Misses", base.ABNORMAL, "dash"),
        ]
        y = base.log_axis("Error rate, mean over the components")
    else:
        marks = _with_band(
            x, table[figure], table[f"{figure}_margin"], base.policy_label(policy), colour
        )
        if figure == "cost":
            for other, field, dash in (
                ("index", "index_cost", "dot"),
                ("random", "random_order_cost", "dash"),
            ):
                if other != policy:
                    look = base.policy_label(other), base.policy_colour(other), dash
                    marks.append(base.line(x, table[field], *look))
        y = _from_zero(figure, units)
    return base.figure(marks, _axis(along, x), y, 380, shapes=_now(now, x))


def against_goal(
    tried: pd.DataFrame,
    along: Along,
    figure: str,
    units: Units,
    goal: float,
    now: float,
    answer: float | None,
) -> base.Figure:
    """From `meet_goal`."""
    x, y, meets = tried[along.column], tried[figure], tried["meets"]
    marks = [
        *_with_band(x, y, tried[f"{figure}_margin"], "", base.GREY),
        base.line([x.min(), x.max()], [goal, goal], "Goal", base.FORMULA, "dash"),
        base.dots(x[~meets], y[~meets], "Over", base.GREY, "circle-open", size=7),
        base.dots(x[meets], y[meets], "Under", base.INDEX, size=7),
    ]
    if answer is not None:
        marks.append(base.dots([answer], y[x == answer], "Answer", base.INDEX, "star", size=18))
    return base.figure(marks, _axis(along, x), _from_zero(figure, units), shapes=_now(now, x))


def heatmap(table: pd.DataFrame, across: Along, up: Along, field: str, units: Units) -> base.Figure:
    name = base.text(title(field, units))
    grid = table.pivot(index=up.column, columns=across.column, values=field)
    values, rate = grid.to_numpy(float), field in ("false_alarm", "miss")
    shown = (
        (lambda share: format_percent(share, 0))
        if field == "saving"
        else (lambda v: format_number(v, 2 if rate else 3))
    )
    mark = {
        "type": "heatmap",
        "z": np.log10(np.maximum(values, 1e-20)) if rate else values,
        "text": [[shown(value) for value in row] for row in values],
        "texttemplate": "%{text}",
        "hovertemplate": f"{name}: %{{text}}<extra></extra>",
        "colorscale": [[0, "#FBF3C4"], [0.5, "#93D3B2"], [1, "#3B9FC9"]],
        "textfont": {"color": base.INK},
        "showscale": False,
        "xgap": 1,
        "ygap": 1,
    }
    x, y = (
        base.axis(
            along.title,
            tickvals=list(range(len(steps))),
            ticktext=[format_number(step, 10) for step in steps],
            showgrid=False,
            zeroline=False,
        )
        for along, steps in ((across, grid.columns), (up, grid.index))
    )
    heading = {"text": name, "font": {"size": 13}}
    return base.figure(
        [mark], x, y, 400, title=heading, **base.no_narrower(40 * len(grid.columns) + 70)
    )


def switching_gain(table: pd.DataFrame, along: Along, stops: int | None = None) -> base.Figure:
    index = table["index_cost"].where(table["index_cost"] > 0)
    gain, margin = 1 - table["cost"] / index, table["cost_margin"] / index
    marks = _with_band(table[along.column], gain, margin, "", base.policy_colour("switching"))
    marks[-1]["mode"] = "lines+markers"
    rules = [] if stops is None else [base.upright(stops, "stops paying")]
    y = base.axis("Saving over the index order", tickformat=".1~%", rangemode="tozero")
    return base.figure(marks, _axis(along, table[along.column]), y, shapes=rules)


def _with_band(
    x: pd.Series, y: pd.Series, margin: pd.Series, name: str, colour: str
) -> list[base.Mark]:
    bands = [base.band(x, y - margin, y + margin, colour)] if margin.any() else []
    return [*bands, base.line(x, y, name, colour, mode="lines" if len(x) > 12 else "lines+markers")]


def _axis(along: Along, x: pd.Series) -> base.Mark:
    if along.log:
        return base.log_axis(along.title)
    has_few_whole_values = x.dtype.kind == "i" and np.ptp(x) < 8  # else ticks fall on halves
    return base.axis(along.title, **{"dtick": 1} if has_few_whole_values else {})


def _from_zero(figure: str, units: Units) -> base.Mark:
    shares = ".1~%" * (figure == "saving")
    return base.axis(base.text(title(figure, units)), rangemode="tozero", tickformat=shares)


def _now(now: float, x: pd.Series) -> list[base.Mark]:
    return [base.upright(now, "now")] if x.min() <= now <= x.max() else []
