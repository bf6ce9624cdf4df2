"""What every policy offers."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from anomaly_core.common import Array, Estimate
from anomaly_core.model import Scenario
from anomaly_core.policies.realisations import Realisations
from anomaly_core.policies.setup import Setup


class Queue(ABC):
    """The components of one `Search` that wait for a probe, by their positions in the input."""

    @abstractmethod
    def take(self) -> int | None:
        """Hand out the next one, if any is waiting."""

    def observed(self, evidence: Mapping[int, float], decided: Collection[int]) -> None:  # noqa: B027
        """After each step, if the policy `reads_observations`: new LLRs, and new verdicts."""

    def silent(self, held: Sequence[int]) -> None:  # noqa: B027
        """These have no reading in a recorded step, and may have none for the rest of the log."""

    def interrupted(self, held: Sequence[int]) -> int | None:
        """Which of these should give up its probe now, if any. It joins the queue again."""
        return None


@dataclass(frozen=True)
class Policy(ABC):
    """A rule for where the probes go next.

    `queue` states it for one search, step by step. `finish_times` states it again for many runs
    at once, which a simulation's speed needs. A property test holds the two together.
    """

    label: str
    description: str
    reads_observations: ClassVar[bool] = False

    @abstractmethod
    def queue(self, setup: Setup, seed: np.random.SeedSequence) -> Queue:
        """`seed` serves the policy's own coin tosses."""

    @abstractmethod
    def finish_times(self, setup: Setup, draws: Realisations) -> Array:
        """τ, the time of each verdict: components × runs."""

    def observation_times(self, setup: Setup, draws: Realisations) -> Array:
        """For a world of one run, the time at which each of its observations is taken."""
        samples, finish = draws.samples[:, 0], self.finish_times(setup, draws)[:, 0]
        lag = finish - samples - draws.offsets[:, 0]
        return np.arange(1, samples.sum() + 1) + np.repeat(lag, samples)

    def expected_cost(self, setup: Setup) -> Estimate | None:
        """None if only a simulation can tell."""
        return None

    def obstacle(self, scenario: Scenario) -> str | None:
        """Why the policy is not defined for this scenario, if it is not."""
        return None

    def work(self, setup: Setup, runs: int) -> float:
        """The effort of `finish_times`, counted in the time that one observation takes."""
        return setup.count * (runs * (1 + setup.probes) / 10 + 300 * (setup.probes > 1))
