"""Numbers that say how they were obtained."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy import special

from anomaly_core.common.type_aliases import Array, Values

Z95 = 1.959963984540054


class Method(StrEnum):
    """How a number was obtained, from the most to the least trustworthy way."""

    EXACT = "exact"
    QUADRATURE = "exact (quadrature)"
    SIMULATION = "simulation"
    APPROXIMATION = "approximation"
    ESTIMATE = "estimate"  # read off a log's baseline, or worked out for a stand-in


def least_exact(methods: Iterable[Method]) -> Method:
    """Return the least trustworthy of the methods, which labels a number derived from them all."""
    return max(set(methods), key=list(Method).index)


@dataclass(frozen=True)
class Estimate:
    """A number, with the method that gave it.

    Attributes
    ----------
    value : float
        The number.
    method : str
        "exact", "exact (quadrature)", "simulation", "approximation" or "estimate".
    standard_error : float
        The standard error if the number was simulated, and otherwise 0.

    Examples
    --------
    >>> round(Estimate(100.0, Method.SIMULATION, 2.0).margin, 2)
    3.92
    """

    value: float
    method: Method
    standard_error: float = 0.0

    @property
    def margin(self) -> float:
        """Half the width of the 95% confidence interval."""
        return Z95 * self.standard_error


def proportion_interval(events: Values, trials: Values) -> tuple[Array, Array]:
    """Return the Clopper–Pearson 95% interval, which is valid even if no event was seen."""
    rest = trials - events
    low = special.betaincinv(np.maximum(events, 1), rest + 1, 0.025)
    high = special.betaincinv(events + 1, np.maximum(rest, 1), 0.975)
    return np.where(events > 0, low, 0.0), np.where(rest > 0, high, 1.0)
