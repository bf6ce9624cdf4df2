import numpy as np
import pytest
from scipy import stats

from anomaly_core import InputError, plan, preset, trace
from anomaly_core.search.manual import ManualSearch

SHOP = preset("shop")


@pytest.mark.parametrize("seed", [1, 296])
def test_a_person_who_follows_the_index_and_the_boundaries_repeats_the_traced_run(seed):
    search, run = ManualSearch(SHOP, seed), trace(SHOP, seed=seed)
    for name in plan(SHOP).order:
        while abs(evidence := search.table().set_index("name").loc[name, "evidence"]) < np.log(99):
            search.read(name)
        search.declare(name, "abnormal" if evidence > 0 else "normal")
    table, columns = search.table(), ["abnormal", "verdict", "wrong", "stopping_time"]
    assert table[columns].to_dict() == run.decisions()[columns].to_dict()
    assert (table["cost"].sum(), search.steps, search.undecided) == (run.cost, run.duration, [])
    np.testing.assert_allclose(table["belief"], run.beliefs().iloc[-1])
    assert table.equals(search.index_table())


def test_further_readings_follow_the_hidden_state_whatever_the_order_of_the_moves():
    one, other = ManualSearch(SHOP, 296), ManualSearch(SHOP, 296)
    for name in SHOP.names * 400:
        one.read(name)
    for name in sorted(SHOP.names * 400):
        other.read(name)
    table = one.table()
    assert table.equals(other.table())
    assert 0 < table["abnormal"].sum() < len(table)
    for component, row in zip(SHOP.components, table.itertuples(), strict=True):
        theta = component.theta1 if row.abnormal else component.theta0
        low, high = stats.poisson.interval(0.9999, 400 * theta)
        assert low < sum(row.readings) < high


def test_a_verdict_without_readings_is_free_and_wrong_as_often_as_the_prior_says():
    search = ManualSearch(SHOP, 296)
    for name in SHOP.names:
        search.declare(name, "normal")
    table = search.table()
    assert table["cost"].sum() == 0
    assert list(table["wrong"]) == list(table["abnormal"])
    np.testing.assert_allclose(table["p_wrong"], [c.prior for c in SHOP.components])


def test_impossible_moves_and_scenarios_are_refused():
    search = ManualSearch(SHOP)
    search.declare("cart", "normal")
    for name in ("cart", "nobody"):
        with pytest.raises(InputError, match="await a verdict"):
            search.read(name)
    with pytest.raises(InputError, match="must be"):
        search.declare("login", "faulty")
    with pytest.raises(InputError, match="independent model"):
        ManualSearch(preset("figure-1b"))
