"""A bar chart of a few named costs."""

from collections.abc import Sequence

from anomaly_core.common import format_number
from anomaly_lab.charts import base


def cost_bars(
    labels: Sequence[str], costs: Sequence[float], colours: Sequence[str], title: str
) -> base.Figure:
    """Draw a labelled horizontal bar for each cost. `title` is that of the cost axis."""
    places, hover = base.places(labels), "%{x:,.6~g}<extra></extra>"
    marks = [
        base.bars(costs, places, "", list(colours), orientation="h", hovertemplate=hover),
        base.labels(costs, places, (format_number(cost, 4) for cost in costs)),
    ]
    height = 70 + 36 * len(labels)
    return base.figure(
        marks,
        base.axis(base.text(title), range=[0, 1.2 * max(costs) or 1]),
        base.rows(labels),
        height,
    )
