"""The paper's figures, redrawn."""

import pandas as pd

from anomaly_core.model import figure_3 as figure_3_scenario
from anomaly_lab.charts import base
from anomaly_lab.charts.sequential_test import samples_on_log_scale


def figure_1(table: pd.DataFrame) -> base.Figure:
    """Draw the cost of the index order and of a random order against the number of components."""
    count, dotted = table["components"], {"mode": "lines+markers"}
    marks = [
        base.line(count, table["random"], "Random order", base.GREY, "dash", **dotted),
        base.line(count, table["index"], "Index order", base.INDEX, **dotted),
        base.line(count, table["textbook"], "Index order by Wald's formula", base.FORMULA, "dot"),
    ]
    return base.figure(marks, base.axis("Components, K"), base.axis("Expected cost"))


def figure_2(table: pd.DataFrame) -> base.Figure:
    """Draw what the best order saves over the index order, against the lowest cost."""
    at = base.places(table["least_cost"])
    marks = [
        base.line(
            at,
            table[f"gain_over_{order}"],
            name,
            colour,
            dash,
            mode="lines+markers",
            hovertemplate="%{y:.4%}",
        )
        for order, name, colour, dash in (
            ("wald", "Index by Wald's formula", base.FORMULA, "dot"),
            ("index", "Index by true test lengths", base.INDEX, "solid"),
        )
    ]
    labels = [f"{cost:g}" for cost in table["least_cost"]]
    x = base.axis("Lowest cost per step (stretched above 90)", tickvals=at, ticktext=labels)
    return base.figure(marks, x, base.axis("Saved by the best order", tickformat=".3~%"))


def figure_3(table: pd.DataFrame) -> base.Figure:
    """Draw each test's expected length against the true rate."""
    curves = {str(test): rows for test, rows in table.groupby("test", sort=False)}
    chart = samples_on_log_scale(curves, figure_3_scenario().components[0])
    chart.layout["height"] = 460
    return chart
