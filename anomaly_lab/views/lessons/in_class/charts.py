"""The chart that shows how a class did in the game."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from anomaly_lab.charts import base
from anomaly_lab.views.lessons.money import plain_dollars


def class_costs(costs: Sequence[float], rules: Mapping[str, float], worst: float) -> base.Figure:
    """Draw a histogram of the students' expected costs, with a line at the cost of each rule.

    The bins run from the index order's cost to that of the `worst` order.
    """
    best = rules["index"]
    counts, edges = np.histogram(np.clip(costs, best, worst), bins=20, range=(best, worst))
    bars = base.bars(
        (edges[:-1] + edges[1:]) / 2,
        counts,
        "",
        base.faded(base.GREY, 0.7),
        width=0.9 * (edges[1] - edges[0]),
        hovertemplate="%{y} near $%{x:,.0f}<extra></extra>",
    )
    lines, remarks = [], []
    for row, (rule, cost) in enumerate(sorted(rules.items(), key=lambda item: item[1])):
        top = 1 - 0.08 * row  # each label has a row of its own
        line: dict[str, Any] = base.upright(cost, "", base.policy_colour(rule)) | {"y1": top}
        line["line"] |= {"width": 2.5, "dash": "solid" if rule == "index" else "dash"}
        lines.append(line)
        words = f" {base.policy_label(rule)}: {plain_dollars(cost)}"
        remarks.append(base.remark(cost, top, words, yref="paper", yanchor="top"))
    right = max(worst, best + (max(rules.values()) - best) / 0.6)  # leaves room for the labels
    margin = 0.03 * (right - best)
    span = [best - margin, right + margin]
    x = base.axis("Expected cost of the order", tickprefix="$", range=span)
    tallest = max(1, counts.max())
    y = base.axis("Students", range=[0, 1.55 * tallest], dtick=1 + int(tallest) // 5)
    return base.figure([bars], x, y, shapes=lines, annotations=remarks)
