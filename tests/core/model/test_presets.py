"""What the presets promise: the shop shows the idea, and each example run is a fair one."""

import pytest

import anomaly_core as lab
from anomaly_core.model import PRESETS


def test_each_naive_rule_starts_elsewhere_in_the_shop_and_costs_a_fifth_more():
    result = lab.plan(lab.preset("shop"))
    table = result.table().set_index("name")
    firsts = {table["prior"].idxmax(), table["cost"].idxmax(), table["index_samples"].idxmin()}
    assert 6 <= len(table) <= 8
    assert len(firsts | {result.order[0]}) == 4
    for rule in ("highest_prior", "highest_cost", "shortest_test"):
        assert result.cost(rule).value >= 1.2 * result.expected_cost
    assert result.best_order() == result.order
    assert 3 < table["index_samples"].min() < 6 and 20 < table["index_samples"].max() < 50


@pytest.mark.parametrize("name", PRESETS)
def test_the_example_run_finds_something_rightly_at_about_the_expected_cost(name):
    scenario = lab.preset(name)
    run = lab.trace(scenario, seed=PRESETS[name].seed)
    decisions = run.decisions()
    assert decisions["abnormal"].any() and not decisions["wrong"].any()
    assert run.cost == pytest.approx(lab.plan(scenario).expected_cost, rel=0.25)
