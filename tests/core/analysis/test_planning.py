import heapq
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from pytest import approx

from anomaly_core import InputError, Scenario, plan, preset, simulate, trace, vary
from anomaly_core.analysis.planning import best_swap
from anomaly_core.model.scenario import MODELS

both_models = pytest.mark.parametrize("model", MODELS)


def hidden_states(scenario):
    """Every pattern of abnormal components, with its probability."""
    priors = np.array([c.prior for c in scenario.components])
    if scenario.model == "exclusive":
        return list(zip(np.eye(len(priors), dtype=int), priors, strict=True))
    patterns = map(np.array, product((0, 1), repeat=len(priors)))
    return [(s, np.where(s, priors, 1 - priors).prod()) for s in patterns]


def one_probe_cost(result, order):
    samples, costs = result.setup.samples[:, order], result.setup.costs[order]
    return sum(
        chance * (costs * state[order]) @ np.cumsum(np.choose(state[order], samples))
        for state, chance in hidden_states(result.scenario)
    )


def enumerated(result, order):
    """The expected cost and total time, over every state and every tuple of free times."""
    scenario, cost, time = result.scenario, 0.0, 0.0
    for state, chance in hidden_states(scenario):
        clocks = {(0,) * scenario.probes: chance}
        for k in order:
            law, following = result.setup.characteristics[k][state[k]], {}
            for (free, p), (n, q) in product(
                clocks.items(), zip(law.steps.tolist(), law.probabilities.tolist(), strict=True)
            ):
                cost += p * q * state[k] * scenario.components[k].cost * (free[0] + n)
                after = tuple(heapq.merge(free[1:], [free[0] + n]))
                following[after] = following.get(after, 0) + p * q
            clocks = {free: p for free, p in following.items() if p > 1e-13}
        time += sum(p * free[-1] for free, p in clocks.items())
    return cost, time


def quick(scenario):
    """Tests of a few samples each, so that every outcome can be listed."""
    parts = [
        replace(c, theta0=10 + 3 * k, theta1=25 + 2 * k) for k, c in enumerate(scenario.components)
    ]
    return replace(scenario, components=parts)


@both_models
@pytest.mark.parametrize("seed", range(12))
def test_the_index_order_is_the_best_of_all_permutations(drawn_scenario, model, seed):
    result = plan(drawn_scenario(seed, model, count=2 + seed % 4))
    names = np.array(result.scenario.names)
    costs = {p: one_probe_cost(result, list(p)) for p in permutations(range(len(names)))}
    best = names[list(min(costs, key=costs.get))].tolist()
    assert result.order == result.best_order() == best
    assert result.expected_cost == approx(min(costs.values()))
    assert result.cost("worst").value == approx(max(costs.values()))
    assert result.random_order_cost == approx(np.mean(list(costs.values())))


@both_models
def test_two_probes_are_exact(drawn_scenario, model):
    result = plan(quick(drawn_scenario(3, model, probes=2)))
    cost, time = enumerated(result, [result.scenario.names.index(n) for n in result.order])
    assert (result.cost().method, result.total_time.method) == ("exact", "exact")
    assert [result.expected_cost, result.total_time.value] == approx([cost, time], rel=1e-8)


@both_models
def test_three_probes_are_simulated_with_an_honest_error(drawn_scenario, model):
    result = plan(quick(drawn_scenario(3, model, probes=3)))
    exact = enumerated(result, [result.scenario.names.index(n) for n in result.order])
    for estimate, value in zip((result.cost(), result.total_time), exact, strict=True):
        assert estimate.method == "simulation"
        assert estimate.value == approx(value, abs=4 * estimate.standard_error)


@both_models
@pytest.mark.parametrize("probes", [2, 3])
def test_exhaustive_search_and_the_random_order_cover_all_orders(drawn_scenario, model, probes):
    result = plan(drawn_scenario(5, model, probes=probes))
    costs = [result.cost(order).value for order in permutations(result.scenario.names)]
    precision = 1e-9 if probes == 2 else 0.01
    assert result.cost(result.best_order()).value == approx(min(costs), rel=precision)
    assert result.random_order_cost == approx(np.mean(costs), rel=precision)


def test_with_a_probe_each_nobody_waits(drawn_scenario):
    result = plan(drawn_scenario(0, probes=9))
    table = result.table()
    own = (table["prior"] * table["cost"]) @ table["expected_samples_abnormal"]
    assert result.expected_cost == result.random_order_cost == approx(own)


def test_equal_indices_keep_the_input_order(component):
    """0.1·3 and 0.3·1 differ in their last digit."""
    parts = [component(name="x", prior=0.3), component(name="y", prior=0.1, cost=3)]
    parts.append(component(name="z", prior=0.6, cost=0.5))
    assert plan(Scenario(components=parts, model="exclusive")).order == ["x", "y", "z"]


def test_the_simple_policies_sort_by_what_they_say(drawn_scenario):
    result = plan(drawn_scenario(2, own_order=["c2", "c0"]))
    table = result.table().eval(
        "speed = -prior * expected_samples_abnormal - (1 - prior) * expected_samples_normal"
    )
    for policy, key in {
        "highest_cost": "cost",
        "highest_prior": "prior",
        "shortest_test": "speed",
    }.items():
        order = table.sort_values(key, ascending=False).index.tolist()
        assert result.cost(policy).value == approx(one_probe_cost(result, order))
    assert result.cost("own").value == approx(one_probe_cost(result, [2, 0, 1, 3]))


def test_the_best_swap_undoes_a_swap():
    result = plan(preset("dos"))
    order = result.order
    assert best_swap(result, order) is None
    order[1], order[5] = order[5], order[1]
    gain = result.cost(order).value - result.expected_cost
    assert best_swap(result, order) == (order[1], order[5], approx(gain))


@pytest.mark.parametrize("probes", [1, 2, 3])
@pytest.mark.parametrize(("parameter", "value"), [("costs", (0, 0)), ("prior", 0)])
def test_nothing_at_stake_costs_nothing(drawn_scenario, probes, parameter, value):
    scenario = vary(drawn_scenario(0, probes=probes), parameter, value)
    result = plan(scenario)
    assert (result.expected_cost, result.saving, result.order) == (0, 0, scenario.names)
    drawn = simulate(scenario, runs=50, policies=["index", "random", "switching"])
    assert drawn.table()["mean_cost"].tolist() == [0, 0, 0]
    assert trace(scenario).cost == 0


@both_models
def test_one_certain_component_costs_its_own_test(single, model):
    scenario = replace(single(prior=1, cost=2, beta=1e-6), model=model, probes=2)
    result = plan(scenario)
    assert result.expected_cost == result.random_order_cost == approx(2 * 5.476381)
    assert result.total_time.value == approx(5.476381)
    assert (trace(scenario, policy="switching").beliefs() == 1).all(axis=None)


@pytest.mark.parametrize(
    ("policy", "message"),
    [("switching", "simulate it"), ("best", "choose from"), (["A", "A"], "unknown or repeated")],
)
def test_a_cost_that_cannot_be_given_is_refused(policy, message):
    with pytest.raises(InputError, match=message):
        plan(preset("wald-misleads")).cost(policy)
