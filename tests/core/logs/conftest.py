import numpy as np
import pandas as pd
import pytest

from anomaly_core.reading import Log


@pytest.fixture(scope="session")
def log_of():
    def build(**columns):
        values = pd.DataFrame(columns, dtype=float)
        return Log(values.set_axis(pd.RangeIndex(1, len(values) + 1)), None, (), "")

    return build


@pytest.fixture(scope="session")
def bursty():
    """Counts whose log-rate is an AR(1) series: over-dispersed and correlated."""

    def draw(seed, rows, mean=50, memory=0.8):
        rng, level = np.random.default_rng(seed), np.zeros(rows)
        for t, shock in enumerate(rng.normal(0, 0.7 * np.sqrt(1 - memory**2), rows)):
            level[t] = memory * level[t - 1] + shock
        return rng.poisson(mean * np.exp(level - 0.7**2 / 2)).astype(float)

    return draw
