import base64

import numpy as np
import pandas as pd
import pytest

from anomaly_core import plan, preset, read_log, simulate, trace, vary
from anomaly_core.common import format_number
from anomaly_core.model import PRESETS
from anomaly_lab.components.player.playback_data import Lane, playback


@pytest.mark.parametrize("rival", ["random", "switching"])
def test_the_player_gets_the_traced_runs(visit, rival):
    scenario = preset("figure-1")
    user = visit("Live run", scenario, seed="4", rival=rival)
    (data,) = user.shown("player")
    for lane, policy in zip(data["lanes"], ["index", rival], strict=True):
        run = trace(scenario, seed=4, policy=policy)
        assert lane["cost"] == run.cost
        assert sum(b - a for t in lane["tracks"] for a, b in t["visits"]) == run.duration
        beliefs = np.frombuffer(base64.b64decode(lane["beliefs"]), "<u2").reshape(-1, 10) / 1e4
        np.testing.assert_allclose(beliefs, run.beliefs()[data["names"]], atol=1e-4)
        readings = run.events().groupby("name")["observation"].agg(list)
        assert [track["readings"] for track in lane["tracks"]] == readings[data["names"]].tolist()
    first = data["first"]
    assert first["prior"] * data["rates"][0] / first["length"] == pytest.approx(
        max(data["indices"])
    )


def test_the_page_keeps_the_ending_until_it_is_revealed(visit):
    user = visit("Live run")
    (data,) = user.shown("player")
    costs = [format_number(lane["cost"]) for lane in data["lanes"]]
    assert not any(cost in user.said("header", "caption", "markdown") for cost in costs)
    assert "wins" not in user.headline
    user.set("toggle", "Reveal the truth", True)
    assert user.headline == f"The index order wins this run: ${costs[0]} against ${costs[1]}"
    assert user.address["reveal"] == "1"
    assert user.shown("player")[0]["id"] == data["id"]  # so the run keeps its place


def test_only_the_example_is_chosen(visit):
    user = visit("Live run")
    assert "chosen example" in user.said("caption")
    assert user.press("New run").page.seed == PRESETS["shop"].seed + 1
    assert "chosen example" not in user.said("caption")
    empty = next(seed for seed in range(99) if not trace(preset("shop"), seed=seed).cost)
    assert "Nothing is abnormal" in visit("Live run", seed=str(empty), reveal="1").headline


def test_the_run_is_placed_among_many(visit):
    (data,) = visit("Live run").shown("player")
    many, (ours, theirs) = data["many"], data["lanes"]
    costs = simulate(preset("shop"), runs=many["runs"], keep_costs=True).costs
    savings = costs["random"] - costs["index"]
    assert many["saving"] == theirs["cost"] - ours["cost"]
    assert many["below"] == (savings < many["saving"]).mean()
    assert many["ties"] == (savings == 0).mean()
    left, right = np.split(many["shares"], [-many["first"]])
    assert [left.sum(), right.sum()] == pytest.approx([(savings < 0).mean(), (savings > 0).mean()])
    assert [many["losses"], many["wins"]] == pytest.approx([left.sum(), right.sum()])
    result = plan(preset("shop"))
    expected = result.random_order_cost - result.expected_cost
    assert many["mean"] == pytest.approx(expected, abs=4 * savings.sem())


def test_a_long_run_is_thinned_and_its_many_runs_wait_to_be_asked_for(visit):
    scenario = vary(preset("figure-1"), "ratio", 1.01)
    user = visit("Live run", scenario, seed="0")
    (data,) = user.shown("player")
    tracks, decisions = data["lanes"][0]["tracks"], trace(scenario).decisions()
    assert sum(len(track["times"]) for track in tracks) < decisions["samples"].sum()
    assert {track["times"][-1] for track in tracks} == set(decisions["stopping_time"])
    assert data["many"] is None
    assert user.find("button", "Compare with many other runs")


def test_a_logs_times_and_labels_are_counted_from_the_first_row():
    run = trace(preset("figure-2"))
    names = preset("figure-2").names
    times = pd.date_range("2024-05-01", periods=200, freq="min", name="time")
    log = read_log(pd.DataFrame(1, times, names).to_csv().encode())
    labels = pd.DataFrame(False, log.values.index, names)
    labels.loc[[5, 10, 11, 12, 14], names[1]] = True
    data = playback([Lane("Log", "#000000", run)], names, 11, log=log, labels=labels)
    assert data["labelled"][:2] == [[], [[0, 2], [3, 4]]]
    assert data["times"][0] == "2024-05-01 00:10:00"
    assert len(data["times"]) == run.duration
