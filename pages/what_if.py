"""What if: changing an input, the best design, uncertain inputs, comparisons, and one report."""

import anomaly_lab.preload  # noqa: F401
from anomaly_lab.layout.frame import open_page
from anomaly_lab.views.what_if import tabs

with open_page("What if", hide=["seed", "switch_delay"]) as page:
    tabs.draw(page)
