"""What every family offers."""

import math
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from anomaly_core.common import Array, Values
from anomaly_core.families.parameter import parameters_of


class Family(ABC):
    """A one-parameter exponential family in which the running sum is sufficient.

    Define `log_ratio`, `variance` and `sample`, and the family can be ordered and simulated.
    Define `tails` too, and its figures are exact.
    """

    label: ClassVar[str] = "Own family"
    discrete: ClassVar[bool] = False  # whole-number observations
    domain: ClassVar[tuple[float, float]] = (0.0, math.inf)  # θ lies strictly inside
    typical: ClassVar[tuple[float, float]] = (10.0, 100.0)  # where sliders and tests start θ⁰

    @abstractmethod
    def log_ratio(self, theta: Values, against: Values) -> tuple[Values, Values]:
        """(gain, offset) such that log f(x|theta) − log f(x|against) = gain·x − offset."""

    @abstractmethod
    def variance(self, theta: Values) -> Values:
        """The variance of one observation."""

    @abstractmethod
    def sample(self, rng: np.random.Generator, theta: Values, size: tuple[int, ...]) -> Array:
        """Draw observations; an array `theta` broadcasts against `size`."""

    def tails(self, x: Array, theta: float, n: int) -> tuple[Array, Array]:
        """P(sum ≤ x) and P(sum > x) for `n` observations, each accurate when it is tiny."""
        raise NotImplementedError

    @classmethod
    def match_moments(cls, mean: float, variance: float) -> dict[str, float]:
        """The other parameters for data with these moments; their defaults unless overridden."""
        return {name: declared.default for name, declared in parameters_of(cls).items()}


def has_tails(family: Family) -> bool:
    return type(family).tails is not Family.tails


def unmet_requirement(family: Family | type[Family], value: float) -> str | None:
    """What an observation must be, if the family cannot produce this one."""
    least, most = family.domain  # a mean can come as close as it likes to either end of the support
    if least <= value <= most and not (family.discrete and value % 1):
        return None
    ends = [f"at {end} {x:g}" for end, x in (("least", least), ("most", most)) if math.isfinite(x)]
    return ", ".join(["a whole number" if family.discrete else "a number", *ends])


def clip_to_domain(family: Family, mean: Values) -> Values:
    """A sample mean, moved just off the domain's edge so that its logarithms are finite."""
    low, high = family.domain
    return np.clip(mean, low + 1e-100, high * (1 - 1e-15))


def kl_divergence(family: Family, theta: Values, against: Values) -> Values:
    """The Kullback–Leibler divergence D(theta ‖ against)."""
    gain, offset = family.log_ratio(theta, against)
    return gain * theta - offset
