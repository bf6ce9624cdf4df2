"""Everything that determines one component's test, apart from its name, cost and prior."""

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
    """The hypotheses θ⁰ and θ¹, the error limits α and β, and how the boundaries are set.

    `normal` and `abnormal` are the ranges in which the true θ lies. `lower` and `upper` are
    boundaries that were set by hand, and `max_samples` caps the length of the test.
    """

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
        """The pair (gain, offset) for which the LLR after n readings is gain·sum − offset·n."""
        gain, offset = self.family.log_ratio(self.theta1, self.theta0)
        return float(gain), float(offset)

    @property
    def rising(self) -> bool:
        """Whether large readings point to "abnormal"."""
        return self.theta1 > self.theta0

    @property
    def balance(self) -> float:
        """The θ at which the LLR has no drift."""
        gain, offset = self.line
        return offset / gain

    def llr(self, total: Values, n: Values) -> Values:
        """Return the log-likelihood ratio after n readings that sum to `total`."""
        gain, offset = self.line
        return gain * total - offset * n

    def log_bayes_factor(self, totals: Array, n: Array) -> Array:
        """Return the LLR, with each likelihood averaged over its range of θ if it has one."""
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
        """Return the running sum at which the LLR after n readings has this value."""
        gain, offset = self.line
        return (llr + offset * n) / gain

    def nominal_bounds(self) -> tuple[float, float]:
        """Return rough (lower, upper) boundaries, which are good enough to estimate the work."""
        if self.observation_cost:
            return math.log(self.observation_cost), -math.log(self.observation_cost)
        return self.with_hand_set((math.log(self.beta), -math.log(self.alpha)))

    def with_hand_set(self, bounds: tuple[float, float]) -> tuple[float, float]:
        """Return `bounds`, with each one replaced if it was set by hand."""
        return (
            bounds[0] if self.lower is None else self.lower,
            bounds[1] if self.upper is None else self.upper,
        )

    def typical_samples(self, theta: float) -> float:
        """Return the order of magnitude of N, from the drift or, if that is slow, the diffusion."""
        lower, upper = self.nominal_bounds()
        drift, variance = self.llr(theta, 1), self.line[0] ** 2 * self.family.variance(theta)
        if not lower < 0 < upper:  # a test that goes on has just jumped over the nearer boundary
            inside = min(math.sqrt(variance), (upper - lower) / 2)
            start = min(max(0, lower + inside), upper - inside)
            lower, upper = lower - start, upper - start
        diffusing = -lower * upper / variance
        drifting = (upper if drift > 0 else lower) / drift if drift else math.inf
        return min(1 + min(drifting, diffusing), self.max_samples or math.inf)

    def posterior_nodes(self, prior: Range, readings: Array) -> tuple[Array, Array]:
        """Return quadrature nodes and weights for an average over θ, given these readings."""
        thetas, weights = self.nodes(prior)
        gain, offset = self.family.log_ratio(thetas, self.theta0)
        log_likelihoods = gain * readings.sum() - offset * len(readings)
        return thetas, special.softmax(np.log(weights) + log_likelihoods)

    def nodes(self, prior: Range) -> tuple[Array, Array]:
        """Return the quadrature nodes and weights for an average over `prior`."""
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
