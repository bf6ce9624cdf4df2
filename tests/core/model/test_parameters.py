from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from anomaly_core import InputError, preset, vary
from anomaly_core.families import FAMILIES
from anomaly_core.model import presets
from anomaly_core.model.parameters import PARAMETERS, column, is_regular
from anomaly_core.model.presets import PRESETS

VALUES = {
    "components": 7,
    "probes": 3,
    "prior": 0.35,
    "cost_spread": 0.4,
    "ratio": 1.7,
    "gap": 0.5,
    "alpha": 1e-4,
    "beta": 1e-3,
    "dispersion": 5,
    "sigma": 3,
    "switch_delay": 4,
    "observation_cost": 0.02,
    "false_alarm_cost": 70,
    "miss_cost": 900,
    "reading_cost": 0.5,
    "probe_cost": 40,
    "max_samples": 25,
    "stop": "all",
    "costs": (2, 9),
    "rates": (3, 8),
    "model": "exclusive",
    "family": "exponential",
}


@pytest.mark.parametrize("name", PRESETS)
def test_what_is_written_is_read_back(name):
    for parameter, (_, read, _) in PARAMETERS.items():
        scenario = preset(name)
        if parameter == "prior":
            scenario = vary(scenario, "model", "independent")
        if family := {"dispersion": "negative_binomial", "sigma": "gaussian"}.get(parameter):
            scenario = vary(scenario, "family", family)
        assert read(vary(scenario, parameter, VALUES[parameter])) == approx(VALUES[parameter])


@pytest.mark.parametrize("name", PRESETS)
@pytest.mark.parametrize("family", FAMILIES)
def test_every_preset_takes_every_family_and_keeps_its_direction(name, family):
    before, after = preset(name), vary(preset(name), "family", family)
    assert {c.family for c in after.components} == {family}
    rises = [column(s, "theta1") > column(s, "theta0") for s in (before, after)]
    assert np.array_equal(*rises)


@pytest.mark.parametrize("model", ["independent", "exclusive"])
def test_a_regular_scenario_is_spaced_afresh(model):
    varied, built = vary(presets.figure_1(10, model), "components", 50), presets.figure_1(50, model)
    assert varied.names == built.names
    for field in ("cost", "prior", "theta0", "theta1", "beta"):
        assert column(varied, field) == approx(column(built, field))


def test_edits_survive_a_change_of_count():
    edited = replace(vary(preset("figure-1"), "cost", 77, "node-2"), own_order=["node-9", "node-2"])
    assert not is_regular(edited)
    assert vary(edited, "components", 13).components[:10] == edited.components
    fewer = vary(edited, "components", 3)
    assert (fewer.components, fewer.own_order) == (edited.components[:3], ("node-2",))


def test_the_prior_moves_by_one_factor_on_the_odds():
    before, after = (column(s, "prior") for s in (preset("dos"), vary(preset("dos"), "prior", 0.6)))
    assert np.ptp(after / (1 - after) * (1 - before) / before) < 1e-9


def test_other_exclusive_priors_give_way_in_proportion():
    scenario = vary(preset("rules-disagree"), "model", "exclusive")
    assert column(vary(scenario, "prior", 0.78, "A"), "prior") == approx([0.78, 0.18, 0.04])
    with pytest.raises(InputError, match="one component's prior"):
        vary(scenario, "prior", 0.5)


def test_ranges_for_theta_move_with_their_hypothesis(single):
    scenario = single(abnormal_min=15, abnormal_max=30)
    rise, drop = (vary(scenario, "ratio", ratio).components[0] for ratio in (2, 0.5))
    assert (rise.theta1, rise.abnormal_min, rise.abnormal_max) == (20, 20, 40)
    assert (drop.theta1, drop.abnormal_min, drop.abnormal_max) == (5, 2.5, 5)


@pytest.mark.parametrize("parameter", PARAMETERS)
@pytest.mark.parametrize("value", ["many", float("nan"), -1, [], (1, 2, 3), (1, "x"), (1, np.inf)])
def test_a_bad_value_is_refused(parameter, value):
    with pytest.raises(InputError):
        vary(preset("dos"), parameter, value)
