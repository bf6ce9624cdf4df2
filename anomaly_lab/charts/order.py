"""The test order, and the costs of orders."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from anomaly_lab.charts import base
from anomaly_lab.formats import number


def why_this_order(table: pd.DataFrame, exclusive: bool) -> go.Figure:
    """The index as a sum read from left to right. `table` is in test order."""
    samples = "E[N|H0]" if exclusive else "E[N]"
    panels = {
        "prior": "Prior<br>π",
        "cost": "× cost per<br>step, c",
        "index_samples": f"÷ samples,<br>{samples}",
        "index": "<b>= index<br> </b>",
    }
    names, marks, axes = table["name"].tolist(), [], {}
    named = len(names) <= base.MOST_NAMED_ROWS
    for at, (field, title) in enumerate(panels.items()):
        values, suffix = table[field].to_numpy(), str(at + 1) if at else ""
        colour = base.INDEX if field == "index" else base.faded(base.GREY, 0.55)
        common = {
            "xaxis": f"x{suffix}",
            "customdata": [base.text(name) for name in names],
            "hovertemplate": "%{y}. %{customdata}: %{x:,.4~g}<extra></extra>",
        }
        if named:
            labels = base.labelled([number(value) for value in values])
            mark = base.bars(values, base.places(names), "", colour, **labels)
        else:
            fill: base.Mark = {"fill": "tozerox", "fillcolor": colour, "width": 1}
            mark = base.line(values, base.places(names), "", colour, **fill)
        marks.append(mark | common)
        axes[f"xaxis{suffix}"] = base.axis(
            title,
            domain=[at / 4, at / 4 + 0.225],
            side="top",
            range=[0, (1.3 if named else 1.02) * values.max() or 1],
            showticklabels=not named,
            nticks=4,
        )
    height = base.rows_height(len(names), 60) if named else 380
    return base.figure(marks, axes.pop("xaxis"), base.rows(names), height, bargap=0.2, **axes)


def cost_bars(labels: Sequence[str], costs: Sequence[float], colours: Sequence[str]) -> go.Figure:
    mark = base.bars(
        costs,
        base.places(labels),
        "",
        list(colours),
        hovertemplate="%{x:,.6~g}<extra></extra>",
        **base.labelled([number(cost, 4) for cost in costs]),
    )
    height = 70 + 44 * len(labels)
    return base.figure(
        [mark],
        base.axis("Expected cost", range=[0, 1.2 * max(costs) or 1]),
        base.rows(labels),
        height,
    )


def rank_moves(table: pd.DataFrame) -> go.Figure:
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
