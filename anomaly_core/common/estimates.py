"""Figures that say how they were obtained."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from scipy import special

from anomaly_core.common.type_aliases import Array, Values

Z95 = 1.959963984540054


class Method(StrEnum):
    """Listed from the most to the least trustworthy."""

    EXACT = "exact"
    QUADRATURE = "exact (quadrature)"
    SIMULATION = "simulation"
    APPROXIMATION = "approximation"
    ESTIMATE = "estimate"  # read off a log's baseline, or worked out for a stand-in


def least_exact(methods: Iterable[Method]) -> Method:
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


def proportion_interval(events: Values, trials: Values) -> tuple[Array, Array]:
    """The Clopper–Pearson 95% interval, which stays honest when no event was seen."""
    rest = trials - events
    low = special.betaincinv(np.maximum(events, 1), rest + 1, 0.025)
    high = special.betaincinv(events + 1, np.maximum(rest, 1), 0.975)
    return np.where(events > 0, low, 0.0), np.where(rest > 0, high, 1.0)
