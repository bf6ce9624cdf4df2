import math
from dataclasses import FrozenInstanceError, replace

import pytest
from pytest import approx

from anomaly_core import InputError, Scenario, curve, plan, preset, simulate, sweep, trace, vary
from anomaly_core.common import limits
from anomaly_core.common.errors import LimitError


@pytest.mark.parametrize(
    ("fields", "named"),
    [
        ({"theta1": 10}, "theta0 and theta1"),
        ({"alpha": 0.5, "beta": 0.5}, r"alpha \+ beta"),
        ({"alpha": 0}, "alpha"),
        ({"cost": -1}, "cost"),
        ({"cost": math.nan}, "cost"),
        ({"cost": math.inf}, "cost"),
        ({"cost": 10**400}, "cost"),
        ({"cost": "10"}, "cost"),
        ({"cost": True}, "cost"),
        ({"prior": None}, "prior is missing"),
        ({"prior": 1.01}, "prior"),
        ({"theta0": 0}, "theta0"),
        ({"theta1": -3}, "theta1"),
        ({"family": "cauchy"}, "family"),
        ({"family": "bernoulli"}, "theta0"),
        ({"family": "gaussian"}, "sigma is missing"),
        ({"family": "negative_binomial", "dispersion": 0}, "dispersion"),
        ({"lower": 1}, "lower"),
        ({"upper": -1}, "upper"),
        ({"normal_min": 5}, "normal_max"),
        ({"abnormal_min": 12, "abnormal_max": 20}, "abnormal_min"),
    ],
)
def test_a_bad_value_names_its_component_and_field(component, fields, named):
    with pytest.raises(InputError, match=f'Component "edge-7": .*{named}'):
        component(name="edge-7", **fields)


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"components": []}, "no components"),
        ({"model": "both"}, "model"),
        ({"probes": 0}, "probes"),
        ({"probes": 1.5}, "probes"),
        ({"test": "cusum"}, "test"),
        ({"boundaries": "lai"}, "boundaries"),
        ({"test": "sglrt", "boundaries": "lai"}, "observation_cost"),
        ({"switch_delay": -1}, "switch_delay"),
        ({"own_order": ["b"]}, "own_order"),
        ({"model": "exclusive"}, "sum to 0.5"),
    ],
)
def test_a_bad_setting_is_named(component, settings, named):
    with pytest.raises(InputError, match=named):
        Scenario(**{"components": [component()]} | settings)


def test_names_must_be_unique_text(component):
    with pytest.raises(InputError, match='"a": name is used 2 times'):
        Scenario(components=[component(), component()])
    for name in ("", " ", None, "x" * 201, "\ud800"):
        with pytest.raises(InputError, match="name"):
            component(name=name)


def test_exclusive_priors_within_two_percent_are_rescaled_with_a_notice(component):
    parts = [component(name=name, prior=0.33) for name in "abc"]
    scenario = Scenario(components=parts, model="exclusive")
    assert [c.prior for c in scenario.components] == approx([1 / 3] * 3)
    assert "0.99" in scenario.notices[0]


def test_a_scenario_is_an_immutable_cache_key():
    assert len({preset("dos"), preset("dos"), preset("roq")}) == 2
    with pytest.raises(FrozenInstanceError):
        preset("dos").probes = 2


@pytest.mark.parametrize(
    "beyond",
    [
        lambda s: vary(s, "components", limits.MAX_COMPONENTS + 1),
        lambda s: replace(s, components=s.components * limits.MAX_COMPONENTS),
        lambda s: replace(s, probes=limits.MAX_PROBES + 1),
        lambda s: replace(s, switch_delay=limits.MAX_SWITCH_DELAY + 1),
        lambda s: plan(vary(s, "components", limits.MAX_EXHAUSTIVE + 1)).best_order(),
        lambda s: plan(vary(s, "gap", 1e-6)),
        lambda s: simulate(s, runs=limits.MAX_RUNS + 1),
        lambda s: simulate(vary(s, "gap", 0.1), runs=10_000_000),
        lambda s: trace(vary(s, "gap", 0.005)),
        lambda s: sweep(s, {"prior": [0.5] * 101, "alpha": [0.1] * 100}),
        lambda s: curve(s, [10] * (limits.MAX_SWEEP_POINTS + 1)),
    ],
)
def test_work_beyond_a_limit_is_refused(beyond):
    with pytest.raises(LimitError):
        beyond(preset("rules-disagree"))
