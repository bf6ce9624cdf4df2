"""The question put to one test, free of names, costs and priors."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import special

from anomaly_core.common import Array, Values, cached_property
from anomaly_core.families import Family

Range = tuple[float, float]  # θ is uniform over it; equal ends make it a point


@dataclass(frozen=True)
class Design:
    """Test θ⁰ against θ¹ with false-alarm rate α and miss rate β."""

    family: Family
    theta0: float
    theta1: float
    alpha: float
    beta: float
    normal: Range
    abnormal: Range
    boundaries: str = "wald"
    observation_cost: float | None = None
    lower: float | None = None
    upper: float | None = None
    budget: float = 0.5  # nominal seconds per θ, past which an approximation takes over
    max_samples: int | None = None

    @cached_property
    def line(self) -> tuple[float, float]:
        """(gain, offset): the LLR after n observations is gain·sum − offset·n."""
        gain, offset = self.family.log_ratio(self.theta1, self.theta0)
        return float(gain), float(offset)

    @property
    def rising(self) -> bool:
        return self.theta1 > self.theta0

    @property
    def balance(self) -> float:
        """The θ at which the LLR has no drift."""
        gain, offset = self.line
        return offset / gain

    def llr(self, total: Values, n: Values) -> Values:
        gain, offset = self.line
        return gain * total - offset * n

    def log_bayes_factor(self, totals: Array, n: Array) -> Array:
        """The LLR, with each likelihood averaged over its range of θ where it has one."""
        if self.normal == (self.theta0,) * 2 and self.abnormal == (self.theta1,) * 2:
            return self.llr(totals, n)
        likelihoods = []
        for prior in (self.normal, self.abnormal):
            thetas, weights = self.nodes(prior)
            gain, offset = self.family.log_ratio(thetas[:, None], self.theta0)
            logs = gain * totals - offset * n
            likelihoods.append(special.logsumexp(logs, axis=0, b=weights[:, None]))
        return likelihoods[1] - likelihoods[0]

    def total_at(self, llr: Values, n: Values) -> Values:
        """The running sum at which the LLR has this value."""
        gain, offset = self.line
        return (llr + offset * n) / gain

    def nominal_bounds(self) -> tuple[float, float]:
        """Rough (lower, upper) boundaries, good enough to size the work."""
        if self.observation_cost:
            return math.log(self.observation_cost), -math.log(self.observation_cost)
        return self.lower or math.log(self.beta), self.upper or -math.log(self.alpha)

    def typical_samples(self, theta: float) -> float:
        """The order of magnitude of N, from drift or, where there is none, from diffusion."""
        lower, upper = self.nominal_bounds()
        drift = self.llr(theta, 1)
        diffusing = -lower * upper / (self.line[0] ** 2 * self.family.variance(theta))
        drifting = (upper if drift > 0 else lower) / drift if drift else math.inf
        return 1 + min(drifting, diffusing)

    def nodes(self, prior: Range) -> tuple[Array, Array]:
        """Quadrature nodes and weights for an average over `prior`."""
        if prior[0] == prior[1]:
            return np.array(prior[:1]), np.ones(1)
        # E[N] falls like a power of the distance from the balance, so space nodes by its log.
        near, far = np.log(np.abs(np.array(prior) - self.balance))
        points, weights = _legendre()
        distances = np.exp(near + (far - near) * (points + 1) / 2)
        side = math.copysign(1, prior[0] - self.balance)
        return self.balance + side * distances, weights * distances / (weights @ distances)


@cache
def _legendre() -> tuple[Array, Array]:
    return np.polynomial.legendre.leggauss(12)
