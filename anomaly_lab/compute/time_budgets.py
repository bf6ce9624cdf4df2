"""Limits on the work that a page does, so that no setting keeps a user waiting for long."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from anomaly_core import InputError, sweep
from anomaly_core.analysis import Plan, formula_cost, runs_for_work
from anomaly_core.common import Progress, with_time_projection

PAGE_WORK = 2.5e8  # in observations: about five seconds
FEWEST_RUNS = 20
_SWEEP_TRIAL, _SWEEP_SECONDS = 8, 90  # the trial is long because points differ widely in their time


def runs_within(result: Plan, policies: Sequence[str], asked: int, work: float = PAGE_WORK) -> int:
    """Return how many runs to simulate, given a budget of `work` observations.

    That is `asked` if it fits, and otherwise a smaller round number. It is 0 if fewer than
    `FEWEST_RUNS` fit.
    """
    most = runs_for_work(result, policies, work)
    if most >= asked:
        return asked
    return 0 if most < FEWEST_RUNS else most - most % 10 ** (len(str(most)) - 1)


def runs_for_sweep(result: Plan, policy: str, asked: int = 4_000) -> int:
    """Return how many runs to simulate at each point of a sweep, if the policy has no formula."""
    if formula_cost(result, policy) is not None:
        return FEWEST_RUNS * 10
    if not (runs := runs_within(result, ["index", policy], asked, PAGE_WORK / 8)):
        raise InputError(
            "These searches are too long to simulate at every point. Use fewer components, or "
            "move θ⁰ and θ¹ further apart."
        )
    return runs


def limited_sweep(*args: Any, progress: Progress, **options: Any) -> pd.DataFrame:
    """Call `sweep`, but raise an `InputError` if its first points show that it is too slow."""

    def refuse_if_slow(seconds: float) -> None:
        if seconds > _SWEEP_SECONDS:
            raise InputError(
                f"This sweep would take about {seconds:,.0f} s, and a page allows "
                f"{_SWEEP_SECONDS} s. Use fewer components or the SPRT with Wald's boundaries, or "
                'run the Python under "Share and export", which has no time limit.'
            )

    return sweep(
        *args, progress=with_time_projection(progress, refuse_if_slow, _SWEEP_TRIAL), **options
    )
