"""The walk's commonest case, done quickly: whole counts between two near, parallel limits.

From step to step the strip moves by one of two whole distances, so a few rows more than one
small matrix hold every step's transition.
"""

from itertools import pairwise

import numpy as np

from anomaly_core.aliases import Array
from anomaly_core.estimates import Characteristic, Method
from anomaly_core.sequential import lattice
from anomaly_core.sequential.design import Design
from anomaly_core.sequential.walk import EXACT_TOLERANCE, Limits, is_spent, law_of_exits

WIDEST = 200  # nodes; past about this, the general walk's convolution is quicker than a matrix
_LONGEST_BLOCK = 2_000


def walk_strip(design: Design, theta: float, limits: Limits, block: int) -> Characteristic:
    """As `walk`. The first `block` steps are meant to do nearly all of the work."""
    exits, taken, alive = np.empty((2, 0)), 0, np.ones(1)
    while not is_spent(alive, exits.sum(axis=1), EXACT_TOLERANCE):
        steps = min(block // 4 + 4 if taken else block, _LONGEST_BLOCK)
        low, high = limits(np.arange(taken, taken + steps + 1))
        # The last node at which the test stops downwards, and how many go on above it.
        floors = np.minimum(np.floor(low), np.ceil(high) - 1).astype(np.int64)
        widths = np.ceil(high).astype(np.int64) - floors - 1
        if not taken:  # the sum starts at 0
            alive = 1.0 * (np.arange(widths[0]) == -floors[0] - 1)
        alive, left = _advance(design, theta, alive, floors[1:] - floors[:-1], widths[1:])
        exits, taken = np.hstack([exits, left]), taken + steps
    return law_of_exits(design, np.arange(1, taken + 1), exits, Method.EXACT)


def _advance(
    design: Design, theta: float, alive: Array, shifts: Array, widths: Array
) -> tuple[Array, Array]:
    """What is alive after these steps, and the mass that left at each: downwards, upwards."""
    size, least = max(len(alive), int(widths.max())), int(shifts.min()) - 1
    starts = shifts - least
    ends = starts + widths
    rows = int(ends.max())
    # Row r and column j stand for a move of least + r − j.
    at = np.arange(rows)[:, None] + np.arange(size - 1, -1, -1)
    table = least - size + 1, least + rows - 1
    mass, below, above = lattice.increments(design.family, theta, lattice.Grid(1, 1), *table)

    moves, masses = mass[at], np.zeros((len(shifts) + 1, size))
    masses[0, : len(alive)] = alive
    for start, end, (now, then) in zip(
        starts.tolist(), ends.tolist(), pairwise(masses), strict=True
    ):
        moves[start:end].dot(now, then[: end - start])
    tails = np.array([below[at[starts - 1]], above[at[ends - 1]]])
    return masses[-1, : widths[-1]], np.vecdot(tails, masses[:-1])
