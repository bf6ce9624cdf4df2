"""The size of a change, by which `locate` ranks columns and sets the smallest one that matters.

A column's spread in one direction is

    spread = d / 2.05 + 0.02·|m|,

where m is the baseline's median and d is the distance from m to its 98th percentile in that
direction. For Gaussian readings this is their standard deviation plus 2% of their level. The second
term keeps a tiny change in a very steady column from looking large.

The size of a change is the largest distance from m, in spreads, that two readings in a row reach.
"""

from typing import NamedTuple

import numpy as np

from anomaly_core.common import Array
from anomaly_core.logs.robust.thresholds import Thresholds, ordinary_range

_SMALLEST_SIZE = 3  # in spreads: the smallest change that matters, unless the user sets it
_Z98, _LEVEL_SHARE = 2.05, 0.02
_LONE_SHARE = 0.05  # of its distance, for a reading that the next one does not confirm


class Spread(NamedTuple):
    """A column's spread upwards and downwards, as shares of its level."""

    up: float
    down: float
    has_scale: bool  # False if the baseline is nearly always 0


class Size(NamedTuple):
    """The largest change in some readings."""

    spreads: float
    direction: str
    level: float


def spread_of(baseline: Array, thresholds: Thresholds) -> Spread:
    """Measure the spread of a column's baseline."""
    score = thresholds.score
    reach = np.maximum(ordinary_range(score.relative(baseline)), 0)
    up, down = (reach / _Z98 + _LEVEL_SHARE).tolist()
    return Spread(up, down, bool(score.median or reach.any()))


def with_smallest_change(thresholds: Thresholds, spread: Spread, share: float | None) -> Thresholds:
    """Move the thresholds out to the smallest change that matters.

    That is `share` of the usual level, or three spreads if `share` is None. A drop is then measured
    on the logarithmic scale of the scores, so that an outage counts however wide the spread is.
    """
    if share is None:
        up, down = _SMALLEST_SIZE * spread.up, -_SMALLEST_SIZE * spread.down
    else:
        score, change = thresholds.score, share * abs(thresholds.usual)
        up, down = score(score.median + np.array([change, -change]))
    limits = thresholds.limits
    moved = np.where(limits > 0, np.maximum(limits, up), np.minimum(limits, down))
    return thresholds._replace(limits=moved)


def size_of(readings: Array, thresholds: Thresholds, spread: Spread) -> Size:
    """Return the largest change in these readings, in the directions that are searched.

    A column that was always 0 has no scale, so any change in it counts as three spreads.
    """
    relative, sizes = thresholds.score.relative(readings), []
    for side in sorted(set(np.sign(thresholds.limits)), reverse=True):
        distances = side * relative / (spread.up if side > 0 else spread.down)
        if not spread.has_scale:
            distances = _SMALLEST_SIZE * np.sign(distances)
        held = np.minimum(distances, np.append(distances[1:], 0))
        counted = np.maximum(np.maximum(held, _LONE_SHARE * distances), 0)
        at = int(counted.argmax())
        sizes.append(Size(float(counted[at]), "up" if side > 0 else "down", float(readings[at])))
    return max(sizes, key=lambda size: size.spreads)
