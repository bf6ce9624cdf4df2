from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import integrate, stats

from anomaly_core import plan, preset, trace
from anomaly_core.model.scenario import MODELS
from anomaly_core.policies import POLICIES


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("policy", "probes"), [("index", 1), ("switching", 2)])
def test_beliefs_follow_bayes_rule(drawn_scenario, model, policy, probes):
    scenario = drawn_scenario(4, model, probes=probes)
    run = trace(scenario, seed=1, policy=policy)
    events, beliefs = run.events(), run.beliefs()
    priors = np.array([c.prior for c in scenario.components])
    if model == "exclusive":
        states, weights = np.eye(4, dtype=int), priors
    else:
        states = np.array(list(product((0, 1), repeat=4)))
        weights = np.where(states, priors, 1 - priors).prod(axis=1)
    assert beliefs.loc[0].tolist() == approx(priors)
    for time, seen in events.groupby("time"):
        for event in seen.itertuples():
            k = scenario.names.index(event.name)
            c = scenario.components[k]
            rates = np.where(states[:, k], c.theta1, c.theta0)
            weights = weights * stats.poisson.pmf(event.observation, rates)
        weights = weights / weights.sum()
        assert beliefs.loc[time].tolist() == approx(weights @ states)


def test_beliefs_average_over_the_prior_on_theta(single):
    scenario = single("sglrt", theta1=12, abnormal_min=12, abnormal_max=20)
    for seed in range(4):
        run = trace(scenario, seed=seed)
        x, thetas = run.events()["observation"].to_numpy(), np.linspace(12, 20, 801)
        ratios = (stats.poisson.pmf(x, thetas[:, None]) / stats.poisson.pmf(x, 10)).prod(axis=1)
        factor = integrate.simpson(ratios, x=thetas) / 8
        assert run.beliefs()["a"].iloc[-1] == approx(factor / (1 + factor), rel=1e-3)


def test_the_statistic_is_the_log_likelihood_ratio(single):
    events = trace(single(theta1=12)).events()
    x = events["observation"]
    steps = stats.poisson.logpmf(x, 12) - stats.poisson.logpmf(x, 10)
    assert events["statistic"].tolist() == approx(np.cumsum(steps))
    assert events["upper"].tolist() == approx([np.log(99)] * len(x))


@pytest.mark.parametrize("policy", POLICIES)
def test_every_policy_meets_the_same_world_and_pays_for_its_waiting(policy):
    scenario = replace(preset("figure-1"), probes=2, switch_delay=1)
    run, index = trace(scenario, seed=3, policy=policy), trace(scenario, seed=3)
    seen = [r.events().groupby("name")["observation"].agg(list).to_dict() for r in (run, index)]
    assert seen[0] == seen[1]
    table = run.decisions()
    assert table["abnormal"].equals(index.decisions()["abnormal"])
    costs = table["abnormal"] * [c.cost for c in scenario.components]
    expected = [costs @ np.minimum(table["stopping_time"], t) for t in range(run.duration + 1)]
    assert run.cost_so_far().tolist() == approx(expected)
    assert run.cost == approx(expected[-1])


def test_one_probe_takes_the_components_in_the_planned_order():
    events = trace(preset("dos")).events()
    assert events["time"].tolist() == list(range(1, len(events) + 1))
    assert (
        events["name"][events["name"] != events["name"].shift()].tolist()
        == plan(preset("dos")).order
    )


def test_a_missed_anomaly_is_marked_and_still_costs(single):
    runs = [trace(single(prior=1, alpha=0.4, beta=0.4), seed=seed) for seed in range(30)]
    verdicts = [run.decisions()["verdict"][0] for run in runs]
    assert "normal" in verdicts
    assert [run.decisions()["wrong"][0] for run in runs] == [v == "normal" for v in verdicts]
    assert all(run.cost == run.duration for run in runs)
