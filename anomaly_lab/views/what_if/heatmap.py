"""A result against two swept parameters, with the present and the best cell outlined."""

import numpy as np
import pandas as pd

from anomaly_core.common import format_number, format_percent
from anomaly_lab.charts import base
from anomaly_lab.formatting import Units
from anomaly_lab.views.what_if.sweep_charts import ChartAxis, title

Cell = tuple[float, float]  # the values across and up

_RATES = ("false_alarm", "miss")
_COLOURS = [[0, "#FBF3C4"], [0.5, "#93D3B2"], [1, "#3B9FC9"]]


def heatmap(
    table: pd.DataFrame,
    across: ChartAxis,
    up: ChartAxis,
    measure: str,
    units: Units,
    *,
    now: Cell | None = None,
    best: Cell | None = None,
    height: int = 400,
) -> base.Figure:
    """Draw one column of a two-parameter `sweep`, with each cell's value written in it."""
    name = base.text(title(measure, units))
    grid = table.pivot(index=up.column, columns=across.column, values=measure)
    values = grid.to_numpy(float)
    is_logarithmic = measure in (*_RATES, "total_cost")  # these can span powers of ten
    marks: list[base.Mark] = [
        {
            "type": "heatmap",
            "z": np.log10(np.maximum(values, 1e-20)) if is_logarithmic else values,
            "text": [[_cell_text(value, measure) for value in row] for row in values],
            "texttemplate": "%{text}",
            "hovertemplate": f"{name}: %{{text}}<extra></extra>",
            "colorscale": _COLOURS,
            "textfont": {"color": base.INK},
            "showscale": False,
            "xgap": 1,
            "ygap": 1,
        }
    ]
    for label, cell, colour, dash in (
        ("Best pair", best, base.INDEX, "solid"),
        ("Now", now, base.PINK, "dot"),
    ):
        if cell and cell[0] in grid.columns and cell[1] in grid.index:
            x = grid.columns.get_loc(cell[0]) + np.array([-0.5, 0.5, 0.5, -0.5, -0.5])
            y = grid.index.get_loc(cell[1]) + np.array([-0.5, -0.5, 0.5, 0.5, -0.5])
            look: base.Mark = {"width": 4, "hoverinfo": "skip", "hovertemplate": None}
            marks.append(base.line(x, y, label, colour, dash, **look))
    figure = base.figure(
        marks,
        _grid_axis(across, grid.columns),
        _grid_axis(up, grid.index),
        height,
        title={"text": name, "font": {"size": 13}, "x": 0, "xref": "paper"},
        **base.no_narrower(40 * len(grid.columns) + 70),
    )
    figure.layout["legend"] |= {"x": 1, "xanchor": "right"}  # the title is on the left
    return figure


def _cell_text(value: float, measure: str) -> str:
    if measure == "saving":
        return format_percent(value, 0)
    return format_number(value, 2 if measure in _RATES else 3)


def _grid_axis(axis: ChartAxis, steps: pd.Index) -> base.Mark:
    for digits in (3, 6, 10):  # the fewest that tell the steps apart
        labels = [format_number(step, digits) for step in steps]
        if len(set(labels)) == len(labels):
            break
    ticks = {"tickvals": list(range(len(steps))), "ticktext": labels}
    ends = [-0.55, len(steps) - 0.45]
    return base.axis(axis.title, **ticks, range=ends, showgrid=False, zeroline=False)
