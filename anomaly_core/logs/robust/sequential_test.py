"""The robust test: has a component left its baseline, either way and by whatever amount?

It keeps a sum of bounded steps for each of its `Lines`, and takes the sums for likelihood ratios.
Their average, over the lines and over the row at which the change may have begun, is held against
1/α and β. docs/real-logs.md has the reasons and the limits.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from anomaly_core.common import Array, Method, cached_property
from anomaly_core.families import Gaussian
from anomaly_core.logs.robust.thresholds import MOST_BACK, RUN_EVIDENCE, RUNS, Thresholds
from anomaly_core.sequential import Design, OperatingCharacteristic, SequentialTest, StatisticPath

USUAL_SLACK = 30  # readings within which a change may begin, where nothing says otherwise

_ONE_ROW = 0.85  # of the way to a verdict, at most
_SIZE_FLOOR = 0.1  # added to a spread, so that a flicker in a flat series is not the largest change


class ChangeEstimate(NamedTuple):
    """What an alarm was about."""

    direction: str
    onset: int  # the position, among the test's readings, at which it most likely began
    level: float  # the median reading from there on
    usual: float
    size: float  # in units of the baseline's spread that way

    @property
    def ratio(self) -> float:
        return self.level / self.usual if self.usual else math.copysign(math.inf, self.level)


class RobustTest(SequentialTest):
    """Half of its prior has the change under way at the first reading, and half has it begin at
    any of the `slack` readings after that. With no slack, it is under way."""

    label = "Robust test"

    def __init__(self, lines: Thresholds, alpha: float, beta: float, slack: int = 0) -> None:
        # In units of its line, a score is 0 when normal and 2 when plainly abnormal.
        super().__init__(Design(Gaussian(1.0), 0.0, 2.0, alpha, beta, (0.0, 0.0), (2.0, 2.0)))
        self._lines, self._slack = lines, slack
        self.memory = len(lines.limits)  # type: ignore[misc]
        first_weight = (0.5 if slack else 1) / len(set(np.sign(lines.limits)))
        largest = _ONE_ROW * math.log(1 / (alpha * first_weight))
        # A step is rate·(score/limit − 1) + lift, within bounds.
        limits, rates, lifts = lines.limits[:, None], lines.rates[:, None], lines.lifts[:, None]
        self._slopes, self._offsets = rates / limits, lifts - rates
        self._least = np.clip(lifts - MOST_BACK * rates, -largest, largest)
        self._most = np.clip(lifts + rates, -largest, largest)
        self._begins, self._to_come = _prior(slack)

    def scan(self, observations: Array, n: Array, carried: Array) -> tuple[Array, Array]:
        ratios, odds = self._follow(observations, n, carried)
        alarm, clear = odds >= 1 / self.design.alpha, odds <= self.design.beta
        return np.subtract(alarm, clear, dtype=int), ratios[-1]

    def change(self, readings: Array) -> ChangeEstimate:
        """From the readings of a test that ended in an alarm."""
        column, n = readings[:, None], np.arange(1, len(readings) + 1)
        ratios, _ = self._follow(column, n[:, None], np.zeros((self.memory, 1)))
        leader = int(ratios[-1].argmax())
        to_come = np.cumsum(self._steps(column)[::-1, leader, 0])[::-1]
        prior = self._begins.take(n, mode="clip")
        onset = int((np.log(prior[prior > 0]) + to_come[prior > 0]).argmax())
        level, side = np.median(readings[onset:]), np.sign(self._lines.limits[leader])
        size = side * self._lines.score(level) / ((side * self._lines.limits).max() + _SIZE_FLOOR)
        direction = "up" if side > 0 else "down"
        return ChangeEstimate(direction, onset, float(level), self._lines.usual, float(size))

    def _steps(self, observations: Array) -> Array:
        """Steps × sums × runs."""
        steps = self._lines.score(observations)[:, None] * self._slopes + self._offsets
        return np.minimum(np.maximum(steps, self._least), self._most)

    def _follow(self, observations: Array, n: Array, carried: Array) -> tuple[Array, Array]:
        """After each reading: each sum's likelihood ratio, and the Bayes factor of them all."""
        ratios = np.exp(self._steps(observations))
        with np.errstate(over="ignore"):  # only long past a verdict
            for ratio, begins in zip(ratios, self._begins.take(n, mode="clip"), strict=True):
                ratio *= carried + begins
                carried = ratio
            return ratios, np.add.reduce(ratios, 1) / self.memory + self._to_come.take(
                n, mode="clip"
            )

    def current_llr(self, carried: Array, n: int) -> float:
        return math.log(
            np.add.reduce(carried, None) / self.memory + self._to_come[min(n, self._slack + 1)]
        )

    def log_bayes_factors(self, observations: Array) -> Array:
        n = np.arange(1, len(observations) + 1)[:, None]
        return np.log(self._follow(observations[:, None], n, np.zeros((self.memory, 1)))[1][:, 0])

    def statistic_path(self, observations: Array) -> StatisticPath:
        level = np.ones(len(observations))
        lower, upper = self._textbook_bounds()
        return StatisticPath(self.log_bayes_factors(observations), lower * level, upper * level)

    @property
    def llr_drifts(self) -> tuple[float, float]:
        (lower, upper), (normal, abnormal) = self._textbook_bounds(), self.textbook_sample_sizes
        return lower / normal, upper / abnormal

    @cached_property
    def textbook_sample_sizes(self) -> list[float]:
        """Nominal lengths: at the baseline's median, and twice as far out as the furthest line."""
        lower, upper = self._textbook_bounds()
        return [self._slack - lower / self._lines.rates.min(), 1 + upper / self._most.max()]

    @cached_property
    def characteristics(self) -> tuple[OperatingCharacteristic, OperatingCharacteristic]:
        alarms = self.design.alpha, 1 - self.design.beta
        normal, abnormal = (
            OperatingCharacteristic(
                np.array([samples]), np.ones(1), alarm, 1 - alarm, Method.ESTIMATE
            )
            for samples, alarm in zip(self.textbook_sample_sizes, alarms, strict=True)
        )
        return normal, abnormal


@lru_cache(maxsize=16)
def _prior(slack: int) -> tuple[Array, Array]:
    """By reading, from 0: the chance that the change begins there, and that it is still to come."""
    begins = np.array([0, 0.5, *[0.5 / slack] * slack, 0] if slack else [0, 1.0, 0])
    return begins, np.append(np.cumsum(begins[:0:-1])[::-1], 0)


def rows_to_clear(beta: float) -> int:
    """How many ordinary readings, past its slack, clear a component of any change."""
    return math.ceil(-math.log(beta) * RUNS[-1] / RUN_EVIDENCE)
