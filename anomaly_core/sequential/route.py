"""Choosing the grids for a walk: exact when the budget allows, coarser and labelled when not."""

import math
from typing import NamedTuple

from anomaly_core.estimates import Method
from anomaly_core.sequential.design import Design
from anomaly_core.sequential.lattice import Grid, reach

_MOST_NODES = 4_000
_LOOKS_PER_STAGE = 24
_LOOKS_PER_TEST = 32  # at least this many in a typical test, once observations are batched


class Route(NamedTuple):
    stages: list[tuple[Grid, float]]  # a grid and how many looks to take on it
    block: int  # looks between two checks of what is left
    method: Method


def choose_route(design: Design, theta: float, budget: float, horizon: float = math.inf) -> Route:
    """`horizon` is finite for curved boundaries, which meet by then.

    The choice rests on nominal boundaries and nominal times, so it is the same on every machine
    and throughout a calibration.
    """
    family = design.family
    sigma = math.sqrt(family.variance(theta))
    below, above = (abs(bound / design.line[0]) for bound in design.nominal_bounds())
    width = below + above
    typical = min(design.typical_samples(theta), horizon)
    # The rate at which a diffusion with this drift leaves a strip of this width.
    decay = ((theta - design.balance) / sigma) ** 2 / 2
    decay += (math.pi * sigma / (width + sigma + family.discrete)) ** 2 / 2
    steps = min(typical + (30 if family.discrete else 20) / decay, horizon) + 4

    def seconds(spacing: float) -> float:
        nodes = min(width, 2 * reach(family, theta, steps)) / spacing
        if nodes > _MOST_NODES:
            return math.inf
        moves = min(2 * nodes, 2 * reach(family, theta, 1) / spacing)
        return steps * (5e-6 + 2e-8 * nodes + 1.5e-10 * nodes * moves)

    if family.discrete and seconds(1) <= budget:
        return Route([(Grid(1, 1), math.inf)], math.ceil(steps), Method.EXACT)
    if not family.discrete:
        # A density with a jump, as the exponential's at 0, needs more nodes than a smooth one,
        # and most of all in the first step, before any convolution has smoothed it.
        per_sigma = 6 if math.isinf(family.domain[0]) else 12
        spacing = _power_of_two(min(sigma / per_sigma, width / 128))
        if seconds(spacing) <= budget:
            stages = [(Grid(1, spacing / finer), 1) for finer in (32, 8, 2)]
            # Curved limits spend several steps in the corner, which costs the fourth digit.
            precise = math.isinf(horizon) or math.isinf(family.domain[0])
            method = Method.QUADRATURE if precise else Method.APPROXIMATION
            return Route([*stages, (Grid(1, spacing), math.inf)], math.ceil(steps), method)

    def grid(batch: float) -> Grid:
        spacing = _power_of_two(min(sigma * math.sqrt(batch) / 2, width / 40))
        return Grid(int(batch), max(spacing, 1) if family.discrete else spacing)

    # Batches start small where a boundary is near, and grow fourfold from stage to stage.
    largest = _power_of_two(max(1, typical / _LOOKS_PER_TEST, steps / 2_000))
    clear = (min(below, above) / (4 * sigma)) ** 2 if math.isinf(horizon) else 1
    batch = min(largest, _power_of_two(max(1, clear)))
    coarse: list[tuple[Grid, float]] = []
    if batch == 1 and family.domain[0] == 0 and not family.discrete:  # the jump at 0 again
        coarse += [(Grid(1, grid(1).spacing / finer), 1) for finer in (16, 4, 2)]
    while batch < largest:
        coarse.append((grid(batch), _LOOKS_PER_STAGE))
        batch *= 4
    coarse.append((grid(largest), math.inf))
    return Route(coarse, math.ceil(steps / largest / 2) + _LOOKS_PER_STAGE, Method.APPROXIMATION)


def _power_of_two(at_most: float) -> float:
    return 2.0 ** math.floor(math.log2(at_most))
