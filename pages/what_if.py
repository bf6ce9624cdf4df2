"""What if: sweeps, goals, a baseline, saved scenarios, sensitivity, wrong guesses, switching."""

import anomaly_lab.preload  # noqa: F401
from anomaly_lab.sections import backwards, baseline, saved, sensitivity, sweep, switching, wrong
from anomaly_lab.shell.frame import open_page

with open_page("What if", hide=["seed", "switch_delay"]) as page:
    page.tabs(
        sweep=("Sweep a parameter", sweep.draw),
        backwards=("Ask backwards", backwards.draw),
        baseline=("Against a baseline", baseline.draw),
        saved=("Saved scenarios", saved.draw),
        sensitivity=("Sensitivity", sensitivity.draw),
        wrong=("What if I am wrong?", wrong.draw),
        switching=("Switching", switching.draw),
    )
