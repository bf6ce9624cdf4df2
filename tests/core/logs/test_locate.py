import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from anomaly_core import InputError, locate
from anomaly_core.logs.locating.groups import split_names
from anomaly_core.logs.robust.sequential_test import RobustTest
from anomaly_core.logs.robust.thresholds import thresholds_from_baseline


@pytest.fixture
def incident(log_of):
    """From row 301, c falls to a tenth and f rises by half."""
    values = np.random.default_rng(0).normal(100, 4, (400, 8))
    values[300:, 2] *= 0.1
    values[300:, 5] *= 1.5
    log = log_of(**dict(zip("abcdefgh", values.T, strict=True)))
    return replace(log, times=pd.date_range("2025-03-04", periods=400, freq="5min"))


def test_the_answer_says_who_which_way_how_much_and_when(incident):
    found = locate(incident, since=301)
    assert found.answer == (
        "c went down by 90%. That was known at 2025-03-05 01:05, 2 rows into the search."
    )
    assert found.suspects[["name", "direction", "row"]].to_numpy().tolist() == [
        ["c", "down", 302],
        ["f", "up", 302],
    ]
    assert found.suspects["change"].tolist() == approx([0.1, 1.5], rel=0.05)
    assert (found.cleared, found.undecided) == (list("abdegh"), [])
    assert repr(found) == f"<LocateResult: {found.answer}>"
    assert locate(incident, since=301, direction="up").suspects["name"].tolist() == ["f"]


def test_nobody_changed_is_an_answer(incident):
    assert locate(incident, since=201, until=300).answer.startswith("Nobody changed from")
    assert (
        locate(incident, since=201, until=203).answer.count(
            "8 of 8 remain undecided. Not sure, but"
        )
        == 1
    )


@pytest.mark.parametrize(
    "window", [{"since": 275}, {"since": 312}, {"since": 150, "until": 340}], ids=str
)
@pytest.mark.parametrize("probes", [8, 2])
def test_since_may_be_early_or_late(incident, window, probes):
    suspects = locate(incident, probes=probes, **window).suspects
    assert suspects["name"].tolist() == ["c", "f"]
    assert suspects["change"].tolist() == approx([0.1, 1.5], rel=0.1)


def test_only_the_probed_cells_are_read(incident):
    found = locate(incident, since=301, probes=2)
    events = found.run.events()
    assert events.groupby("time").size().max() == 2
    values = incident.values.copy()
    values.loc[301:] = 1e6
    for row, name in zip(events["time"] + 300, events["name"], strict=True):
        values.loc[row, name] = incident.values.loc[row, name]
    again = locate(replace(incident, values=values), since=301, probes=2)
    pd.testing.assert_frame_equal(again.suspects, found.suspects)
    pd.testing.assert_frame_equal(again.decisions, found.decisions)


def test_a_silent_component_is_named_and_does_not_hold_the_only_probe(incident):
    incident.values.loc[301:, "a"] = np.nan
    found = locate(incident, since=301, until=400, probes=1)
    assert found.suspects["name"].tolist() == ["c", "f"]
    assert (found.unread, "a" in found.undecided) == (["a"], True)
    assert "No readings came from a" in found.notices[0]


@pytest.mark.parametrize(("scale", "shift"), [(1e-9, 0), (1e9, 0), (1, 1e9), (1, -500), (-1, 0)])
def test_units_do_not_matter(incident, scale, shift):
    log = replace(incident, values=scale * incident.values + shift)
    found = locate(log, since=301, min_change=0)
    assert found.suspects[["name", "row"]].to_numpy().tolist() == [["c", 302], ["f", 302]]
    assert found.suspects["direction"][0] == ("down" if scale > 0 else "up")


@pytest.mark.parametrize(
    ("before", "after", "said"),
    [
        (0, 7, "up from 0 to 7"),
        (0, -2, "down from 0 to -2"),
        (1, 0, "down from 1 to 0"),
        (2.5, 10, "up to 4 times its usual level"),
        (1e9, 1e9 + 40, "up from 1,000,000,000 to 1,000,000,040"),
    ],
)
def test_a_constant_that_moves_has_changed(log_of, before, after, said):
    log = log_of(a=[before] * 50 + [after] * 50, flat=[before] * 100)
    found = locate(log, since=51, min_change=0)
    assert found.answer.startswith(f"a went {said}.")
    assert found.cleared == ["flat"]


def test_a_small_lasting_change_is_found_and_one_spike_is_not(log_of):
    small, spiked = np.random.default_rng(1).normal(size=(2, 1_200))
    small[1_000:] += 1.2
    spiked[1_000] = 1e9
    found = locate(log_of(small=small, spiked=spiked), since=1_001, until=1_200, min_change=0)
    assert (found.suspects["name"].tolist(), found.cleared) == (["small"], ["spiked"])


def test_nobody_in_a_large_quiet_table_is_accused(log_of, bursty):
    rng = np.random.default_rng(2)
    kinds = [
        lambda k: rng.standard_t(2, 1_100),
        lambda k: rng.poisson(0.05, 1_100),
        lambda k: rng.poisson(100 * (1.2 + np.sin((np.arange(1_100) + 9 * k) / 40))),
        lambda k: bursty(k, 1_100),
    ]
    log = log_of(**{f"c{k}": kinds[k % 4](k) for k in range(400)})
    assert locate(log, since=1_001).suspects.empty


def test_the_statistic_is_the_average_over_lines_and_starts():
    rng = np.random.default_rng(3)
    lines, readings = (
        thresholds_from_baseline(rng.normal(size=500), 0.005, "both"),
        rng.normal(1, 1, 12),
    )
    steps = lines.rates * np.clip(lines.score(readings)[:, None] / lines.limits - 1, -3, 1)
    steps, prior = np.maximum(steps, -0.85 * np.log(400)), [0.5, *[0.1] * 5]
    expected = [
        sum(p * np.exp(steps[start:n].sum(axis=0)).mean() for start, p in enumerate(prior))
        for n in range(1, 13)
    ]
    test = RobustTest(lines, 0.01, 0.01, onset_window=5)
    assert np.exp(test.log_bayes_factors(readings)) == approx(expected)


def test_the_probe_budget_is_what_the_searches_themselves_give(incident):
    found = locate(replace(incident, values=incident.values[list("abdc")]), since=301)
    budget = found.probe_budget().set_index("probes")
    assert budget.loc[4].tolist() == [2, 2, 2]
    for policy in ("switching", "index"):
        alone = locate(found._log, since=301, probes=1, policy=policy)
        assert budget.loc[1, policy] == alone.suspects["row"][0] - 300
    assert budget.loc[1, "switching"] == 5 < budget.loc[1, "index"]


@pytest.mark.parametrize(
    "since",
    [
        "301",
        "2025-03-05 01:00",
        "2025-03-05T00:56:30",
        "5 March 2025 1:00 am",
        "05/03/2025 01:00",
        "1741136400",
        datetime.datetime(2025, 3, 5, 1),
    ],
)
def test_a_moment_is_a_row_or_a_time(incident, since):
    found = locate(incident, since=since, until="01:12")
    assert (found.since, found.last_row) == (301, 303)


def test_a_time_with_no_zone_is_in_the_zone_of_the_log(incident):
    log = replace(incident, times=incident.times.tz_localize("+02:00"))
    assert {locate(log, since=t).since for t in ("2025-03-05 01:00", "2025-03-04 23:00Z")} == {301}


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"since": 1}, "baseline is too short"),
        ({"since": 301, "baseline_rows": 9}, "baseline is too short"),
        ({"since": 401}, "outside the log's rows, 1 to 400"),
        ({"since": 0}, "outside the log's rows"),
        ({"since": "2025-04-01"}, "outside the log, which runs from 2025-03-04"),
        ({"since": 301, "until": "2026-01-01"}, "until is .* outside the log"),
        ({"since": "01:00"}, 'ambiguous: it could be "2025-03-04 01:00:00" or "2025-03-05'),
        ({"since": "2025-03-05 01:00Z"}, "no zone"),
        ({"since": "soon"}, "give a row, or a time such as"),
        ({"since": ""}, "give a row"),
        ({"since": 301.5}, "whole number"),
        ({"since": 301, "until": 300}, "before its start"),
        ({"since": 301, "baseline_rows": 301}, "overlaps"),
        ({"since": 301, "probes": 0}, "probes"),
        ({"since": 301, "direction": "left"}, "both, up, down"),
        ({"since": 301, "policy": "best"}, "switching"),
    ],
)
def test_bad_arguments_are_named(incident, arguments, named):
    with pytest.raises(InputError, match=named):
        locate(incident, **arguments)


def test_a_log_with_no_dates_takes_rows_only(incident):
    with pytest.raises(InputError, match="no dates; give a row"):
        locate(replace(incident, times=None), since="2025-03-05")


def test_a_change_below_the_smallest_that_matters_is_ranked_but_not_accused(log_of):
    rng = np.random.default_rng(4)
    memory = 1_000 + rng.normal(0, 0.01, 300) + 0.4 * (np.arange(300) >= 200)
    load = rng.normal(100, 1, 300) + 30 * (np.arange(300) >= 200)
    log = log_of(memory=memory, load=load)
    found = locate(log, since=201)
    assert found.suspects["name"].tolist() == ["load"]
    assert found.ranking["name"].tolist() == ["load", "memory"]
    assert len(locate(log, since=201, min_change=0).suspects) == 2
    assert locate(log, since=201, min_change=0.5).suspects.empty


def test_an_incident_too_short_to_decide_still_has_a_best_guess(incident):
    found = locate(incident, since=301, until=301)
    assert found.suspects.empty
    assert found.ranking["name"].tolist()[:2] == ["c", "f"]
    assert "stand out most: c, f" in found.answer


def test_a_column_that_was_always_zero_does_not_win_outright(incident):
    incident.values["errors"] = 1e6 * (incident.values.index > 300)
    assert locate(incident, since=301).ranking["name"].tolist()[:3] == ["c", "f", "errors"]


def test_a_much_later_change_is_another_incident(incident):
    lingering = 100 + 4 * np.sin(np.arange(400))
    lingering[150:] += 10  # near its threshold, so that its test does not end
    lingering[320:] += 200
    incident.values["a"] = lingering
    found = locate(incident, since=151)
    assert found.suspects.empty
    assert found.last_row <= 210
    assert found.ranking["size"].max() < 5


@pytest.fixture
def services(log_of):
    values = np.random.default_rng(5).normal(100, 4, (105, 30))
    values[100:, 27:29] *= [5, 2]
    names = [f"s{k}/{metric}" for k in range(10) for metric in ("cpu", "latency", "kB/s")]
    return log_of(**dict(zip(names, values.T, strict=True)))


def test_the_answer_is_by_service(services):
    found = locate(services.values, since=101)  # a DataFrame will do
    first = found.by_group().iloc[0]
    assert first[["group", "verdict", "changed"]].tolist() == ["s9", "abnormal", 2]
    assert first["metrics"].startswith("cpu went up to 4.9 times")
    assert found.answer.startswith("s9 changed: its cpu went up")
    assert locate(services, since=101, group="/(.+)").ranking["group"][0] == "cpu"


def test_few_probes_reach_every_service_and_the_unread_are_named(services):
    found = locate(services, since=101, probes=3)
    assert set(found.ranking["group"]) == {f"s{k}" for k in range(10)}
    assert sorted([*found.unread, *found.ranking["name"]]) == sorted(services.values)
    assert f"{len(found.unread)} of 30 columns were never read" in found.notices[0]
    assert "Services with no column read: s5" in locate(services, since=101, probes=1).notices[0]


@pytest.mark.parametrize(
    ("names", "groups"),
    [
        ("a/cpu a/mem b/cpu", "a a b"),
        ("a/x/cpu a/y/cpu b/cpu b/mem", "a/x a/y b b"),
        ("my_web_cpu my_web_mem db_cpu db_mem", "my_web my_web db db"),
        ("web_cpu_user web_mem db_cpu_user db_mem", "web web db db"),
        ("edge_1 edge_2 core_1 core_2", "edge_1 edge_2 core_1 core_2"),
        ("rkB/s wkB/s await", "rkB/s wkB/s await"),
        ("cpu_user cpu_idle", "cpu_user cpu_idle"),
    ],
)
def test_groups_are_found_from_the_names(names, groups):
    assert [name.group for name in split_names(names.split())] == groups.split()


@pytest.mark.parametrize(("group", "named"), [("(", "not a regular expression"), ("z", "no name")])
def test_a_useless_pattern_is_named(incident, group, named):
    with pytest.raises(InputError, match=named):
        locate(incident, since=301, group=group)
