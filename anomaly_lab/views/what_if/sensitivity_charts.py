"""The charts of a sensitivity analysis."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from anomaly_lab.charts import base


def tornado(table: pd.DataFrame, inputs: Sequence[str], now: float) -> base.Figure:
    """Draw the table of `sensitivity` as changes from the present cost, `now`."""
    marks = [
        base.bars(
            (table[field] - now) / (now or 1),
            base.places(inputs),
            name,
            colour,
            orientation="h",
            hovertemplate="%{x:+.2%}",
        )
        for field, name, colour in (
            ("cost_if_lower", "Input 10% lower", base.GREY),
            ("cost_if_higher", "Input 10% higher", base.VIOLET),
        )
    ]
    marks[0]["marker"]["pattern"] = {"shape": "/", "fillmode": "overlay", "fgopacity": 0.4}
    x = base.axis("Change in the expected cost", tickformat=".1~%", showgrid=True, zeroline=True)
    owners = ["All" if pd.isna(name) else base.short(name, 12) for name in table["component"]]
    labels = [f"<b>{owner}</b>: {words}" for owner, words in zip(owners, inputs, strict=True)]
    y = base.rows(inputs) | {"ticktext": labels, "tickfont": {"size": 12}}
    return base.figure(marks, x, y, 110 + 21 * len(inputs), barmode="group")


def margins(table: pd.DataFrame, field: str, title: str) -> base.Figure:
    """Draw the table of `order_margins`. A range with no upper end runs off the chart."""
    names, now = table["name"].tolist(), table[field]
    low, high = table[f"{field}_min"], table[f"{field}_max"]
    most = 1.0 if field == "prior" else 1.25 * max(now.max(), high[np.isfinite(high)].max()) or 1.0
    at, pale = base.places(names), base.faded(base.INDEX, 0.35)
    hover: base.Mark = {
        "customdata": [base.text(name) for name in names],
        "hovertemplate": "%{customdata}: %{x:,.4~g}<extra></extra>",
    }
    size = 9 if len(names) <= base.MOST_NAMED_ROWS else 3
    span = {"base": low.to_numpy(), "orientation": "h", "hoverinfo": "skip", "hovertemplate": None}
    marks = [
        base.bars(high.clip(upper=most) - low, at, "Keeps the order", pale, **span),
        base.dots(now, at, "Now", base.INDEX, size=size, **hover),
    ]
    x = base.axis(base.text(title), range=[0, most], showgrid=True)
    return base.figure(marks, x, base.rows(names), base.rows_height(len(names)))
