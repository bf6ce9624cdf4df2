"""The recursion's commonest case, done quickly: whole counts between two near, parallel limits.

From step to step the limits move by one of two whole distances, so one small matrix holds every
step's transition. And one pass serves both θ⁰ and θ¹, since all paths to a given sum at a given
step have the same likelihood ratio.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from anomaly_core.common import Array, Method
from anomaly_core.families import Family
from anomaly_core.sequential.design import Design
from anomaly_core.sequential.exact import lattice
from anomaly_core.sequential.exact.recursion import EXACT_TOLERANCE, Limits, is_spent, law_of_exits
from anomaly_core.sequential.operating_characteristic import OperatingCharacteristic

WIDEST = 200  # nodes; past about this, the general recursion's convolution is quicker than a matrix
_LARGEST_LLR = 200  # above any boundary, so it caps only nodes that hold nothing
_LONGEST_BLOCK = 2_000


def carry_between_parallel_limits(
    design: Design, thetas: Sequence[float], limits: Limits, block: int
) -> list[OperatingCharacteristic]:
    """As `carry_forward`, for any one θ or for θ⁰ and θ¹; about `block` steps are needed."""
    exits, taken, alive = np.empty((len(thetas), 2, 0)), 0, np.ones((len(thetas), 1))
    while not all(map(is_spent, alive, exits.sum(axis=2), [EXACT_TOLERANCE] * len(thetas))):
        # Starting another block costs as much as fifty steps, so the first is generous.
        steps = min(block // 2 + 4 + (0 if taken else block), _LONGEST_BLOCK)
        n = np.arange(taken, taken + steps + 1)
        low, high = limits(n)
        # The last sum that stops the test downwards, and how many go on above it.
        floors = np.minimum(np.floor(low), np.ceil(high) - 1).astype(np.int64)
        widths = np.ceil(high).astype(np.int64) - floors - 1
        start = alive[0] if taken else np.arange(widths[0]) == -floors[0] - 1
        alive, left = _advance(design.family, thetas, start, n, floors, widths)
        exits, taken = np.concatenate([exits, left], axis=2), taken + steps
    return [law_of_exits(design, np.arange(1, taken + 1), own, Method.EXACT) for own in exits]


def _advance(
    family: Family, thetas: Sequence[float], start: Array, n: Array, floors: Array, widths: Array
) -> tuple[Array, Array]:
    """For each θ, what is alive at the last n, and what left at each step: downwards, upwards."""
    shifts, size = floors[1:] - floors[:-1], int(widths.max())
    least = int(shifts.min()) - 1
    firsts = shifts - least
    ends = firsts + widths[1:]
    rows = int(ends.max())
    # Row r and column j stand for a move of least + r − j.
    at = np.arange(rows)[:, None] + np.arange(size - 1, -1, -1)
    span = lattice.Grid(1, 1), least - size + 1, least + rows - 1
    laws = [lattice.increments(family, theta, *span) for theta in thetas]

    masses = np.zeros((len(thetas), len(n), size))
    masses[0, 0, : len(start)], moves = start, laws[0][0].take(at)
    for first, end, (now, then) in zip(
        firsts.tolist(), ends.tolist(), pairwise(masses[0]), strict=True
    ):
        moves[first:end].dot(now, then[: end - first])
    for k in range(1, len(thetas)):
        gain, offset = family.log_ratio(thetas[k], thetas[0])
        llr = (gain * (floors + 1) - offset * n)[:, None] + gain * np.arange(size)
        masses[k] = masses[0] * np.exp(np.minimum(llr, _LARGEST_LLR))

    tails = [
        (below.take(at).take(firsts - 1, axis=0), above.take(at).take(ends - 1, axis=0))
        for _, below, above in laws
    ]
    return masses[:, -1, : widths[-1]], np.vecdot(np.array(tails), masses[:, None, :-1])
