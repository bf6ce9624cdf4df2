"""Policies that test each component to its verdict, in an order settled beforehand."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from anomaly_core.common import Array, Estimate
from anomaly_core.model import Scenario
from anomaly_core.policies import costs
from anomaly_core.policies.base import Policy, Queue
from anomaly_core.policies.probe_schedules import SampledProbes
from anomaly_core.policies.realisations import Realisations
from anomaly_core.policies.setup import Setup


def descending(scores: Array) -> Array:
    """Equal scores keep the input order, also when rounding has told them apart."""
    fraction, exponent = np.frexp(scores)
    return np.argsort(-np.ldexp(fraction.round(12), exponent), kind="stable")


def index_order(setup: Setup) -> Array:
    return descending(setup.indices(setup.ranking_samples))


def wald_order(setup: Setup) -> Array:
    return descending(setup.indices(setup.textbook_samples))


def own_order(setup: Setup) -> Array:
    return listed_first(setup.scenario, setup.scenario.own_order)


def listed_first(scenario: Scenario, names: Sequence[str]) -> Array:
    """The named components in that order, then the rest in input order."""
    place = {name: i for i, name in enumerate(names)}
    return np.argsort([place.get(name, len(place)) for name in scenario.names], kind="stable")


class _InOrder(Queue):
    def __init__(self, order: Array) -> None:
        self._last_first: list[int] = order[::-1].tolist()

    def take(self) -> int | None:
        return self._last_first.pop() if self._last_first else None


@dataclass(frozen=True)
class FixedOrder(Policy):
    order: Callable[[Setup], Array]

    def queue(self, setup: Setup, seed: np.random.SeedSequence) -> Queue:
        return _InOrder(self.order(setup))

    def finish_times(self, setup: Setup, draws: Realisations) -> Array:
        return _in_turn(draws.samples, self.order(setup).tolist(), setup.probes)

    def expected_cost(self, setup: Setup) -> Estimate:
        return costs.order_cost(setup, self.order(setup))


class RandomOrder(Policy):
    def queue(self, setup: Setup, seed: np.random.SeedSequence) -> Queue:
        return _InOrder(costs.random_orders(np.random.default_rng(seed), setup.count, 1)[:, 0])

    def finish_times(self, setup: Setup, draws: Realisations) -> Array:
        count, runs = draws.samples.shape
        place = costs.random_orders(np.random.default_rng(draws.policy_seed), count, runs)
        finish, run = np.empty((count, runs), np.int64), np.arange(runs)
        finish[place, run] = _in_turn(draws.samples[place, run], range(count), setup.probes)
        return finish

    def expected_cost(self, setup: Setup) -> Estimate:
        return costs.random_order_cost(setup)


def _in_turn(samples: Array, order: Iterable[int], probes: int) -> Array:
    """Finish times when a free probe takes the next row of `order`."""
    finish = samples.astype(np.int64)
    if probes == 1:
        for before, k in pairwise(order):  # several times faster than cumsum down the columns
            finish[k] += finish[before]
        return finish
    clock = SampledProbes(samples, np.zeros((probes, samples.shape[1]), np.int64))
    for k in order:
        finish[k] += clock.start
        clock = clock.after(k)
    return finish
