"""The questions of the page, and the analyses that answer each."""

from collections.abc import Callable
from typing import NamedTuple

from anomaly_lab.layout.page import Page
from anomaly_lab.views.what_if import (
    bad_day,
    baseline,
    best_design,
    goal_seek,
    regret,
    saved,
    sensitivity,
    sweep,
    switching,
    uncertainty,
)


class Analysis(NamedTuple):
    """One view of the page, and the function that draws it."""

    label: str
    draw: Callable[[Page], None]


# An analysis's key is the value of `tab` in the address, so it can never change. The very first
# one opens when the address has no `tab`.
QUESTIONS = {
    "What if an input changes?": {
        "sweep": Analysis("Sweep", sweep.draw),
        "backwards": Analysis("Goal seek", goal_seek.draw),
        "sensitivity": Analysis("Sensitivity", sensitivity.draw),
    },
    "What is the best design?": {
        "design": Analysis("Best design", best_design.draw),
        "switching": Analysis("Switching", switching.draw),
    },
    "What could go wrong?": {
        "guesses": Analysis("Rough guesses", uncertainty.draw),
        "wrong": Analysis("What if I am wrong?", regret.draw),
        "bad-day": Analysis("A bad day", bad_day.draw),
    },
    "Which scenario is better?": {
        "baseline": Analysis("Against a baseline", baseline.draw),
        "saved": Analysis("Saved scenarios", saved.draw),
    },
}
ANALYSES = {name: analysis for group in QUESTIONS.values() for name, analysis in group.items()}
