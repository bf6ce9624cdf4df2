"""A quick recursion for the commonest case: counts between two near, parallel limits.

From one step to the next, the limits move by one of two whole distances. So one small matrix holds
the transitions of every step. One pass also serves both θ⁰ and θ¹, since all paths to a given sum
at a given step have the same likelihood ratio.
"""

import math
from collections.abc import Sequence
from itertools import pairwise, repeat
from typing import NamedTuple

import numpy as np

from anomaly_core.common import Array, Method
from anomaly_core.sequential.design import Design
from anomaly_core.sequential.exact import lattice
from anomaly_core.sequential.exact.recursion import EXACT_TOLERANCE, Limits, is_spent, law_of_exits
from anomaly_core.sequential.operating_characteristic import OperatingCharacteristic

WIDEST = 200  # nodes; past about this, the general recursion's convolution is quicker than a matrix
_LARGEST_LLR = 200  # above any boundary, so it caps only nodes that hold nothing
_LONGEST_BLOCK = 2_000
_TAILS = np.array([[1], [2]])  # the rows of P(X ≤ j) and P(X > j) in the table of moves


class _State(NamedTuple):
    """The state of a recursion after a block of steps."""

    alive: Array  # by θ, the probability of each sum that continues
    exits: Array  # the probability of stopping, by θ, by side (low, high) and by step
    is_finished: bool


class ParallelRecursion:
    """Solves an SPRT at any one θ, or at θ⁰ and θ¹ together.

    At each θ, the probability that it leaves out is at most `tolerance` times that of the rarer
    verdict. `block` is about the number of steps that `EXACT_TOLERANCE` needs.

    Calibration solves the same test for many boundaries. So the table of moves is kept between
    calls. So is each first block, since nearby boundaries often stop at the very same whole sums.
    """

    def __init__(
        self, design: Design, thetas: Sequence[float], block: int, tolerance: float
    ) -> None:
        self._design, self._thetas, self._tolerance = design, thetas, tolerance
        self._block = math.ceil(block * math.log(tolerance) / math.log(EXACT_TOLERANCE))
        self._moves, self._table = range(0), np.empty(0)
        self._start = _State(np.ones((len(thetas), 1)), np.empty((len(thetas), 2, 0)), False)
        self._first_blocks: dict[bytes, _State] = {}

    def solve(self, limits: Limits) -> list[OperatingCharacteristic]:
        """Return the test's operating characteristic at each θ, as `carry_forward` would."""
        exits = self.exits(limits)
        steps = np.arange(1, exits.shape[2] + 1)
        return [law_of_exits(self._design, steps, own, Method.EXACT) for own in exits]

    def exits(self, limits: Limits) -> Array:
        """Return the probability of stopping, by θ, by side (low, high) and by step."""
        state = self._start
        while not state.is_finished:
            taken = state.exits.shape[2]
            # Starting another block costs as much as fifty steps, so the first is generous.
            steps = min(self._block // 2 + 4 + (0 if taken else self._block), _LONGEST_BLOCK)
            n = np.arange(taken, taken + steps + 1)
            low, high = limits(n)
            # At each step, the sums strictly between these two continue.
            ceilings = np.ceil(high)
            floors = np.minimum(np.floor(low), ceilings - 1)
            if (key := floors.tobytes() + ceilings.tobytes()) in self._first_blocks and not taken:
                state = self._first_blocks[key]
                continue
            widths = (ceilings - floors - 1).astype(np.int64)
            state = self._advance(state, n, floors.astype(np.int64), widths)
            if not taken:
                self._first_blocks[key] = state
        return state.exits

    def _advance(self, before: _State, n: Array, floors: Array, widths: Array) -> _State:
        """Take the steps from the first n to the last. `widths` counts the sums that continue."""
        start = before.alive[0] if n[0] else np.arange(widths[0]) == -floors[0] - 1
        thetas, shifts, size = self._thetas, floors[1:] - floors[:-1], int(widths.max())
        least = int(shifts.min()) - 1
        firsts = shifts - least
        ends = firsts + widths[1:]
        rows = int(ends.max())
        # Row r and column j stand for a move of least + r − j.
        at = np.arange(rows)[:, None] + np.arange(size - 1, -1, -1)
        table = self._table_of_moves(least - size + 1, least + rows - 1).take(at, axis=2)

        masses = np.zeros((len(thetas), len(n), size))
        masses[0, 0, : len(start)], moves = start, table[0, 0]
        for first, end, (now, then) in zip(
            firsts.tolist(), ends.tolist(), pairwise(masses[0]), strict=True
        ):
            moves[first:end].dot(now, then[: end - first])
        for k in range(1, len(thetas)):
            gain, offset = self._design.family.log_ratio(thetas[k], thetas[0])
            llr = (gain * (floors + 1) - offset * n)[:, None] + gain * np.arange(size)
            masses[k] = masses[0] * np.exp(np.minimum(llr, _LARGEST_LLR))

        tails = table[:, _TAILS, np.array([firsts - 1, ends - 1])]
        exits = np.concatenate([before.exits, np.vecdot(tails, masses[:, None, :-1])], axis=2)
        alive = masses[:, -1, : widths[-1]].copy()
        spent = map(is_spent, alive, exits.sum(axis=2), repeat(self._tolerance))
        return _State(alive, exits, all(spent))

    def _table_of_moves(self, first: int, last: int) -> Array:
        """Return P(X = j), P(X ≤ j) and P(X > j) by θ, from j = `first` to `last` or beyond."""
        if first not in self._moves or last not in self._moves:
            self._moves, family = range(first, last + 1), self._design.family
            span = lattice.Grid(1, 1), first, last
            self._table = np.array([lattice.increments(family, t, *span) for t in self._thetas])
        return self._table[:, :, first - self._moves.start :]
