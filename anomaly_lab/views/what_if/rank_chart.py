"""The chart of how components move from one order to the next."""

import numpy as np
import pandas as pd

from anomaly_lab.charts import base


def rank_paths(ranks: pd.DataFrame) -> base.Figure:
    """Draw a line for each component through its rank in each order, from `compare_scenarios`."""
    places = ranks.to_numpy(float, na_value=np.nan)
    known = pd.DataFrame(places)
    rise = (known.bfill(axis=1).iloc[:, 0] - known.ffill(axis=1).iloc[:, -1]).to_numpy()
    still = (known.nunique(axis=1) == 1).to_numpy()
    once = (known.count(axis=1) == 1).to_numpy()
    marks, across = [], [*range(ranks.shape[1]), np.nan]
    for name, colour, dash, chosen in (
        ("Moves earlier", base.INDEX, "solid", rise > 0),
        ("Moves later", base.FORMULA, "dash", rise < 0),
        ("Moves and returns", base.VIOLET, "dashdot", (rise == 0) & ~still),
        ("Same place", base.GREY, "dot", still & ~once),
        ("In one order only", base.PINK, "dot", once),
    ):
        if chosen.any():
            y = np.pad(places[chosen], ((0, 0), (0, 1)), constant_values=np.nan).ravel()
            names = np.repeat([base.text(name) for name in ranks.index[chosen]], len(across))
            look = {"mode": "lines+markers", "text": names, "hovertemplate": "%{text}: %{y}"}
            marks.append(base.line(np.tile(across, chosen.sum()), y, name, colour, dash, **look))
    count = int(np.nanmax(places))
    orders = (ranks.iloc[:, end].dropna().sort_values().index.tolist() for end in (0, -1))
    left, right = (base.rows(order + [""] * (count - len(order))) for order in orders)
    marks.append(base.line([], [], "", base.GREY, yaxis="y2"))  # an axis shows only if it is used
    right |= {"overlaying": "y", "side": "right"}
    titles = [base.short(title, 16) for title in ranks]
    span = [-0.05, len(titles) - 0.95]
    x = base.axis(tickvals=across[:-1], ticktext=titles, range=span, zeroline=False)
    return base.figure(marks, x, left, base.rows_height(count, 100), yaxis2=right)
