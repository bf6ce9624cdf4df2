"""What if: sweeps, a pinned baseline, sensitivity, wrong assumptions, and switching."""

from anomaly_lab.sections import baseline, sensitivity, sweep, switching, wrong
from anomaly_lab.shell.frame import open_page

with open_page("What if") as page:
    page.tabs(
        sweep=("Sweep a parameter", sweep.draw),
        baseline=("Against a baseline", baseline.draw),
        sensitivity=("Sensitivity", sensitivity.draw),
        wrong=("What if I am wrong?", wrong.draw),
        switching=("Switching", switching.draw),
    )
