import math
from dataclasses import replace

import pytest

from anomaly_core import Component, Scenario, plan, preset, simulate
from anomaly_core.analysis import overlong_test

QUICK = Component(name="quick", cost=1, prior=0.5, theta0=10, theta1=20)


def beside_a_quick_one(model="independent", **fields):
    return Scenario(components=[QUICK, replace(QUICK, name="slow", **fields)], model=model)


@pytest.mark.parametrize("name", ["shop", "figure-1", "dos", "rules-disagree"])
def test_an_ordinary_plan_gets_no_warning(name):
    assert overlong_test(plan(preset(name))) is None


@pytest.mark.parametrize("model", ["independent", "exclusive"])
def test_ninety_million_samples_are_named_and_the_remedies_hold(model):
    scenario = beside_a_quick_one(model, theta1=10.001)
    found = overlong_test(plan(scenario))
    divergence = 0.001**2 / (2 * 10)
    assert found.name == "slow"
    assert found.samples.value == pytest.approx(0.98 * math.log(99) / divergence, rel=1e-3)
    assert (found.share, found.others) == (pytest.approx(1), 0)

    larger, looser = found.remedies
    assert looser.changes == {"alpha": 0.1, "beta": 0.1}
    assert looser.samples.value == pytest.approx(0.8 * math.log(9) / divergence, rel=1e-3)
    assert larger.changes == {"theta1": 11}
    mended = Scenario(components=[replace(scenario.components[1], **larger.changes)])
    runs = simulate(mended, runs=4_000, seed=1, policies=["index"]).table().iloc[0]
    assert abs(runs["total_time"] - larger.samples.value) < 4 * runs["total_time_error"]


def test_less_noise_is_offered_and_more_is_not():
    scenario = beside_a_quick_one(family="gaussian", sigma=1000)
    remedies = {next(iter(r.changes)): r for r in overlong_test(plan(scenario)).remedies}
    assert remedies.keys() == {"theta1", "sigma", "alpha"}
    assert remedies["sigma"].changes == {"sigma": 10}


def test_a_drop_stays_within_what_the_family_allows():
    found = overlong_test(plan(beside_a_quick_one(theta0=1e-4, theta1=0.99e-4)))
    assert 0 < found.remedies[0].changes["theta1"] < 0.99e-4


def test_limits_are_not_offered_where_the_boundaries_are_set_by_hand():
    found = overlong_test(plan(beside_a_quick_one(theta1=10.01, lower=-5, upper=5)))
    assert [list(remedy.changes) for remedy in found.remedies] == [["theta1"]]


def test_a_few_thousand_samples_are_too_many_only_beside_far_shorter_tests():
    scenario = beside_a_quick_one(theta1=10.2)
    slow = scenario.components[1]
    assert 1_000 < overlong_test(plan(scenario)).samples.value < 10_000
    assert overlong_test(plan(Scenario(components=[slow, replace(slow, name="too")]))) is None
