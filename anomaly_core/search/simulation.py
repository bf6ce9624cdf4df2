"""Monte Carlo on drawn observations: an independent check on the exact figures."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from anomaly_core.common import (
    MAX_RUNS,
    MAX_SIMULATION_WORK,
    MAX_STEPS,
    Z95,
    Array,
    Estimate,
    InputError,
    LimitError,
    Method,
    Progress,
    ResultDisplay,
    checks,
    format_names,
    format_with_method,
    map_in_order,
    no_progress,
    proportion_interval,
)
from anomaly_core.model import Scenario
from anomaly_core.policies import POLICIES, Setup, policy_for, prepare
from anomaly_core.search.sampling import draw_realisations
from anomaly_core.sequential import draw_work

_CHUNK_RUNS = 2**15
_CHUNK_OBSERVATIONS = 3e6


@dataclass(frozen=True, eq=False)
class _Tally:
    """What a chunk of runs adds up to. Tallies merge, so memory does not grow with the runs."""

    runs: int
    means: Array  # (cost, cost minus the first policy's, total time) × policies
    squares: Array  # sums of squared deviations from those means
    outcomes: Array  # (the first policy is cheaper, they tie) × policies
    counts: Array  # (abnormal, false alarms, misses) × components

    def merged(self, other: "_Tally") -> "_Tally":
        runs, shift = self.runs + other.runs, other.means - self.means
        return _Tally(
            runs,
            self.means + shift * other.runs / runs,
            self.squares + other.squares + shift**2 * (self.runs * other.runs / runs),
            self.outcomes + other.outcomes,
            self.counts + other.counts,
        )

    @property
    def errors(self) -> Array:
        return np.sqrt(self.squares / (self.runs * (self.runs - 1)))


class Simulation(ResultDisplay):
    """The result of `simulate`.

    `costs` has a row for each run and a column for each policy, if they were kept.
    """

    def __init__(
        self, scenario: Scenario, policies: list[str], tally: _Tally, costs: pd.DataFrame | None
    ) -> None:
        self._scenario, self._policies, self._tally = scenario, policies, tally
        self.runs, self.costs = tally.runs, costs

    def _summary(self) -> str:
        first = self._policies[0]
        others = f", beside {format_names(self._policies[1:])}" * (len(self._policies) > 1)
        return f"{self.runs:,} runs; {first} costs {format_with_method(self.cost(first))}{others}"

    def _summary_table(self) -> pd.DataFrame:
        return self.table()

    def cost(self, policy: str = "index") -> Estimate:
        at = self._policies.index(checks.choice(policy, "policy", self._policies))
        mean, error = float(self._tally.means[0, at]), float(self._tally.errors[0, at])
        return Estimate(mean, Method.SIMULATION, error)

    def table(self) -> pd.DataFrame:
        """One row per policy. `excess`, `first_wins` and `ties` compare with the first policy."""
        tally = self._tally
        return pd.DataFrame(
            {
                "policy": self._policies,
                "mean_cost": tally.means[0],
                "standard_error": tally.errors[0],
                "excess": tally.means[1],
                "excess_error": tally.errors[1],
                "first_wins": tally.outcomes[0] / self.runs,
                "ties": tally.outcomes[1] / self.runs,
                "total_time": tally.means[2],
                "total_time_error": tally.errors[2],
            }
        )

    def error_rates(self) -> pd.DataFrame:
        """Per component, with 95% intervals. They are the same under every policy."""
        abnormal, false_alarms, misses = self._tally.counts
        columns: dict[str, object] = {"name": self._scenario.names}
        for error, events, trials in (
            ("false_alarm", false_alarms, self.runs - abnormal),
            ("miss", misses, abnormal),
        ):
            columns[error] = np.where(trials > 0, events / np.maximum(trials, 1), np.nan)
            columns[f"{error}_low"], columns[f"{error}_high"] = proportion_interval(events, trials)
            columns[f"{error}_trials"] = trials
        return pd.DataFrame(columns)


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
    """Run the policies on the same hidden states and the same observations.

    A seed gives the same numbers with or without an `executor`, whatever its workers, and a
    policy's numbers do not depend on which others run beside it.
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
        hint = f"Ask for at most {most:,}." if most > 1 else "Only its plan is within reach."
        raise LimitError(
            f"{runs:,} runs are too many for this scenario, which takes about "
            f"{_observations(setup):,.0f} observations in each. {hint}"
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
    table = pd.DataFrame(np.hstack(kept).T, columns=names) if keep_costs else None
    return Simulation(scenario, names, total, table)


def affordable_runs(setup: Setup, policies: Sequence[str], allowed: float) -> int:
    """How many runs fit into `allowed` work, which is counted in observations."""
    if setup.samples.max() > MAX_STEPS / 20:
        return 0
    size, (scanning, stepping) = _chunk_size(setup), setup.tests[0].scan_effort
    draws = [draw_work(test.design.family, test.design.abnormal, size) for test in setup.tests]
    per_run = float(setup.averaged(setup.samples) @ np.add(draws, scanning))
    per_chunk = stepping * _observations(setup) + 10_000 * setup.count

    def work(runs: int) -> float:
        drawing = runs * per_run + per_chunk
        return drawing + sum(POLICIES[name].work(setup, runs) for name in policies)

    chunks, spare = divmod(allowed, work(size))
    return int(chunks) * size + bisect_right(range(1, size), spare, key=work)


def running_average(costs: Array) -> tuple[Array, Array]:
    """The mean of the first n costs, for every n, and half its 95% interval."""
    n, centred = np.arange(1, len(costs) + 1), costs - costs.mean()
    means = np.cumsum(centred) / n
    variances = np.maximum(np.cumsum(centred**2) - n * means**2, 0) / np.maximum(n - 1, 1)
    return means + costs.mean(), Z95 * np.sqrt(variances / n)


def _observations(setup: Setup) -> float:
    return float(setup.averaged(setup.samples).sum())


def _chunk_size(setup: Setup) -> int:
    return min(_CHUNK_RUNS, math.ceil(_CHUNK_OBSERVATIONS / _observations(setup)))


def _run_chunk(
    setup: Setup, names: list[str], seed: int, keep_costs: bool, chunk: tuple[int, int]
) -> tuple[_Tally, Array]:
    policies = [POLICIES[name] for name in names]
    draws = draw_realisations(setup, seed, *chunk, keep=any(p.reads_observations for p in policies))
    figures = np.empty((3, len(policies), chunk[1]))
    for i, policy in enumerate(policies):
        finish = policy.finish_times(setup, draws)
        figures[2, i] = finish.max(axis=0)
        finish *= draws.abnormal
        figures[0, i] = np.einsum("k,kr->r", setup.costs, finish)
    costs = figures[0]
    figures[1] = excess = costs - costs[0]
    ties = np.abs(excess) <= 1e-12 * costs[0]
    means = figures.mean(axis=2)
    wrong = draws.alarms != draws.abnormal
    events = (draws.abnormal, wrong & draws.alarms, wrong & draws.abnormal)
    tally = _Tally(
        chunk[1],
        means,
        ((figures - means[..., None]) ** 2).sum(axis=2),
        np.array([((excess > 0) & ~ties).sum(axis=1), ties.sum(axis=1)]),
        np.array([[np.count_nonzero(row) for row in event] for event in events]),
    )
    return tally, costs.copy() if keep_costs else np.empty(0)
