import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from anomaly_core import InputError, fit


def by_hand(values, theta0, theta1, first):
    """Wald's test at α = β = 0.01, one row at a time: (first row, last row, verdict)."""
    llr, steps = 0.0, stats.poisson.logpmf(values, theta1) - stats.poisson.logpmf(values, theta0)
    for row in range(first, len(values) + 1):
        llr += 0 if math.isnan(values[row - 1]) else steps[row - 1]
        if abs(llr) >= math.log(99):
            return first, row, "abnormal" if llr > 0 else "normal"
    return first, len(values), "undecided"


@pytest.fixture
def log(log_of):
    rng, change = np.random.default_rng(0), np.repeat([1, 1.4], 300)
    columns = {"a": rng.poisson(10 * change), "b": rng.poisson(30, 600), "c": rng.poisson(2, 600)}
    return log_of(**{k: np.where(rng.random(600) < 0.1, np.nan, v) for k, v in columns.items()})


@pytest.mark.parametrize("ratio", [1.4, 0.7])
def test_a_backtest_restarts_walds_test_and_waits_through_gaps(log, ratio):
    fitted = fit(log, baseline_rows=100, ratio=ratio, family="poisson")
    expected = []
    for c in fitted.scenario.components:
        values, row = log.values[c.name].to_numpy(), 101
        while not np.isnan(values[row - 1 :]).all():
            expected.append((c.name, *by_hand(values, c.theta0, c.theta1, row)))
            row = expected[-1][2] + 1
    assert list(fitted.backtest().decisions.itertuples(index=False, name=None)) == expected


@pytest.mark.parametrize("probes", [1, 2])
def test_a_replay_hands_the_next_component_to_the_first_free_probe(log, probes):
    fitted = fit(log, baseline_rows=100, ratio=1.4, family="poisson", probes=probes)
    free, expected = [301] * probes, []
    for name in fitted.order:
        c = fitted.scenario.components[fitted.scenario.names.index(name)]
        expected.append((name, *by_hand(log.values[name].to_numpy(), c.theta0, c.theta1, free[0])))
        free = sorted([*free[1:], expected[-1][2] + 1])
    replay = fitted.replay(301)
    assert list(replay.decisions.itertuples(index=False, name=None)) == expected
    found = replay.decisions.set_index("name").loc["a"]
    assert found["verdict"] == "abnormal"
    assert replay.run.cost == approx(fitted.scenario.components[0].cost * (found["last_row"] - 300))
    assert replay.run.cost_so_far().iloc[-1] == approx(replay.run.cost)
    assert replay.run.beliefs()["a"].iloc[-1] > 0.99


def test_a_log_that_ends_first_leaves_components_undecided(log):
    fitted = fit(log, baseline_rows=100, ratio=1.05, family="poisson")
    replay = fitted.replay(600)
    assert replay.decisions["verdict"].tolist() == ["undecided"] * 3
    assert replay.decisions["first_row"].isna().tolist() == [False, True, True]
    assert replay.run.beliefs().notna().all(axis=None)
    assert len(replay.run.events()) <= 1
    with pytest.raises(InputError, match="ends at row 600"):
        fitted.replay(601)
    with pytest.raises(InputError, match="shorten"):
        fit(log, baseline_rows=600, ratio=2).backtest()


def test_labels_score_false_alarms_windows_and_delays(log_of):
    """Each row decides at once: 100 is normal and 300 is an alarm."""
    log = log_of(a=[95, 105] * 20 + [100, 300, 100, 100, 300, 100, 100, 100])
    labels = pd.DataFrame({"a": np.isin(log.values.index, [3, 44, 45, 47])}, log.values.index)
    result = fit(log, baseline_rows=40, ratio=3, family="poisson").backtest(labels)
    assert result.totals() == {
        "decisions": 8,
        "alarms": 2,
        "label_free": 5,
        "false_alarms": 1,
        "windows": 2,
        "windows_found": 1,
        "false_alarm_rate": 0.2,
        "median_delay": 1,
    }
    assert result.windows[["first_row", "last_row"]].to_numpy().tolist() == [[44, 45], [47, 47]]


@pytest.mark.parametrize("rate", [0.05, 2, 50, 5_000])
def test_auto_is_as_quick_as_the_poisson_sprt_on_poisson_data(log_of, rate):
    rng = np.random.default_rng(1)
    log = log_of(**{f"c{k}": rng.poisson(rate, 900) for k in range(50)})
    auto, poisson = (
        fit(log, baseline_rows=450, ratio=3, family=family).backtest().totals()["decisions"]
        for family in ("auto", "poisson")
    )
    assert auto == approx(poisson, rel=0.1)


@pytest.mark.parametrize("ratio", [3, 1 / 3])
@pytest.mark.parametrize("scale", [1, 1 / 60])
def test_the_robust_test_keeps_alpha_on_bursts_and_finds_a_lasting_change(
    log_of, bursty, ratio, scale
):
    series = {
        f"c{k}": np.append(bursty(k, 6_000), bursty(100 + k, 400, 50 * ratio)) for k in range(12)
    }
    log = log_of(**{name: scale * values for name, values in series.items()})
    labels = log.values.apply(lambda column: column.index > 6_000)
    robust, plain = (
        fit(log, baseline_rows=2_000, ratio=ratio, family=family).backtest(labels).totals()
        for family in ("auto", "poisson" if scale == 1 else "plain")
    )
    assert robust["false_alarm_rate"] <= 0.02 < plain["false_alarm_rate"]
    assert robust["windows_found"] == 12
    assert robust["median_delay"] < 100


def test_one_spike_cannot_raise_a_robust_alarm(log_of, bursty):
    values = bursty(0, 2_100)
    values[2_000:] = [1e9, *[40] * 99]
    decisions = fit(log_of(a=values), baseline_rows=2_000, ratio=3).backtest().decisions
    assert "abnormal" not in decisions["verdict"].tolist()
