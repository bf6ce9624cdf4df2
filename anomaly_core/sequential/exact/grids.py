"""The grids for a recursion: exact when the budget allows, coarser and labelled when not."""

import math
from typing import NamedTuple

from anomaly_core.common import Method
from anomaly_core.sequential.design import Design
from anomaly_core.sequential.exact.lattice import Grid, reach

# What is left between the limits falls by e per decay time. Counts are followed to a tolerance
# of 1e-11 and continuous families to 1e-6, of a verdict that is itself rare.
_DECAY_TIMES_FOR_COUNTS, _DECAY_TIMES_OTHERWISE = 30, 20
_SPARE_STEPS = 4  # for tests so short that diffusion describes them poorly

# The nominal seconds of one step: NumPy's overhead, each node, and each product in a convolution.
_SECONDS_PER_STEP, _SECONDS_PER_NODE, _SECONDS_PER_PRODUCT = 5e-6, 2e-8, 1.5e-10
_MOST_NODES = 4_000  # a step's work grows with their square

# Quadrature: what keeps four digits. A density with a jump, as the exponential's at 0, needs more
# nodes than a smooth one, and most of all in the first steps, before convolution has smoothed it.
_NODES_PER_SIGMA_SMOOTH, _NODES_PER_SIGMA_WITH_JUMP = 6, 12
_NODES_BETWEEN_LIMITS = 128
_FIRST_STEPS_FINER_BY = (32, 8, 2)

# The approximation: what keeps E[N] within about 1%.
_COARSE_NODES_PER_SIGMA, _COARSE_NODES_BETWEEN_LIMITS = 2, 40
_COARSE_FIRST_STEPS_FINER_BY = (16, 4, 2)
_LOOKS_PER_TEST = 32  # at least this many in a typical test, once observations are batched
_MOST_LOOKS = 2_000  # in the longest test that matters, which bounds the work
_CLEAR_SIGMAS = 4  # a first batch this far from both limits cannot have crossed one unseen
_LOOKS_PER_STAGE, _BATCH_GROWTH = 24, 4


class GridPlan(NamedTuple):
    """The grids for one recursion. A "look" compares the running sum with the limits."""

    stages: list[tuple[Grid, float]]  # a grid and how many looks to take on it
    block: int  # looks between two checks of what is left
    method: Method


def choose_grids(
    design: Design, theta: float, horizon: float = math.inf, midway: bool = False
) -> GridPlan:
    """Choose the finest grids on which the recursion fits into the design's time budget.

    Curved boundaries meet at a finite `horizon`. `midway` says that the test has already begun,
    so that a boundary may be very near. The choice rests on nominal boundaries and nominal times,
    so it is the same on every machine and throughout a calibration.
    """
    family, budget = design.family, design.budget
    sigma = math.sqrt(family.variance(theta))
    lower, upper = (bound / abs(design.line[0]) for bound in design.nominal_bounds())
    width = upper - lower or sigma  # equal boundaries end the test at once, on any grid
    typical = min(design.typical_samples(theta), horizon)
    # The rate at which a diffusion with this drift leaves a band of this width.
    decay = ((theta - design.balance) / sigma) ** 2 / 2
    decay += (math.pi * sigma / (width + sigma + family.discrete)) ** 2 / 2
    decay_times = _DECAY_TIMES_FOR_COUNTS if family.discrete else _DECAY_TIMES_OTHERWISE
    steps = min(typical + decay_times / decay, horizon, design.max_samples or math.inf)
    steps += _SPARE_STEPS

    def seconds(spacing: float) -> float:
        nodes = min(width, 2 * reach(family, theta, steps)) / spacing
        if nodes > _MOST_NODES:
            return math.inf
        moves = min(2 * nodes, 2 * reach(family, theta, 1) / spacing)
        return steps * (
            _SECONDS_PER_STEP + _SECONDS_PER_NODE * nodes + _SECONDS_PER_PRODUCT * nodes * moves
        )

    if family.discrete and seconds(1) <= budget:
        return GridPlan([(Grid(1, 1), math.inf)], math.ceil(steps), Method.EXACT)
    if not family.discrete:
        smooth = math.isinf(family.domain[0])
        per_sigma = _NODES_PER_SIGMA_SMOOTH if smooth else _NODES_PER_SIGMA_WITH_JUMP
        spacing = _power_of_two(min(sigma / per_sigma, width / _NODES_BETWEEN_LIMITS))
        if seconds(spacing) <= budget:
            stages = [(Grid(1, spacing / finer), 1) for finer in _FIRST_STEPS_FINER_BY]
            # Curved limits spend several steps too near 0, which costs the fourth digit.
            precise = math.isinf(horizon) or smooth
            method = Method.QUADRATURE if precise else Method.APPROXIMATION
            return GridPlan([*stages, (Grid(1, spacing), math.inf)], math.ceil(steps), method)

    def grid(batch: float) -> Grid:
        by_spread = sigma * math.sqrt(batch) / _COARSE_NODES_PER_SIGMA
        spacing = _power_of_two(min(by_spread, width / _COARSE_NODES_BETWEEN_LIMITS))
        return Grid(int(batch), max(spacing, 1) if family.discrete else spacing)

    # Batches start small where a boundary is near, and grow from stage to stage.
    largest = _power_of_two(max(1, typical / _LOOKS_PER_TEST, steps / _MOST_LOOKS))
    nearest = 0 if midway or math.isfinite(horizon) else max(0, min(-lower, upper))
    clear = (nearest / (_CLEAR_SIGMAS * sigma)) ** 2
    batch = min(largest, _power_of_two(max(1, clear)))
    coarse: list[tuple[Grid, float]] = []
    if batch == 1 and family.domain[0] == 0 and not family.discrete:  # the jump at 0 again
        coarse += [(Grid(1, grid(1).spacing / finer), 1) for finer in _COARSE_FIRST_STEPS_FINER_BY]
    while batch < largest:
        coarse.append((grid(batch), _LOOKS_PER_STAGE))
        batch *= _BATCH_GROWTH
    coarse.append((grid(largest), math.inf))
    return GridPlan(coarse, math.ceil(steps / largest / 2) + _LOOKS_PER_STAGE, Method.APPROXIMATION)


def _power_of_two(at_most: float) -> float:
    return 2.0 ** math.floor(math.log2(at_most))
