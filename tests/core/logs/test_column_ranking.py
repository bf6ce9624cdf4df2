import numpy as np
import pandas as pd

from anomaly_core import read_log
from anomaly_core.logs import rank_columns


def test_a_fault_or_an_outage_comes_before_noise_a_spike_and_a_flicker():
    rng = np.random.default_rng(0)
    names = ["noisy", "spike", "flicker", "zero", "outage", "fault"]
    table = pd.DataFrame(rng.normal(100, 5, (500, 6)), columns=names)
    table["noisy"] = rng.normal(100, 40, 500)
    table["flicker"], table["zero"] = 1e9, 0
    table.loc[50, "spike"] = 1e4
    table.loc[50:55, "flicker"] += 3
    table.loc[200:260, "outage"] = 0
    table.loc[300:302, "fault"] = [400, np.nan, 400]
    order = rank_columns(read_log(table.to_csv(index=False).encode()))
    assert order[:2] == ["fault", "outage"]
    assert sorted(order) == sorted(names)
