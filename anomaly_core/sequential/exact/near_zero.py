"""Exits through a lower limit that lies too close to 0 for the grid to resolve.

A run of very small observations can end a test on a positive family within its first steps, at
a sum far below one grid spacing. Those exits come from the sum's own distribution instead.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from anomaly_core.families import Family

NEAR_NODES = 6  # a limit fewer nodes than this above 0 is too near for the grid


@dataclass
class NearZeroExits:
    """The exits near 0 that have been counted so far, at one θ."""

    family: Family
    theta: float
    exits: list[tuple[int, float, float]] = field(default_factory=list)  # (n, mass, mean sum)

    def leave(self, n: int, limit: float) -> tuple[float, float]:
        """Return the probability that the sum is first at or below `limit` at step n, and its mean
        then.
        """
        if self.family.discrete:
            limit = math.floor(limit)
        mass, half = self._below(limit, n), self._below(limit / 2, n)
        # Near 0 the distribution function is a power of the sum, which places the mean.
        power = math.log2(mass / half) if half > 0 else 1e3
        for earlier, left, position in self.exits:
            mass -= left * self._below(limit - position, n - earlier)
        self.exits.append((n, max(mass, 0.0), limit * power / (power + 1)))
        return self.exits[-1][1:]

    def _below(self, total: float, n: int) -> float:
        return float(self.family.tails(np.array(total), self.theta, n)[0])
