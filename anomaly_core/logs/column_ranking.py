"""Choosing which columns of a log to chart first. This is not a statistical test."""

import numpy as np

from anomaly_core.logs.baseline import present
from anomaly_core.reading import Log


def rank_columns(log: Log) -> list[str]:
    """Return the names, starting with the column that strays furthest from its median.

    The distance must last for two readings. It is measured against the median absolute deviation
    plus a tenth of the level, so that a flicker in a flat series does not come first.
    """

    def distance(name: str) -> float:
        values = present(log.values[name].to_numpy(float))
        if len(values) < 2:
            return 0
        level = np.median(values)
        away = np.abs(values - level)
        spread = np.median(away) + abs(level) / 10 or away.mean()
        return float(np.minimum(away[1:], away[:-1]).max() / spread) if spread else 0

    return sorted(log.values, key=distance, reverse=True)
