"""Drawing a draws: the hidden states, and each test's observations up to its verdict."""

import numpy as np

from anomaly_core.common import Array
from anomaly_core.policies import Realisations, Setup, draw_states
from anomaly_core.sequential import run_test


def seeds_of(seed: int, chunk: int) -> list[np.random.SeedSequence]:
    """For the observations, and for a policy's own coin tosses."""
    return np.random.SeedSequence(seed, spawn_key=(chunk,)).spawn(2)


def draw_realisations(setup: Setup, seed: int, chunk: int, runs: int, keep: bool) -> Realisations:
    """The same seed and chunk give the same draws, with or without `keep`."""
    own_seed, policy_seed = seeds_of(seed, chunk)
    rng = np.random.default_rng(own_seed)
    abnormal = draw_states(setup, rng, runs)
    samples, alarms = np.empty(abnormal.shape, np.int32), np.empty(abnormal.shape, bool)
    kept = []
    for k, test in enumerate(setup.tests):
        for among, prior in (
            (~abnormal[k], test.design.normal),
            (abnormal[k], test.design.abnormal),
        ):
            if (chosen := np.flatnonzero(among)).size:
                outcomes = run_test(test, prior, rng, chosen.size, keep)
                samples[k][chosen], alarms[k][chosen] = outcomes.samples, outcomes.alarms
                if keep:
                    kept.append((k, chosen, outcomes))
    observations: Array = np.empty(0)
    offsets: Array = np.empty(0)
    if keep:
        offsets = np.cumsum(samples, dtype=np.int64).reshape(samples.shape) - samples
        observations = np.empty(samples.sum())
        for k, chosen, outcomes in kept:
            outcomes.write_observations(observations, offsets[k, chosen])
    return Realisations(abnormal, samples, alarms, policy_seed, observations, offsets)
