import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from anomaly_core import curve, plan, simulate
from anomaly_core.analysis.curves import single_test
from anomaly_core.logs.scanning import first_verdicts


def test_landing_on_a_boundary_stops_the_test_everywhere(single):
    """The LLR moves by ±log 2, so this is a gambler's ruin between −2 and +3."""
    step = math.log(2)
    scenario = single(
        family="bernoulli", theta0=1 / 3, theta1=2 / 3, lower=-2 * step, upper=3 * step, prior=0
    )
    wins = (2**2 - 1) / (2**5 - 1)
    length = (2 - 5 * wins) * 3
    row = plan(scenario).table().iloc[0]
    assert [row["false_alarm"], row["expected_samples_normal"]] == approx([wins, length])

    drawn = simulate(scenario, runs=20_000).table().iloc[0]
    assert drawn["total_time"] == approx(length, abs=4 * drawn["total_time_error"])

    recorded = np.array([1, 1, 1, 0, 0, 0.0])
    samples, verdicts = first_verdicts(single_test(scenario, None), recorded, np.array([0, 3]))
    assert (samples.tolist(), verdicts.tolist()) == ([3, 2], [1, -1])


def test_walds_own_boundaries_can_be_landed_on(single):
    """log(0.9 / 0.1) is two steps of log 3."""
    scenario = single(family="bernoulli", theta0=0.25, theta1=0.75, alpha=0.1, beta=0.1)
    row = plan(scenario).table().iloc[0]
    assert [row["false_alarm"], row["miss"], row["expected_samples_normal"]] == approx(
        [0.1, 0.1, 3.2]
    )


def test_a_hand_set_boundary_survives_calibration_of_the_other(single):
    scenario = single(boundaries="calibrated", upper=7)
    assert single_test(scenario, None).bounds[1] == 7
    row = plan(scenario).table().iloc[0]
    assert row["false_alarm"] < math.exp(-7)
    assert 0.008 < row["miss"] <= 0.01


def test_composite_tests_ignore_hand_set_boundaries(single):
    by_hand, plain = single("sglrt", lower=-1, upper=1), single("sglrt")
    assert plan(by_hand).expected_cost == plan(plain).expected_cost


@pytest.mark.parametrize("seed", range(3))
def test_calibration_never_exceeds_a_target_and_never_slows_a_test(drawn_scenario, seed):
    scenario = drawn_scenario(seed)
    wald, tight = plan(scenario).table(), plan(replace(scenario, boundaries="calibrated")).table()
    assert (tight["false_alarm"] <= [c.alpha for c in scenario.components]).all()
    assert (tight["miss"] <= [c.beta for c in scenario.components]).all()
    for column in ("expected_samples_normal", "expected_samples_abnormal"):
        assert (tight[column] <= wald[column]).all()


@pytest.mark.parametrize("test", ["sprt", "sglrt"])
def test_a_uniform_prior_averages_the_curve(single, test):
    scenario = single(test, abnormal_min=15, abnormal_max=30, normal_min=4, normal_max=10)
    row = plan(scenario).table().iloc[0]
    for state, thetas in [
        ("normal", np.linspace(4, 10, 31)),
        ("abnormal", np.linspace(15, 30, 41)),
    ]:
        samples = curve(scenario, thetas)["expected_samples"]
        mean = integrate.simpson(samples, x=thetas) / np.ptp(thetas)
        assert row[f"expected_samples_{state}"] == approx(mean, rel=2e-4)


@pytest.mark.parametrize("test", ["sprt", "sglrt", "salrt"])
def test_simulation_draws_theta_from_its_prior(single, test):
    scenario = single(test, abnormal_min=15, abnormal_max=30)
    theory, drawn = plan(scenario).cost(), simulate(scenario, runs=20_000).cost()
    error = math.hypot(theory.standard_error, drawn.standard_error)
    assert drawn.value == approx(theory.value, abs=4 * error)
    assert theory.value < 0.7 * plan(single(test)).expected_cost


def test_the_salrt_predicts_each_observation_from_earlier_ones_only(single):
    x = np.array([0, 14, 9, 17, 22, 19, 25.0])
    # The midpoint first; then, after a count of 0, an estimate kept off the domain's edge.
    estimates = [12.5, 10 / 4, *(x[:n].mean() for n in range(2, len(x)))]
    predicted = np.cumsum(stats.poisson.logpmf(x, estimates))
    expected = [
        [
            predicted[n - 1] - stats.poisson.logpmf(x[:n], clamp(x[:n].mean(), edge)).sum()
            for n in range(1, len(x) + 1)
        ]
        for clamp, edge in [(min, 10), (max, 15)]
    ]
    test, n = single_test(single("salrt"), None), np.arange(1, len(x) + 1)[:, None]
    found = test._statistics(x[:, None], n, np.zeros((2, 1)))[:2]
    assert np.squeeze(found) == approx(np.array(expected))


@pytest.mark.parametrize(
    ("test", "fields"),
    [
        ("sprt", {"theta0": 19, "theta1": 20}),
        ("sprt", {"theta0": 0.2, "theta1": 0.3}),
        ("sprt", {"theta0": 5_000, "theta1": 4_970}),
        ("sglrt", {"theta0": 19, "theta1": 20}),
    ],
)
def test_the_approximation_is_labelled_and_near_the_exact_walk(single, test, fields):
    solved = single_test(single(test, "schwarz" if test == "sglrt" else None, 0.01, **fields), None)
    exact, rough = (
        type(solved)(replace(solved.design, budget=b)).characteristics for b in (100, 0)
    )
    assert (exact[0].method, rough[0].method) == ("exact", "approximation")
    for one, other in zip(exact, rough, strict=True):
        assert other.expected_samples == approx(one.expected_samples, rel=0.015)
        assert [other.p_abnormal, other.p_normal] == approx(
            [one.p_abnormal, one.p_normal], rel=0.05
        )
