from dataclasses import replace

import pytest

from anomaly_core import InputError, plan, preset
from anomaly_core.analysis import expected_waits


@pytest.mark.parametrize(
    ("model", "order", "cost"), [("independent", "BAC", 149.9305), ("exclusive", "ABC", 131.7699)]
)
def test_the_waits_add_up_to_the_reference_costs(model, order, cost):
    result = plan(replace(preset("rules-disagree"), model=model))
    waits = expected_waits(result)
    assert waits["name"].tolist() == list(order)
    assert waits["wait"][0] == 0
    assert waits["cost"].sum() == pytest.approx(cost, abs=1e-4)
    assert expected_waits(result, ["C"])["cost"].sum() == pytest.approx(result.cost(["C"]).value)


@pytest.mark.parametrize(
    ("name", "policy", "said"), [("figure-2", "index", "one probe"), ("shop", "random", "no fixed")]
)
def test_waits_need_one_probe_and_one_order(name, policy, said):
    with pytest.raises(InputError, match=said):
        expected_waits(plan(preset(name)), policy)
