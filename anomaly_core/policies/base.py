"""The interface of a policy: the rule that decides where the probes go next."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from anomaly_core.common import Array, Estimate
from anomaly_core.model import Scenario
from anomaly_core.policies.problem import SearchProblem
from anomaly_core.policies.realisations import Realisations
from anomaly_core.policies.run_results import RunResults, run_results
from anomaly_core.policies.setup import Setup


class Queue(ABC):
    """The components of one `Search` that wait for a probe, known by their input positions.

    In each step the search calls `silent`, then `observed`, then `take` for every free probe, and
    then `interrupted` until it returns None, at most once for each probe.
    """

    reads_evidence: ClassVar[bool] = True  # if False, `observed` gets the verdicts but no LLRs

    @abstractmethod
    def take(self) -> int | None:
        """Remove the next component from the queue and return it, or None if none is waiting."""

    def silent(self, held: Sequence[int]) -> None:  # noqa: B027
        """Take note of the components that were asked for in this step but gave no reading."""

    def observed(self, evidence: Mapping[int, float], decided: Collection[int]) -> None:  # noqa: B027
        """Take note of the new LLRs of undecided components, and of those just decided."""

    def interrupted(self, held: Sequence[int]) -> int | None:
        """Return the one of `held` that should give up its probe, and queue it again; or None."""
        return None

    def remaining_order(self) -> list[int] | None:
        """Return the waiting components in their order, or None if readings can change it."""
        return None


@dataclass(frozen=True)
class Policy(ABC):
    """A rule for where the probes go next.

    Each policy states its rule twice. `queue` states it for one search, step by step.
    `finish_times` states it for many runs at once, which makes simulation fast. A property test
    checks that the two agree. Neither needs to know about `stop="found"`, which only cuts a
    search short.
    """

    label: str
    description: str
    reads_observations: ClassVar[bool] = False

    @abstractmethod
    def queue(self, problem: SearchProblem, seed: np.random.SeedSequence) -> Queue:
        """Return a new queue for one search. `seed` is for the policy's own random choices."""

    @abstractmethod
    def finish_times(self, setup: Setup, draws: Realisations) -> Array:
        """Return τ, the time of each test's verdict, as components × runs."""

    def results(self, setup: Setup, draws: Realisations) -> RunResults:
        """Return the cost, the length and the verdicts of every run."""
        return run_results(setup, draws, self.finish_times(setup, draws))

    def observation_times(self, setup: Setup, draws: Realisations) -> Array:
        """Return the time at which each of `draws.observations` is taken."""
        lag = self.finish_times(setup, draws) - draws.samples - draws.offsets
        return np.arange(1, draws.samples.sum() + 1) + np.repeat(lag, draws.samples.ravel())

    def expected_cost(self, setup: Setup) -> Estimate | None:
        """Return the expected cost, or None if it has no formula and must be simulated."""
        return None

    def obstacle(self, scenario: Scenario) -> str | None:
        """Return the reason why the policy cannot be used for this scenario, or None."""
        return None

    def work(self, setup: Setup, runs: int) -> float:
        """Estimate the effort of `finish_times`, in units of drawing one observation."""
        return setup.count * (runs * (1 + setup.probes) / 10 + (300 if setup.probes > 1 else 0))
