"""The expected cost and duration of testing the components in an order.

An order is an array of the components' positions in the input. The formulas here are for a search
that tests every component. One that stops at the culprit is passed on to `until_found`.
"""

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
from anomaly_core.policies import until_found
from anomaly_core.policies.probe_schedules import (
    OneProbe,
    ProbeSchedule,
    TwoProbes,
    add_pmfs,
    has_exact_gaps,
    length_pmf,
    next_gap,
    pmf_mean,
    random_orders,
    sampled_schedule,
    schedule_for,
)
from anomaly_core.policies.setup import Setup

_MOST_FOR_SUBSETS = 10  # components; with more, a random order on two probes is simulated


def cost_shares(setup: Setup, order: Array, samples: Array) -> Array:
    """Return each component's π·c·(E[N|H1] + the delays before it), in test order.

    They add up to the cost of the order when one probe tests every component.
    """
    delays = setup.delays(samples)[order]
    return setup.weights[order] * (samples[1, order] + np.cumsum(delays) - delays)


def order_cost(setup: Setup, order: Array) -> Estimate:
    """Return the expected cost of an order: E[Σ c·τ] over the abnormal components."""
    if setup.stops_when_found:
        return until_found.order_cost(setup, order)
    schedule, waiting, weights = schedule_for(setup), 0.0, setup.weights
    for k in order.tolist():
        waiting, schedule = waiting + weights[k] * schedule.start, schedule.after(k)
    behind = np.empty(setup.count)
    behind[order] = weights.sum() - np.cumsum(weights[order])
    return _cost_estimate(setup, waiting, behind)


def random_order_cost(setup: Setup) -> Estimate:
    """Return the expected cost, averaged over all orders."""
    if setup.stops_when_found:
        return until_found.order_cost(setup, None)
    schedule, weights = schedule_for(setup), setup.weights
    waiting: Values = 0.0
    if isinstance(schedule, OneProbe):  # each other component comes earlier half of the time
        waiting = weights @ (schedule.delays.sum() - schedule.delays) / 2
    elif isinstance(schedule, TwoProbes) and setup.count <= _MOST_FOR_SUBSETS:
        waiting = _waiting_over_subsets(schedule, weights)
    else:
        sampled = sampled_schedule(setup)
        for k in random_orders(np.random.default_rng(0), *sampled.samples.shape):
            waiting, sampled = waiting + weights[k] * sampled.start, sampled.after(k)
    return _cost_estimate(setup, waiting, (weights.sum() - weights) / 2)


def exhaustive_order(setup: Setup) -> Array:
    """Return the cheapest of all K! orders."""
    if setup.count > MAX_EXHAUSTIVE:
        raise LimitError(
            f"Trying every order is limited to {MAX_EXHAUSTIVE} components "
            f"({math.factorial(MAX_EXHAUSTIVE):,} orders); this scenario has {setup.count}."
        )
    if setup.stops_when_found:
        return until_found.exhaustive_order(setup)
    weights = setup.weights.tolist()

    def completions(
        order: list[int], schedule: ProbeSchedule, paid: float
    ) -> Iterator[tuple[float, list[int]]]:
        left = [k for k in range(setup.count) if k not in order]
        start = float(np.mean(schedule.start))
        for k in left:
            if 0 < len(order) < setup.probes and k < order[-1]:
                continue  # the first M start together, in whichever order they are listed
            if len(left) == 1:
                yield paid + weights[k] * start, [*order, k]
            else:
                yield from completions([*order, k], schedule.after(k), paid + weights[k] * start)

    return np.array(min(completions([], schedule_for(setup), 0.0))[1])


def total_time(setup: Setup, order: Array) -> Estimate:
    """Return the expected time at which the search ends."""
    if setup.stops_when_found:
        return until_found.total_time(setup, order)
    readings = setup.expected_readings
    if setup.probes == 1:
        error = np.linalg.norm(setup.state_chances * setup.sample_errors)
        return Estimate(readings, setup.method, float(error))
    if has_exact_gaps(setup):
        return Estimate((readings + pmf_mean(_last_gap(setup, order))) / 2, setup.method)
    schedule = sampled_schedule(setup, whole_search=True)
    for k in order.tolist():
        schedule = schedule.after(k)
    return _mean_estimate(setup, schedule.free[-1], 0.0)


def _last_gap(setup: Setup, order: Array) -> Array:
    """Return the pmf of the gap between the times at which two probes finish."""
    # In the exclusive model, `gap` covers the runs in which the culprit is still to come.
    gap, after_culprit = np.ones(1), np.zeros(1)
    for k in order.tolist():
        prior = setup.priors[k]
        normal, abnormal = map(length_pmf, setup.characteristics[k])
        if setup.exclusive:
            is_culprit = prior * next_gap(gap, abnormal)
            after_culprit = add_pmfs(next_gap(after_culprit, normal), is_culprit)
            gap = next_gap(gap, normal)
        else:
            gap = next_gap(gap, add_pmfs((1 - prior) * normal, prior * abnormal))
    return after_culprit if setup.exclusive else gap


def _waiting_over_subsets(schedule: TwoProbes, weights: Array) -> float:
    """Average over all orders, by keeping the gap's pmf for each set of components gone first."""
    count, waiting = len(weights), 0.0
    layer = {frozenset[int](): schedule.gap}  # each pmf is scaled by its set's probability
    for taken in range(count):
        following: dict[frozenset[int], Array] = {}
        for done, gap in layer.items():
            work = gap.sum() * sum(schedule.delays[k] for k in done)
            start, chance = (work - pmf_mean(gap)) / 2, 1 / (count - taken)
            for k in set(range(count)) - done:
                waiting += chance * weights[k] * start
                moved = chance * next_gap(gap, schedule.pmfs[k])
                following[done | {k}] = add_pmfs(following.get(done | {k}, moved[:0]), moved)
        layer = following
    return waiting


def _cost_estimate(setup: Setup, waiting: Values, behind: Array) -> Estimate:
    """Add the cost of each component's own test to the cost of waiting for its turn.

    `behind` is the Σ π·c that waits for each component. It says how strongly the error of a
    simulated E[N] affects the cost.
    """
    abnormal_chance = np.zeros(setup.count) if setup.exclusive else setup.priors
    behind = behind / setup.probes
    slopes = np.stack([behind * (1 - abnormal_chance), behind * abnormal_chance + setup.weights])
    own_tests = setup.weights @ setup.samples[1]
    inherited_error = setup.combined_error(slopes * setup.sample_errors)
    return _mean_estimate(setup, waiting + own_tests, inherited_error)


def _mean_estimate(setup: Setup, values: Values, inherited_error: float) -> Estimate:
    """`values` is one computed number, or an array with a number for each simulated run."""
    if np.ndim(values) == 0:
        return Estimate(float(values), setup.method, inherited_error)
    error = math.hypot(inherited_error, values.std(ddof=1) / math.sqrt(len(values)))
    return Estimate(float(values.mean()), least_exact([setup.method, Method.SIMULATION]), error)
