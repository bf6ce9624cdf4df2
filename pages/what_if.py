"""What if: sweeps, goals, a baseline, saved scenarios, sensitivity, wrong guesses, switching."""

import anomaly_lab.preload  # noqa: F401
from anomaly_lab.layout.frame import open_page
from anomaly_lab.views.what_if import (
    baseline,
    goal_seek,
    regret,
    saved,
    sensitivity,
    sweep,
    switching,
)

with open_page("What if", hide=["seed", "switch_delay"]) as page:
    page.tabs(
        sweep=("Sweep a parameter", sweep.draw),
        backwards=("Ask backwards", goal_seek.draw),
        baseline=("Against a baseline", baseline.draw),
        saved=("Saved scenarios", saved.draw),
        sensitivity=("Sensitivity", sensitivity.draw),
        wrong=("What if I am wrong?", regret.draw),
        switching=("Switching", switching.draw),
    )
