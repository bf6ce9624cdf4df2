"""Charts that only the lessons use."""

from collections.abc import Mapping

import pandas as pd

from anomaly_lab.charts import base


def wald_against_truth(table: pd.DataFrame, rate: float) -> base.Figure:
    """`table` is a plan's, indexed by θ⁰."""
    marks = []
    for field, name, colour, dash in (
        ("expected_samples_abnormal", "Exact", base.INDEX, "solid"),
        ("textbook_samples_abnormal", "Wald's formula", base.FORMULA, "dash"),
    ):
        marks.append(base.line(table.index, table[field], name, colour, dash))
        marks.append(base.dots([rate], [table.loc[rate, field]], "", colour, size=12))
    x = base.log_axis("Normal rate θ⁰, in packets per step", 1)
    return base.figure(marks, x, base.log_axis("Observations under attack, E[N|H1]", 1, 3))


def two_orders(sweeps: Mapping[str, pd.DataFrame], cost: float) -> base.Figure:
    looks = (base.VIOLET, "solid"), (base.FORMULA, "dash")
    marks = [
        base.line(table["B: cost"], table["cost"], f"{first} first", *look)
        for (first, table), look in zip(sweeps.items(), looks, strict=True)
    ]
    y = base.axis("Expected cost of the search", rangemode="tozero")
    return base.figure(
        marks, base.axis("B's cost per step, c"), y, shapes=[base.upright(cost, "now")]
    )
