"""What if: sweeps, goals, a pinned baseline, sensitivity, wrong assumptions, and switching."""

from anomaly_lab.sections import backwards, baseline, sensitivity, sweep, switching, wrong
from anomaly_lab.shell.frame import open_page

with open_page("What if", hide=["seed", "switch_delay"]) as page:
    page.tabs(
        sweep=("Sweep a parameter", sweep.draw),
        backwards=("Ask backwards", backwards.draw),
        baseline=("Against a baseline", baseline.draw),
        sensitivity=("Sensitivity", sensitivity.draw),
        wrong=("What if I am wrong?", wrong.draw),
        switching=("Switching", switching.draw),
    )
