"""A test for bursty, correlated series: an SPRT on bounded scores, weighed by the baseline.

Wald's bound on false alarms needs only that E[exp(sum of steps)] ≤ 1 when all is normal. For
scores that drift down by d per row with long-run variance v, steps of 2d/v times the score
meet that, and both d and v can be read off the baseline. docs/real-logs.md has the details.
"""

import math
from dataclasses import dataclass

import numpy as np

from anomaly_core.common import Array, Method
from anomaly_core.families import Gaussian
from anomaly_core.logs.diagnosis import Diagnosis, correlation_time
from anomaly_core.logs.watching import first_verdicts
from anomaly_core.sequential import (
    ABNORMAL,
    NORMAL,
    SPRT,
    Characteristic,
    Design,
    Path,
    wald_bounds,
)

_CAP = 2.0  # times the larger mean; a burst counts for no more than this
_MOST_WEIGHT = 0.4  # of the way to the alarm, for one row
_HORIZON = 2.0  # correlation is measured over this many test lengths
_TRIAL_STARTS = 400


@dataclass(frozen=True)
class Score:
    """Clips a value, and takes its logarithm where values cannot be negative."""

    least: float
    most: float
    shift: float | None

    def __call__(self, values: Array) -> Array:
        clipped = np.clip(values, self.least, self.most)
        return clipped if self.shift is None else np.log(clipped + self.shift)


class RobustTest(SPRT):
    """It scores each value first. `samples` and `errors` are estimates under H0 and H1."""

    def __init__(
        self,
        design: Design,
        score: Score,
        samples: tuple[float, float],
        errors: tuple[float, float],
    ) -> None:
        super().__init__(design)
        self.score, self.samples, self.errors = score, samples, errors
        alarms = errors[0], 1 - errors[1]
        clearances = 1 - errors[0], errors[1]
        normal, abnormal = (
            Characteristic(np.array([mean]), np.ones(1), alarm, clear, Method.ESTIMATE)
            for mean, alarm, clear in zip(samples, alarms, clearances, strict=True)
        )
        self._figures, self._textbook_figures = (normal, abnormal), list(samples)

    def scan(self, observations: Array, n: Array, carried: Array) -> tuple[Array, Array]:
        return super().scan(self.score(observations), n, carried)

    def _path(self, observations: Array) -> Path:
        return super()._path(self.score(observations))

    def _log_bayes_factors(self, observations: Array) -> Array:
        return super()._log_bayes_factors(self.score(observations))


def fit_robust(
    baseline: Array, seen: Diagnosis, theta1: float, alpha: float, beta: float
) -> RobustTest:
    score = _score(baseline, seen, theta1)
    normal, abnormal = score(baseline), score(_changed(baseline, seen, theta1))
    side = math.copysign(1, theta1 - seen.mean)
    # A baseline with next to no events says little; the two means still differ in score.
    at_means = np.ptp(score(np.array([seen.mean, theta1])))
    gap = max(side * (abnormal.mean() - normal.mean()), at_means / 4)

    # The dividing line lies midway, moved out by two standard errors of the baseline's mean.
    doubt = math.sqrt(normal.var() * correlation_time(normal) / len(normal))
    drift = min(gap / 2 + 2 * doubt, 0.75 * gap)
    line = normal.mean() + side * drift

    upper = wald_bounds(alpha, beta)[1]
    extreme = np.max(side * (score(np.array([score.least, score.most])) - line))
    variance = _long_run_variance(normal, drift, upper)
    variance = max(variance, 2 * drift * max(extreme, drift) / (_MOST_WEIGHT * upper))

    for _ in range(12):  # discount further until the test keeps α on its own baseline
        ends = (float(line - side * drift), float(line + side * drift))
        family = Gaussian(math.sqrt(variance))
        test = SPRT(Design(family, *ends, alpha, beta, (ends[0],) * 2, (ends[1],) * 2))
        quiet_samples, false_alarms = _trial(test, normal, ABNORMAL)
        if false_alarms <= alpha:
            break
        variance *= 1.3
    alarm_samples, misses = _trial(test, abnormal, NORMAL)
    return RobustTest(test.design, score, (quiet_samples, alarm_samples), (false_alarms, misses))


def _score(baseline: Array, seen: Diagnosis, theta1: float) -> Score:
    low, high = sorted((seen.mean, theta1))
    if baseline.min() < 0:
        room = max(high - low, 2 * math.sqrt(seen.variance))
        return Score(low - room, high + room, None)
    if seen.counts:
        return Score(0, max(_CAP * high, 2), max(low, 1))
    return Score(0, _CAP * high, low)


def _changed(baseline: Array, seen: Diagnosis, theta1: float) -> Array:
    """The baseline as it would look with its mean at θ¹, bursts and rhythm included."""
    if baseline.min() < 0:
        return baseline + theta1 - seen.mean
    if not seen.counts:
        return baseline * theta1 / seen.mean
    # Only the rate behind the counts scales; counting noise is drawn afresh on top of it.
    real = math.sqrt(1 - seen.mean / max(seen.variance, seen.mean))
    rates = (seen.mean + real * (baseline - seen.mean)) * theta1 / seen.mean
    return np.random.default_rng(0).poisson(np.minimum(rates, 1e18)).astype(float)


def _long_run_variance(scores: Array, drift: float, upper: float) -> float:
    """Per row, over stretches as long as a test; the test lengthens as this grows, so iterate."""
    sums = np.append(0, np.cumsum(scores - scores.mean()))
    variance, length = float(scores.var()), 0
    while length < (
        wanted := int(min(_HORIZON * upper * variance / (2 * drift**2), len(scores) / 4))
    ):
        length = wanted
        variance = max(variance, np.mean((sums[length:] - sums[:-length]) ** 2) / length)
    return variance


def _trial(test: SPRT, scores: Array, wrong: int) -> tuple[float, float]:
    """E[N] and the share of wrong verdicts, from starts all round the series joined end to end."""
    starts = np.unique(np.linspace(0, len(scores) - 1, _TRIAL_STARTS).astype(int))
    samples, verdicts = first_verdicts(test, np.resize(scores, len(scores) + 5_000), starts)
    # A watch that restarts packs more short tests into a stretch than long ones.
    share = np.average(verdicts == wrong, weights=1 / samples)
    return float(max(samples.mean(), _unfinished(test, scores, verdicts))), float(share)


def _unfinished(test: SPRT, scores: Array, verdicts: Array) -> float:
    """Wald's figure, if so many trials ran out of rows that their mean length is too short."""
    return test.design.typical_samples(float(scores.mean())) if np.mean(verdicts == 0) > 0.1 else 0
