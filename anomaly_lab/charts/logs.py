"""A recorded log, its fitted models, and verdicts drawn over it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from anomaly_core.common import Array
from anomaly_core.logs import Backtest, Column, stretches
from anomaly_core.model import family_of
from anomaly_core.reading import Log
from anomaly_lab.charts import base

_BUCKETS = 700  # about one to a pixel


def baseline(log: Log, names: Sequence[str], rows: Sequence[int]) -> base.Figure:
    marks, layout = _panels(log, names, share=0.72)
    for mark in marks:  # only marks with points can be dragged over
        mark |= {"mode": "lines+markers", "marker": {"size": 1, "opacity": 0}}
    shade = {
        **{"type": "rect", "x0": rows[0], "x1": rows[1], "yref": "paper", "y0": 0, "y1": 1},
        **{"fillcolor": base.faded(base.NORMAL, 0.15), "line": {"width": 0}},
        "label": {"text": "baseline", "textposition": "top right", "font": {"color": base.NORMAL}},
    }
    layout |= {"shapes": [shade], "dragmode": "select", "selectdirection": "h"}
    return base.figure(marks, height=max(260, 84 + 64 * len(names)), **layout)


def verdicts(
    log: Log, names: Sequence[str], tests: Mapping[str, Backtest], labels: pd.DataFrame | None
) -> base.Figure:
    """Under each series, a strip for each test: pale where it said normal, strong for an alarm."""
    marks, layout = _panels(log, names, share=0.42)
    count = len(log.values)
    for at, name in enumerate(names):
        own, axis = len(names) - at - 1, f"y{len(names) + at + 1}"
        strips = base.axis(
            domain=[(own + 0.02) / len(names), (own + 0.4) / len(names)],
            range=[len(tests) - 0.5, -0.5 - (labels is not None)],
            tickvals=list(range(-1, len(tests))),
            ticktext=["labelled", *(test.replace("_", " ") for test in tests)],
            tickfont={"size": 11},
            showgrid=False,
            zeroline=False,
            fixedrange=True,
        )
        layout[axis.replace("y", "yaxis")] = strips
        spans = []
        for level, test in enumerate(tests.values()):
            decisions = test.decisions[test.decisions["name"] == name]
            for verdict, colour, width in (
                ("normal", base.NORMAL, 2),
                ("abnormal", base.ABNORMAL, 9),
            ):
                rows = decisions.loc[decisions["verdict"] == verdict, ["first_row", "last_row"]]
                spans.append((level, rows.to_numpy(), f"Declared {verdict}", colour, width))
        if labels is not None:
            spans.append((-1, stretches(labels[name].to_numpy()) + 1, "Labelled", base.VIOLET, 9))
        for level, rows, label, colour, width in spans:
            x = _joined(rows, count)
            legend: base.Mark = {"legendgroup": label, "showlegend": at == 0 and level <= 0}
            hover: base.Mark = {"hovertemplate": "row %{x:,.0f}", "yaxis": axis, "width": width}
            marks.append(base.line(x, 0 * x + level, label, colour, **legend, **hover))
    return base.figure(marks, height=108 + 135 * len(names), **layout)


def fitted(column: Column) -> base.Figure:
    table = column.histogram()
    marks = [
        base.bars(table["value"], table["observed"], "Baseline", base.faded(base.NORMAL, 0.55)),
        base.line(
            table["value"], table["fitted"], f"{family_of(column.plain).label} fit", base.FORMULA
        ),
    ]
    y = base.axis("Share of rows", tickformat=".0%")
    return base.figure(marks, base.axis("Value in one row"), y, 220, bargap=0.05)


def _panels(log: Log, names: Sequence[str], share: float) -> tuple[list[base.Mark], dict[str, Any]]:
    """A panel for each series, which takes this share of its height, under its name."""
    titles: list[base.Mark] = []
    marks, count = [], len(names)
    x = base.axis("Row, in time order", range=[0, len(log.values) + 1], anchor="free", position=0)
    layout: dict[str, Any] = {"x": x, "annotations": titles}
    for at, name in enumerate(names):
        top, suffix = (count - at - 0.16) / count, str(at + 1) if at else ""
        rows, values = _outline(log.values[name].to_numpy())
        times = [""] * len(rows) if log.times is None else log.times[rows - 1].astype(str).tolist()
        hover: base.Mark = {
            "customdata": times,
            "hovertemplate": "row %{x:,} %{customdata}<br>%{y:,.5~g}<extra></extra>",
        }
        marks.append(base.line(rows, values, "", base.GREY, width=1, yaxis=f"y{suffix}", **hover))
        layout[f"yaxis{suffix}" if at else "y"] = base.axis(
            domain=[top - share / count, top],
            nticks=3,
            fixedrange=True,
            tickfont={"size": 11},
            range=_span(log.values[name].dropna().to_numpy()),
        )
        place = {
            "xref": "paper",
            "yref": "paper",
            "x": 0,
            "y": top,
            "yanchor": "bottom",
            "borderpad": 0,
        }
        titles.append({"text": f"<b>{base.short(name, 60)}</b>", "showarrow": False, **place})
    return marks, layout


def _span(values: Array) -> list[float] | None:
    """Without the tallest spikes, beside which a change of level would be too small to see."""
    if not len(values):
        return None
    least, high, most = np.quantile(values, [0, 0.99, 1])
    return [least, min(most, 2 * high - least)] if high > least else None


def _outline(values: Array) -> tuple[Array, Array]:
    """Rows and values. A long series keeps each bucket's extremes, so no spike is lost."""
    size = len(values) // _BUCKETS
    at = np.arange(len(values))
    if size > 2:
        padded = np.append(values, np.full(-len(values) % size, np.nan)).reshape(-1, size)
        extremes = [
            np.where(np.isnan(padded), np.inf, sign * padded).argmin(axis=1) for sign in (1, -1)
        ]
        at = np.unique(np.array(extremes) + size * np.arange(len(padded)))
    return at + 1, values[at]


def _joined(spans: Array, rows: int) -> Array:
    """The ends of these spans of rows as one broken line, with spans a pixel apart merged."""
    if not len(spans):
        return np.array([np.nan])
    pixel = max(0.5, rows / _BUCKETS / 2)
    starts, ends = spans[:, 0] - pixel, spans[:, 1] + pixel
    gaps = starts[1:] > ends[:-1]
    starts, ends = starts[np.append(True, gaps)], ends[np.append(gaps, True)]
    return np.column_stack([starts, ends, np.full(len(starts), np.nan)]).ravel()
