"""Which columns deserve a first look. This is an aid to the eye, and no test."""

import numpy as np

from anomaly_core.logs.baseline import present
from anomaly_core.reading import Log


def rank_columns(log: Log) -> list[str]:
    """The names, from the column that strays furthest from its median for two readings on end.

    As in the rank of suspects, a tenth of the level joins the spread, so that a flicker in a flat
    series does not lead.
    """

    def unrest(name: str) -> float:
        values = present(log.values[name].to_numpy(float))
        if len(values) < 2:
            return 0
        level = np.median(values)
        away = np.abs(values - level)
        spread = np.median(away) + abs(level) / 10 or away.mean()
        return float(np.minimum(away[1:], away[:-1]).max() / spread) if spread else 0

    return sorted(log.values, key=unrest, reverse=True)
