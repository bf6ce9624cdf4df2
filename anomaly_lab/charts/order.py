"""The test order, and the costs of orders."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from anomaly_core.common import Array
from anomaly_lab.charts import base
from anomaly_lab.formats import number

_PANEL_COLOURS = [base.faded(base.GREY, 0.55)] * 3 + [base.INDEX]


def why_this_order(table: pd.DataFrame, exclusive: bool) -> base.Figure:
    """The index as a sum read from left to right. `table` is in test order."""
    samples = "E[N|H0]" if exclusive else "E[N]"
    panels = {
        "Prior<br>π": table["prior"].to_numpy(),
        "× cost per<br>step, c": table["cost"].to_numpy(),
        f"÷ samples,<br>{samples}": table["index_samples"].to_numpy(),
        "<b>= index<br> </b>": table["index"].to_numpy(),
    }
    draw = _labelled_panels if len(table) <= base.MOST_NAMED_ROWS else _outlined_panels
    return draw(table["name"].tolist(), panels)


def _labelled_panels(names: list[str], panels: dict[str, Array]) -> base.Figure:
    """Every bar has its figure, so the panels can share one axis, which draws twice as fast."""
    values = np.concatenate(list(panels.values()))
    lengths = np.concatenate([0.69 * panel / (panel.max() or 1) for panel in panels.values()])
    starts, places = np.repeat(range(4), len(names)), base.places(names) * 4
    figures = [number(value) for value in values]
    bars = base.bars(
        lengths,
        places,
        "",
        np.repeat(_PANEL_COLOURS, len(names)).tolist(),
        base=starts,
        orientation="h",
        customdata=list(zip(_ranked(names) * 4, values.tolist(), strict=True)),
        hovertemplate="%{customdata[0]}: %{customdata[1]:,.4~g}<extra></extra>",
    )
    titles: base.Mark = {"tickvals": np.arange(4) + 0.35, "ticktext": list(panels), "tickangle": 0}
    x = base.axis(side="top", range=[0, 3.95], fixedrange=True, showgrid=False, **titles)
    marks = [bars, base.labels(starts + lengths, places, figures)]
    least = 330 + 7 * min(max(map(len, names)), base.LONGEST_ROW_LABEL)
    height = base.rows_height(len(names), 64)
    return base.figure(marks, x, base.rows(names), height, bargap=0.2, **base.no_narrower(least))


def _outlined_panels(names: list[str], panels: dict[str, Array]) -> base.Figure:
    marks, axes, ranked = [], {}, _ranked(names)
    for at, ((title, values), colour) in enumerate(
        zip(panels.items(), _PANEL_COLOURS, strict=True)
    ):
        suffix = str(at + 1) if at else ""
        look: base.Mark = {
            **{"xaxis": f"x{suffix}", "fill": "tozerox", "fillcolor": colour, "width": 1},
            "customdata": ranked,
            "hovertemplate": "%{customdata}: %{x:,.4~g}<extra></extra>",
        }
        marks.append(base.line(values, base.places(names), "", colour, **look))
        span: base.Mark = {
            "domain": [at / 4, at / 4 + 0.225],
            "range": [0, 1.02 * values.max() or 1],
        }
        axes[f"xaxis{suffix}"] = base.axis(title, side="top", nticks=4, **span)
    return base.figure(marks, axes.pop("xaxis"), base.rows(names), 380, hovermode="y", **axes)


def _ranked(names: list[str]) -> list[str]:
    return [f"{rank}. {base.text(name)}" for rank, name in enumerate(names, 1)]


def cost_bars(labels: Sequence[str], costs: Sequence[float], colours: Sequence[str]) -> base.Figure:
    places, hover = base.places(labels), "%{x:,.6~g}<extra></extra>"
    marks = [
        base.bars(costs, places, "", list(colours), orientation="h", hovertemplate=hover),
        base.labels(costs, places, (number(cost, 4) for cost in costs)),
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
