"""The robust test for a change of a given size, and the Gaussian one that stands in for it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from anomaly_core.common import Array, Method
from anomaly_core.families import FAMILY_PARAMETERS
from anomaly_core.logs.fitting.diagnostics import BaselineDiagnostics, correlation_time
from anomaly_core.logs.robust.sequential_test import LOWER_CLIP, RobustTest
from anomaly_core.logs.robust.thresholds import Thresholds, thresholds_from_baseline
from anomaly_core.logs.scanning import first_verdicts
from anomaly_core.model import STAND_IN, Component
from anomaly_core.sequential import ABNORMAL, NORMAL, OperatingCharacteristic, wald_bounds

_HORIZON = 2.0  # correlation is measured over this many test lengths
_LEAST_GAP = 0.02  # a baseline with next to no events barely differs from its changed self
_TRIAL_STARTS, _LONGEST_TRIAL = 400, 2_000
_OVERSHOOT = 0.583  # of a Gaussian sum past its boundary, in standard deviations (Siegmund)


def one_sided_robust_test(baseline: Array, seen: BaselineDiagnostics, c: Component) -> RobustTest:
    """Build a one-sided robust test for a change from θ⁰ to θ¹.

    Let h be the two-row threshold, and s¹ the score of the baseline's level after that change.

    - If h ≤ s¹/2, the change stands clear of the noise. The test has one threshold, at s¹/2.
    - Otherwise it keeps h, and adds a second sum that separates the baseline from a copy of it that
      is rescaled to θ¹. That sum's increments drift down by d per row on the baseline, with
      long-run variance v. They are weighted by 2d/v, which makes E[exp(sum)] ≤ 1 for Gaussian sums,
      and that is all that Wald's bound on false alarms needs.
    """
    rising, changed = c.theta1 > c.theta0, _changed(baseline, seen, c.theta1)
    thresholds = thresholds_from_baseline(baseline, c.alpha / 2, "up" if rising else "down")
    quickest, full_rate = float(thresholds.limits[0]), float(thresholds.rates[0])
    middle = thresholds.score.median
    by_median, by_mean = thresholds.score(
        np.array([np.median(changed), middle + c.theta1 - c.theta0])
    )
    halfway = (by_median if by_median * quickest > 0 else by_mean) / 2  # a median of 0 may stay
    if abs(quickest) <= abs(halfway):
        alone = np.array([[halfway], [full_rate], [0]])
        return RobustTest(Thresholds(thresholds.score, thresholds.usual, *alone), c.alpha, c.beta)

    # A row counts in full at twice the change, which in bursty traffic is mostly in the mean.
    thresholds = thresholds._replace(
        limits=np.array([quickest, by_mean if rising else 2 * halfway])
    )
    past = (thresholds.score(values) / thresholds.limits[1] - 1 for values in (baseline, changed))
    normal, abnormal = (np.clip(shares, -LOWER_CLIP, 1) for shares in past)
    gap = max(abnormal.mean() - normal.mean(), _LEAST_GAP)
    # The increment is 0 midway between the two means, moved outwards by two standard errors.
    doubt = math.sqrt(normal.var() * correlation_time(normal) / len(normal))
    drift = min(gap / 2 + 2 * doubt, 0.75 * gap)
    variance = _long_run_variance(normal, drift, -math.log(c.alpha))
    rate = 2 * drift / max(variance, 2 * drift / thresholds.rates[1])
    rates, lifts = np.array([[full_rate, rate], [0, -rate * (normal.mean() + drift)]])
    return RobustTest(thresholds._replace(rates=rates, lifts=lifts), c.alpha, c.beta)


def trials(
    test: RobustTest, baseline: Array, seen: BaselineDiagnostics, c: Component
) -> tuple[OperatingCharacteristic, OperatingCharacteristic]:
    """Run the test on its baseline, and on a copy of the baseline that is rescaled to θ¹."""
    return _trial(test, baseline), _trial(test, _changed(baseline, seen, c.theta1))


def gaussian_stand_in(
    c: Component, normal: OperatingCharacteristic, abnormal: OperatingCharacteristic
) -> Component:
    """Return a Gaussian component whose SPRT takes as long as the robust test did in its `trials`.

    Its α and β are raised to the error rates of those trials, where these were higher.
    """
    quiet, false_alarms = normal.expected_samples, normal.p_abnormal
    loud, misses = abnormal.expected_samples, abnormal.p_normal
    alpha = max(c.alpha, min(round(false_alarms, 3), (1 - c.beta) / 2))
    beta = max(c.beta, min(round(misses, 3), (1 - alpha) / 2))
    lower, upper = wald_bounds(alpha, beta)
    samples = (1 - c.prior) * quiet + c.prior * loud
    distance = (1 - c.prior) * -(lower + alpha * (upper - lower))
    distance += c.prior * (upper - beta * (upper - lower))
    # Solves samples = (distance + overshoot·δ) / (δ²/2) for δ, the change in standard deviations.
    change = (_OVERSHOOT + math.sqrt(_OVERSHOOT**2 + 2 * samples * distance)) / samples
    sigma = float(f"{abs(c.theta1 - c.theta0) / change:.6g}")
    others: dict[str, Any] = dict.fromkeys(FAMILY_PARAMETERS) | {"sigma": sigma}
    return replace(c, family="gaussian", alpha=alpha, beta=beta, origin=STAND_IN, **others)


def _changed(baseline: Array, seen: BaselineDiagnostics, theta1: float) -> Array:
    """Return the baseline rescaled to the mean θ¹, with its bursts and cycles kept."""
    if baseline.min() < 0:
        return baseline + theta1 - seen.mean
    if not seen.counts:
        return baseline * theta1 / seen.mean
    # Only the rate behind the counts scales; counting noise is drawn afresh on top of it.
    real = math.sqrt(1 - seen.mean / max(seen.variance, seen.mean))
    rates = (seen.mean + real * (baseline - seen.mean)) * theta1 / seen.mean
    return np.random.default_rng(0).poisson(np.minimum(rates, 1e18)).astype(float)


def _long_run_variance(steps: Array, drift: float, upper: float) -> float:
    """Return the variance per row of sums as long as a test, whose length depends on it in turn."""
    sums = np.append(0, np.cumsum(steps - steps.mean()))
    variance, length = float(steps.var()), 0
    while length < (
        wanted := int(min(_HORIZON * upper * variance / (2 * drift**2), len(steps) / 4))
    ):
        length = wanted
        variance = max(variance, np.mean((sums[length:] - sums[:-length]) ** 2) / length)
    return variance


def _trial(test: RobustTest, values: Array) -> OperatingCharacteristic:
    """Run the test from starts all along the values, which are repeated as often as needed."""
    starts = np.unique(np.linspace(0, len(values) - 1, _TRIAL_STARTS).astype(int))
    joined = np.resize(values, len(values) + _LONGEST_TRIAL)
    samples, verdicts = first_verdicts(test, joined, starts)
    alarms, clearances = (float(np.mean(verdicts == verdict)) for verdict in (ABNORMAL, NORMAL))
    return OperatingCharacteristic(
        samples.mean(keepdims=True), np.ones(1), alarms, clearances, Method.ESTIMATE
    )
