"""Candidate designs: scenarios in which every component has boundaries of its own."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from anomaly_core.common import Array, Progress, no_progress, partial_progress
from anomaly_core.model import Component, Scenario
from anomaly_core.optimization.bayes_boundaries import (
    LARGEST_BOUNDARY,
    Boundaries,
    Weights,
    best_boundaries,
)
from anomaly_core.optimization.compass_search import Point, compass_search
from anomaly_core.optimization.weights import weights_in_order
from anomaly_core.policies import Setup, descending, prepare
from anomaly_core.sequential import SPRT, Design

TotalCost = Callable[[Scenario], float]

_UNIT = 0.1  # of the LLR: the smallest move of a boundary
_STEPS = (8, 2)
_DIRECTIONS = ((0, 1), (1, 0), (1, 1))  # the upper boundary, the lower one, or both
_POINTS_PER_TEST = 30


def is_simple(design: Design) -> bool:
    """Return whether a test has no cap and no range of θ, so that an SPRT is its best rule."""
    points = (design.theta0,) * 2, (design.theta1,) * 2
    return design.max_samples is None and (design.normal, design.abnormal) == points


def bayes_design(setup: Setup, order: Array, probes: int, progress: Progress) -> Scenario:
    """Give each component the boundaries that are best for its place in `order`."""
    parts = []
    for k, weights in enumerate(weights_in_order(setup, order, probes)):
        design = setup.tests[k].design
        boundaries = best_boundaries(design, weights)
        if not is_simple(design):  # the grid knows nothing of a cap or of a range of θ
            boundaries = _tuned(boundaries, partial(_weighted_cost, design, weights))
        parts.append(_with_boundaries(setup.scenario.components[k], boundaries))
        progress((k + 1) / setup.count)
    # Wald's formula for E[N] fails for boundaries near 0, so the order needs the exact values.
    return replace(setup.scenario, components=parts, probes=probes, sample_sizes="exact")


def refined(scenario: Scenario, total: TotalCost, evaluations: int, progress: Progress) -> Scenario:
    """Move one component's boundaries at a time, for as long as that lowers the total cost.

    `total` is called about `evaluations` times. If that is too few for all components, those with
    the largest π·c are tuned.
    """
    setup = prepare(scenario)
    chosen = descending(setup.weights)[: evaluations // _POINTS_PER_TEST].tolist()
    for done, k in enumerate(chosen):
        part = scenario.components[k]
        assert part.lower is not None and part.upper is not None
        changed = partial(_with_one_changed, scenario, k)
        report = partial_progress(progress, done / len(chosen), 1 / len(chosen))
        start = part.lower, part.upper
        scenario = changed(_tuned(start, lambda ends: total(changed(ends)), report))  # noqa: B023
    return scenario


def _tuned(
    start: Boundaries, cost: Callable[[Boundaries], float], progress: Progress = no_progress
) -> Boundaries:
    def boundaries(point: Point) -> Boundaries:
        return round(start[0] + _UNIT * point[0], 3), round(start[1] + _UNIT * point[1], 3)

    def cost_at(point: Point) -> float:
        lower, upper = boundaries(point)
        is_allowed = -LARGEST_BOUNDARY <= lower <= upper <= LARGEST_BOUNDARY
        return cost((lower, upper)) if is_allowed else np.inf

    best = compass_search(cost_at, (0, 0), _STEPS, _DIRECTIONS, _POINTS_PER_TEST, progress)
    return boundaries(best)


def _weighted_cost(design: Design, weights: Weights, boundaries: Boundaries) -> float:
    lower, upper = boundaries
    normal, abnormal = SPRT(replace(design, lower=lower, upper=upper)).characteristics
    lengths = normal.expected_samples, abnormal.expected_samples
    return float(np.dot(weights, [*lengths, normal.p_abnormal, abnormal.p_normal]))


def _with_boundaries(part: Component, boundaries: Boundaries) -> Component:
    return replace(part, lower=boundaries[0], upper=boundaries[1])


def _with_one_changed(scenario: Scenario, k: int, boundaries: Boundaries) -> Scenario:
    parts = list(scenario.components)
    parts[k] = _with_boundaries(parts[k], boundaries)
    return replace(scenario, components=parts)
