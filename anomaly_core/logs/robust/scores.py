"""Scores: readings measured as relative distances from the baseline's median."""

from typing import NamedTuple, Self

import numpy as np

from anomaly_core.common import Array, Values


class Score(NamedTuple):
    """The function that turns a reading x into a score s(x).

    With m the baseline's median and u the resolution of its readings,

        s(x) = (x − m) / (|m| + u),

    so a doubling scores about 1. If the baseline has no negative value, a drop scores

        s(x) = log((x + u) / (m + u))

    instead. Otherwise an outage could never score below −1, and a wide spread would hide it.
    The fields may be arrays, with one entry for each of several columns.
    """

    median: Values
    resolution: Values  # keeps the score finite when x or m is 0
    is_nonnegative: Values

    @classmethod
    def of(cls, baseline: Array) -> Self:
        """Fit the score to a baseline. The resolution is the least distance from the median."""
        ordered = np.sort(baseline)  # several times quicker than the partition in `np.median`
        median = float(ordered[(len(ordered) - 1) // 2] + ordered[len(ordered) // 2]) / 2
        others = np.abs(ordered[ordered != median] - median)
        finest = max(others.min(), 1e-15 * others.max(), 1e-100) if len(others) else 0.0
        resolution = max(finest, 1e-6 * abs(median)) or 1.0
        return cls(median, float(resolution), bool(ordered[0] >= 0))

    def relative(self, readings: Values) -> Array:
        """Return (x − m) / (|m| + u) for each reading x, for drops as well as for rises."""
        return (readings - self.median) / (abs(self.median) + self.resolution)

    def __call__(self, readings: Values) -> Array:
        """Return the score of each reading."""
        relative = self.relative(readings)
        drop = np.minimum(np.maximum(relative, self.relative(0)), 0) * self.is_nonnegative
        return relative - drop + np.log1p(drop)
