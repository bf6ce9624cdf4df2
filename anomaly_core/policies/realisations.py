"""The hidden states and the observations of many runs, which every policy meets alike."""

from dataclasses import dataclass

import numpy as np

from anomaly_core.common import Array


@dataclass(frozen=True, eq=False)
class Realisations:
    """Arrays are components × runs.

    A test sees its own component's observations in the same order whenever the probe comes, so
    its length and its verdict are settled here, before any policy acts.
    """

    abnormal: Array
    samples: Array
    alarms: Array
    policy_seed: np.random.SeedSequence  # for a policy's own coin tosses
    observations: Array  # end to end, if they were kept
    offsets: Array  # where each test's observations begin
