import math
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from pytest import approx

from anomaly_core import LimitError, Scenario, Search, plan, preset, simulate, trace, vary
from anomaly_core.analysis import expected_waits
from anomaly_core.policies import POLICIES, draw_realisations


def until_found(name):
    return replace(vary(preset(name), "model", "exclusive"), stop="found")


def loose(scenario):
    """Errors are common, so that the paths after a wrong verdict count."""
    parts = [
        replace(
            c, alpha=0.3 - k / 20, beta=0.15 + k / 20, false_alarm_cost=50 * k, miss_cost=300 / k
        )
        for k, c in enumerate(scenario.components, 1)
    ]
    return replace(scenario, components=parts, reading_cost=2)


def enumerated(result, order):
    """The cost, time, error probability and total cost, over every culprit and list of verdicts."""
    setup, parts, sums = result.setup, result.scenario.components, np.zeros(4)
    for culprit, alarms in product(order, product((0, 1), repeat=len(order) - 1)):
        laws = [setup.characteristics[k][k == culprit] for k in order[:-1]]
        chances = [(law.p_normal, law.p_abnormal)[a] for law, a in zip(laws, alarms, strict=True)]
        place = [*alarms, 1].index(1)
        time, named = sum(law.expected_samples for law in laws[: place + 1]), order[place]
        cost, wrong = parts[culprit].cost * time, named != culprit
        total = cost + 2 * time + wrong * (parts[named].false_alarm_cost + parts[culprit].miss_cost)
        sums += parts[culprit].prior * math.prod(chances) * np.array([cost, time, wrong, total])
    return sums


@pytest.mark.parametrize(
    ("name", "stop", "cost", "time", "wrong"),
    [
        ("shop", "all", 2093.5, 89.97, 0.0367),
        ("shop", "found", 2092.1, 49.98, 0.0216),
        ("figure-1b", "all", 514.5, 46.92, 0.0146),
        ("figure-1b", "found", 507.9, 14.66, 0.0045),
    ],
)
def test_the_index_order_has_the_reference_values(name, stop, cost, time, wrong):
    result = plan(replace(until_found(name), stop=stop))
    assert round(result.expected_cost, 1) == cost
    assert round(result.total_time.value, 2) == time
    assert round(result.error_probability, 4) == wrong
    assert result.cost().method == result.total_time.method == "exact"


@pytest.mark.parametrize(
    ("name", "cost", "time", "wrong"),
    [("shop", (1551, 32), (32.0, 0.4), 0.020), ("figure-1b", (263, 2), (7.15, 0.07), 0.005)],
)
def test_switching_has_the_reference_values(name, cost, time, wrong):
    row = simulate(until_found(name), runs=10_000, policies=["switching"]).table().iloc[0]
    assert row["mean_cost"] == approx(cost[0], abs=cost[1] + 2 * row["standard_error"])
    assert row["total_time"] == approx(time[0], abs=time[1] + 2 * row["total_time_error"])
    assert row["error_probability"] == approx(wrong, abs=5e-4 + 2 * row["error_probability_error"])


@pytest.mark.parametrize("count", [1, 2, 4])
def test_the_formulas_match_an_enumeration_of_every_order(drawn_scenario, count):
    result = plan(loose(drawn_scenario(2, "exclusive", count, stop="found")))
    names = result.scenario.names
    truth = {tuple(names[k] for k in o): enumerated(result, o) for o in permutations(range(count))}
    for policy, (cost, _, wrong, total) in [
        *truth.items(),
        ("random", np.mean(list(truth.values()), axis=0)),
    ]:
        assert result.cost(policy).value == approx(cost)
        assert result.error_probability_of(policy).value == approx(wrong)
        assert result.total_cost_of(policy).value == approx(total)
    assert result.total_time.value == approx(truth[tuple(result.order)][1])
    assert tuple(result.best_order()) == min(truth, key=lambda order: truth[order][0])
    assert expected_waits(result)["cost"].sum() == approx(result.expected_cost)


def test_the_index_order_is_not_always_the_best(component):
    """The last component is never tested, so a slow test belongs there whatever its index."""
    slow = component(name="slow", cost=100, theta1=12)
    result = plan(Scenario(components=[slow, component()], model="exclusive", stop="found"))
    assert (result.order, result.best_order()) == (["slow", "a"], ["a", "slow"])
    assert result.cost(result.best_order()).value < result.expected_cost / 4
    assert result.textbook_cost is None


@pytest.mark.parametrize("changes", [{"probes": 2}, {"test": "salrt"}])
def test_it_is_simulated_and_labelled_so_where_there_is_no_formula(drawn_scenario, changes):
    result = plan(drawn_scenario(2, "exclusive", 3, stop="found", **changes))
    for estimate in (result.cost(), result.total_time, result.total_cost_of("random")):
        assert estimate.method == "simulation"
        assert 0 < estimate.margin < estimate.value / 20
    drawn = simulate(result.scenario, runs=4_000).table().iloc[0]
    error = math.hypot(drawn["total_time_error"], result.total_time.standard_error)
    assert drawn["total_time"] == approx(result.total_time.value, abs=4 * error)
    assert result.cost(result.best_order()).value <= result.expected_cost


def test_trying_every_simulated_order_is_limited():
    with pytest.raises(LimitError, match="limited to 6 components"):
        plan(replace(until_found("shop"), probes=2)).best_order()


@pytest.mark.parametrize("policy", ["index", "random", "switching"])
@pytest.mark.parametrize(("probes", "delay"), [(1, 0), (1, 1), (3, 0)])
def test_a_simulated_run_is_the_traced_one(drawn_scenario, policy, probes, delay):
    settings = {"stop": "found", "probes": probes, "switch_delay": delay}
    setup = plan(loose(drawn_scenario(2, "exclusive", **settings))).setup
    for seed in range(8):
        run = trace(setup.scenario, seed=seed, policy=policy)
        results = POLICIES[policy].results(setup, draw_realisations(setup, seed, 0, 1, keep=True))
        assert (results.cost[0], results.time[0]) == approx((run.cost, run.duration))
        assert results.readings[0] == sum(len(track.times) for track in run.tracks)
        assert results.declared[:, 0].tolist() == [t.verdict == "abnormal" for t in run.tracks]
        assert run.cost_so_far().iloc[-1] == approx(run.cost)


@pytest.mark.parametrize(
    ("readings", "verdicts", "times"),
    [
        ([{"a": 40, "b": 12}], "ann", [1, 1, 1]),  # the first alarm ends it
        ([{"a": 40, "b": 40}], "ann", [1, 1, 1]),  # of two alarms, the higher prior is named
        ([{"a": 0, "b": 0}], "nna", [1, 1, 1]),  # the last one is named unread
        ([{"a": 0, "b": 12}, {"b": 0, "c": 0}], "nan", [1, 2, 2]),  # the rest are cleared together
    ],
)
def test_who_is_named(component, readings, verdicts, times):
    priors = {"a": 0.5, "b": 0.3, "c": 0.2}
    parts = [component(name=name, prior=prior) for name, prior in priors.items()]
    search = Search(Scenario(components=parts, model="exclusive", stop="found", probes=2))
    for step in readings:
        search.tell(step)
    decisions = search.decisions()
    assert (search.ask(), search.steps) == ([], len(readings))
    assert "".join(decisions["verdict"].str[0]) == verdicts
    assert decisions["stopping_time"].tolist() == times


def test_a_single_component_is_named_at_once(component):
    scenario = Scenario(components=[component(prior=1)], model="exclusive", stop="found")
    assert repr(Search(scenario)) == "<Search: finished after 0 steps, found a>"
    assert (trace(scenario).duration, simulate(scenario, runs=2).cost().value) == (0, 0)
