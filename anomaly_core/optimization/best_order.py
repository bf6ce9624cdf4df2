"""The best order of the components, when each gets the test that is best for its place.

With one probe, the total cost is a sum with one term for each component, gₖ(W). Here W is the
waiting weight: the sum of π·c over the components that come after k. Each gₖ is the least cost of a
Bayes problem, so it is concave, and its slope is the time for which k holds up the others.
"""

import numpy as np

from anomaly_core.common import Array, Progress
from anomaly_core.optimization.bayes_boundaries import least_costs
from anomaly_core.optimization.weights import weights_for
from anomaly_core.policies import Setup, index_order

MOST_FOR_EVERY_ORDER = 16  # components; the work doubles with each further one
_KNOTS = 10
_SMALLEST_KNOT = 1e-4  # as a share of the largest


class CostCurves:
    """Each component's least cost gₖ(W), solved at a few values of W and interpolated between."""

    def __init__(self, setup: Setup, progress: Progress) -> None:
        self._weights, self._start = setup.weights, index_order(setup)
        largest = self._weights.sum() or 1.0
        smallest = self._weights[self._weights > 0].min(initial=largest / 2)
        smallest = max(smallest, largest * _SMALLEST_KNOT)
        self._knots = np.append(0, np.geomspace(smallest, largest, _KNOTS))
        self._costs = np.empty((setup.count, len(self._knots)))
        samples = np.empty((2, len(self._knots), setup.count))
        for k, test in enumerate(setup.tests):
            rising = [weights_for(setup.scenario, k, waiting) for waiting in self._knots]
            self._costs[k], lengths = least_costs(test.design, rising)
            samples[:, :, k] = lengths.T
            progress((k + 1) / setup.count)
        self._slopes = setup.delays(samples).T

    def cost(self, k: Array | int, waiting: Array) -> Array:
        """Return gₖ(W) by cubic Hermite interpolation, kept under the tangents at the knots."""
        left = np.searchsorted(self._knots[1:-1], waiting)
        width = self._knots[left + 1] - self._knots[left]
        t = (waiting - self._knots[left]) / width
        start, end = self._costs[k, left], self._costs[k, left + 1]
        from_start = start + self._slopes[k, left] * width * t
        from_end = end - self._slopes[k, left + 1] * width * (1 - t)
        chord = start + (end - start) * t
        cubic = chord + (1 - t) ** 2 * (from_start - chord) + t**2 * (from_end - chord)
        return np.minimum(cubic, np.minimum(from_start, from_end))

    def best_order(self, probes: int = 1) -> Array:
        """Return the positions of the components in their best order.

        Several probes are treated as one for which each component waits proportionally less.
        """
        weights = self._weights / probes
        if len(weights) <= MOST_FOR_EVERY_ORDER:
            return self._by_dynamic_programming(weights)
        return self._by_insertion(weights)

    def best_probes(self, price: float) -> int:
        """Estimate the number of probes with the least total cost, at this price for each."""
        order = self.best_order()
        probes = np.arange(1, len(order) + 1)
        later = np.append(np.cumsum(self._weights[order][::-1])[::-1], 0)
        # The first M components start at once, so only those from place M on ever wait.
        waiting = later[np.maximum(probes, probes[:, None])] / probes[:, None]
        return int(probes[np.argmin(self.cost(order, waiting).sum(axis=1) + price * probes)])

    def _by_dynamic_programming(self, weights: Array) -> Array:
        """Find the best of all orders: W depends only on which components are left, as a set."""
        count = len(weights)
        sets = np.arange(2**count)  # bit k says that component k is still to be tested
        members = (sets[:, None] >> np.arange(count) & 1).astype(bool)
        waiting, sizes = members @ weights, members.sum(axis=1)
        least, first = np.zeros(len(sets)), np.zeros(len(sets), int)
        for size in range(1, count + 1):
            these = sets[sizes == size]
            candidates = np.nonzero(members[these])[1].reshape(-1, size)
            rest = these[:, None] - (1 << candidates)
            totals = self.cost(candidates, waiting[rest]) + least[rest]
            least[these] = totals.min(axis=1)
            first[these] = candidates[np.arange(len(these)), totals.argmin(axis=1)]
        order, left = [], len(sets) - 1
        while left:
            order.append(first[left])
            left -= 1 << order[-1]
        return np.array(order)

    def _by_insertion(self, weights: Array) -> Array:
        """Move one component at a time to its best place, until no such move lowers the cost."""
        order, has_improved = self._start, True
        while has_improved:
            has_improved = False
            for k in order:
                others = order[order != k]
                # The waiting weight at each place among the others, from the first to the last.
                waiting = np.append(np.cumsum(weights[others][::-1])[::-1], 0)
                behind = waiting[1:]
                delayed = self.cost(others, behind + weights[k]) - self.cost(others, behind)
                totals = self.cost(k, waiting) + np.append(0, np.cumsum(delayed))
                present, best = int(np.argmax(order == k)), int(totals.argmin())
                if totals[best] < totals[present] * (1 - 1e-6):
                    order, has_improved = np.insert(others, best, k), True
        return order
