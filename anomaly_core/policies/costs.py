"""The expected cost and duration of testing the components in an order."""

import math
from collections.abc import Iterator

import numpy as np

from anomaly_core.common import (
    MAX_EXHAUSTIVE,
    Array,
    Estimate,
    LimitError,
    Method,
    Values,
    least_exact,
)
from anomaly_core.policies import probe_schedules
from anomaly_core.policies.probe_schedules import ProbeSchedule, TwoProbes, schedule_for
from anomaly_core.policies.setup import Setup

_MOST_SUBSETS = 10  # components whose every subset is followed, for a random order on two probes


def cost_shares(setup: Setup, order: Array, samples: Array) -> Array:
    """With one probe, each component's π·c·(E[N|H1] + the delays before it), in test order."""
    delays = setup.delays(samples)[order]
    return setup.weights[order] * (samples[1, order] + np.cumsum(delays) - delays)


def order_cost(setup: Setup, order: Array) -> Estimate:
    clock, waiting = schedule_for(setup), 0.0
    weights = setup.weights
    for k in order.tolist():
        waiting, clock = waiting + weights[k] * clock.start, clock.after(k)
    behind = np.empty(setup.count)
    behind[order] = weights.sum() - np.cumsum(weights[order])
    return _cost(setup, waiting, behind)


def random_order_cost(setup: Setup) -> Estimate:
    clock, weights = schedule_for(setup), setup.weights
    waiting: Values = 0.0
    if isinstance(clock, probe_schedules.OneProbe):
        waiting = weights @ (clock.delays.sum() - clock.delays) / 2
    elif isinstance(clock, TwoProbes) and setup.count <= _MOST_SUBSETS:
        waiting = _waiting_over_subsets(clock, weights)
    else:
        sampled = probe_schedules.sampled_schedule(setup)
        for k in random_orders(np.random.default_rng(0), *sampled.samples.shape):
            waiting, sampled = waiting + weights[k] * sampled.start, sampled.after(k)
    return _cost(setup, waiting, (weights.sum() - weights) / 2)


def random_orders(rng: np.random.Generator, count: int, runs: int) -> Array:
    """One order in each column."""
    return rng.permuted(np.tile(np.arange(count), (runs, 1)), axis=1).T


def exhaustive_order(setup: Setup) -> Array:
    """The cheapest of all K! orders."""
    if setup.count > MAX_EXHAUSTIVE:
        raise LimitError(
            f"Trying every order is limited to {MAX_EXHAUSTIVE} components "
            f"({math.factorial(MAX_EXHAUSTIVE):,} orders); this scenario has {setup.count}."
        )
    weights = setup.weights.tolist()

    def extend(
        order: list[int], clock: ProbeSchedule, paid: float
    ) -> Iterator[tuple[float, list[int]]]:
        left = [k for k in range(setup.count) if k not in order]
        start = float(np.mean(clock.start))
        for k in left:
            if 0 < len(order) < setup.probes and k < order[-1]:
                continue  # the first M start together, in whichever order they are listed
            if len(left) == 1:
                yield paid + weights[k] * start, [*order, k]
            else:
                yield from extend([*order, k], clock.after(k), paid + weights[k] * start)

    return np.array(min(extend([], schedule_for(setup), 0.0))[1])


def total_time(setup: Setup, order: Array) -> Estimate:
    """The expected time of the last verdict."""
    work = float(setup.averaged(setup.samples).sum())
    if setup.probes == 1:
        spread = np.stack([1 - setup.priors, setup.priors]) * setup.sample_errors
        return Estimate(work, setup.method, float(np.linalg.norm(spread)))
    if probe_schedules.has_exact_gaps(setup):
        return Estimate((work + probe_schedules.mean(_last_gap(setup, order))) / 2, setup.method)
    clock = probe_schedules.sampled_schedule(setup, whole_search=True)
    for k in order.tolist():
        clock = clock.after(k)
    return _average(setup, clock.free[-1], 0.0)


def _last_gap(setup: Setup, order: Array) -> Array:
    clean, hit = np.ones(1), np.zeros(1)  # exclusive model: before and after the abnormal one
    for k in order.tolist():
        prior, (normal, abnormal) = (
            setup.priors[k],
            map(probe_schedules.dense, setup.characteristics[k]),
        )
        if setup.exclusive:
            found = prior * probe_schedules.next_gap(clean, abnormal)
            hit = probe_schedules.added(probe_schedules.next_gap(hit, normal), found)
            clean = probe_schedules.next_gap(clean, normal)
        else:
            clean = probe_schedules.next_gap(
                clean, probe_schedules.added((1 - prior) * normal, prior * abnormal)
            )
    return hit if setup.exclusive else clean


def _waiting_over_subsets(clock: TwoProbes, weights: Array) -> float:
    """Average over all orders, by carrying the gap's law for each set of components gone first."""
    count, waiting = len(weights), 0.0
    layer = {frozenset[int](): clock.gap}  # each law is scaled by its set's probability
    for taken in range(count):
        following: dict[frozenset[int], Array] = {}
        for done, gap in layer.items():
            work = gap.sum() * sum(clock.delays[k] for k in done)
            start, chance = (work - probe_schedules.mean(gap)) / 2, 1 / (count - taken)
            for k in set(range(count)) - done:
                waiting += chance * weights[k] * start
                moved = chance * probe_schedules.next_gap(gap, clock.laws[k])
                following[done | {k}] = probe_schedules.added(
                    following.get(done | {k}, moved[:0]), moved
                )
        layer = following
    return waiting


def _cost(setup: Setup, waiting: Values, behind: Array) -> Estimate:
    """`behind` is the weight that waits for each component, which carries its E[N]'s error."""
    share = 0 * setup.priors if setup.exclusive else setup.priors
    behind = behind / setup.probes
    slopes = np.stack([behind * (1 - share), behind * share + setup.weights])
    inherited = np.zeros((2, setup.count))
    # Components that share a simulated test share its error too.
    first = {id(test): k for k, test in enumerate(setup.tests)}
    np.add.at(inherited.T, [first[id(t)] for t in setup.tests], (slopes * setup.sample_errors).T)
    own = setup.weights @ setup.samples[1]
    return _average(setup, waiting + own, float(np.linalg.norm(inherited)))


def _average(setup: Setup, values: Values, inherited: float) -> Estimate:
    if np.ndim(values) == 0:
        return Estimate(float(values), setup.method, inherited)
    error = math.hypot(inherited, values.std(ddof=1) / math.sqrt(len(values)))
    return Estimate(float(values.mean()), least_exact([setup.method, Method.SIMULATION]), error)
