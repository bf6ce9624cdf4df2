"""All that a policy needs to know about the components and their tests."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from anomaly_core.common import Array, cached_property
from anomaly_core.model import Scenario
from anomaly_core.sequential import Characteristics, StoppingRule


class SearchProblem:
    """Named components, each with a stopping rule, and the probes that search them.

    It needs no probability model of the readings, so a `Search` can run on recorded data with
    it. `Setup` is the kind of problem that comes from a scenario. Arrays follow the order of
    `names`. Where an array has two rows, they are for H0 (normal) and H1 (abnormal).

    Parameters
    ----------
    names : sequence of str
        The components' names.
    tests : sequence of StoppingRule
        The test of each component.
    characteristics : sequence of pairs, optional
        The operating characteristics by which policies rank the tests. By default they are the
        tests' own.
    priors, costs : float or sequence of float
        π and c, as one value for all components or as one value for each.
    probes : int
        How many components can be read in one step.
    switch_delay : int
        The steps lost when a probe leaves an unfinished test.
    exclusive : bool
        Whether exactly one component is abnormal.
    stops_when_found : bool
        Whether the search ends as soon as that one component is named.
    own_order : sequence of str
        The names that the policy "own" tests first.
    ranks_by_textbook : bool
        Whether the index uses the closed formulas for E[N] in place of the exact values.
    """

    def __init__(
        self,
        names: Sequence[str],
        tests: Sequence[StoppingRule],
        *,
        characteristics: Sequence[Characteristics] | None = None,
        priors: float | Sequence[float] = 0.5,
        costs: float | Sequence[float] = 1.0,
        probes: int = 1,
        switch_delay: int = 0,
        exclusive: bool = False,
        stops_when_found: bool = False,
        own_order: Sequence[str] = (),
        ranks_by_textbook: bool = False,
    ) -> None:
        self.names, self.tests, self.count = list(names), tests, len(names)
        self.characteristics = characteristics or [test.characteristics for test in tests]
        self.priors: Array = np.full(self.count, priors, dtype=float)
        self.costs: Array = np.full(self.count, costs, dtype=float)
        self.probes, self.switch_delay = min(probes, self.count), switch_delay
        self.exclusive, self.stops_when_found = exclusive, stops_when_found
        self.own_order, self.ranks_by_textbook = own_order, ranks_by_textbook

    @property
    def weights(self) -> Array:
        """π·c: the expected cost of making a component wait for one step."""
        return self.priors * self.costs

    @property
    def state_chances(self) -> Array:
        """1 − π and π, as two rows."""
        return np.stack([1 - self.priors, self.priors])

    @cached_property
    def samples(self) -> Array:
        """E[N|H0] and E[N|H1], as two rows."""
        return np.array([[law.expected_samples for law in pair] for pair in self.characteristics]).T

    @cached_property
    def textbook_samples(self) -> Array:
        """The same from closed formulas: Wald's for the SPRT, the paper's asymptote for others."""
        return np.array([test.textbook_sample_sizes for test in self.tests]).T

    @property
    def ranking_samples(self) -> Array:
        """The sample sizes that the index uses."""
        return self.textbook_samples if self.ranks_by_textbook else self.samples

    @cached_property
    def error_rates(self) -> Array:
        """The false-alarm rates and the miss rates, as two rows."""
        return np.array([(h0.p_abnormal, h1.p_normal) for h0, h1 in self.characteristics]).T

    @property
    def expected_readings(self) -> float:
        """Σ E[N]: the expected number of readings if every test runs to its verdict."""
        return float(self.averaged(self.samples).sum())

    def averaged(self, by_state: Array) -> Array:
        """Average two rows with the weights 1 − π and π, as E[N] averages E[N|H0] and E[N|H1]."""
        return (1 - self.priors) * by_state[0] + self.priors * by_state[1]

    def delays(self, samples: Array, exclusive: bool | None = None) -> Array:
        """Return how long each test is expected to hold up an abnormal component behind it.

        That is E[N], or E[N|H0] in the exclusive model. `exclusive` overrides the model.
        """
        exclusive = self.exclusive if exclusive is None else exclusive
        return samples[0] if exclusive else self.averaged(samples)

    def indices(self, samples: Array, exclusive: bool | None = None) -> Array:
        """Return πc/E[N], or πc/E[N|H0] in the exclusive model."""
        return self.weights / self.delays(samples, exclusive)


def problem_settings(scenario: Scenario) -> dict[str, Any]:
    """Return the arguments of `SearchProblem` that a scenario settles: all but the tests."""
    return {
        "names": scenario.names,
        "priors": [component.prior for component in scenario.components],
        "costs": [component.cost for component in scenario.components],
        "probes": scenario.probes,
        "switch_delay": scenario.switch_delay,
        "exclusive": scenario.model == "exclusive",
        "stops_when_found": scenario.stop == "found",
        "own_order": scenario.own_order,
        "ranks_by_textbook": scenario.sample_sizes == "wald",
    }
