"""The best single pair of error limits α and β for all components, with Wald's boundaries."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from anomaly_core.analysis import sweep
from anomaly_core.common import LimitError, Progress, no_progress
from anomaly_core.model import Scenario, column
from anomaly_core.optimization.compass_search import Point, compass_search
from anomaly_core.optimization.designs import TotalCost

# The limits that are tried: round numbers, about evenly spaced in log-odds.
_LIMITS = (
    *(float(f"{digits}e{power}") for power in range(-12, 0) for digits in (1, 1.5, 2, 3, 5, 7)),
    *(0.4, 0.6, 0.8, 0.9, 0.95, 0.99),
)
_LADDER = np.array(sorted(_LIMITS))
_STEPS = (4, 1)
_DIRECTIONS = ((1, 0), (0, 1))
_MOST_POINTS = 48
_GRID_ALPHAS = (0.001, 0.01, 0.03, 0.1, 0.3, 0.5)
_GRID_BETAS = (1e-4, 0.001, 0.01, 0.03, 0.1, 0.3)


def with_common_limits(scenario: Scenario, alpha: float, beta: float) -> Scenario:
    """Return the scenario with this α and β for every component, and Wald's boundaries."""
    limits = {"alpha": alpha, "beta": beta, "lower": None, "upper": None}
    parts = [replace(part, **limits) for part in scenario.components]  # type: ignore[arg-type]
    return replace(scenario, components=parts, boundaries="wald", sample_sizes="exact")


def common_limits_of(scenario: Scenario) -> tuple[float, float] | None:
    """Return the α and β that set every component's Wald boundaries, if there is such a pair."""
    first = scenario.components[0]
    common = with_common_limits(scenario, first.alpha, first.beta)
    is_common = (common.components, common.boundaries) == (scenario.components, scenario.boundaries)
    return (first.alpha, first.beta) if is_common else None


def best_common_limits(
    scenario: Scenario, guide: Scenario, total: TotalCost, progress: Progress
) -> Scenario:
    """Search the round values of α and β for the pair with the least total cost.

    The search starts from the pair that best imitates the boundaries of `guide`, a good design.
    """

    def at(point: Point) -> Scenario:
        return with_common_limits(scenario, *_LADDER[list(point)].tolist())

    def cost(point: Point) -> float:
        if (
            not all(0 <= rung < len(_LADDER) for rung in point)
            or _LADDER[list(point)].sum() > 0.995
        ):
            return math.inf
        try:
            return total(at(point))
        except LimitError:  # limits so strict that a test is too long to solve
            return math.inf

    lower, upper = (np.median(column(guide, end)) for end in ("lower", "upper"))
    start = tuple(_rung(math.exp(min(x, -1))) for x in (-upper, lower))
    best = at(compass_search(cost, start, _STEPS, _DIRECTIONS, _MOST_POINTS, progress))
    # The present limits need not be round numbers, so the search may have passed them by.
    first = scenario.components[0]
    return min(best, with_common_limits(scenario, first.alpha, first.beta), key=total)


def error_limit_grid(
    scenario: Scenario, pairs: Sequence[tuple[float, float]], *, progress: Progress = no_progress
) -> pd.DataFrame:
    """Return a `sweep` over a common α and β, on a grid that includes each of the given pairs."""
    alphas = sorted({*_GRID_ALPHAS, *(alpha for alpha, _ in pairs)})
    betas = sorted({*_GRID_BETAS, *(beta for _, beta in pairs)})
    strict = with_common_limits(scenario, alphas[0], betas[0])
    return sweep(strict, {"alpha": alphas, "beta": betas}, progress=progress)


def _rung(limit: float) -> int:
    return int(np.abs(np.log(_LADDER / limit)).argmin())
