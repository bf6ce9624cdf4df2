import numpy as np
import pandas as pd
import pytest

from anomaly_core import InputError, ReadOptions, locate, read_log

RATES = np.random.default_rng(0).poisson(200, 80).astype(float)
TIMES = pd.date_range("2026-03-13", periods=80, freq="min")


def read(options=None, **columns):
    return read_log(pd.DataFrame(columns, TIMES), ReadOptions(**options or {}))


def test_a_total_is_known_by_its_values_and_read_as_its_increase():
    log = read(bytes_sent=5e6 + RATES.cumsum(), load=RATES)
    assert log.totals == ("bytes_sent",)
    assert log.values["bytes_sent"].tolist()[1:] == log.values["load"].tolist()[1:]
    assert "1 running total" in log.notices[0]


def test_a_reset_is_missing_and_a_gap_is_spread_over_its_steps():
    total = 5e6 + RATES.cumsum()
    total[50:] -= total[49]
    total[20:22] = np.nan
    table = pd.DataFrame({"sent": total}, TIMES).drop(TIMES[60:63])
    increases = read_log(table).values["sent"].to_numpy()
    assert np.flatnonzero(np.isnan(increases)).tolist() == [0, 20, 21, 50]
    assert increases[[22, 60]] == pytest.approx([RATES[20:23].mean(), RATES[60:64].mean()])


@pytest.mark.parametrize(("factor", "direction"), [(0, "down"), (3, "up")])
def test_a_stalled_or_tripled_total_is_found_and_a_steady_one_is_not(factor, direction):
    changed = RATES * np.where(np.arange(80) < 50, 1, factor)
    log = read(odd=changed.cumsum(), steady=RATES[::-1].cumsum(), uptime=60.0 * np.arange(80) + 900)
    assert locate(log, since=51).suspects[["name", "direction"]].to_numpy().tolist() == [
        ["odd", direction]
    ]


@pytest.mark.parametrize(
    "level",
    [
        np.repeat([2, 3, 5, 9], 20),
        500 + 10 * (np.arange(80) % 30),
        np.arange(80) + 5 * np.sin(np.arange(80)),
        np.zeros(80),
    ],
    ids=["steps", "sawtooth", "trend", "constant"],
)
def test_a_level_is_left_alone(level):
    assert read(memory=level).totals == ()


def test_the_user_can_overrule_it_for_any_column():
    columns = {"a": RATES.cumsum(), "b": np.repeat([2, 3, 5, 9], 20)}
    assert read({"totals": "b", "not_totals": "A"}, **columns).totals == ("b",)
    assert read({"not_totals": "all"}, **columns).values["a"].tolist() == RATES.cumsum().tolist()
    with pytest.raises(InputError, match='no component "c"'):
        read({"totals": "c"}, **columns)
