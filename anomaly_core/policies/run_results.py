"""What each of many simulated runs costs, once a policy has set the time of every verdict."""

from typing import NamedTuple

import numpy as np

from anomaly_core.common import Array
from anomaly_core.policies.realisations import Realisations
from anomaly_core.policies.setup import Setup


class RunResults(NamedTuple):
    """The results of one policy. Each array has one entry, or one column, per run."""

    cost: Array  # Σ c·τ over the abnormal components
    time: Array  # the step at which the search ends
    declared: Array  # components × runs: whether the final verdict is "abnormal"
    readings: Array | None = None  # taken by the end; None if every test runs to its verdict


def run_results(
    setup: Setup, draws: Realisations, finish: Array, times: Array | None = None
) -> RunResults:
    """Work out the results from `finish`, the time of each test's verdict.

    A policy that interrupts tests also passes `times`, the time of each observation. They tell how
    many readings were taken before the search stopped at the culprit.
    """
    if not setup.stops_when_found:
        cost = np.einsum("k,kr->r", setup.costs, finish * draws.abnormal)
        return RunResults(cost, finish.max(axis=0), draws.alarms)
    end, declared = end_when_found(finish, draws.alarms, setup.priors)
    cost = setup.costs[draws.abnormal.argmax(axis=0)] * end
    return RunResults(cost, end, declared, readings_by(end, finish, draws, times).sum(axis=0))


def end_when_found(finish: Array, alarms: Array, priors: Array) -> tuple[Array, Array]:
    """Apply the rule `stop="found"` to tests that would end at the times `finish`.

    The search ends at the first abnormal verdict, or when all components but one are cleared.
    Return the end of each run, and a mask of components × runs that marks the one named.

    Several probes can raise two alarms in one step, or clear all the remaining components
    together. The one of them with the highest prior is then named.
    """
    count, runs = finish.shape
    if count == 1:
        return np.zeros(runs, np.int64), np.ones((1, runs), bool)
    first_alarm = np.where(alarms, finish, np.iinfo(np.int64).max).min(axis=0)
    end = np.minimum(first_alarm, np.partition(finish, -2, axis=0)[-2])
    just_ended = finish == end
    # An alarm comes before an unfinished test, which comes before a component just cleared.
    suspicion = np.select([just_ended & alarms, finish > end, just_ended], [6, 4, 2], 0)
    named = (suspicion + priors[:, None]).argmax(axis=0)
    return end, np.arange(count)[:, None] == named


def readings_by(end: Array, finish: Array, draws: Realisations, times: Array | None) -> Array:
    """Return how many readings each test has taken by the time `end`, as components × runs."""
    samples = draws.samples
    if times is None:  # no test is interrupted
        return np.clip(end - (finish - samples), 0, samples)
    taken = times <= np.repeat(np.tile(end, len(samples)), samples.ravel())
    return np.add.reduceat(taken, draws.offsets.ravel(), dtype=np.int64).reshape(samples.shape)


def run_total_costs(setup: Setup, draws: Realisations, results: RunResults) -> Array:
    """Return each run's cost plus the prices of its wrong verdicts, readings and probes."""
    total = results.cost + setup.probes_cost
    if setup.error_prices.any():
        wrong = np.flatnonzero(results.declared != draws.abnormal)
        k, run = np.divmod(wrong, len(total))
        was_abnormal = draws.abnormal[k, run].astype(int)
        total += np.bincount(run, setup.error_prices[was_abnormal, k], len(total))
    if price := setup.scenario.reading_cost:
        total += price * (
            draws.samples.sum(axis=0) if results.readings is None else results.readings
        )
    return total
