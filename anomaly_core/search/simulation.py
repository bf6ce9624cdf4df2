"""Monte Carlo simulation of many searches, which checks the exact results independently."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial

import numpy as np

from anomaly_core.common import (
    MAX_RUNS,
    MAX_SIMULATION_WORK,
    MAX_STEPS,
    Z95,
    Array,
    InputError,
    LimitError,
    Progress,
    checks,
    map_in_order,
    no_progress,
)
from anomaly_core.model import Scenario
from anomaly_core.policies import (
    POLICIES,
    Setup,
    draw_realisations,
    policy_for,
    prepare,
    run_total_costs,
)
from anomaly_core.search.simulation_result import (
    COST,
    EXCESS,
    QUANTITIES,
    TIME,
    TOTAL_COST,
    WRONG,
    Simulation,
    Tally,
)
from anomaly_core.sequential import draw_work

_CHUNK_RUNS = 2**15
_CHUNK_OBSERVATIONS = 3e6


def simulate(
    scenario: Scenario,
    *,
    runs: int = 10_000,
    seed: int = 0,
    policies: Sequence[str] = ("index", "random"),
    keep_costs: bool = False,
    executor: Executor | None = None,
    progress: Progress = no_progress,
) -> Simulation:
    """Simulate many searches, with every policy on the same states and observations.

    The tests are fed with drawn observations, so the result checks `plan` without relying on it.
    A policy's numbers depend on the seed alone, and not on the executor or on the other policies.

    Parameters
    ----------
    scenario : Scenario
        The components and the settings of the search.
    runs : int
        The number of searches, at least 2.
    seed : int
        The seed of the random numbers.
    policies : sequence of str
        The names of the policies. The others are compared with the first.
    keep_costs : bool
        Whether to keep the cost and the total cost of every run, for percentiles or histograms.
    executor : concurrent.futures.Executor, optional
        Spreads the runs over its workers.
    progress : callable, optional
        Called with the share of the work that is done. Raise an exception in it to stop.

    Returns
    -------
    Simulation
        Each policy's cost, total cost, time and chance of a wrong verdict, with standard errors.

    Raises
    ------
    InputError
        If a policy is unknown, or is not defined for the scenario's test.
    LimitError
        If the runs would take too long. The message says how many are allowed.

    Examples
    --------
    >>> from anomaly_core import plan, preset
    >>> estimate = simulate(preset("shop"), runs=2_000, seed=1).total_cost("index")
    >>> abs(estimate.value - plan(preset("shop")).total_cost) < estimate.margin
    True
    """
    runs, seed = checks.whole(runs, "runs", 2, MAX_RUNS), checks.whole(seed, "seed", 0)
    listed = [policies] if isinstance(policies, str) else policies
    names = list(dict.fromkeys(checks.choice(name, "policy", POLICIES) for name in listed))
    if not names:
        raise InputError("policies is empty; name at least one.")
    for name in names:
        policy_for(scenario, name)
    setup = prepare(scenario)
    allowed = MAX_SIMULATION_WORK * (100 if executor else 1)
    if (most := affordable_runs(setup, names, allowed)) < runs:
        hint = f"Ask for at most {most:,}." if most > 1 else "It can be planned, but not simulated."
        raise LimitError(
            f"{runs:,} runs are too many for this scenario, which takes about "
            f"{setup.expected_readings:,.0f} observations in each. {hint}"
        )
    size = _chunk_size(setup)
    chunks = [(i, min(size, runs - start)) for i, start in enumerate(range(0, runs, size))]
    work = partial(_run_chunk, setup, names, seed, keep_costs)
    total, kept = None, []
    for tally, costs in map_in_order(work, chunks, executor, progress):
        total = total.merged(tally) if total else tally
        if keep_costs:
            kept.append(costs)
    assert total is not None
    return Simulation(setup.names, names, total, np.dstack(kept) if keep_costs else None)


def affordable_runs(setup: Setup, policies: Sequence[str], allowed: float) -> int:
    """Return how many runs fit into `allowed` work, which is counted in observations."""
    if setup.samples.max() > MAX_STEPS / 20:
        return 0
    size, (scanning, stepping) = _chunk_size(setup), setup.tests[0].scan_effort
    draws = [draw_work(test.design.family, test.design.abnormal, size) for test in setup.tests]
    per_run = float(setup.averaged(setup.samples) @ np.add(draws, scanning))
    per_chunk = stepping * setup.expected_readings + 10_000 * setup.count

    def work(runs: int) -> float:
        drawing = runs * per_run + per_chunk
        return drawing + sum(POLICIES[name].work(setup, runs) for name in policies)

    chunks, spare = divmod(allowed, work(size))
    return int(chunks) * size + bisect_right(range(1, size), spare, key=work)


def running_average(costs: Array) -> tuple[Array, Array]:
    """Return the mean of the first n costs for every n, and its 95% margin."""
    n, centred = np.arange(1, len(costs) + 1), costs - costs.mean()
    means = np.cumsum(centred) / n
    variances = np.maximum(np.cumsum(centred**2) - n * means**2, 0) / np.maximum(n - 1, 1)
    return means + costs.mean(), Z95 * np.sqrt(variances / n)


def _chunk_size(setup: Setup) -> int:
    return min(_CHUNK_RUNS, math.ceil(_CHUNK_OBSERVATIONS / setup.expected_readings))


def _run_chunk(
    setup: Setup, names: list[str], seed: int, keep_costs: bool, chunk: tuple[int, int]
) -> tuple[Tally, Array]:
    """Simulate one chunk, given as its number and its runs. Return its tally and kept costs."""
    policies, (number, runs) = [POLICIES[name] for name in names], chunk
    keep = any(policy.reads_observations for policy in policies)
    draws = draw_realisations(setup, seed, number, runs, keep)
    values = np.empty((len(QUANTITIES), len(policies), runs))
    for i, policy in enumerate(policies):
        results = policy.results(setup, draws)
        values[COST, i], values[TIME, i] = results.cost, results.time
        values[TOTAL_COST, i] = run_total_costs(setup, draws, results)
        values[WRONG, i] = (results.declared != draws.abnormal).any(axis=0)
    values[EXCESS] = excess = values[COST] - values[COST, 0]
    ties = np.abs(excess) <= 1e-12 * values[COST, 0]
    kept = values[[COST, TOTAL_COST]] if keep_costs else np.empty(0)
    means = values.mean(axis=2)
    values -= means[..., None]
    wrong = draws.alarms != draws.abnormal
    events = (draws.abnormal, wrong & draws.alarms, wrong & draws.abnormal)
    tally = Tally(
        runs,
        means,
        np.square(values, out=values).sum(axis=2),
        np.array([((excess > 0) & ~ties).sum(axis=1), ties.sum(axis=1)]),
        np.array([[np.count_nonzero(row) for row in event] for event in events]),
    )
    return tally, kept
