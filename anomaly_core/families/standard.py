"""The families that come with Anomaly Lab."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from anomaly_core.common import Array, Values
from anomaly_core.families.base import Family
from anomaly_core.families.parameter import parameter


@dataclass(frozen=True)
class Poisson(Family):
    """Counts with mean θ and variance θ."""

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

    dispersion: float = parameter(
        2.0,
        label="Dispersion",
        symbol="r",
        domain=(1e-3, 1e15),
        typical=(0.1, 1000),
        about="The variance is θ + θ²/r, so a small r means bursty counts.",
    )
    label = "Negative binomial"
    discrete = True

    def log_ratio(self, theta: Values, against: Values) -> tuple[Values, Values]:
        r, gap = self.dispersion, theta - against
        gain = _log_quotient(theta * (against + r), against * (theta + r), r * gap)
        return gain, r * _log_quotient(theta + r, against + r, gap)

    def variance(self, theta: Values) -> Values:
        return theta + theta**2 / self.dispersion

    @classmethod
    def match_moments(cls, mean: float, variance: float) -> dict[str, float]:
        excess = max(variance - mean, 1e-6 * mean)  # with none, it is all but Poisson
        return {"dispersion": min(max(mean**2 / excess, 1e-3), 1e12)}

    def sample(self, rng: np.random.Generator, theta: Values, size: tuple[int, ...]) -> Array:
        return rng.poisson(rng.gamma(self.dispersion, theta / self.dispersion, size))

    def tails(self, x: Array, theta: float, n: int) -> tuple[Array, Array]:
        r, count = self.dispersion, np.maximum(np.floor(x), 0) + 1
        below = special.betainc(n * r, count, r / (r + theta))
        above = special.betainc(count, n * r, theta / (r + theta))
        return _outside_support(x < 0, below, above)


@dataclass(frozen=True)
class Bernoulli(Family):
    """Readings that are 1 with probability θ, and otherwise 0."""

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
    """Normally distributed readings with mean θ and a known standard deviation σ."""

    sigma: float = parameter(
        10.0,
        label="Noise",
        symbol="σ",
        domain=(1e-15, 1e15),
        typical=(0.1, 1000),
        about="The standard deviation of one observation.",
    )
    label = "Gaussian"
    domain = (-math.inf, math.inf)

    def log_ratio(self, theta: Values, against: Values) -> tuple[Values, Values]:
        gain = (theta - against) / self.sigma**2
        return gain, gain * (theta + against) / 2

    def variance(self, theta: Values) -> Values:
        return self.sigma**2 + 0 * theta

    @classmethod
    def match_moments(cls, mean: float, variance: float) -> dict[str, float]:
        return {"sigma": math.sqrt(variance or abs(mean))}

    def sample(self, rng: np.random.Generator, theta: Values, size: tuple[int, ...]) -> Array:
        return rng.normal(theta, self.sigma, size)

    def tails(self, x: Array, theta: float, n: int) -> tuple[Array, Array]:
        z = (x - n * theta) / (self.sigma * math.sqrt(n))
        return special.ndtr(z), special.ndtr(-z)


@dataclass(frozen=True)
class Exponential(Family):
    """Exponential readings with mean θ, such as the energy of one sample in a radio's detector."""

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


def _log_quotient(top: Values, bottom: Values, gap: Values) -> Values:
    """Return log(top / bottom) at full precision, even if `gap` = top − bottom is tiny."""
    return np.sign(gap) * np.log1p(np.abs(gap) / np.minimum(top, bottom))


def _gamma_tails(shape: Values, x: Values) -> tuple[Array, Array]:
    if np.asarray(shape).min() < 1e6:
        return special.gammainc(shape, x), special.gammaincc(shape, x)
    # SciPy's series is cut short out here, while the cube-root transform is all but exact.
    z = 3 * np.sqrt(shape) * (np.cbrt(x / shape) - 1 + 1 / (9 * shape))
    return special.ndtr(z), special.ndtr(-z)


def _outside_support(negative: Array, below: Array, above: Array) -> tuple[Array, Array]:
    return np.where(negative, 0.0, below), np.where(negative, 1.0, above)
