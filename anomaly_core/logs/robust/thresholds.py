"""Thresholds: how high or low a run of scores must be before it counts as evidence of a change.

There is an upper and a lower threshold for runs of w = 2, 8 and 32 readings. For the upper ones,

    h(w) = k · q(w),

where q(2) is the 98th percentile of the baseline's scores, and q(8) and q(32) are those of its
running medians over about w readings. So a short change must be large, while a long one only has
to exceed the levels that the baseline held for as long. That allows for bursts, cycles and drift
without modelling them. The factor k ≥ 1 widens a percentile into a prediction limit. The lower
thresholds are found in the same way from the negated scores.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy  # loads `ndimage` when it is first used, which spares a plan's start-up
from scipy import special

from anomaly_core.common import Array, Values
from anomaly_core.logs.fitting.diagnostics import correlation_time
from anomaly_core.logs.robust.scores import Score

DIRECTIONS = {"both": (1, -1), "up": (1,), "down": (-1,)}
RUN_LENGTHS = (2, 8, 32)
RUN_EVIDENCE = 10.0  # the evidence from a whole run of scores at twice their threshold

_PERCENTILE = 0.98
_TRIMMED = 0.05  # the share of the baseline that is left out on each side of its extreme
_FEWEST_RUNS = 8  # a baseline must hold this many runs of a length to say anything about them
_MANY_RUNS = 250  # with this many separate runs, overlapping ones would add little but time
_LEAST_THRESHOLD = 1e-12  # a smaller relative change is a rounding error


class Thresholds(NamedTuple):
    """The thresholds of one column. The arrays have one entry for each threshold."""

    score: Score
    usual: Values  # the level that changes are compared with: the median, or the mean if that is 0
    limits: Array  # h, which is negative for a drop
    rates: Array  # r, the most evidence that one reading can add
    lifts: Array  # evidence that is added to every reading; 0 except in `known_change`


def thresholds_from_baseline(baseline: Array, tail: float, direction: str) -> Thresholds:
    """Find the thresholds that an ordinary run exceeds with a probability of about `tail` each."""
    score = Score.of(baseline)
    limits, rates = np.transpose(
        [
            (side * distances[int(side < 0)], RUN_EVIDENCE / length)
            for length, distances in _distances(score(baseline), tail)
            for side in DIRECTIONS[direction]
        ]
    )
    return Thresholds(score, score.median or float(baseline.mean()), limits, rates, 0 * rates)


def ordinary_range(scores: Array) -> Array:
    """Return how far ordinary scores reach above 0 and below 0: their trimmed 98th percentiles."""
    return np.array([_trimmed_quantile(side, _PERCENTILE) for side in (scores, -scores)])


def _distances(scores: Array, tail: float) -> Iterator[tuple[int, Array]]:
    """Yield each run length, with the distances of its upper and lower thresholds from 0."""
    reach = np.maximum(ordinary_range(scores), _LEAST_THRESHOLD)
    widening = _prediction_factor(np.clip(scores, -reach[1], reach[0]), tail)
    # A burst of two readings that the baseline shows on two occasions is ordinary, however rare.
    bursts = np.minimum(scores[1:], scores[:-1]), -np.maximum(scores[1:], scores[:-1])
    second_highest = [_trimmed_quantile(side, 1) for side in bursts]
    yield RUN_LENGTHS[0], np.maximum(widening * reach, second_highest)
    shorter = 1
    for length in RUN_LENGTHS[1:]:
        if len(scores) >= _FEWEST_RUNS * length:
            held = ordinary_range(_running_medians(scores, length + 1))
            # The range may shrink with the run's length, but no faster than for independent rows.
            reach = np.clip(held, reach * math.sqrt(shorter / length), reach)
        yield length, widening * reach
        shorter = length


def _running_medians(scores: Array, odd_length: int) -> Array:
    if (runs := len(scores) // odd_length) < _MANY_RUNS:
        return scipy.ndimage.median_filter(scores, odd_length)
    return np.sort(scores[: runs * odd_length].reshape(runs, odd_length))[:, odd_length // 2]


def _trimmed_quantile(scores: Array, quantile: float) -> float:
    """Return a quantile without the rows around the maximum, which may be an earlier incident."""
    peak, reach = int(scores.argmax()), int(_TRIMMED * len(scores))
    rest = np.concatenate([scores[: max(0, peak - reach)], scores[peak + reach + 1 :]])
    rank = int(quantile * len(rest))
    return float(np.partition(rest, rank)[rank] if rank < len(rest) else rest.max())


def _prediction_factor(scores: Array, tail: float) -> float:
    """Return k = t(1 − tail; ν) / z(0.98), where ν + 1 is the baseline's effective sample size."""
    freedom = max(len(scores) / correlation_time(scores) - 1, 2)
    normal_quantile = special.ndtri(min(max(1 - 2 / len(scores), 0.75), _PERCENTILE))
    return max(1.0, float(-special.stdtrit(freedom, tail) / normal_quantile))
