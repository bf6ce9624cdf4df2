"""The robust test: has a column's level left its baseline, in either direction and by any amount?

It is Shiryaev's Bayesian test for a change at an unknown time, with clipped increments as in
Huber's robust probability ratio test. For each threshold h with rate r, the reading xᵢ adds

    zᵢ = r · clip(s(xᵢ)/h − 1, −3, 1),

which is positive if the score s(xᵢ) is beyond h. The sum of these stands in for a log-likelihood
ratio. After n readings, the Bayes factor of "changed" against "not changed" is

    Bₙ = the mean over the thresholds of  Σₜ p(t) · exp(zₜ + … + zₙ),

where p(t) is the prior probability that the change begins at reading t, and the exponent is 0 if
t > n. The verdict is "abnormal" once Bₙ ≥ 1/α, and "normal" once Bₙ ≤ β. The zᵢ are not true
log-likelihood ratios, so α and β are aims and not guarantees. docs/real-logs.md has the measured
error rates.

References
----------
Shiryaev (1963), "On optimum methods in quickest detection problems".
Huber (1965), "A robust version of the probability ratio test".
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from anomaly_core.common import Array, Method, cached_property
from anomaly_core.logs.robust.thresholds import RUN_EVIDENCE, RUN_LENGTHS, Thresholds
from anomaly_core.sequential import (
    Characteristics,
    OperatingCharacteristic,
    StatisticPath,
    StoppingRule,
)

ONSET_WINDOW = 30  # the readings within which a change may begin, unless the caller knows better
LOWER_CLIP = 3  # an ordinary reading takes back at most this many abnormal readings' evidence

_SINGLE_READING_SHARE = 0.85  # of the evidence for a verdict, so that one spike never decides
_LATE_ONSET = 0.001  # small enough that it takes three abnormal readings to outweigh


class ChangeEstimate(NamedTuple):
    """The change that a test's readings most likely show."""

    direction: str
    onset: int  # the position, among the readings, at which it began
    level: float  # the median of the readings from there on


class RobustTest(StoppingRule):
    """The test for one column, or for several at once if the thresholds have a column for each.

    The prior p(t) gives ½ to the first reading, and spreads ½ evenly over the next `onset_window`
    readings. With a window of 0, the change is taken to be under way at the first reading.

    A watch sets `never_blind`. The two-row thresholds then have p(t) = 0.001 after the window,
    so that a sudden change is not missed while the test is still on its way to "normal".
    """

    label = "Robust test"

    def __init__(
        self,
        thresholds: Thresholds,
        alpha: float,
        beta: float,
        onset_window: int = 0,
        never_blind: bool = False,
    ) -> None:
        self.thresholds, self._alpha, self._beta = thresholds, alpha, beta
        self._window, self.memory = onset_window, len(thresholds.limits)
        begins_at, self._begins_after = _onset_prior(onset_window)
        limits, rates, lifts = (np.reshape(a, (self.memory, -1)) for a in thresholds[2:])
        self._begins_at = begins_at[:, None, None]  # by reading, threshold and run
        if never_blind:
            self._begins_at = np.repeat(self._begins_at, self.memory, axis=1)
            self._begins_at[-1] = np.where(rates == rates.max(), _LATE_ONSET, 0)
        first_weight = begins_at[1] / len(set(np.sign(limits[:, 0])))
        largest = _SINGLE_READING_SHARE * math.log(1 / (alpha * first_weight))
        self._slopes, self._offsets = rates / limits, lifts - rates
        self._least = np.clip(lifts - LOWER_CLIP * rates, -largest, largest)
        self._most = np.clip(lifts + rates, -largest, largest)

    def scan(self, observations: Array, n: Array, carried: Array) -> tuple[Array, Array]:
        sums, bayes_factors = self._recursion(observations, n, carried)
        alarm, clear = bayes_factors >= 1 / self._alpha, bayes_factors <= self._beta
        return np.subtract(alarm, clear, dtype=int), sums[-1]

    def change(self, readings: Array) -> ChangeEstimate:
        """Estimate the change from the threshold and the onset that add most to Bₙ."""
        column, n = readings[:, None], np.arange(1, len(readings) + 1)
        sums, _ = self._recursion(column, n[:, None], self.initial_state())
        leader = int(sums[-1].argmax())
        from_here_on = np.cumsum(self._increments(column)[::-1, leader, 0])[::-1]
        prior = self._begins_at.take(n, axis=0, mode="clip").take(leader, axis=1, mode="clip")[:, 0]
        onset = int((np.log(prior[prior > 0]) + from_here_on[prior > 0]).argmax())
        direction = "up" if self.thresholds.limits[leader] > 0 else "down"
        return ChangeEstimate(direction, onset, float(np.median(readings[onset:])))

    def _increments(self, observations: Array) -> Array:
        """Return z, with the shape (readings, thresholds, runs)."""
        increments = self.thresholds.score(observations)[:, None] * self._slopes
        increments += self._offsets
        return np.minimum(np.maximum(increments, self._least, out=increments), self._most)

    def _recursion(self, observations: Array, n: Array, carried: Array) -> tuple[Array, Array]:
        """Return each threshold's Rₙ = (Rₙ₋₁ + p(n))·exp(zₙ), and Bₙ, after every reading."""
        sums = np.exp(self._increments(observations))
        with np.errstate(over="ignore"):  # this happens only long after a verdict
            priors = self._begins_at.take(n[:, 0], axis=0, mode="clip")
            for now, begins in zip(sums, priors, strict=True):
                now *= carried + begins
                carried = now
            begun = np.add.reduce(sums, 1) / self.memory
        return sums, begun + self._begins_after.take(n, mode="clip")

    def current_llr(self, carried: Array, n: int) -> float:
        begun = np.add.reduce(carried, None) / self.memory
        return math.log(begun + self._begins_after[min(n, self._window + 1)])

    def log_bayes_factors(self, observations: Array) -> Array:
        n = np.arange(1, len(observations) + 1)[:, None]
        return np.log(self._recursion(observations[:, None], n, self.initial_state())[1][:, 0])

    def statistic_path(self, observations: Array) -> StatisticPath:
        level = np.ones(len(observations))
        lower, upper = self._boundaries
        return StatisticPath(self.log_bayes_factors(observations), lower * level, upper * level)

    @property
    def _boundaries(self) -> tuple[float, float]:
        return math.log(self._beta), -math.log(self._alpha)

    @property
    def llr_drifts(self) -> tuple[float, float]:
        (lower, upper), (normal, abnormal) = self._boundaries, self.textbook_sample_sizes
        return lower / normal, upper / abnormal

    @cached_property
    def textbook_sample_sizes(self) -> list[float]:
        """The test's length if every score is 0, and if every score is twice its threshold."""
        lower, upper = self._boundaries
        return [self._window - lower / self.thresholds.rates.min(), 1 + upper / self._most.max()]

    @cached_property
    def characteristics(self) -> Characteristics:
        """Nominal values, from `textbook_sample_sizes`, α and β."""
        alarms = self._alpha, 1 - self._beta
        normal, abnormal = (
            OperatingCharacteristic(np.array([samples]), np.ones(1), p, 1 - p, Method.ESTIMATE)
            for samples, p in zip(self.textbook_sample_sizes, alarms, strict=True)
        )
        return normal, abnormal


@lru_cache(maxsize=16)
def _onset_prior(window: int) -> tuple[Array, Array]:
    """Return p(t) and Σ p(t′) over t′ > t, for t = 0, 1, 2, …"""
    begins_at = np.array([0, 0.5, *[0.5 / window] * window, 0] if window else [0, 1.0, 0])
    return begins_at, np.append(np.cumsum(begins_at[:0:-1])[::-1], 0)


def readings_to_clear(beta: float) -> int:
    """Return how many ordinary readings after the onset window give the verdict "normal"."""
    return math.ceil(-math.log(beta) * RUN_LENGTHS[-1] / RUN_EVIDENCE)
