"""Where ordinary ends: the lines that a run of rows must pass, read off a baseline.

A short run must go far beyond the baseline's spread. A long one need only pass the levels that the
baseline held for as long, which allows for bursts, cycles and drift without modelling any of them.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np
import scipy  # loads `ndimage` when it is first used, which spares a plan's start-up
from scipy import special

from anomaly_core.common import Array
from anomaly_core.logs.fitting.diagnostics import correlation_time

DIRECTIONS = {"both": (1, -1), "up": (1,), "down": (-1,)}
RUNS = (2, 8, 32)  # rows: a change is looked for at three speeds, and so at three sizes
RUN_EVIDENCE = 10.0  # what such a run adds to its sum, if it lies twice as far out as the line

MOST_BACK = 3  # a row on the wrong side takes back at most so many rows' worth
_EDGE = 0.98  # the quantile that stands for the edge of the ordinary
_OCCASION = 0.05  # of the baseline, on each side of its most extreme row
_FEWEST_RUNS = 8  # a baseline says nothing of runs that it holds fewer times than this
_MANY_RUNS = 250  # with so many separate runs, overlapping ones add little but time
_ROUNDING = 1e-12  # a relative change that is not one


class Score(NamedTuple):
    """A reading's distance from the baseline's median, as a share of that median.

    Where readings cannot be negative a drop counts by its logarithm, or else an outage would be no
    further out than a doubling, and a wide spread would hide it.
    """

    median: float
    unit: float  # the readings' resolution; it keeps the score of 0, and any score from 0, finite
    has_floor: bool

    @classmethod
    def of(cls, baseline: Array) -> Self:
        median = float(np.median(baseline))
        others = np.abs(baseline[baseline != median] - median)
        finest = max(others.min(), 1e-15 * others.max(), 1e-100) if len(others) else 0.0
        unit = max(finest, 1e-6 * abs(median)) or 1.0
        return cls(median, float(unit), bool(baseline.min() >= 0))

    def __call__(self, readings: Array) -> Array:
        scale = abs(self.median) + self.unit
        share = (readings - self.median) / scale
        if not self.has_floor:
            return share
        drop = np.minimum(np.maximum(share, -self.median / scale), 0)
        return share - drop + np.log1p(drop)


class Thresholds(NamedTuple):
    """One entry for each of a test's sums. `limits` are scores, so below 0 for a drop."""

    score: Score
    usual: float  # the level that a change is quoted against
    limits: Array
    rates: Array  # the most that one row adds
    lifts: Array  # added to every step


def thresholds_from_baseline(baseline: Array, tail: float, direction: str) -> Thresholds:
    """`tail` is the chance allowed for an ordinary run to lie beyond any one line."""
    score = Score.of(baseline)
    limits, rates = np.transpose(
        [
            (side * edges[int(side < 0)], RUN_EVIDENCE / rows)
            for rows, edges in _edges(score(baseline), tail)
            for side in DIRECTIONS[direction]
        ]
    )
    return Thresholds(score, score.median or float(baseline.mean()), limits, rates, 0 * rates)


def _edges(scores: Array, tail: float) -> Iterator[tuple[int, Array]]:
    """For each length of run, how far out its lines lie: up, and down."""
    edges = np.maximum(_extremes(scores, _EDGE), _ROUNDING)
    widening = _widening(np.clip(scores, -edges[1], edges[0]), tail)
    # A burst that the baseline shows twice is a habit, however rare.
    pairs = np.minimum(scores[1:], scores[:-1]), -np.maximum(scores[1:], scores[:-1])
    yield RUNS[0], np.maximum(widening * edges, [_high(side, 1) for side in pairs])
    shorter = 1
    for rows in RUNS[1:]:
        if len(scores) >= _FEWEST_RUNS * rows:
            held = _extremes(_levels(scores, rows + 1), _EDGE)
            # No level is taken for steadier than that of independent rows.
            edges = np.clip(held, edges * math.sqrt(shorter / rows), edges)
        yield rows, widening * edges
        shorter = rows


def _levels(scores: Array, rows: int) -> Array:
    """The median of each run of an odd number of rows."""
    if (runs := len(scores) // rows) < _MANY_RUNS:
        return scipy.ndimage.median_filter(scores, rows)
    return np.sort(scores[: runs * rows].reshape(runs, rows))[:, rows // 2]


def _extremes(scores: Array, quantile: float) -> Array:
    return np.array([_high(scores, quantile), _high(-scores, quantile)])


def _high(scores: Array, quantile: float) -> float:
    """Without the most extreme occasion, which may be an earlier incident or this one's start."""
    peak, reach = int(scores.argmax()), int(_OCCASION * len(scores))
    rest = np.concatenate([scores[: max(0, peak - reach)], scores[peak + reach + 1 :]])
    rank = min(int(quantile * len(rest)), len(rest) - 1)
    return float(np.partition(rest, rank)[rank])


def _widening(scores: Array, tail: float) -> float:
    """From the baseline's edge to a prediction limit, by Student's t on its independent rows."""
    freedom = max(len(scores) / correlation_time(scores) - 1, 2)
    edge = special.ndtri(np.clip(1 - 2 / len(scores), 0.75, _EDGE))
    return max(1.0, float(-special.stdtrit(freedom, tail) / edge))
