"""`Search.forecast` against many searches that are continued from the same state."""

import copy
import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from anomaly_core import Search, plan, preset, vary
from anomaly_core.model import family_of

RUNS = 300


def continued(search, scenario, rng):
    """Finish a copy of the search, with true states that are drawn from the beliefs."""
    beliefs = search.beliefs([search.steps]).iloc[0].to_numpy()
    if scenario.model == "exclusive":
        abnormal = np.arange(len(beliefs)) == rng.choice(len(beliefs), p=beliefs)
    else:
        abnormal = rng.random(len(beliefs)) < beliefs
    parts = dict(zip(scenario.names, zip(scenario.components, abnormal, strict=True), strict=True))
    twin = copy.deepcopy(search, {id(test): test for test in plan(scenario).setup.tests})

    def reading(part, is_abnormal):
        return family_of(part).sample(rng, part.theta1 if is_abnormal else part.theta0, (1,))[0]

    while names := twin.ask():
        twin.tell({name: reading(*parts[name]) for name in names})
    return [(len(t.times), t.verdict == "abnormal") for t in twin.as_run().tracks]


@pytest.mark.parametrize(
    ("settings", "policy", "cap", "method"),
    [
        ({}, "index", None, "exact"),
        ({"probes": 2}, "switching", 5, "exact"),
        ({"test": "sglrt"}, "index", None, "exact"),
        ({"test": "salrt"}, "index", 9, "simulation"),
        ({"model": "exclusive", "stop": "found"}, "index", None, "exact"),
        ({"model": "exclusive", "stop": "found"}, "switching", None, "simulation"),
    ],
)
def test_the_forecast_matches_simulation(drawn_scenario, settings, policy, cap, method):
    scenario = vary(drawn_scenario(2, count=3, **settings), "max_samples", cap)
    search, rng = Search(scenario, policy), np.random.default_rng(1)
    middle = {c.name: round(0.6 * c.theta0 + 0.4 * c.theta1) for c in scenario.components}
    for _ in range(3):
        search.tell({name: middle[name] for name in search.ask()})
    before, forecast = search.decisions(), search.forecast()
    assert search.decisions().equals(before)
    assert set(forecast["method"]) == {method}
    ends = np.array([continued(search, scenario, rng) for _ in range(RUNS)], float)
    ends[:, :, 0] -= before["samples"].to_numpy()
    errors = 4.5 * ends.std(axis=0) / math.sqrt(RUNS) + 0.02
    expected = forecast[["remaining_samples", "p_abnormal"]].to_numpy()
    assert (np.abs(ends.mean(axis=0) - expected) <= errors).all()


@pytest.mark.parametrize("stop", ["all", "found"])
def test_the_time_left_runs_from_the_plan_to_zero(stop):
    scenario = replace(preset("figure-1b"), stop=stop)
    search = Search(scenario)
    assert search.time_left().value == approx(plan(scenario).total_time.value)
    level = {c.name: round(c.theta0) for c in scenario.components} | {"node-8": 130}
    while names := search.ask():
        search.tell({name: level[name] for name in names})
    forecast = search.forecast().set_index("name")
    assert search.time_left().value == 0
    assert forecast["p_abnormal"].to_dict() == approx({n: float(n == "node-8") for n in level})


def test_a_range_of_theta_is_narrowed_by_the_readings(single):
    scenario = single(abnormal_min=11, theta1=11, abnormal_max=40, prior=1)
    search = Search(scenario)
    at_first = search.time_left().value
    for _ in range(10):
        search.tell({"a": 11})
    assert search.time_left().value > 2 * at_first
