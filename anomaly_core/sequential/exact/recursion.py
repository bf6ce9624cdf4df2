"""The law of N and of the verdict, by carrying the running sum's distribution forward."""

import math
from collections.abc import Callable

import numpy as np

from anomaly_core.common import Array, Method
from anomaly_core.sequential.design import Design
from anomaly_core.sequential.exact import lattice
from anomaly_core.sequential.exact.grids import GridPlan
from anomaly_core.sequential.exact.lattice import Grid
from anomaly_core.sequential.exact.near_zero import NEAR_NODES, NearZeroExits
from anomaly_core.sequential.operating_characteristic import OperatingCharacteristic

Limits = Callable[[Array], tuple[Array, Array]]  # n → the sums at or beyond which a test stops

EXACT_TOLERANCE = 1e-11
_WIDE = 300  # nodes; a wider window is cut down to where the sum can be
_BLOCK_CELLS = 200_000


def carry_forward(
    design: Design, theta: float, limits: Limits, grids: GridPlan, last: float = math.inf
) -> OperatingCharacteristic:
    """Follow the sum's distribution from 0 until a negligible part is left between the limits.

    If the test is capped, `last` is the reading at which its limits meet.
    """
    state = _Recursion(design, theta, limits, grids.stages[0][0].spacing)
    tolerance = EXACT_TOLERANCE if grids.method == Method.EXACT else 1e-6
    block = grids.block
    for grid, looks in grids.stages:
        while looks and state.n < last and not is_spent(state.alive, state.left, tolerance):
            # Batches shrink before a cap, so that the last reading has a look of its own.
            before_cap = max(1, last - 1 - state.n)
            batch = int(min(grid.batch, before_cap))
            count = int(min(looks, block, before_cap / batch))
            looks -= state.advance(grid._replace(batch=batch), count)
            if math.isinf(looks):  # the first block is meant to do nearly all of the work
                block = grids.block // 4 + 4
    return law_of_exits(design, np.concatenate(state.steps), np.hstack(state.exits), grids.method)


def is_spent(alive: Array, left: Array, tolerance: float) -> bool:
    """Return whether the probability that is still between the limits is negligible.

    `left` is the probability that has left through each limit. The rarer one sets the precision.
    """
    return bool(np.abs(alive).sum() <= tolerance * max(left.min(), 1e-16))


def law_of_exits(
    design: Design, steps: Array, exits: Array, method: Method
) -> OperatingCharacteristic:
    """Build the result from the probability that left at each step, downwards and upwards."""
    down, up = (min(1.0, max(0.0, total)) for total in exits.sum(axis=1).tolist())
    probabilities = np.maximum(exits[0] + exits[1], 0)
    kept = probabilities > 1e-20
    return OperatingCharacteristic(
        steps[kept],
        probabilities[kept] / probabilities.sum(),
        p_abnormal=up if design.rising else down,
        p_normal=down if design.rising else up,
        method=method,
    )


def _carry(
    alive: Array, mass: Array, at: Array, keep: Array, early_exits: dict[int, tuple[int, Array]]
) -> Array:
    """Return the probability that arrives at each node at each look. Most of the time is spent
    here.
    """
    moved, width = np.empty_like(keep), keep.shape[1]
    support = np.flatnonzero(np.abs(mass) > 1e-30)
    first, last = (int(support[0]), int(support[-1])) if support.size else (0, 0)
    kernel, span = mass[first : last + 1][::-1].copy(), width + last - first
    padded = np.zeros(3 * len(mass))
    centre = padded[len(mass) : len(mass) + width]

    arrived = np.convolve(mass[at[0] : at[0] + len(alive) + width - 1], alive, "valid")
    for look, begin in enumerate((at + len(mass) + width - last - 1).tolist()):
        if look:
            np.multiply(arrived, keep[look - 1], out=centre)
            arrived = np.correlate(padded[begin : begin + span], kernel)
        if look in early_exits:
            node, removed = early_exits[look]
            arrived[node : node + 2] -= removed
        moved[look] = arrived
    return moved


class _Recursion:
    def __init__(self, design: Design, theta: float, limits: Limits, spacing: float) -> None:
        self.family, self.theta, self.limits, self.spacing = design.family, theta, limits, spacing
        self.n, self.start, self.alive = 0, 0, np.ones(1)  # alive[0] is the mass at node `start`
        self.steps: list[Array] = []
        self.exits: list[Array] = []  # the mass that left at each step: downwards, upwards
        self.left = np.zeros(2)  # its totals
        self.near_zero = NearZeroExits(self.family, theta) if self.family.domain[0] == 0 else None

    def advance(self, grid: Grid, looks: int) -> int:
        """Compare the sum with the limits up to `looks` more times, and return how many times it
        did.
        """
        while self.spacing < grid.spacing:
            self.start, self.alive = lattice.coarsen(self.start, self.alive)
            self.spacing *= 2
        n = self.n + grid.batch * np.arange(1, looks + 1)
        low, high = self._node_limits(grid, n)
        hidden = self._looks_near_zero(grid, low, high)
        clear_of_zero = np.append(np.minimum(low[:hidden], -NEAR_NODES), low[hidden:])
        starts, under, over = self._windows(grid, n, clear_of_zero, high)
        (looks, width), size = under.shape, len(self.alive)
        keep = 1 - under - over
        hidden = min(hidden, looks)
        early_exits = self._exits_near_zero(grid, n[:looks], low, hidden, starts)

        # The shortest move from the previous window into each window indexes one table.
        shortest = starts + 1 - np.append(self.start + size, starts[:-1] + width)
        at, (mass, below, above) = self._moves(grid, shortest, width + max(width, size))
        moved = _carry(self.alive, mass, at, keep, early_exits)
        alive = moved * keep

        # Mass leaves from the nodes past a limit, and by jumping clean out of the window.
        exits = np.empty((2, looks))
        back = np.arange(width)[::-1]
        for side, (share, tail, edge) in enumerate([(under, below, -1), (over, above, width - 1)]):
            exits[side] = np.einsum("ij,ij->i", moved, share)
            exits[side, 0] += tail[at[0] + edge : at[0] + edge + size] @ self.alive[::-1]
            exits[side, 1:] += np.einsum("ij,ij->i", tail[at[1:, None] + edge + back], alive[:-1])
        exits[0, :hidden] = 0  # only the kernel's ripple gets below 0, and it would drown a tiny β
        for look, (_, removed) in early_exits.items():
            exits[0, look] += removed.sum()

        # Beyond its overshoot, a batch reports a drifting sum's exit a quarter of a batch late.
        self.steps.append(n[:looks] - (grid.batch - 1) // 4)
        self.exits.append(exits)
        self.left += exits.sum(axis=1)
        self.n, self.start, self.alive = int(n[looks - 1]), int(starts[-1]), alive[-1]
        return looks

    def _node_limits(self, grid: Grid, n: Array) -> tuple[Array, Array]:
        low, high = self.limits(n)
        if grid.batch > 1:  # rarer looks overshoot further, which narrower limits make up for
            shift = lattice.overshoot(self.family, self.theta, grid.batch)
            shift -= lattice.overshoot(self.family, self.theta, 1)
            shift = np.minimum(shift, (high - low) / 2)
            least, most = self.family.domain
            # Steps are bounded by the domain, so a limit can gain on the sum only so fast.
            half = grid.batch // 2
            later_low, later_high = self.limits(n + half)
            lift = np.minimum(shift, np.abs(later_low - low - half * least))
            drop = np.minimum(shift, np.abs(later_high - high - half * most))
            low, high = low + lift * (low >= n * least), high - drop * (high <= n * most)
        return low / grid.spacing, high / grid.spacing

    def _looks_near_zero(self, grid: Grid, low: Array, high: Array) -> int:
        """Count the looks at which the lower limit is still too near 0 for the grid to resolve."""
        if self.near_zero is None or grid.is_exact(self.family):
            return 0
        # The formula for exits near 0 holds while no sum that low can have left upwards before.
        return int(np.cumprod((low < NEAR_NODES) & (2 * low < np.minimum.accumulate(high))).sum())

    def _exits_near_zero(
        self, grid: Grid, n: Array, low: Array, hidden: int, starts: Array
    ) -> dict[int, tuple[int, Array]]:
        """Return, for each such look, a node and the probabilities to remove from it and from the
        next.
        """
        exits = {}
        for look in np.flatnonzero((low[:hidden] >= 0) & (starts[:hidden] <= 0)).tolist():
            assert self.near_zero is not None
            mass, position = self.near_zero.leave(int(n[look]), low[look] * grid.spacing)
            node, part = divmod(position / grid.spacing - starts[look], 1)
            exits[look] = int(node), mass * np.array([1 - part, part])
        if hidden < len(n) and low[len(n) - 1] >= 0:
            self.near_zero = None
        return exits

    def _windows(self, grid: Grid, n: Array, low: Array, high: Array) -> tuple[Array, Array, Array]:
        """Return each look's first node, and the share of each node that is below and above the
        limits.
        """
        family, theta = self.family, self.theta
        first, last = low, high
        if (high - low).max() > _WIDE:
            stray = lattice.reach(family, theta, n)
            first = np.clip((n * theta - stray) / grid.spacing, low, high)
            last = np.clip((n * theta + stray) / grid.spacing, low, high)
        fringe = 0 if grid.is_exact(family) else lattice.FRINGE
        width = math.ceil((last - first).max()) + 1 + 2 * fringe
        looks = max(1, _BLOCK_CELLS // width)
        starts = np.floor(first[:looks]).astype(np.int64) - fringe
        nodes, low, high = starts[:, None] + np.arange(width), low[:looks, None], high[:looks, None]
        if fringe:
            return starts, lattice.share_below(low - nodes), lattice.share_below(nodes - high)
        over = nodes >= high
        return starts, ((nodes <= low) & ~over).astype(float), over.astype(float)

    def _moves(self, grid: Grid, shortest: Array, span: int) -> tuple[Array, tuple[Array, ...]]:
        """Tabulate the moves of the sum. Return where each look's `span` moves start, and the
        table.
        """
        family, mean = self.family, self.theta * grid.batch
        if np.ptp(shortest) > 4 * span:  # moves far outside the law's support are all alike
            stray = lattice.reach(family, self.theta, grid.batch)
            least = math.floor((mean - stray) / grid.spacing) - span
            shortest = np.clip(shortest, least, math.ceil((mean + stray) / grid.spacing))
        first, last = int(shortest.min()) - 1, int(shortest.max()) + span
        return shortest - first, lattice.increments(family, self.theta, grid, first, last)
