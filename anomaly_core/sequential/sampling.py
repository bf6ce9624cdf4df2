"""Fast draws of observations, and the record of what many runs of one test saw."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from anomaly_core.common import Array
from anomaly_core.families import Family, has_tails
from anomaly_core.sequential.design import Range

_CELLS = 2**16
_LONGEST_TABLE = 4_000
_RUNS_WORTH_A_TABLE = 4_096


class Outcomes(NamedTuple):
    """The length and the verdict of each simulated run of a test."""

    samples: Array  # N of each run
    alarms: Array  # whether each run ended in "abnormal"
    blocks: list[tuple[Array, Array, Array]]  # (runs, n, observations), where they were kept

    def write_observations(self, flat: Array, offsets: Array) -> None:
        """Put run r's observations into `flat`, from `offsets[r]` on."""
        for runs, n, observations in self.blocks:
            places = offsets.take(runs) + (n - 1)
            if len(n) == 1:  # every run of such a block uses its observation
                flat[places[0]] = observations[0]
            else:
                used = n <= self.samples[runs]
                flat[places[used]] = observations[used]


def sampler(
    family: Family, prior: Range, rng: np.random.Generator, runs: int
) -> Callable[[int, Array], Array]:
    """Return a function that draws a block of readings for the active runs. Each run has one θ."""
    low, high = prior
    if low < high:
        thetas = rng.uniform(low, high, runs)
        return lambda steps, active: family.sample(rng, thetas[active], (steps, active.size))
    table = _table(family, low) if runs >= _RUNS_WORTH_A_TABLE else None
    if table is None:
        return lambda steps, active: family.sample(rng, low, (steps, active.size))
    return lambda steps, active: table.draw(rng, steps * active.size).reshape(steps, -1)


def draw_work(family: Family, prior: Range, runs: int) -> float:
    """Return the effort of drawing one reading, relative to a draw from a lookup table."""
    if not family.discrete:
        return 2
    tabled = prior[0] == prior[1] and _table_length(family, prior[0]) <= _LONGEST_TABLE
    return 1 if tabled and has_tails(family) and runs >= _RUNS_WORTH_A_TABLE else 6


class _Table:
    """A lookup table for exact inversion sampling of counts. 16 random bits decide nearly every
    draw.
    """

    def __init__(self, cumulative: Array) -> None:
        self.edges = cumulative * _CELLS
        cells = np.minimum(self.edges.astype(np.intp), _CELLS - 1)
        counts = np.diff(cells, prepend=0)
        self.values = np.full(_CELLS, -1, np.int16)
        self.values[: cells[-1]] = np.repeat(np.arange(len(cells)), counts)
        self.values[cells] = -1  # a cell that holds a step of the distribution needs more bits

    def draw(self, rng: np.random.Generator, size: int) -> Array:
        cells = rng.bit_generator.random_raw(size // 4 + 1).view(np.uint16)[:size]
        values = self.values.take(cells, mode="clip")  # all are in range, and this checks less
        unsettled = (values < 0).nonzero()[0]
        finer = cells[unsettled] + rng.random(unsettled.size)
        values[unsettled] = self.edges.searchsorted(finer, side="right")
        return values


def _table_length(family: Family, theta: float) -> float:
    variance = family.variance(theta)
    return theta + 10 * math.sqrt(variance) + 40 * max(1, variance / theta)


@lru_cache(maxsize=256)
def _table(family: Family, theta: float) -> _Table | None:
    if not (family.discrete and has_tails(family)):
        return None
    if (reach := _table_length(family, theta)) > _LONGEST_TABLE:
        return None
    below, above = family.tails(np.arange(reach), theta, 1)
    return _Table(below) if above[-1] < 1e-16 else None
