from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from anomaly_core import Component, InputError, Scenario, plan, preset, simulate, sweep, trace, vary
from anomaly_core.analysis.sweeps import break_even_delay
from anomaly_core.model.scenario import MODELS
from anomaly_core.policies import available


def saving(scenario, runs):
    """Over the index order, and its standard error, from paired runs."""
    row = simulate(scenario, runs=runs, policies=["index", "switching"]).table().iloc[1]
    index = plan(scenario).expected_cost
    return -row["excess"] / index, row["excess_error"] / index


@pytest.mark.parametrize(("prior", "least"), [(0.8, 0.14), (0.3, 0.387), (0.1, 0.45)])
def test_it_saves_as_much_as_the_plain_posterior_index(prior, least):
    share, error = saving(vary(preset("figure-1"), "prior", prior), 30_000)
    assert share + 2 * error >= least


@pytest.mark.parametrize(
    ("name", "probes"), [("figure-1b", 1), ("figure-1b", 2), ("dos", 2), ("dos", 3)]
)
def test_it_saves_in_the_exclusive_model_and_with_several_probes(name, probes):
    share, error = saving(replace(preset(name), probes=probes), 4_000)
    assert share > 4 * error


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("probes", [1, 2, 3])
@pytest.mark.parametrize("delay", [0, 2])
def test_the_schedule_is_possible_and_the_verdicts_unchanged(drawn_scenario, model, probes, delay):
    scenario = drawn_scenario(1, model, count=6, probes=probes, switch_delay=delay)
    for seed in range(3):
        fixed, moving = (trace(scenario, seed=seed, policy=p) for p in ("index", "switching"))
        pd.testing.assert_frame_equal(
            *(run.decisions().drop(columns="stopping_time") for run in (fixed, moving))
        )
        events = moving.events()
        assert not events.duplicated(["time", "name"]).any()
        busy = np.bincount(events["time"])[1:]
        assert busy.max() == probes
        if not delay:  # a probe idles only when every undeclared component is taken
            ends = moving.decisions()["stopping_time"].to_numpy()
            undeclared = (ends >= np.arange(1, len(busy) + 1)[:, None]).sum(axis=1)
            assert np.array_equal(busy, np.minimum(undeclared, probes))


def test_the_delay_is_paid_exactly_when_an_undeclared_component_is_left():
    scenario, switches = replace(preset("dos"), switch_delay=1), 0
    for seed in range(20):
        events = trace(scenario, seed=seed, policy="switching").events()
        moves = events["name"] != events["name"].shift(-1)
        interrupted = (moves & events.duplicated("name", keep="last"))[:-1]
        assert np.array_equal(np.diff(events["time"]) - 1, interrupted)
        switches += interrupted.sum()
    assert switches > 0


def test_a_long_delay_ends_the_gain_but_does_no_harm():
    scenario = vary(preset("figure-1"), "prior", 0.3)
    table = sweep(scenario, {"switch_delay": [0, 1, 4, 200]}, policy="switching")
    assert table["cost"].is_monotonic_increasing
    assert table["cost"].iloc[-1] == approx(plan(scenario).expected_cost, rel=1e-3)
    assert break_even_delay(table) in (4, 200)
    assert break_even_delay(table[:2]) is None


@pytest.mark.parametrize("test", ["sglrt", "salrt"])
def test_it_is_refused_for_composite_tests(single, test):
    assert "switching" not in available(single(test))
    with pytest.raises(InputError, match="SPRT only"):
        simulate(single(test), policies=["switching"])
    with pytest.raises(InputError, match="SPRT only"):
        trace(single(test), policy="switching")


def least_cost_of_any_schedule(scenario, reach):
    """Value iteration over every way to share one probe, for tests whose LLR moves by ±1 unit.

    The state is each component's ones minus its zeros, and its test ends at ±`reach`.
    """
    parts, count = scenario.components, len(scenario.components)
    scores = np.array(np.meshgrid(*[np.arange(-reach, reach + 1)] * count, indexing="ij"))
    priors, costs, high = (
        np.reshape([getattr(c, name) for c in parts], (-1, *[1] * count))
        for name in ("prior", "cost", "theta1")
    )
    weights = priors * (high / (1 - high)) ** scores
    exclusive = scenario.model == "exclusive"
    beliefs = weights / (weights.sum(axis=0) if exclusive else weights + 1 - priors)
    undecided, up = np.abs(scores) < reach, beliefs * high + (1 - beliefs) * (1 - high)
    rate, value = (beliefs * costs * undecided).sum(axis=0), np.zeros(scores.shape[1:])
    for _ in range(600):
        after = [
            up[k] * np.roll(value, -1, k) + (1 - up[k]) * np.roll(value, 1, k) for k in range(count)
        ]
        best = np.where(undecided, after, np.inf).min(axis=0)
        value = np.where(undecided.any(axis=0), rate + best, 0)
    return value[(reach,) * count]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    ("priors", "costs"), [([0.3, 0.7], [30, 10]), ([0.5, 0.3, 0.2], [10, 20, 25])]
)
def test_it_is_within_one_percent_of_the_best_schedule(model, priors, costs):
    coin = {"family": "bernoulli", "theta0": 0.3, "theta1": 0.7, "lower": -4, "upper": 4}
    parts = [
        Component(name=f"c{k}", prior=prior, cost=cost, **coin)
        for k, (prior, cost) in enumerate(zip(priors, costs, strict=True))
    ]
    scenario = Scenario(components=parts, model=model)
    share, error = saving(scenario, 100_000)
    least = least_cost_of_any_schedule(scenario, reach=5) / plan(scenario).expected_cost
    assert least - 4 * error < 1 - share < 1.01 * least
