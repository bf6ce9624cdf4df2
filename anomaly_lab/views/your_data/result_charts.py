"""Figures worked out from a log: what a probe budget costs, and how well a family fits."""

import numpy as np
import pandas as pd

from anomaly_core.logs import ColumnFit
from anomaly_core.model import family_of
from anomaly_lab.charts import base

_POLICY_LOOKS = {"switching": ("solid", "circle"), "index": ("dash", "square")}


def probe_budget(table: pd.DataFrame) -> base.Figure:
    """Draw the rows needed to find the culprit against the number of probes. A miss is drawn on
    top.
    """
    rows = table.set_index("probes").astype(float)
    longest = np.nan_to_num(rows.max(axis=None), nan=1)
    marks = []
    for place, policy in enumerate(rows):
        dash, symbol = _POLICY_LOOKS.get(policy, ("dot", "diamond"))
        label, colour = base.policy_label(policy), base.policy_colour(policy)
        look: base.Mark = {
            "mode": "lines+markers",
            "marker": {"symbol": symbol, "size": 8},
            "hovertemplate": "%{x:,} probes, %{y:,} rows",
        }
        marks.append(base.line(rows.index, rows[policy], label, colour, dash, **look))
        missed = rows.index[rows[policy].isna()]
        height = np.full(len(missed), longest * (1.13 + 0.06 * place))
        said = f"{label} misses it with %{{x:,}} probes<extra></extra>"
        marks.append(base.dots(missed, height, "", colour, f"{symbol}-open", hovertemplate=said))
    shapes = []
    if rows.isna().any(axis=None):
        box = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "line": {"width": 0}}
        words = {"text": "missed ", "textposition": "middle right"}
        ends = {"y0": 1.1 * longest, "y1": 1.28 * longest}
        shapes.append(box | ends | {"fillcolor": base.faded(base.GREY, 0.15), "label": words})
    spaced = "log" if rows.index[-1] > len(rows) else "linear"
    x = base.axis("Probes", type=spaced, tickvals=rows.index.tolist())
    step = min(s for k in range(9) for s in (10**k, 2 * 10**k, 5 * 10**k) if 5 * s >= longest)
    ticks = np.arange(0, 1.05 * longest, step)  # none beside the misses
    y = base.axis("Rows until the verdict", rangemode="tozero", tickvals=ticks)
    return base.figure(marks, x, y, 300, shapes=shapes)


def fitted(column: ColumnFit) -> base.Figure:
    """Draw a histogram of a column's baseline beside the fitted distribution."""
    table = column.histogram()
    marks = [
        base.bars(table["value"], table["observed"], "Baseline", base.faded(base.NORMAL, 0.55)),
        base.line(
            table["value"], table["fitted"], f"{family_of(column.plain).label} fit", base.FORMULA
        ),
    ]
    y = base.axis("Share of rows", tickformat=".0%")
    return base.figure(marks, base.axis("Value in one row"), y, 220, bargap=0.05)
