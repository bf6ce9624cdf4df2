import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from anomaly_core import plan, preset, simulate, sweep
from anomaly_core.families import Bernoulli, NegativeBinomial, Poisson
from anomaly_core.model.presets import PRESETS
from anomaly_core.model.scenario import MODELS
from anomaly_core.policies import POLICIES
from anomaly_core.search.simulation import running_average
from anomaly_core.sequential.sampling import sampler


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("probes", [1, 2, 3])
def test_every_policy_with_a_formula_agrees_with_it(drawn_scenario, model, probes):
    scenario = drawn_scenario(7, model, count=5, probes=probes, own_order=["c3", "c1"])
    result = plan(scenario)
    theory = {name: policy.expected_cost(result.setup) for name, policy in POLICIES.items()}
    names = [name for name, cost in theory.items() if cost]
    table = simulate(scenario, runs=30_000, seed=probes, policies=names).table()
    for row in table.itertuples():
        error = math.hypot(row.standard_error, theory[row.policy].standard_error)
        assert row.mean_cost == approx(theory[row.policy].value, abs=4 * error), row.policy
    error = math.hypot(table["total_time_error"][0], result.total_time.standard_error)
    assert table["total_time"][0] == approx(result.total_time.value, abs=4 * error)


@pytest.mark.parametrize("name", PRESETS)
def test_every_preset_agrees_with_its_plan(name):
    drawn = simulate(preset(name), runs=4_000).cost()
    assert drawn.value == approx(plan(preset(name)).expected_cost, abs=4 * drawn.standard_error)


def test_the_summary_describes_the_runs_across_chunks():
    result = simulate(preset("rules-disagree"), runs=70_001, keep_costs=True)
    costs, row = result.costs, result.table().iloc[1]
    excess = costs["random"] - costs["index"]
    assert len(costs) == 70_001
    assert row[["mean_cost", "standard_error"]].tolist() == approx(
        [costs["random"].mean(), costs["random"].sem()]
    )
    assert row[["excess", "excess_error"]].tolist() == approx([excess.mean(), excess.sem()])
    assert row[["first_wins", "ties"]].tolist() == approx(
        [(excess > 0).mean(), (excess == 0).mean()]
    )
    means, margins = running_average(costs["index"].to_numpy())
    first = costs["index"][:100]
    assert [means[99], margins[99]] == approx([first.mean(), 1.959964 * first.sem()])


def test_a_policys_numbers_depend_on_the_seed_and_not_on_its_company():
    def cost(seed, *policies):
        return simulate(preset("dos"), runs=500, seed=seed, policies=policies).cost("random")

    assert cost(1, "random") == cost(1, "switching", "index", "random") != cost(2, "random")


def test_error_rates_come_with_clopper_pearson_intervals():
    for row in simulate(preset("rules-disagree"), runs=2_000).error_rates().itertuples():
        interval = stats.binomtest(
            round(row.miss * row.miss_trials), row.miss_trials
        ).proportion_ci()
        assert (row.miss_low, row.miss_high) == approx(tuple(interval))


@pytest.mark.parametrize(
    ("family", "theta", "law"),
    [
        (Poisson(), 12.5, stats.poisson(12.5)),
        (Poisson(), 0.002, stats.poisson(0.002)),
        (Bernoulli(), 0.3, stats.bernoulli(0.3)),
        (NegativeBinomial(2), 10, stats.nbinom(2, 2 / 12)),
    ],
)
def test_table_sampling_draws_from_the_right_law(family, theta, law):
    draw = sampler(family, (theta, theta), np.random.default_rng(0), 10_000)
    counts = np.bincount(draw(100, np.arange(10_000)).ravel())
    expected = 1e6 * law.pmf(np.arange(len(counts)))
    assert (np.abs(counts - expected) <= 4 * np.sqrt(expected) + 2).all()


def assert_same_numbers(executor):
    def work(executor):
        scenario = preset("wald-misleads")
        drawn = simulate(scenario, runs=70_000, policies=["random", "switching"], executor=executor)
        swept = sweep(scenario, {"prior": [0.1, 0.5, 2]}, policy="switching", executor=executor)
        return drawn.table(), drawn.error_rates(), swept

    for here, there in zip(work(None), work(executor), strict=True):
        pd.testing.assert_frame_equal(here, there, check_exact=True)


def test_a_thread_pool_gives_the_same_numbers():
    with ThreadPoolExecutor(3) as pool:
        assert_same_numbers(pool)


def test_a_process_pool_gives_the_same_numbers():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert_same_numbers(pool)


def test_a_local_dask_cluster_gives_the_same_numbers():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=1,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address=None,
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert_same_numbers(client.get_executor())


def test_progress_reaches_one_and_can_abandon_the_work():
    shares = []
    simulate(preset("wald-misleads"), runs=70_000, progress=shares.append)
    assert shares == approx([1 / 3, 2 / 3, 1])

    def abandon(share):
        raise InterruptedError

    with ThreadPoolExecutor(1) as pool, pytest.raises(InterruptedError):
        simulate(preset("wald-misleads"), runs=50_000_000, executor=pool, progress=abandon)
