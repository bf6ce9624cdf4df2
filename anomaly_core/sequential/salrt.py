"""The sequential adaptive likelihood ratio test, which predicts each observation from its past."""

import math
from dataclasses import replace

import numpy as np

from anomaly_core.common import Array, Method, Values
from anomaly_core.families import clip_to_domain, has_tails
from anomaly_core.sequential.base import DRAWS_PER_SECOND, PILOT_RUNS, SequentialTest, StatisticPath
from anomaly_core.sequential.design import Range
from anomaly_core.sequential.operating_characteristic import OperatingCharacteristic
from anomaly_core.sequential.sglrt import SGLRT
from anomaly_core.sequential.stopping_rule import TOUCH


class SALRT(SequentialTest):
    """The SALRT, whose first estimate of θ is the midpoint of θ⁰ and θ¹."""

    label = "SALRT"
    memory = 2  # the running sum, and the predictions' log-likelihood relative to θ⁰
    scan_effort = (4, 0)

    def scan(self, observations: Array, n: Array, carried: Array) -> tuple[Array, Array]:
        against_normal, against_abnormal, carried = self._statistics(observations, n, carried)
        lower, upper = self._textbook_bounds()
        alarm, clear = against_normal - upper, against_abnormal + lower
        crossed = np.maximum(alarm, clear) >= -TOUCH
        return np.where(alarm >= clear, 1, -1) * crossed, carried

    def _statistics(self, x: Array, n: Array, carried: Array) -> tuple[Array, Array, Array]:
        design, family = self.design, self.design.family
        totals = carried[0] + x.cumsum(axis=0)
        gain, offset = family.log_ratio(self._estimates(x, totals - x, n), design.theta0)
        predicted = carried[1] + (gain * x - offset).cumsum(axis=0)
        mean = clip_to_domain(family, totals / n)
        clamps = (np.minimum, np.maximum) if design.rising else (np.maximum, np.minimum)
        statistics = []
        for clamp, edge in zip(clamps, (design.theta0, design.theta1), strict=True):
            gain, offset = family.log_ratio(clamp(mean, edge), design.theta0)
            statistics.append(predicted - (gain * totals - offset * n))
        return statistics[0], statistics[1], np.stack([totals[-1], predicted[-1]])

    def _first_estimate(self, readings: Array) -> Values:
        return (self.design.theta0 + self.design.theta1) / 2

    def _estimates(self, readings: Array, earlier: Array, n: Array) -> Array:
        """Return the estimate of θ for each reading: the mean of the earlier ones."""
        (least, most), ends = self.design.family.domain, (self.design.theta0, self.design.theta1)
        mean = np.where(n > 1, earlier / np.maximum(n - 1, 1), self._first_estimate(readings))
        # An estimate on the domain's edge would cost the statistic −∞ for good.
        if math.isfinite(least):
            mean = np.maximum(mean, least + (min(ends) - least) / (2 * n))
        if math.isfinite(most):
            mean = np.minimum(mean, most - (most - max(ends)) / (2 * n))
        return mean

    def statistic_path(self, observations: Array) -> StatisticPath:
        """Return the path of whichever statistic is nearer to its boundary.

        Evidence against "normal" is positive, and evidence against "abnormal" is negative.
        """
        n = np.arange(1, len(observations) + 1)[:, None]
        up, down, _ = self._statistics(observations[:, None], n, np.zeros((2, 1)))
        lower, upper = self._textbook_bounds()
        up, down = np.maximum(up[:, 0], 0), np.maximum(down[:, 0], 0)
        rising = up / upper >= down / -lower
        rising = np.where(
            np.minimum(up - upper, down + lower) >= 0, up - upper >= down + lower, rising
        )
        return StatisticPath(
            np.where(rising, up, -down), np.full(len(n), lower), np.full(len(n), upper)
        )

    def operating_characteristic(self, prior: Range) -> OperatingCharacteristic:
        design = self.design
        longest = max(self.textbook_samples_at(theta) for theta in prior)
        affordable = max(2_000, design.budget * DRAWS_PER_SECOND / PILOT_RUNS)
        if longest <= affordable or not has_tails(design.family):
            return super().operating_characteristic(prior)
        # Too long to simulate. The statistic trails the SGLRT's by about 1 + ½·log n, with a
        # scatter that lets errors through as if it trailed by two less.
        lag = 1 + math.log(design.typical_samples(design.theta0)) / 2
        lengths, errors = (
            self._lagging(by).operating_characteristic(prior) for by in (lag, lag - 2)
        )
        return replace(
            errors,
            steps=lengths.steps,
            probabilities=lengths.probabilities,
            method=Method.APPROXIMATION,
        )

    def _lagging(self, lag: float) -> SGLRT:
        design, factor = self.design, math.exp(-lag)
        stricter = replace(design, alpha=design.alpha * factor, beta=design.beta * factor)
        return SGLRT(replace(stricter, observation_cost=None, budget=0))


class SALRTFromFirstReading(SALRT):
    """The SALRT with the first reading as its own first estimate.

    The paper leaves the first estimate open. This choice is quicker far from θ⁰ and θ¹, but it
    uses a reading to predict itself, so the error rates are no longer bounded by α and β.
    """

    def _first_estimate(self, readings: Array) -> Values:
        return readings
