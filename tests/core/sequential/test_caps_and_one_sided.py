"""Capped tests, and boundaries that do not lie on both sides of 0."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from anomaly_core import plan, simulate, trace, vary
from anomaly_core.analysis.caps import smallest_cap
from anomaly_core.analysis.curves import single_test
from anomaly_core.sequential import TESTS, run_test

COLUMNS = ["expected_samples_normal", "expected_samples_abnormal", "false_alarm", "miss"]
MODELS = {
    "poisson": {"theta0": 2, "theta1": 3},
    "falling": {"theta0": 15, "theta1": 11},
    "bernoulli": {"family": "bernoulli", "theta0": 0.2, "theta1": 0.45},
    "gaussian": {"family": "gaussian", "theta0": 10, "theta1": 15},
    "exponential": {"family": "exponential", "theta0": 3, "theta1": 1.5},
}


def assert_matches_simulation(test, runs=20_000, slack=0.0):
    rng = np.random.default_rng(5)
    for law, prior in zip(
        test.characteristics, (test.design.normal, test.design.abnormal), strict=True
    ):
        samples, alarms, _ = run_test(test, prior, rng, runs)
        error = 4.5 * samples.std() / math.sqrt(runs) + 2e-3
        assert law.expected_samples == approx(samples.mean(), abs=error + slack * samples.mean())
        error = 4.5 * math.sqrt(max(law.p_abnormal * law.p_normal, 1e-4) / runs)
        assert law.p_abnormal == approx(alarms.mean(), abs=error + slack / 2)
        assert law.p_abnormal + law.p_normal == approx(1, abs=1e-4)
        assert samples.max() <= (test.design.max_samples or math.inf)


def test_the_reference_values_of_a_cap(single):
    row = plan(single(theta0=2, theta1=3, max_samples=40)).table().iloc[0]
    assert row[COLUMNS].tolist() == approx([23.734057, 21.536437, 0.0235361, 0.0241641], rel=3e-6)
    assert row["method"] == "exact"


def test_a_cap_of_one_is_a_single_threshold(single):
    row = plan(single(max_samples=1)).table().iloc[0]
    expected = [1, 1, stats.poisson.sf(12, 10), stats.poisson.cdf(12, 15)]
    assert row[COLUMNS].tolist() == approx(expected)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("test", "cap"), [("sprt", 1), ("sprt", 12), ("sglrt", 12)])
def test_a_capped_test_matches_simulation(single, model, test, cap):
    rule = "schwarz" if test == "sglrt" else None
    scenario = single(test, rule, 0.01, max_samples=cap, **MODELS[model])
    assert_matches_simulation(single_test(scenario, None))


def test_a_cap_on_a_test_too_long_to_solve_exactly(single):
    test = single_test(single(theta0=19, theta1=19.3, max_samples=1_111), None)
    rough = type(test)(replace(test.design, budget=0))
    assert rough.characteristics[0].method == "approximation"
    assert rough.characteristics[0].steps.max() == 1_111
    assert_matches_simulation(rough, runs=4_000, slack=0.015)


@pytest.mark.parametrize("test", TESTS)
def test_no_run_passes_the_cap(single, test):
    scenario = single(test, theta0=2, theta1=3, max_samples=6)
    assert max(trace(scenario, seed=seed).duration for seed in range(10)) == 6
    assert simulate(scenario, runs=500).table()["total_time"].max() <= 6


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "bounds", [(-6, -0.3), (0.2, 5), (0, 3), (-0.4, -0.4), (100, 100), (-100, -100)]
)
def test_one_sided_boundaries_match_simulation(single, model, bounds):
    scenario = single(lower=bounds[0], upper=bounds[1], **MODELS[model])
    assert_matches_simulation(single_test(scenario, None))
    assert np.isfinite(plan(scenario).table().select_dtypes("number")).all(axis=None)


def keeps_limits(scenario, cap):
    row = plan(vary(scenario, "max_samples", cap)).table().iloc[0]
    return row["false_alarm"] <= 0.01 and row["miss"] <= 0.01


@pytest.mark.parametrize("boundaries", ["wald", "calibrated"])
def test_the_notice_gives_the_smallest_cap_that_keeps_the_limits(single, boundaries):
    scenario = single(boundaries=boundaries, theta0=2, theta1=3, max_samples=40)
    least = smallest_cap(single_test(scenario, None))
    assert keeps_limits(scenario, least)
    assert not any(keeps_limits(scenario, cap) for cap in range(40, least))
    (notice,) = plan(scenario).notices
    assert "false-alarm rate" in notice
    assert f"keeps both limits is {least}." in notice
    assert plan(vary(scenario, "max_samples", least)).notices == []


def test_calibration_keeps_the_limits_with_a_cap_that_breaks_walds_boundaries(single):
    scenario = single(theta0=2, theta1=3)
    assert not keeps_limits(scenario, 60)
    assert keeps_limits(replace(scenario, boundaries="calibrated"), 60)


def test_boundaries_that_break_a_limit_anyway_are_not_blamed_on_the_cap(single):
    (notice,) = plan(single(lower=-1, upper=1, max_samples=3)).notices
    assert "even without a cap" in notice
