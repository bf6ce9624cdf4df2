"""The targets on the public logs that docs/real-logs.md reports."""

import numpy as np
import pandas as pd
import pytest

import anomaly_core as lab
from anomaly_core import fit, locate, read_labels, read_log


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


@pytest.fixture(scope="module")
def boutique(real_data):
    return read_log(real_data / "boutique.csv")


@pytest.mark.parametrize(("probes", "least"), [(10, 14), (3, 11)])
def test_the_service_with_the_cpu_fault_is_named_first(boutique, real_data, probes, least):
    faults = pd.read_csv(real_data / "boutique_faults.csv").query("fault.str.startswith('cpu')")
    named = [
        locate(boutique, since=row, until=row + 5, baseline_rows=840, probes=probes)
        .ranking["name"][:1]
        .tolist()
        == [service]
        for row, service in zip(faults["first_row"], faults["service"], strict=True)
    ]
    assert len(named) == 15
    assert sum(named) >= least


@pytest.mark.parametrize("rows", [6, 60])
def test_nobody_is_accused_in_the_quiet_rows(boutique, rows):
    starts = range(121, 841 - rows, 30)
    accused = sum(len(locate(boutique, since=r, until=r + rows - 1).suspects) for r in starts)
    assert accused == 0


def test_a_watch_with_no_ratio_finds_the_long_windows_with_few_other_alarms(real_data):
    """Scored here from the alarms alone, and the backtest's own score must agree."""
    delays, others, unlabelled = {}, 0, 0
    for file in ("slammer", "tweets", "purchases", "ingress"):
        log = read_log(real_data / f"{file}.csv")
        labels = read_labels(real_data / f"{file}_labels.csv", log)
        baseline = int(0.3 * len(log.values))
        result = lab.backtest(log, baseline_rows=baseline, labels=labels)
        own = 0
        for name, marked in labels.astype(bool).items():
            rows = result.alarms.loc[result.alarms["name"] == name, "row"].to_numpy()
            explained = np.zeros(len(rows), bool)
            for _, window in marked[marked].groupby((~marked).cumsum()):
                first, last = window.index[[0, -1]]
                explained |= (inside := (first <= rows) & (rows <= last + 10))
                if first > baseline and len(window) >= 10:
                    delays[name, first] = min(rows[inside] - first, default=None)
            own += (~explained).sum()
            unlabelled += (log.values[name].notna() & ~marked).iloc[baseline:].sum()
        assert result.totals()["false_alarms"] == own
        others += own
    assert len(delays) == 27
    assert sum(delay is not None for delay in delays.values()) >= 21
    assert 1_000 * others / unlabelled <= 0.17
    assert max(delays[peer, 3_211] for peer in ("AS513", "AS559", "AS6893")) <= 10
    assert delays["ingress-01", 8_518] <= 10  # an outage


def test_the_watch_raises_an_alarm_on_the_cpu_faults(boutique, real_data):
    faults = pd.read_csv(real_data / "boutique_faults.csv").query("fault.str.startswith('cpu')")
    rises = lab.backtest(boutique, baseline_rows=840).alarms.query("direction == 'up'")
    seen = [
        rises.loc[rises["name"] == service, "row"].between(row - 1, row + 6).any()
        for row, service in zip(faults["first_row"], faults["service"], strict=True)
    ]
    assert sum(seen) >= 13


def test_the_answer_stays_with_the_incident_that_was_asked_about(boutique):
    found = locate(boutique, since="2022-08-23 12:02")
    assert found.ranking["name"][0] == found.suspects["name"][0] == "frontend"
    assert (found.suspects["time"] < "2022-08-23 12:45").all()
    assert found.probe_budget().drop(columns="probes").max(axis=None) <= 30
