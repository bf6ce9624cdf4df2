"""Drawing the hidden states and the observations of many runs, which all policies share."""

from dataclasses import dataclass

import numpy as np

from anomaly_core.common import Array, cached_property
from anomaly_core.model import theta_priors
from anomaly_core.policies.setup import Setup
from anomaly_core.sequential import Outcomes, run_test


@dataclass(frozen=True, eq=False)
class Realisations:
    """The random part of many runs. The arrays have one row per component and one column per run.

    A test sees its own component's observations in the same order whenever the probe comes. Its
    length and its verdict are therefore settled here, before any policy acts.

    Attributes
    ----------
    abnormal
        The true states.
    samples
        N, the number of observations that each test needs.
    alarms
        Whether each test ends with the verdict "abnormal".
    policy_seed
        The seed for a policy's own random choices.
    batches
        If the observations were kept: one entry for each group of tests that was drawn together,
        with the component's position, the runs in the group, and what they observed.
    """

    abnormal: Array
    samples: Array
    alarms: Array
    policy_seed: np.random.SeedSequence
    batches: list[tuple[int, Array, Outcomes]]

    @cached_property
    def offsets(self) -> Array:
        """Where each test's observations begin in `observations`."""
        return np.cumsum(self.samples, dtype=np.int64).reshape(self.samples.shape) - self.samples

    @cached_property
    def observations(self) -> Array:
        """All the kept observations end to end, ordered by component and then by run."""
        flat, offsets = np.empty(self.samples.sum()), self.offsets
        for k, runs, outcomes in self.batches:
            outcomes.write_observations(flat, offsets[k, runs])
        return flat


def seeds_of(seed: int, chunk: int) -> list[np.random.SeedSequence]:
    """Return a chunk's two seeds: for the observations, and for a policy's random choices."""
    return np.random.SeedSequence(seed, spawn_key=(chunk,)).spawn(2)


def draw_states(priors: Array, exclusive: bool, rng: np.random.Generator, runs: int) -> Array:
    """Draw which components are abnormal, as an array of components × runs."""
    count = len(priors)
    if exclusive:
        return np.arange(count)[:, None] == rng.choice(count, runs, p=priors)
    return rng.random((count, runs)) < priors[:, None]


def draw_realisations(setup: Setup, seed: int, chunk: int, runs: int, keep: bool) -> Realisations:
    """Draw the states, and run every test to its verdict.

    The same seed and chunk give the same draws, whether or not `keep` keeps the observations.
    """
    own_seed, policy_seed = seeds_of(seed, chunk)
    rng = np.random.default_rng(own_seed)
    abnormal = draw_states(setup.priors, setup.exclusive, rng, runs)
    samples, alarms = np.empty(abnormal.shape, np.int32), np.empty(abnormal.shape, bool)
    batches = []
    for k, (test, component) in enumerate(zip(setup.tests, setup.scenario.components, strict=True)):
        states = (~abnormal[k], abnormal[k])
        for in_state, theta_range in zip(states, theta_priors(component), strict=True):
            if (chosen := np.flatnonzero(in_state)).size:
                outcomes = run_test(test, theta_range, rng, chosen.size, keep)
                samples[k][chosen], alarms[k][chosen] = outcomes.samples, outcomes.alarms
                if keep:
                    batches.append((k, chosen, outcomes))
    return Realisations(abnormal, samples, alarms, policy_seed, batches)
