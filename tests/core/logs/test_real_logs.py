"""The targets on the public logs that docs/real-logs.md reports."""

import pytest

from anomaly_core import fit, read_labels, read_log


@pytest.fixture(scope="module")
def backtest(real_data):
    def run(name, family):
        log = read_log(real_data / f"{name}.csv")
        fitted = fit(log, baseline_rows=int(0.3 * len(log.values)), ratio=3, family=family)
        return fitted.backtest(read_labels(real_data / f"{name}_labels.csv", log))

    return run


@pytest.mark.parametrize("family", ["auto", "poisson"])
def test_a_search_during_the_slammer_worm_finds_all_three_peers(real_data, family):
    fitted = fit(read_log(real_data / "slammer.csv"), baseline_rows=2_160, ratio=3, family=family)
    assert fitted.replay(3_230).decisions["verdict"].tolist() == ["abnormal"] * 3


def test_the_poisson_test_matches_an_earlier_independent_trial(backtest):
    result = backtest("slammer", "poisson")
    assert result.totals()["false_alarm_rate"] == pytest.approx(0.062, abs=5e-4)
    assert result.windows["delay"].tolist() == [1, 0, 1]


def test_auto_flags_each_peer_within_45_minutes_with_few_false_alarms(backtest):
    result = backtest("slammer", "auto")
    totals = result.totals()
    assert totals["label_free"] >= 100
    assert totals["false_alarm_rate"] <= 0.02
    assert totals["windows_found"] == 3
    assert result.windows["delay"].max() <= 45


@pytest.mark.parametrize(("name", "windows"), [("tweets", 8), ("purchases", 2)])
def test_auto_keeps_false_alarms_under_two_percent(backtest, name, windows):
    totals = backtest(name, "auto").totals()
    assert totals["false_alarm_rate"] <= 0.02
    assert totals["windows_found"] >= windows
