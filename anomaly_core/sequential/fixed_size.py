"""Tests with a fixed sample size, which are the yardstick for the sequential ones."""

import math
from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from anomaly_core.sequential.design import Design
from anomaly_core.sequential.exact.lattice import reach


class FixedSizeTest(NamedTuple):
    """A Neyman–Pearson test. With counts it is randomised at the threshold, to use all of α."""

    design: Design
    samples: int
    thresholds: tuple[float, float]
    toss: float  # the chance of using the second threshold

    def verdicts(self, theta: float) -> tuple[float, float]:
        """Return P(abnormal) and P(normal) at this true θ."""
        tails = self.design.family.tails(np.array(self.thresholds), theta, self.samples)
        below, above = (float(tail @ [1 - self.toss, self.toss]) for tail in tails)
        return (above, below) if self.design.rising else (below, above)


def fixed_size_test(design: Design, false_alarm: float, miss: float) -> FixedSizeTest:
    """Return the fixed-size test with the fewest readings that has these error rates."""

    def suffices(samples: int) -> bool:
        test = _with_size(design, samples, false_alarm)
        return test.verdicts(design.theta1)[1] <= miss * (1 + 1e-6)

    enough = next((2**i for i in range(40) if suffices(2**i)), 2**40)
    sizes = range(enough // 2 + 1, enough)
    return _with_size(design, sizes.start + bisect_left(sizes, True, key=suffices), false_alarm)


def threshold_within_limits(design: Design) -> float | None:
    """Return an LLR threshold that keeps both α and β after exactly `max_samples` readings.

    Return None if there is none. By the Neyman–Pearson lemma, no capped test then keeps both.
    """
    assert design.max_samples is not None
    n, thresholds = design.max_samples, np.linspace(-40, 40, 16_001)
    totals, family = design.total_at(thresholds, n), design.family
    false_alarms = family.tails(totals, design.theta0, n)[design.rising]
    misses = family.tails(totals, design.theta1, n)[not design.rising]
    worst = np.maximum(np.maximum(false_alarms / design.alpha, misses / design.beta), 1e-3)
    if worst.min() >= 1:
        return None
    best = thresholds[worst == worst.min()]
    return float(np.clip(math.log(design.beta / design.alpha) / 2, *np.quantile(best, [0.4, 0.6])))


def _with_size(design: Design, samples: int, false_alarm: float) -> FixedSizeTest:
    family, theta = design.family, design.theta0
    stray = reach(family, theta, samples)
    ends = (samples * theta - stray, samples * theta + stray)
    for _ in range(8):  # each round narrows the threshold 64-fold
        grid = np.linspace(*ends, 65)
        alarms = family.tails(grid, theta, samples)[design.rising]
        before = alarms > false_alarm if design.rising else alarms <= false_alarm
        at = int(np.clip(before.sum(), 1, 64))
        ends, (first, second) = (grid[at - 1], grid[at]), alarms[at - 1 : at + 1]
    toss = (false_alarm - first) / (second - first) if second != first else 0.0
    return FixedSizeTest(design, samples, ends, min(1.0, max(0.0, toss)))
