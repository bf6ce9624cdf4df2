"""Figures that say how they were obtained."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy import special

from anomaly_core.aliases import Array, Values

Z95 = 1.959963984540054


class Method(StrEnum):
    """Listed from the most to the least trustworthy."""

    EXACT = "exact"
    QUADRATURE = "exact (quadrature)"
    SIMULATION = "simulation"
    APPROXIMATION = "approximation"


def weakest(methods: Iterable[Method]) -> Method:
    """The label of a figure that was derived from figures with these labels."""
    return max(set(methods), key=list(Method).index)


@dataclass(frozen=True)
class Estimate:
    """A figure, how it was obtained, and its standard error if it was simulated."""

    value: float
    method: Method
    standard_error: float = 0.0

    @property
    def margin(self) -> float:
        """Half the width of the 95% interval."""
        return Z95 * self.standard_error


@dataclass(frozen=True, eq=False)
class Characteristic:
    """What one test does at one true θ, or on average over a prior on θ.

    P(N = steps[i]) = probabilities[i]. The two verdicts' probabilities are kept apart because
    either may be far too small to survive a subtraction from 1.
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
        """Of `expected_samples`."""
        if self.runs < 2:
            return 0.0
        spread = (self.steps - self.expected_samples) ** 2 @ self.probabilities
        return math.sqrt(spread / (self.runs - 1))

    def draw(self, rng: np.random.Generator, runs: int) -> Array:
        """Sample sizes drawn from the law of N."""
        cumulative = np.cumsum(self.probabilities)
        return self.steps[np.searchsorted(cumulative, rng.random(runs) * cumulative[-1])]


def mixture(parts: Sequence[Characteristic], weights: Array) -> Characteristic:
    """The characteristic of a test whose θ is drawn first, with these weights."""
    if len(parts) == 1:
        return parts[0]
    steps, place = np.unique(np.concatenate([part.steps for part in parts]), return_inverse=True)
    masses = np.concatenate([w * p.probabilities for w, p in zip(weights, parts, strict=True)])
    return Characteristic(
        steps,
        np.bincount(place, masses),
        p_abnormal=float(weights @ [part.p_abnormal for part in parts]),
        p_normal=float(weights @ [part.p_normal for part in parts]),
        method=weakest([Method.QUADRATURE, *(part.method for part in parts)]),
    )


def proportion_interval(events: Values, trials: Values) -> tuple[Array, Array]:
    """The Clopper–Pearson 95% interval, which stays honest when no event was seen."""
    rest = trials - events
    low = special.betaincinv(np.maximum(events, 1), rest + 1, 0.025)
    high = special.betaincinv(events + 1, np.maximum(rest, 1), 0.975)
    return np.where(events > 0, low, 0.0), np.where(rest > 0, high, 1.0)
