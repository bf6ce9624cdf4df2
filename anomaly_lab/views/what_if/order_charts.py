"""The costs of orders, and who moved between two of them."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from anomaly_core.common import format_number
from anomaly_lab.charts import base


def cost_bars(labels: Sequence[str], costs: Sequence[float], colours: Sequence[str]) -> base.Figure:
    places, hover = base.places(labels), "%{x:,.6~g}<extra></extra>"
    marks = [
        base.bars(costs, places, "", list(colours), orientation="h", hovertemplate=hover),
        base.labels(costs, places, (format_number(cost, 4) for cost in costs)),
    ]
    height = 70 + 44 * len(labels)
    return base.figure(
        marks,
        base.axis("Expected cost", range=[0, 1.2 * max(costs) or 1]),
        base.rows(labels),
        height,
    )


def rank_moves(table: pd.DataFrame) -> base.Figure:
    """From `rank_changes`: a line for each component that is in both plans."""
    both = table.dropna()
    marks = []
    for name, colour, dash, chosen in (
        ("Earlier now", base.INDEX, "solid", both["moved_up"] > 0),
        ("Later now", base.FORMULA, "dash", both["moved_up"] < 0),
        ("Same place", base.GREY, "dot", both["moved_up"] == 0),
    ):
        ranks = both.loc[chosen, ["rank_before", "rank_after"]].assign(gap=np.nan)
        x, y = np.tile([0, 1, np.nan], len(ranks)), ranks.to_numpy(float).ravel()
        marks.append(base.line(x, y, name, colour, dash, hoverinfo="skip", hovertemplate=None))
    before, after = (
        table.dropna(subset=rank).sort_values(rank)["name"].tolist()
        for rank in ("rank_before", "rank_after")
    )
    count = max(len(before), len(after))
    left, right = (base.rows(names + [""] * (count - len(names))) for names in (before, after))
    marks.append(base.line([], [], "", base.GREY, yaxis="y2"))  # an axis shows only if it is used
    ends = base.axis(
        tickvals=[0, 1], ticktext=["Baseline", "Now"], range=[-0.02, 1.02], zeroline=False
    )
    right |= {"overlaying": "y", "side": "right"}
    return base.figure(marks, ends, left, base.rows_height(count), yaxis2=right)
