"""Policies that test each component to its verdict, in an order that is settled beforehand."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from anomaly_core.common import Array, Estimate
from anomaly_core.model import Scenario
from anomaly_core.policies import costs
from anomaly_core.policies.base import Policy, Queue
from anomaly_core.policies.probe_schedules import (
    finish_times_in_order,
    finish_times_shuffled,
    random_orders,
)
from anomaly_core.policies.problem import SearchProblem
from anomaly_core.policies.realisations import Realisations
from anomaly_core.policies.setup import Setup


def descending(scores: Array) -> Array:
    """Return the positions sorted by decreasing score. Equal scores keep the input order."""
    return np.argsort(-_without_rounding_errors(scores), kind="stable")


def _without_rounding_errors(scores: Array) -> Array:
    fraction, exponent = np.frexp(scores)
    return np.ldexp(fraction.round(12), exponent)


def index_scores(problem: SearchProblem) -> Array:
    """Return each component's index."""
    return problem.indices(problem.ranking_samples)


def wald_scores(problem: SearchProblem) -> Array:
    """Return each component's index with E[N] from the closed formulas."""
    return problem.indices(problem.textbook_samples)


def index_order(problem: SearchProblem) -> Array:
    """Return the positions of the components by decreasing index."""
    return descending(index_scores(problem))


def wald_order(problem: SearchProblem) -> Array:
    """Return the index order with E[N] from the closed formulas."""
    return descending(wald_scores(problem))


def own_order(problem: SearchProblem) -> Array:
    """Return the order that the user listed."""
    return listed_first(problem, problem.own_order)


def listed_first(components: Scenario | SearchProblem, names: Sequence[str]) -> Array:
    """Return the positions of the named components in that order, then the rest in input order."""
    place = {name: i for i, name in enumerate(names)}
    return np.argsort([place.get(name, len(place)) for name in components.names], kind="stable")


class _InOrder(Queue):
    reads_evidence = False

    def __init__(self, order: Array) -> None:
        self._last_first: list[int] = order[::-1].tolist()

    def take(self) -> int | None:
        return self._last_first.pop() if self._last_first else None

    def remaining_order(self) -> list[int]:
        return self._last_first[::-1]


@dataclass(frozen=True)
class FixedOrder(Policy):
    """Tests in the order that the function `order` returns. `by_score` also sets `scores`."""

    order: Callable[[SearchProblem], Array]
    scores: Callable[[SearchProblem], Array] | None = None

    def queue(self, problem: SearchProblem, seed: np.random.SeedSequence) -> Queue:
        return _InOrder(self.order(problem))

    def finish_times(self, setup: Setup, draws: Realisations) -> Array:
        return finish_times_in_order(draws.samples, self.order(setup).tolist(), setup.probes)

    def expected_cost(self, setup: Setup) -> Estimate:
        return costs.order_cost(setup, self.order(setup))

    def is_tie(self, problem: SearchProblem) -> bool:
        """Return whether there are several components and all have the same score."""
        if self.scores is None or problem.count == 1:
            return False
        return bool(np.ptp(_without_rounding_errors(self.scores(problem))) == 0)


def by_score(label: str, description: str, scores: Callable[[SearchProblem], Array]) -> FixedOrder:
    """Build the policy that tests the components by decreasing score."""
    return FixedOrder(label, description, lambda problem: descending(scores(problem)), scores)


class RandomOrder(Policy):
    """Tests in an order that is drawn anew for every run."""

    def queue(self, problem: SearchProblem, seed: np.random.SeedSequence) -> Queue:
        return _InOrder(random_orders(np.random.default_rng(seed), problem.count, 1)[:, 0])

    def finish_times(self, setup: Setup, draws: Realisations) -> Array:
        return finish_times_shuffled(draws.samples, draws.policy_seed, setup.probes)

    def expected_cost(self, setup: Setup) -> Estimate:
        return costs.random_order_cost(setup)
