import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from anomaly_core import InputError, Scenario, Search, SequentialTest, plan, preset, trace, vary
from anomaly_core.families import FAMILIES
from anomaly_core.model import MODELS, presets
from anomaly_core.policies import POLICIES, Queue, SearchProblem, available, setup
from anomaly_core.search import play_out, search_through
from anomaly_core.sequential import SPRT, TESTS


def assert_same_as_trace(scenario, policy, seed):
    run, search = trace(scenario, seed=seed, policy=policy), Search(scenario, policy, seed)
    events = run.events()
    unread = {name: iter(rows["observation"]) for name, rows in events.groupby("name")}
    while names := search.ask():
        assert len(names) <= scenario.probes
        search.tell({name: next(unread[name]) for name in names})
    decisions = search.decisions()
    assert search.steps == run.duration
    pd.testing.assert_frame_equal(decisions, run.decisions()[list(decisions)], check_dtype=False)
    pd.testing.assert_frame_equal(search.events(), events)
    pd.testing.assert_frame_equal(search.beliefs(), run.beliefs())


@settings(max_examples=120)
@given(
    shape=st.integers(0, 2),
    model=st.sampled_from([*((model, "all") for model in MODELS), ("exclusive", "found")]),
    cap=st.sampled_from([None, None, 1, 4]),
    probes=st.integers(1, 6),
    delay=st.sampled_from([0, 0, 1, 3]),
    policy=st.one_of(st.just("switching"), st.sampled_from(list(POLICIES))),
    seed=st.integers(0, 10**6),
)
def test_the_vectorised_runs_match(drawn_scenario, shape, model, cap, probes, delay, policy, seed):
    model, stop = model
    scenario = drawn_scenario(shape, model, count=5, probes=probes, switch_delay=delay, stop=stop)
    assert_same_as_trace(vary(scenario, "max_samples", cap), policy, seed)


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_and_test(family, test):
    scenario = vary(vary(presets.figure_1(2), "family", family), "ratio", 2)
    priced = {"boundaries": "lai", "observation_cost": 0.01} if test == "sglrt" else {}
    scenario = replace(scenario, test=test, **priced)
    for policy in {"index", "switching"} & set(available(scenario)):
        assert_same_as_trace(scenario, policy, seed=1)


@pytest.mark.parametrize("probes", [1, 2])
def test_equal_components_tie_alike(component, probes):
    parts = [component(name=f"c{k}", theta0=2, theta1=3) for k in range(5)]
    for seed in range(8):
        assert_same_as_trace(Scenario(components=parts, probes=probes), "switching", seed)


def test_a_test_of_ones_own_and_ranges_of_theta():
    class FirstExtreme(SequentialTest):
        def scan(self, observations, n, carried):
            design = self.design
            return 1 * (observations >= design.theta1) - (observations <= design.theta0), carried

    assert_same_as_trace(replace(presets.figure_1(3), test=FirstExtreme), "index", 0)
    assert_same_as_trace(replace(preset("roq"), test="sprt", boundaries=None), "switching", 0)


def test_playing_a_drawn_world_out_gives_the_traced_run():
    ours, traced = (f(preset("dos"), seed=3, policy="random") for f in (play_out, trace))
    pd.testing.assert_frame_equal(ours.decisions(), traced.decisions())
    assert ours.cost == traced.cost > 0


def test_beliefs_follow_bayes_at_any_step(single):
    search = Search(single(prior=0.2))
    assert search.events().empty
    assert search.beliefs()["a"].tolist() == approx([0.2])
    search.tell({"a": 14})
    odds = 0.25 * stats.poisson.pmf(14, 15) / stats.poisson.pmf(14, 10)
    assert search.beliefs()["a"].tolist() == approx([0.2, odds / (1 + odds)])
    assert search.decisions()["verdict"].tolist() == ["undecided"]
    assert search.decisions()["stopping_time"].isna().all()


@pytest.mark.parametrize("test", TESTS)
def test_a_missing_reading_lets_the_step_pass(single, test):
    search = Search(single(test))
    search.tell({"a": None})
    search.tell({})
    assert (search.ask(), search.steps, search.beliefs()["a"].tolist()) == (["a"], 2, [0.5] * 3)
    search.tell({"a": 100})
    assert search.decisions().iloc[0].tolist() == ["a", "abnormal", 1, 3]
    search.tell({})
    assert (search.ask(), search.steps) == ([], 3)
    with pytest.raises(InputError, match="finished"):
        search.tell({"a": 1})


@pytest.mark.parametrize(
    ("readings", "words"),
    [
        ({"poisson": -1}, "whole number, at least 0"),
        ({"poisson": 2.5}, "is 2.5"),
        ({"poisson": "3"}, "must be a number"),
        ({"poisson": True}, "must be a number"),
        ({"poisson": math.nan}, "give None"),
        ({"bernoulli": 2}, "at most 1"),
        ({"exponential": -0.1}, "at least 0"),
        ({"gaussian": math.inf}, "finite"),
        ({"waiting": 1}, 'did not ask for "waiting"'),
        ({"unknown": None}, 'did not ask for "unknown"'),
    ],
)
def test_a_refusal_leaves_the_search_as_it_was(component, readings, words):
    parts = [
        component(name="poisson"),
        component(name="bernoulli", family="bernoulli", theta0=0.1, theta1=0.5),
        component(name="exponential", family="exponential", theta1=30),
        component(name="gaussian", family="gaussian", sigma=5),
        component(name="waiting", cost=1e-6),
    ]
    search = Search(Scenario(components=parts, probes=4), "switching")
    good = {"poisson": np.int64(12), "bernoulli": True, "exponential": 0.0, "gaussian": 12.5}
    asked = search.ask()
    with pytest.raises(InputError, match=words):
        search.tell(good | readings)
    assert (search.ask(), search.steps, len(search.events())) == (asked, 0, 0)
    search.tell(good)
    assert len(search.events()) == 4


def test_a_step_reads_one_observation_however_long_the_run(single, monkeypatch):
    search, sizes, scan = Search(single(theta0=10, theta1=10.01), "switching"), set(), SPRT.scan
    monkeypatch.setattr(SPRT, "scan", lambda *a: sizes.add(a[1].size) or scan(*a))
    monkeypatch.setattr(SPRT, "statistic_path", pytest.fail)
    for _ in range(600):
        search.tell({"a": 10})
    assert (sizes, search.steps) == ({1}, 600)


def test_a_solved_scenario_is_not_solved_again(monkeypatch):
    monkeypatch.setattr(setup, "_CACHED_TESTS", 4)
    order = plan(scenario := presets.figure_1(7)).order
    setup.solved_test.cache_clear()  # as a scenario with more tests than it holds would
    monkeypatch.setattr(SPRT, "__init__", pytest.fail)
    assert Search(scenario).ask() == order[:1]


def test_a_silent_component_gives_up_its_probe_live_as_in_a_log():
    scenario, level = preset("wald-misleads"), {"A": 100, "B": None}
    live = Search(scenario, "switching")
    assert live.ask() == ["B"]
    for _ in range(10):
        live.tell({name: level[name] for name in live.ask()})
    logged = search_through(
        plan(scenario).setup, lambda k, step: [100, math.nan][k], policy="switching", last_step=10
    )
    assert live.decisions()["verdict"].tolist() == ["normal", "undecided"]
    pd.testing.assert_frame_equal(live.events(), logged.events())


def test_a_search_needs_only_names_stopping_rules_and_a_queue(single):
    class Backwards(Queue):
        def __init__(self):
            self.waiting = [0, 1, 2]

        def take(self):
            return self.waiting.pop() if self.waiting else None

    problem = SearchProblem("xyz", plan(single()).setup.tests * 3, probes=2)
    assert Search(problem, "index").ask() == ["x", "y"]
    search = Search(problem, Backwards())
    search.tell({"z": 40.5, "y": 12.5})  # no family says that these must be counts
    assert search.ask() == ["x", "y"]
    assert search.decisions()["verdict"].tolist() == ["undecided", "undecided", "abnormal"]
