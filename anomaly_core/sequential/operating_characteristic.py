"""What a test does: the law of its length, and the chances of its verdicts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from anomaly_core.common import Array, Method, least_exact


@dataclass(frozen=True, eq=False)
class OperatingCharacteristic:
    """A test's length and the probabilities of its verdicts, at one true θ or averaged over θ.

    P(N = steps[i]) = probabilities[i]. Both verdicts' probabilities are stored, because either may
    be too small to be recovered by subtracting the other from 1.
    """

    steps: Array
    probabilities: Array
    p_abnormal: float
    p_normal: float
    method: Method
    runs: int = 0  # how many simulated runs stand behind it

    @property
    def expected_samples(self) -> float:
        return max(1.0, float(self.steps @ self.probabilities))

    @property
    def standard_error(self) -> float:
        """The standard error of `expected_samples`, which is 0 unless it was simulated."""
        if self.runs < 2:
            return 0.0
        spread = (self.steps - self.expected_samples) ** 2 @ self.probabilities
        return math.sqrt(spread / (self.runs - 1))

    def draw(self, rng: np.random.Generator, runs: int) -> Array:
        """Draw test lengths from the distribution of N."""
        cumulative = np.cumsum(self.probabilities)
        return self.steps[np.searchsorted(cumulative, rng.random(runs) * cumulative[-1])]


def mixture(parts: Sequence[OperatingCharacteristic], weights: Array) -> OperatingCharacteristic:
    """Combine the characteristics at several values of θ, which have these probabilities."""
    if len(parts) == 1:
        return parts[0]
    steps, place = np.unique(np.concatenate([part.steps for part in parts]), return_inverse=True)
    masses = np.concatenate([w * p.probabilities for w, p in zip(weights, parts, strict=True)])
    return OperatingCharacteristic(
        steps,
        np.bincount(place, masses),
        p_abnormal=float(weights @ [part.p_abnormal for part in parts]),
        p_normal=float(weights @ [part.p_normal for part in parts]),
        method=least_exact([Method.QUADRATURE, *(part.method for part in parts)]),
    )
