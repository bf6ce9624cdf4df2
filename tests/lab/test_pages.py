"""What each page says about the paper's example, against the reference values."""

import base64
from dataclasses import replace

import numpy as np
import pytest

from anomaly_core import preset, trace, vary
from anomaly_core.model.presets import PRESETS
from anomaly_core.policies import POLICIES
from anomaly_lab.lessons import LESSONS


def test_the_overview_opens_on_figure_1(visit):
    user = visit()
    assert user.headline == "Test node-10 first: the index order saves 55%"
    assert [metric.value for metric in user.app.metric][:3] == ["2,680", "5,999", "55.3%"]
    assert "would cost 1,472" in user.said("markdown")
    assert user.shown("table")[0][0]["name"].tolist() == [f"node-{k}" for k in range(10, 0, -1)]


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_works_on_the_main_pages(visit, name):
    user = visit().set("selectbox", "Scenario", name)
    assert user.scenario == preset(name)
    for title in ("Overview", "Live run", "Compare policies"):
        assert not user.go(title).app.error
        assert user.shown("chart") or user.shown("player")


@pytest.mark.parametrize("rival", ["random", "switching"])
def test_the_live_run_plays_the_traced_runs(visit, rival):
    user = visit("Live run", seed="4").set("selectbox", "Rival policy", rival)
    (data,) = user.shown("player")
    for lane, policy in zip(data["lanes"], ["index", rival], strict=True):
        run = trace(preset("figure-1"), seed=4, policy=policy)
        assert lane["costs"][-1] == run.cost
        assert sum(b - a for t in lane["tracks"] for a, b in t["visits"]) == run.duration
        beliefs = np.frombuffer(base64.b64decode(lane["beliefs"]), np.uint8).reshape(-1, 10) / 200
        np.testing.assert_allclose(beliefs, run.beliefs()[data["names"]], atol=0.003)
    assert user.press("New run").page.seed == 5
    assert user.shown("player")[0]["id"] != data["id"]


def test_a_long_run_is_thinned_but_keeps_its_ends(visit):
    scenario = vary(preset("figure-1"), "ratio", 1.01)
    (lane, _) = visit("Live run", scenario).shown("player")[0]["lanes"]
    decisions = trace(scenario).decisions()
    assert sum(len(track["times"]) for track in lane["tracks"]) < decisions["samples"].sum()
    assert {track["times"][-1] for track in lane["tracks"]} == set(decisions["stopping_time"])


def test_every_policy_is_compared_and_simulation_agrees(visit):
    user = visit("Compare policies").open("The figures, and what each policy does")
    assert "55% less than random; switching saves 14%" in user.headline
    table = user.shown("table")[0][0]
    assert set(table["policy"]) == {policy.label for policy in POLICIES.values()}
    table = table.dropna(subset="calculated")
    assert ((table["simulated"] - table["calculated"]).abs() < 2 * table["margin"]).all()


def test_an_own_order_and_the_best_of_all_orders(visit):
    user = visit("Compare policies", preset("wald-misleads")).open("Set your own order")
    user.set("multiselect", "Test these first, in this order", ["A"]).open("Try every order")
    assert "Your order costs <b>15.43</b>" in user.said("markdown")
    assert "is B, A, at <b>11.48</b>" in user.said("markdown")


@pytest.mark.parametrize("title", ["Live run", "Compare policies", "What if"])
def test_pages_say_where_switching_is_not_defined(visit, title):
    state = {"rival": "switching", "What if tab": "switching"}
    assert "SPRT only" in visit(title, preset("figure-3"), state).said("info")


def test_the_single_test_page(visit):
    user = visit("Single test")
    assert "needs 5.48 observations" in user.headline
    assert "gives 4.26 observations" in user.said("header")
    assert [mark["name"] for mark in user.shown("chart")[3].data if mark["name"]] == [
        *("SPRT", "SGLRT", "SALRT", "Fixed size")
    ]
    user.set("number_input", "Upper LLR boundary", -1.0)
    assert "Component &quot;node-1&quot;: upper is -1" in user.said("error")
    user.set("number_input", "Upper LLR boundary", 9.0)
    assert user.scenario.components[0].upper == 9


@pytest.mark.parametrize("title", ["Single test", "What if"])
def test_an_exclusive_composite_scenario_with_two_probes(visit, title):
    scenario = replace(vary(preset("roq"), "components", 3), probes=2)
    user = visit(title, vary(scenario, "model", "exclusive"), {"Sweep": "probes"})
    assert not user.app.error
    assert user.shown("chart")


def test_two_of_the_papers_claims_fail_and_an_experiment_loads(visit):
    user = visit("Paper results")
    said = user.said("markdown")
    assert (said.count("✓ Holds"), said.count("✗ Does not hold")) == (4, 2)
    for figure in ("55.3%", "51.5%", "62.2%", "56.2%", "0.0368", "33.7"):
        assert figure in said
    user.app.button(key="figure-2").click()
    assert user.run().scenario == preset("figure-2")


@pytest.mark.parametrize("slug", list(LESSONS)[:-1])
def test_each_lesson_has_a_link_one_chart_and_prose_that_follows_its_control(visit, slug):
    user = visit("Lessons", lesson=slug)
    assert (len(user.shown("chart")), len(user.app.latex)) == (1, 1)
    main, seen = user.app.main, {user.said("markdown")}
    (control,) = [*main.slider, *main.select_slider, *main.segmented_control]
    if control.type == "slider":
        ends = [control.min, control.max]
    elif control.type == "select_slider":
        ends = [float(control.options[end].replace(",", "")) for end in (0, -1)]
    else:
        ends = ["independent"]
    for end in ends:
        user.app.get_by_key(control.key).set_value(type(control.value)(end))
        seen.add(user.run().said("markdown"))
    assert len(seen) == len(ends) + 1
    following = list(LESSONS)[list(LESSONS).index(slug) + 1]
    assert following in user.press("Next lesson").app.query_params["lesson"]


def test_an_unknown_lesson_gives_the_first(visit):
    assert "does not exist" in visit("Lessons", lesson="nope").said("warning")


def test_the_games_swaps_lead_to_the_optimum(visit):
    user = visit("Lessons", lesson="game")
    assert "index" not in user.shown("table")[0][0]
    for name in ("backup", "login", "files", "web", "mail"):
        user.press(name)
    for _ in range(10):
        if "would help most" in user.said("markdown"):
            user.press("Make that swap")
    best = user.shown("table")[0][0].sort_values("index", ascending=False)["name"]
    assert f"<b>{', '.join(best)}</b> <b>That is the optimum</b>" in user.said("markdown")
