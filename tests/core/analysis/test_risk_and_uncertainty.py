from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from anomaly_core import Component, Scenario, cost_risk, input_uncertainty, plan, preset


def certain_tests(priors, costs, **settings):
    """Components whose tests take exactly one reading and never err."""
    fields = enumerate(zip(priors, costs, strict=True))
    parts = [
        Component(name=f"c{k}", prior=p, cost=c, theta0=1e4, theta1=3e4) for k, (p, c) in fields
    ]
    return Scenario(components=parts, **settings)


def test_a_bad_day_matches_the_four_possible_days():
    # The costs are 0, 20, 100 and 120, with the chances 0.48, 0.32, 0.12 and 0.08.
    risk = cost_risk(certain_tests([0.2, 0.4], [100, 10]), seed=1)
    assert risk.percentiles()["total_cost"].tolist() == [20, 20, 100, 120, 120]
    chance, low, high = risk.chance_above(20)
    assert low < 0.2 < high
    assert chance == approx(0.2, abs=0.01)


def test_the_mean_of_the_days_is_the_planned_total_cost():
    mean = cost_risk(preset("shop"), seed=1).mean
    assert mean.value == approx(3632.942, abs=4 * mean.standard_error)


@pytest.mark.parametrize("model", ["independent", "exclusive"])
def test_rough_guesses_match_an_integral(model):
    """With one reading each, the regret is the amount by which the second π·c exceeds the first."""
    result = input_uncertainty(certain_tests([0.5, 0.5], [30, 20], model=model), draws=40_000)
    p, q, c, d = np.meshgrid(*[2 ** (np.arange(-29, 30, 2) / 30)] * 4, sparse=True)
    scale = 1 / (p + q) if model == "exclusive" else 0.5
    excess = scale * (20 * q * d - 30 * p * c)
    assert result.ranks["first"][1] == approx((excess > 0).mean(), abs=0.01)
    assert result.regret.value == approx(
        excess.clip(0).mean(), abs=4 * result.regret.standard_error
    )


def test_with_a_probe_for_each_component_there_is_no_regret():
    scenario = replace(preset("wald-misleads"), probes=2)
    assert input_uncertainty(scenario, draws=50).regret.value == approx(0, abs=1e-9)
    assert plan(scenario).saving == approx(0, abs=1e-9)
