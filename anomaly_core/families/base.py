"""The base class of the distributions that readings can follow."""

import math
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from anomaly_core.common import Array, Values
from anomaly_core.families.parameter import parameters_of


class Family(ABC):
    """The distribution of a reading: a one-parameter exponential family with mean θ.

    The sum of the readings must be a sufficient statistic. A subclass that defines `log_ratio`,
    `variance` and `sample` can be planned and simulated. If it also defines `tails`, its results
    are exact. Make it a frozen dataclass, so that it can be hashed.

    Attributes
    ----------
    label : str
        The family's name in messages.
    discrete : bool
        Whether readings are whole numbers.
    domain : (float, float)
        The open interval in which θ lies.
    typical : (float, float)
        A usual range for θ⁰, where sliders start.

    Examples
    --------
    >>> from dataclasses import dataclass
    >>> from anomaly_core import Component
    >>> @dataclass(frozen=True)
    ... class WaitingTime(Family):
    ...     def log_ratio(self, theta, against):
    ...         return 1 / against - 1 / theta, np.log(theta / against)
    ...     def variance(self, theta):
    ...         return theta**2
    ...     def sample(self, rng, theta, size):
    ...         return rng.exponential(theta, size)
    >>> queue = Component(name="q", cost=1, prior=0.5, family=WaitingTime(), theta0=1, theta1=3)
    """

    label: ClassVar[str] = "Own family"
    discrete: ClassVar[bool] = False  # whole-number observations
    domain: ClassVar[tuple[float, float]] = (0.0, math.inf)  # θ lies strictly inside
    typical: ClassVar[tuple[float, float]] = (10.0, 100.0)  # where sliders and tests start θ⁰

    @abstractmethod
    def log_ratio(self, theta: Values, against: Values) -> tuple[Values, Values]:
        """Return the log-likelihood ratio of one reading x, as a line in x.

        Parameters
        ----------
        theta, against : float or ndarray
            The two means that are compared.

        Returns
        -------
        gain, offset : float or ndarray
            The numbers for which log f(x | theta) − log f(x | against) = gain·x − offset.
        """

    @abstractmethod
    def variance(self, theta: Values) -> Values:
        """Return the variance of one reading.

        Parameters
        ----------
        theta : float or ndarray
            The mean of a reading.
        """

    @abstractmethod
    def sample(self, rng: np.random.Generator, theta: Values, size: tuple[int, ...]) -> Array:
        """Draw readings.

        Parameters
        ----------
        rng : numpy.random.Generator
            The source of randomness.
        theta : float or ndarray
            The mean of a reading. An array broadcasts against `size`.
        size : tuple of int
            The shape of the result.
        """

    def tails(self, x: Array, theta: float, n: int) -> tuple[Array, Array]:
        """Return P(S ≤ x) and P(S > x) for the sum S of `n` readings.

        Each of the two must be accurate when it is tiny, so do not take one from 1.

        Parameters
        ----------
        x : ndarray
            The values of the sum.
        theta : float
            The mean of a reading.
        n : int
            The number of readings.
        """
        raise NotImplementedError

    @classmethod
    def match_moments(cls, mean: float, variance: float) -> dict[str, float]:
        """Return the family's other parameters for data with these moments, by name.

        Unless a subclass overrides this, they are the parameters' defaults.

        Parameters
        ----------
        mean, variance : float
            The moments of the data.
        """
        return {name: declared.default for name, declared in parameters_of(cls).items()}


def has_tails(family: Family) -> bool:
    """Return whether the family defines `tails`, which exact results need."""
    return type(family).tails is not Family.tails


def unmet_requirement(family: Family | type[Family], value: float) -> str | None:
    """Say what a reading must be if the family cannot produce this value, or return None."""
    least, most = family.domain  # a mean can come as close as it likes to either end of the support
    if least <= value <= most and not (family.discrete and value % 1):
        return None
    ends = [f"at {end} {x:g}" for end, x in (("least", least), ("most", most)) if math.isfinite(x)]
    return ", ".join(["a whole number" if family.discrete else "a number", *ends])


def clip_to_domain(family: Family, mean: Values) -> Values:
    """Move a sample mean just inside the domain, so that its logarithms are finite."""
    low, high = family.domain
    return np.clip(mean, low + 1e-100, high * (1 - 1e-15))


def kl_divergence(family: Family, theta: Values, against: Values) -> Values:
    """Return the Kullback–Leibler divergence D(theta ‖ against)."""
    gain, offset = family.log_ratio(theta, against)
    return gain * theta - offset
