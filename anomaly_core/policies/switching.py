"""The policy `switching`: a probe may leave an unfinished test for a more promising component.

Cohen and Zhao (2015, arXiv:1405.4659) allow a switch at any time. This version ranks components by
the index of the 2014 paper, with the posterior in place of the prior and the expected remaining
readings in place of E[N]. Each component keeps its LLR and its boundaries, so its error rates do
not change. With a delay per switch, a probe leaves only if that saves more than the delay costs.
"""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from anomaly_core.common import Array
from anomaly_core.model import Scenario
from anomaly_core.policies.base import Policy, Queue
from anomaly_core.policies.posterior_index import CLEARLY_BETTER, PosteriorIndex
from anomaly_core.policies.problem import SearchProblem
from anomaly_core.policies.realisations import Realisations
from anomaly_core.policies.run_results import RunResults, run_results
from anomaly_core.policies.setup import Setup
from anomaly_core.policies.switching_vectorised import reading_times


class Switching(Policy):
    """Reads the component with the highest posterior index, and reconsiders after each step."""

    reads_observations = True

    def obstacle(self, scenario: Scenario) -> str | None:
        if scenario.test == "sprt":
            return None
        return (
            "Switching is defined for the SPRT only: it ranks components by the posterior that "
            "the SPRT's likelihood ratio gives, and a composite test has no such ratio."
        )

    def queue(self, problem: SearchProblem, seed: np.random.SeedSequence) -> Queue:
        return _ByPosteriorIndex(problem)

    def finish_times(self, setup: Setup, draws: Realisations) -> Array:
        return self.observation_times(setup, draws)[draws.offsets + draws.samples - 1]

    def results(self, setup: Setup, draws: Realisations) -> RunResults:
        times = self.observation_times(setup, draws)
        return run_results(setup, draws, times[draws.offsets + draws.samples - 1], times)

    def observation_times(self, setup: Setup, draws: Realisations) -> Array:
        return reading_times(setup, draws)

    def work(self, setup: Setup, runs: int) -> float:
        steps = setup.expected_readings
        return steps * (runs * (4 + setup.count / 25) + 2_000)


class _ByPosteriorIndex(Queue):
    def __init__(self, problem: SearchProblem) -> None:
        self._terms, self._delay = PosteriorIndex(problem), problem.switch_delay
        everyone = np.arange(problem.count)
        self._weight, self._remaining = self._terms(everyone, np.zeros(problem.count))
        self._index = self._weight / self._remaining
        self._waiting = self._index.copy()  # −1 while it holds a probe, and once it is decided

    def take(self) -> int | None:
        best = int(self._waiting.argmax())
        if self._waiting[best] < 0:
            return None
        self._waiting[best] = -1
        return best

    def observed(self, evidence: Mapping[int, float], decided: Collection[int]) -> None:
        if evidence:
            k = np.fromiter(evidence, int)
            weight, remaining = self._terms(k, np.fromiter(evidence.values(), float))
            self._weight[k], self._remaining[k] = weight, remaining
            self._index[k] = weight / remaining
        self._weight[list(decided)] = 0

    def silent(self, held: Sequence[int]) -> None:
        # The index is halved until the next reading, so that silence cannot hold a probe for ever.
        self._index[list(held)] /= 2

    def interrupted(self, held: Sequence[int]) -> int | None:
        weakest = held[int(self._index.take(held).argmin())]
        own = self._index[weakest]
        if self._waiting.max() <= own * CLEARLY_BETTER or (self._delay and not self._pays(weakest)):
            return None
        self._waiting[weakest] = own
        return weakest

    def _pays(self, k: int) -> bool:
        """Return whether leaving component k saves more than the delay costs."""
        ahead = np.maximum(self._waiting - self._index[k], 0) @ self._remaining
        return bool(ahead * self._remaining[k] > self._delay * self._weight.sum())
