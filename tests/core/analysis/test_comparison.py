from dataclasses import replace

import pytest

from anomaly_core import Component, InputError, Scenario, plan
from anomaly_core.analysis import compare_scenarios


def system(probes=1, **costs):
    """The tests are all alike, so the order is by cost."""
    parts = [Component(name=n, cost=c, prior=0.5, theta0=5, theta1=10) for n, c in costs.items()]
    return Scenario(components=parts, probes=probes)


def test_inputs_ranks_and_figures_of_three_systems():
    scenarios = {"A": system(a=2, b=1), "B": system(a=2, b=6), "C": system(2, a=2, c=3)}
    inputs, ranks, figures = compare_scenarios({title: plan(s) for title, s in scenarios.items()})
    assert inputs.T.to_dict("list") == {
        ("", "probes"): [1, 1, 2],
        ("b", "included"): [True, True, False],
        ("b", "cost"): [1, 6, None],
        ("c", "included"): [False, False, True],
    }
    assert ranks.fillna(0).T.to_dict("list") == {"a": [1, 2, 2], "b": [2, 1, 0], "c": [0, 0, 1]}

    test = plan(system(a=1)).table().iloc[0]
    own = test["expected_samples_abnormal"]
    wait = (own + test["expected_samples_normal"]) / 2
    costs = [(2 * own + 1 * (wait + own)) / 2, (6 * own + 2 * (wait + own)) / 2, 5 * own / 2]
    assert figures["expected_cost"].tolist() == pytest.approx(costs)
    assert figures["cost_change"].tolist() == pytest.approx([c / costs[0] - 1 for c in costs])
    assert figures.loc["B", ["total_time", "time_change"]].tolist() == pytest.approx([2 * wait, 0])
    assert figures["worst_miss"].tolist() == pytest.approx([test["miss"]] * 3)


def test_equal_systems_that_cost_nothing():
    free = plan(system(a=0))
    inputs, _, figures = compare_scenarios({"name": free, "field": free})
    assert inputs.empty
    assert figures["cost_change"].isna().all()
    with pytest.raises(InputError, match="at least two"):
        compare_scenarios({"A": free})


def test_a_stand_in_is_not_called_exact():
    plain = system(a=1)
    marked = replace(plain, components=[replace(plain.components[0], origin="stand_in")])
    figures = compare_scenarios({"A": plan(plain), "B": plan(marked)}).results
    assert figures["method"].tolist() == ["exact", "estimate"]
