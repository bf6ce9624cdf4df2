"""Hard scenarios answer with sound figures, by a labelled approximation where they must."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from anomaly_core import plan, simulate, vary
from anomaly_core.analysis.curves import single_test
from anomaly_core.common.errors import LimitError
from anomaly_core.families import FAMILIES
from anomaly_core.model import presets
from anomaly_core.policies import setup
from anomaly_core.search.simulation import affordable_runs
from anomaly_core.sequential import TESTS
from anomaly_core.sequential.calibration import calibrate


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(
    "fields",
    [
        {"theta0": 19, "theta1": 19.1},
        {"theta0": 1e7, "theta1": 1.5e7},
        {"theta0": 0.002, "theta1": 0.0001},
        {"alpha": 1e-12, "beta": 0.45},
    ],
    ids=str,
)
def test_hard_scenarios_keep_their_error_limits(single, test, fields):
    scenario = single(test, **fields)
    c, row = scenario.components[0], plan(scenario).table().iloc[0]
    assert row["false_alarm"] <= c.alpha / (1 - c.beta)
    assert row["miss"] <= c.beta / (1 - c.alpha)
    assert 1 <= row["expected_samples_normal"] < math.inf


def test_walds_formula_is_nearly_right_when_steps_are_tiny(single):
    row = plan(single(theta0=19, theta1=19.1)).table().iloc[0]
    assert row["method"] == "approximation"
    assert row["expected_samples_normal"] == approx(row["textbook_samples_normal"], rel=0.015)
    assert row["false_alarm"] == approx(0.01, rel=0.05)


@pytest.mark.parametrize("alpha", [0.45, 1e-12])
def test_the_grids_ripple_does_not_drown_a_tiny_miss_rate(single, alpha):
    """The lower limit lies next to 0, and at α = 0.45 the upper one is within a few nodes."""
    scenario = single("sglrt", family="exponential", alpha=alpha, beta=1e-12, prior=0)
    row = plan(scenario).table().iloc[0]
    assert row["miss"] <= 1e-12
    assert single_test(scenario, None).bounds[0] == approx(math.log(1e-12), abs=3)
    drawn = simulate(scenario, runs=4_000)
    assert drawn.error_rates()["false_alarm"][0] == approx(row["false_alarm"], abs=0.025)
    assert drawn.table()["total_time"][0] == approx(row["expected_samples_normal"], rel=0.05)


def test_calibration_refuses_rather_than_exceed_a_target():
    with pytest.raises(LimitError, match="No boundaries"):
        calibrate(lambda below, above: (2.0, 2.0), (4, 4), (True, True))


@pytest.mark.parametrize("family", FAMILIES)
def test_priced_boundaries_do_not_depend_on_alpha_and_beta(single, family):
    fields = {"family": family, "theta0": 0.2, "theta1": 0.4, "sigma": 0.3}
    loose, strict = (
        plan(single("sglrt", "schwarz", 1e-3, alpha=limit, beta=limit, **fields)).cost()
        for limit in (0.45, 1e-12)
    )
    assert loose == strict


def test_hundreds_of_slow_tests_share_the_time_and_quick_ones_stay_exact():
    def budget(scenario):
        return setup._budget(scenario, setup._SECONDS)

    assert 2 * 500 * budget(presets.figure_1(500)) <= 10
    slowest = vary(presets.figure_1(2), "components", 1)
    design = setup.design_of(slowest, slowest.components[0], budget(presets.figure_1(5_000)))
    assert [law.method for law in TESTS["sprt"](design).characteristics] == ["exact"] * 2


def test_slow_draws_and_curved_limits_count_towards_the_limit_on_work(single):
    def observations(scenario):
        prepared = setup.prepare(scenario)
        return affordable_runs(prepared, ["index"], 1e9) * np.mean(prepared.samples)

    close = single(theta0=19, theta1=19.1)
    assert observations(single()) > 4 * observations(close)
    curved = replace(close, test="sglrt", boundaries="schwarz", observation_cost=1e-3)
    assert observations(curved) < 0.97 * observations(close)


@pytest.mark.parametrize(("test", "rule"), [("sprt", "wald"), ("sglrt", "schwarz")])
@pytest.mark.parametrize("dispersion", [0.001, 0.02])
def test_counts_that_are_nearly_always_zero_agree_with_simulation(single, test, rule, dispersion):
    fields = {"theta0": 1e7, "theta1": 1e8, "dispersion": dispersion, "prior": 1}
    scenario = single(test, rule, 0.01, family="negative_binomial", **fields)
    row, drawn = plan(scenario).table().iloc[0], simulate(scenario, runs=2_000)
    assert row["method"] == "approximation"
    assert row["expected_samples_abnormal"] == approx(drawn.cost().value, rel=0.12)
    assert row["miss"] == approx(drawn.error_rates()["miss"][0], abs=0.015)
