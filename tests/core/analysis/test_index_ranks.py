"""What is said of one component's place, against planning the changed scenario afresh."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from anomaly_core import InputError, plan, preset, vary
from anomaly_core.analysis import crossings, policy_order, ranks_by_value

SHOP = preset("shop")
SCENARIOS = [SHOP, vary(SHOP, "model", "exclusive"), replace(SHOP, sample_sizes="wald")]


@pytest.mark.parametrize("scenario", [*SCENARIOS, vary(SCENARIOS[1], "prior", 1, "cart")])
@pytest.mark.parametrize(("field", "most"), [("prior", 1), ("cost", 2000)])
def test_standings_are_those_of_a_new_plan(scenario, field, most):
    values = np.linspace(0, most, 9)
    found = ranks_by_value(plan(scenario), "cart", field, values)
    tables = [plan(vary(scenario, field, value, "cart")).table() for value in values]
    assert found.to_numpy() == approx(np.array([t.loc[1, found.columns].tolist() for t in tables]))


@pytest.mark.parametrize("scenario", SCENARIOS)
def test_a_component_changes_places_at_its_crossings(scenario):
    result = plan(scenario)
    indices = result.table().set_index("name")
    for place, name in enumerate(result.order):
        for crossing, way in zip(crossings(result, name), (1, -1), strict=True):
            assert (crossing is None) == (not 0 <= place - way < 7)
            if crossing is None:
                continue
            weight = indices.loc[name, "prior"] * indices.loc[name, "cost"]
            assert weight / crossing.index_samples == approx(indices["index"][crossing.neighbour])
            for field in ("cost", "prior")[: 1 + (crossing.prior is not None)]:
                near = getattr(crossing, field) * (1 + way * np.array([-1e-6, 1e-6]))
                places = [plan(vary(scenario, field, x, name)).order.index(name) for x in near]
                assert places == [place, place - way]


def test_no_chance_lifts_a_cheap_component_past_a_costly_one():
    before, _ = crossings(plan(vary(SHOP, "cost", 1000, "search")), "login")
    assert (before.neighbour, before.prior) == ("search", None)


def test_a_rule_gives_its_order():
    result = plan(SHOP)
    assert policy_order(result, "highest_cost")[:3] == ["checkout", "cart", "search"]
    with pytest.raises(InputError, match="no fixed order"):
        policy_order(result, "random")
