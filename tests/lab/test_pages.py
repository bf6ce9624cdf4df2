"""What each page says about the paper's example, against the reference values."""

from dataclasses import replace

import pytest

from anomaly_core import preset, vary
from anomaly_core.model.presets import PRESETS
from anomaly_core.policies import POLICIES


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_works_on_the_main_pages(visit, name):
    user = visit().set("selectbox", "Scenario", name)
    assert user.scenario == preset(name)
    for title in ("Overview", "Live run", "Compare policies"):
        assert not user.go(title).app.error
        assert user.shown("chart") or user.shown("player") or user.shown("board")


def test_every_policy_is_compared_and_simulation_agrees(visit):
    user = visit("Compare policies", preset("figure-1"), all="1", figures="1", runs="2000")
    assert "55% less than random; switching saves about 14% more" in user.headline
    table = user.shown("table")[0][0]
    assert set(table["policy"]) == {policy.label for policy in POLICIES.values()}
    table = table.dropna(subset="calculated")
    assert ((table["simulated"] - table["calculated"]).abs() < 2 * table["margin"]).all()


def test_the_comparison_opens_on_one_chart_and_folds_the_rest(visit):
    user = visit("Compare policies")
    (chart,) = user.shown("chart")
    switching, index = chart.data[0]["x"][:2]
    assert user.headline.endswith(f"about {1 - switching / index:.0%} more")
    assert "Textbook index" not in chart.layout["yaxis"]["ticktext"]
    user.look(rival="wald", luck="1", errors="1")
    assert "Textbook index" in user.shown("chart")[0].layout["yaxis"]["ticktext"]
    assert "Against “Textbook index”" in user.said("markdown")
    assert len(user.shown("chart")) == 5


def test_an_own_order_and_the_best_of_all_orders(visit):
    user = visit("Compare policies", preset("wald-misleads")).open("Set your own order")
    user.set("multiselect", "Test these first, in this order", ["A"]).open("Try every order")
    assert "Your order costs <b>15.43</b>" in user.said("markdown")
    assert "is B, A, at <b>11.48</b>" in user.said("markdown")


@pytest.mark.parametrize("title", ["Live run", "Compare policies", "What if"])
def test_pages_say_where_switching_is_not_defined(visit, title):
    user = visit(title, preset("figure-3"), rival="switching", tab="switching")
    assert "SPRT only" in user.said("info")


def test_the_single_test_page(visit):
    user = visit("Single test", preset("figure-1"))
    assert "node-1 takes 5.48 readings" in user.headline
    assert len(user.shown("chart")) == 2
    assert "gives 4.26 readings" in user.look(tests="1", formula="1").said("markdown")
    assert [mark["name"] for mark in user.shown("chart")[3].data if mark["name"]] == [
        *("Known-means test, SPRT", "Best-fit test, SGLRT", "Adaptive test, SALRT", "Fixed sample")
    ]
    user.set("number_input", "Upper boundary of the evidence", -1.0)
    assert "Component &quot;node-1&quot;: upper is -1" in user.said("error")
    user.set("number_input", "Upper boundary of the evidence", 9.0)
    assert user.scenario.components[0].upper == 9


@pytest.mark.parametrize("title", ["Single test", "What if"])
def test_an_exclusive_composite_scenario_with_two_probes(visit, title):
    scenario = replace(vary(preset("roq"), "components", 3), probes=2)
    user = visit(
        title, vary(scenario, "model", "exclusive"), sweep="probes", tests="1", formula="1"
    )
    assert not user.app.error
    assert user.shown("chart")


def test_two_of_the_papers_claims_fail_and_an_experiment_loads(visit):
    user = visit("Paper results")
    assert user.headline.startswith("4 of the paper")
    said = user.said("markdown")
    assert (said.count("✓ Holds"), said.count("✗ Does not hold")) == (4, 2)
    for figure in ("55.3%", "51.5%", "62.2%", "56.2%", "0.0368", "33.7"):
        assert figure in said
    user.app.button(key="figure-2").click()
    assert user.run().scenario == preset("figure-2")
