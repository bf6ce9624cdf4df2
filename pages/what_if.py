"""What if: sweeps, a pinned baseline, sensitivity, wrong assumptions, and switching."""

from anomaly_lab.sections import baseline, sensitivity, sweep, switching, wrong
from anomaly_lab.shell.frame import open_page

with open_page("What if") as page:
    page.tabs(
        {
            "Sweep a parameter": sweep.draw,
            "Against a baseline": baseline.draw,
            "Sensitivity": sensitivity.draw,
            "What if I am wrong?": wrong.draw,
            "Switching": switching.draw,
        }
    )
