"""Figures against one or two swept parameters."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from anomaly_lab.charts import base
from anomaly_lab.formats import number, percent

FIGURES = {
    "cost": "Expected cost",
    "saving": "Saving over a random order",
    "total_time": "Steps to the last verdict",
    "errors": "Error rates",
}
_TITLES = FIGURES | {"false_alarm": "Mean false-alarm rate", "miss": "Mean miss rate"}


class Along(NamedTuple):
    column: str
    title: str
    log: bool = False


def curve(table: pd.DataFrame, along: Along, figure: str, policy: str) -> base.Figure:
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
        y = base.axis(FIGURES[figure], rangemode="tozero", tickformat=".1~%" * (figure == "saving"))
    return base.figure(marks, _axis(along), y, 380)


def heatmap(table: pd.DataFrame, across: Along, up: Along, field: str) -> base.Figure:
    grid = table.pivot(index=up.column, columns=across.column, values=field)
    values, rate = grid.to_numpy(float), field in ("false_alarm", "miss")
    shown = (
        (lambda share: percent(share, 0))
        if field == "saving"
        else (lambda v: number(v, 2 if rate else 3))
    )
    mark = {
        "type": "heatmap",
        "z": np.log10(np.maximum(values, 1e-20)) if rate else values,
        "text": [[shown(value) for value in row] for row in values],
        "texttemplate": "%{text}",
        "hovertemplate": f"{_TITLES[field]}: %{{text}}<extra></extra>",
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
            ticktext=[
                number(step, 4 if np.ptp(steps) < 0.05 * max(steps) else 3) for step in steps
            ],
            showgrid=False,
            zeroline=False,
        )
        for along, steps in ((across, grid.columns), (up, grid.index))
    )
    title = {"text": _TITLES[field], "font": {"size": 13}}
    return base.figure([mark], x, y, 400, title=title, **base.no_narrower(600))


def switching_gain(table: pd.DataFrame, along: Along, stops: int | None = None) -> base.Figure:
    index = table["index_cost"].where(table["index_cost"] > 0)
    gain, margin = 1 - table["cost"] / index, table["cost_margin"] / index
    marks = _with_band(table[along.column], gain, margin, "", base.policy_colour("switching"))
    marks[-1]["mode"] = "lines+markers"
    rules = [] if stops is None else [base.upright(stops, "stops paying")]
    y = base.axis("Saving over the index order", tickformat=".1~%", rangemode="tozero")
    return base.figure(marks, _axis(along), y, shapes=rules)


def _with_band(
    x: pd.Series, y: pd.Series, margin: pd.Series, name: str, colour: str
) -> list[base.Mark]:
    bands = [base.band(x, y - margin, y + margin, colour)] if margin.any() else []
    return [*bands, base.line(x, y, name, colour, mode="lines" if len(x) > 12 else "lines+markers")]


def _axis(along: Along) -> base.Mark:
    return base.log_axis(along.title) if along.log else base.axis(along.title)
