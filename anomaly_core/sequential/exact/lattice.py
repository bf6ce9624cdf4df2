"""A family's increments on an evenly spaced grid of running sums.

Counts on a grid of spacing 1 are exact. Everything else is projected with the cubic
interpolation kernel, which keeps the first three moments, so errors do not build up over steps.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from anomaly_core.common import Array, Values
from anomaly_core.families import Family

FRINGE = 2  # nodes on either side of a boundary that the cubic kernel reaches


class Grid(NamedTuple):
    """How finely a recursion follows the running sum, in time and in value."""

    batch: int  # observations between two looks at the sum
    spacing: float  # a power of two

    def is_exact(self, family: Family) -> bool:
        return family.discrete and self.spacing == 1


def increments(
    family: Family, theta: float, grid: Grid, first: int, last: int
) -> tuple[Array, Array, Array]:
    """Return P(X = j), P(X ≤ j) and P(X > j) for one move X of the sum, and j = first … last."""
    if grid.is_exact(family):
        below, above = family.tails(np.arange(first - 1.0, last + 1), theta, grid.batch)
    else:
        below, above = _projected_tails(family, theta, grid, first - 1, last)
    mass = np.where(below[1:] < 0.5, below[1:] - below[:-1], above[:-1] - above[1:])
    return mass, below[1:], above[1:]


def _projected_tails(family: Family, theta: float, grid: Grid, first: int, last: int) -> Array:
    h, cells = grid.spacing, np.arange(first - 1, last + 2)
    # Averaging the tails over a cell shares each value between its two nearest nodes ...
    shared = _tails_within(family, theta, grid, cells).mean(axis=1)
    # ... which adds a variance of h²/6, and the second difference takes it out again.
    heap = _heap_at_zero(family, theta, grid) * np.diff(1.0 * (cells >= 0), 2)
    bends = np.diff(shared, 2) - np.stack([heap, -heap])
    return shared[:, 1:-1] - (h * h - family.discrete) / (12 * h * h) * bends


def _tails_within(family: Family, theta: float, grid: Grid, cells: Array) -> Array:
    """Return both tail probabilities at each cell's two Gauss points, by tail, point and cell."""
    h = grid.spacing
    centres = h * cells + (h - family.discrete) / 2
    x = centres + math.sqrt((h * h - family.discrete) / 12) * np.array([[-1], [1]])
    if not family.discrete:
        return np.array(family.tails(x, theta, grid.batch))
    whole, part = np.divmod(x, 1)
    tails = (1 - part) * family.tails(whole, theta, grid.batch)
    return tails + part * family.tails(whole + 1, theta, grid.batch)


def _heap_at_zero(family: Family, theta: float, grid: Grid) -> float:
    """Return the probability that very skewed counts put exactly on node 0.

    The projection does not spread that mass. Correcting its variance like the rest would make the
    recursion diverge.
    """
    if not family.discrete or family.domain[0] != 0:
        return 0.0
    near, far = _tails_within(family, theta, grid, np.zeros(1))[0, :, 0]
    return max(0.0, near - (far - near) * (math.sqrt(3) - 1) / 2)  # the line through both, at 0


def share_below(distance: Array) -> Array:
    """Return the share of a node's probability that lies below a boundary `distance` nodes above
    it.
    """
    return np.interp(distance, *_cubic_integral())


@cache
def _cubic_integral() -> tuple[Array, Array]:
    t = np.linspace(-FRINGE, FRINGE, 4097)
    u = np.abs(t)
    near = u**4 / 8 - u**3 / 3 - u**2 / 4 + u
    far = -(u**4) / 24 + u**3 / 3 - 11 * u**2 / 12 + u + 1 / 6
    return t, (0.5 + np.sign(t) * np.where(u <= 1, near, far)).round(14)


def coarsen(start: int, mass: Array) -> tuple[int, Array]:
    """Move masses at nodes start, start + 1, … to a grid of twice the spacing."""
    spread = np.convolve(mass, np.array([-1, 0, 9, 16, 9, 0, -1]) / 16)
    skip = (start - 3) % 2
    return (start - 3 + skip) // 2, spread[skip::2]


def reach(family: Family, theta: float, n: Values) -> Values:
    """Return the distance from its mean that a sum of n readings passes with a chance of 1e-25."""
    variance = family.variance(theta)
    tail = 0 if math.isinf(family.domain[0]) else max(variance / theta, family.discrete)
    return 11 * np.sqrt(variance * n) + 60 * tail


def overshoot(family: Family, theta: float, batch: int) -> float:
    """Return Siegmund's mean overshoot of a boundary. For rare events it tends to 1/6."""
    return math.hypot(0.5826 * math.sqrt(family.variance(theta) * batch), family.discrete / 6)
