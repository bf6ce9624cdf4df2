"""What every policy offers."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from anomaly_core.common import Array, Estimate
from anomaly_core.model import Scenario
from anomaly_core.policies.setup import Setup
from anomaly_core.policies.world import World


@dataclass(frozen=True)
class Policy(ABC):
    """A rule for where the probes go next."""

    label: str
    story: str
    reads_observations: ClassVar[bool] = False

    @abstractmethod
    def finish_times(self, setup: Setup, world: World) -> Array:
        """τ, the time of each verdict: components × runs."""

    def observation_times(self, setup: Setup, world: World) -> Array:
        """For a world of one run, the time at which each of its observations is taken."""
        samples, finish = world.samples[:, 0], self.finish_times(setup, world)[:, 0]
        lag = finish - samples - world.offsets[:, 0]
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
