"""Laws of one observation. The parameter θ is the mean in every family."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy import special

from anomaly_core.aliases import Array, Values


class Family(ABC):
    """A one-parameter exponential family in which the running sum is sufficient.

    Define `log_ratio`, `variance` and `sample`, and the family can be ordered and simulated.
    Define `tails` too, and its figures are exact.
    """

    label: ClassVar[str] = "Own family"
    discrete: ClassVar[bool] = False  # whole-number observations
    domain: ClassVar[tuple[float, float]] = (0.0, math.inf)  # θ lies strictly inside
    typical: ClassVar[tuple[float, float]] = (10.0, 100.0)  # where sliders and tests start θ⁰
    shape: ClassVar[str | None] = None  # the component field that the constructor takes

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


def has_tails(family: Family) -> bool:
    return type(family).tails is not Family.tails


def inside(family: Family, mean: Values) -> Values:
    """A sample mean, moved just off the domain's edge so that its logarithms are finite."""
    low, high = family.domain
    return np.clip(mean, low + 1e-100, high * (1 - 1e-15))


def divergence(family: Family, theta: Values, against: Values) -> Values:
    """The Kullback–Leibler divergence D(theta ‖ against)."""
    gain, offset = family.log_ratio(theta, against)
    return gain * theta - offset


@dataclass(frozen=True)
class Poisson(Family):
    label = "Poisson"
    discrete = True

    def log_ratio(self, theta: Values, against: Values) -> tuple[Values, Values]:
        return _log_quotient(theta, against, theta - against), theta - against

    def variance(self, theta: Values) -> Values:
        return theta

    def sample(self, rng: np.random.Generator, theta: Values, size: tuple[int, ...]) -> Array:
        return rng.poisson(theta, size)

    def tails(self, x: Array, theta: float, n: int) -> tuple[Array, Array]:
        above, below = _gamma_tails(np.maximum(np.floor(x), 0) + 1, n * theta)
        return _outside_support(x < 0, below, above)


@dataclass(frozen=True)
class NegativeBinomial(Family):
    """Counts with variance θ + θ²/dispersion."""

    dispersion: float = 2.0
    label = "Negative binomial"
    discrete = True
    shape = "dispersion"

    def log_ratio(self, theta: Values, against: Values) -> tuple[Values, Values]:
        r, gap = self.dispersion, theta - against
        gain = _log_quotient(theta * (against + r), against * (theta + r), r * gap)
        return gain, r * _log_quotient(theta + r, against + r, gap)

    def variance(self, theta: Values) -> Values:
        return theta + theta**2 / self.dispersion

    def sample(self, rng: np.random.Generator, theta: Values, size: tuple[int, ...]) -> Array:
        return rng.poisson(rng.gamma(self.dispersion, theta / self.dispersion, size))

    def tails(self, x: Array, theta: float, n: int) -> tuple[Array, Array]:
        r, count = self.dispersion, np.maximum(np.floor(x), 0) + 1
        below = special.betainc(n * r, count, r / (r + theta))
        above = special.betainc(count, n * r, theta / (r + theta))
        return _outside_support(x < 0, below, above)


@dataclass(frozen=True)
class Bernoulli(Family):
    label = "Bernoulli"
    discrete = True
    domain = (0.0, 1.0)
    typical = (0.1, 0.3)

    def log_ratio(self, theta: Values, against: Values) -> tuple[Values, Values]:
        offset = _log_quotient(1 - against, 1 - theta, theta - against)
        return _log_quotient(theta, against, theta - against) + offset, offset

    def variance(self, theta: Values) -> Values:
        return theta * (1 - theta)

    def sample(self, rng: np.random.Generator, theta: Values, size: tuple[int, ...]) -> Array:
        return (rng.random(size) < theta).astype(np.int64)

    def tails(self, x: Array, theta: float, n: int) -> tuple[Array, Array]:
        count = np.clip(np.floor(x), 0, n - 1)
        below = np.where(x >= n, 1.0, special.betainc(n - count, count + 1, 1 - theta))
        above = np.where(x >= n, 0.0, special.betainc(count + 1, n - count, theta))
        return _outside_support(x < 0, below, above)


@dataclass(frozen=True)
class Gaussian(Family):
    sigma: float = 10.0
    label = "Gaussian"
    domain = (-math.inf, math.inf)
    shape = "sigma"

    def log_ratio(self, theta: Values, against: Values) -> tuple[Values, Values]:
        gain = (theta - against) / self.sigma**2
        return gain, gain * (theta + against) / 2

    def variance(self, theta: Values) -> Values:
        return self.sigma**2 + 0 * theta

    def sample(self, rng: np.random.Generator, theta: Values, size: tuple[int, ...]) -> Array:
        return rng.normal(theta, self.sigma, size)

    def tails(self, x: Array, theta: float, n: int) -> tuple[Array, Array]:
        z = (x - n * theta) / (self.sigma * math.sqrt(n))
        return special.ndtr(z), special.ndtr(-z)


@dataclass(frozen=True)
class Exponential(Family):
    """Such as the energy of one complex Gaussian sample in a radio's detector."""

    label = "Exponential"

    def log_ratio(self, theta: Values, against: Values) -> tuple[Values, Values]:
        gap = theta - against
        return gap / (theta * against), _log_quotient(theta, against, gap)

    def variance(self, theta: Values) -> Values:
        return theta**2

    def sample(self, rng: np.random.Generator, theta: Values, size: tuple[int, ...]) -> Array:
        return rng.exponential(theta, size)

    def tails(self, x: Array, theta: float, n: int) -> tuple[Array, Array]:
        return _gamma_tails(n, np.maximum(x, 0) / theta)


FAMILIES: dict[str, type[Family]] = {
    "poisson": Poisson,
    "negative_binomial": NegativeBinomial,
    "bernoulli": Bernoulli,
    "gaussian": Gaussian,
    "exponential": Exponential,
}


def _log_quotient(top: Values, bottom: Values, gap: Values) -> Values:
    """log(top / bottom) at full precision, also when `gap` = top − bottom is tiny."""
    return np.sign(gap) * np.log1p(np.abs(gap) / np.minimum(top, bottom))


def _gamma_tails(shape: Values, x: Values) -> tuple[Array, Array]:
    if np.asarray(shape).min() < 1e6:
        return special.gammainc(shape, x), special.gammaincc(shape, x)
    # SciPy's series is cut short out here, while the cube-root transform is all but exact.
    z = 3 * np.sqrt(shape) * (np.cbrt(x / shape) - 1 + 1 / (9 * shape))
    return special.ndtr(z), special.ndtr(-z)


def _outside_support(negative: Array, below: Array, above: Array) -> tuple[Array, Array]:
    return np.where(negative, 0.0, below), np.where(negative, 1.0, above)
