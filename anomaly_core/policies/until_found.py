"""The expected results of an order when the search ends at the culprit (`stop="found"`).

With one probe they follow from each test's E[N] and error rates. A test starts only if all the
tests before it said "normal", and that event does not depend on its own readings. With several
probes, or with tests whose own error rates are simulated, the search is simulated. An order of
None means a random order.
"""

import math
from itertools import permutations
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from anomaly_core.common import (
    MAX_EXHAUSTIVE_SIMULATED,
    Array,
    Estimate,
    LimitError,
    Method,
)
from anomaly_core.policies.probe_schedules import finish_times_in_order, finish_times_shuffled
from anomaly_core.policies.realisations import Realisations, draw_realisations
from anomaly_core.policies.run_results import RunResults, run_results
from anomaly_core.policies.setup import Setup

_SEED = 20_150_301
_OBSERVATIONS = 2e7  # drawn for the simulated results of one scenario
_FEWEST_RUNS, _MOST_RUNS = 32, 20_000
_MOST_NODES = 300  # of the quadrature over a random order

_draws: WeakKeyDictionary[Setup, Realisations] = WeakKeyDictionary()


class Outcome(NamedTuple):
    """What happens to each component, on average."""

    readings: Array
    false_alarms: Array  # the chance that the component is named although it is normal
    found: Array  # the chance that it is abnormal and is named


def has_formula(setup: Setup) -> bool:
    """Return whether the results of an order can be computed without simulating the search."""
    return setup.probes == 1 and not setup.simulated_runs.any()


def outcome(chances: Array, samples: Array, error_rates: Array, order: Array | None) -> Outcome:
    """Compute what one probe does in an order, or in a random order if `order` is None.

    `chances[k]` is the probability that component k is the culprit. The result is linear in it,
    so passing π·c gives costs in place of readings. `samples` holds E[N|H0] and E[N|H1], and
    `error_rates` holds the false-alarm and miss rates, each as two rows.
    """
    if order is None:
        return _random_order_outcome(chances, samples, error_rates)
    place = np.argsort(order)
    return Outcome(
        *(part[place] for part in _outcome_by_place(chances, samples, error_rates, order))
    )


def _outcome_by_place(chances: Array, samples: Array, error_rates: Array, order: Array) -> Outcome:
    """The rows of the result follow the order. `order` may hold one order in each column."""
    chances, samples, (alarm, miss) = chances[order], samples[:, order], error_rates[:, order]
    samples[:, -1], alarm[-1], miss[-1] = 0, 1, 0  # the last one is named without a test
    no_alarm_yet = np.ones_like(chances)
    missed_earlier = np.zeros_like(chances)  # the culprit was cleared, and the search went on
    for place in range(1, len(order)):
        passed = 1 - alarm[place - 1]
        no_alarm_yet[place] = no_alarm_yet[place - 1] * passed
        just_missed = no_alarm_yet[place - 1] * chances[place - 1] * miss[place - 1]
        missed_earlier[place] = missed_earlier[place - 1] * passed + just_missed
    culprit_later = np.zeros_like(chances)
    culprit_later[:-1] = np.cumsum(chances[:0:-1], axis=0)[::-1]
    # The chances that a test starts on a normal component, and on the culprit.
    on_normal, on_culprit = no_alarm_yet * culprit_later + missed_earlier, no_alarm_yet * chances
    readings = on_normal * samples[0] + on_culprit * samples[1]
    return Outcome(readings, on_normal * alarm, on_culprit * (1 - miss))


def _random_order_outcome(chances: Array, samples: Array, error_rates: Array) -> Outcome:
    """Average over all orders, by quadrature.

    Sorting independent uniform numbers gives a random order. If component i has the number u,
    another one comes earlier and ends the search with probability u·s, where s is the chance
    that its test says "abnormal". So i is reached with probability ∫ Π(1 − u·s) du. It is reached
    in last place, and named without a test, with probability Π(1 − s) / K.
    """
    count = len(chances)
    alarm, miss = np.minimum(error_rates[0], 1 - 1e-8), error_rates[1]

    def reached(u: float) -> Array:
        """The chances that each component is reached and normal, and reached and the culprit."""
        goes_on = 1 - u * alarm
        past_culprit = chances * (1 - u * (1 - miss)) / goes_on
        return goes_on.prod() / goes_on * np.array([past_culprit.sum() - past_culprit, chances])

    nodes, weights = np.polynomial.legendre.leggauss(min(count // 2 + 1, _MOST_NODES))
    last = reached(1) / count
    anywhere = sum(w / 2 * reached((x + 1) / 2) for x, w in zip(nodes, weights, strict=True))
    tested = np.maximum(anywhere - last, 0)
    named = tested * np.array([alarm, 1 - miss]) + last
    return Outcome((tested * samples).sum(axis=0), named[0], named[1])


def waits(setup: Setup, order: Array) -> tuple[Array, Array]:
    """Split the expected length of a one-probe search, given each culprit, in test order.

    Return the time spent on earlier components, and the time from the culprit's turn to the end.
    """
    (normal, abnormal), (alarm, miss) = setup.samples[:, order], setup.error_rates[:, order]
    normal[-1] = abnormal[-1] = 0  # the last one is named without a test
    reached = np.append(1, np.cumprod(1 - alarm[:-1]))
    after_miss = np.zeros(setup.count)
    for place in reversed(range(setup.count - 1)):
        after_miss[place] = normal[place + 1] + (1 - alarm[place + 1]) * after_miss[place + 1]
    spent = reached * normal
    return np.cumsum(spent) - spent, reached * (abnormal + miss * after_miss)


def order_cost(setup: Setup, order: Array | None) -> Estimate:
    """Return the expected cost: the culprit's c times the time at which the search ends."""
    if has_formula(setup):
        costs = outcome(setup.weights, setup.samples, setup.error_rates, order).readings
        return Estimate(float(costs.sum()), setup.method)
    return mean_of_runs(setup, simulated(setup, order)[1].cost)


def total_time(setup: Setup, order: Array) -> Estimate:
    """Return the expected time at which the search ends."""
    if has_formula(setup):
        readings = outcome(setup.priors, setup.samples, setup.error_rates, order).readings
        return Estimate(float(readings.sum()), setup.method)
    return mean_of_runs(setup, simulated(setup, order)[1].time)


def exhaustive_order(setup: Setup) -> Array:
    """Return the cheapest of all K! orders."""
    if not has_formula(setup) and setup.count > MAX_EXHAUSTIVE_SIMULATED:
        raise LimitError(
            "Each order of this search has to be simulated, so trying them all is limited to "
            f"{MAX_EXHAUSTIVE_SIMULATED} components; this scenario has {setup.count}."
        )
    # The first M components start together, so their order among themselves does not matter.
    together = setup.probes
    candidates = permutations(range(setup.count))
    orders = np.array([o for o in candidates if list(o[:together]) == sorted(o[:together])])
    if has_formula(setup):
        costs = _outcome_by_place(
            setup.weights, setup.samples, setup.error_rates, orders.T
        ).readings
        return orders[costs.sum(axis=0).argmin()]
    return min(orders, key=lambda order: order_cost(setup, order).value)


def simulated(setup: Setup, order: Array | None) -> tuple[Realisations, RunResults]:
    """Simulate an order. Every order of one setup meets the same states and observations."""
    draws = _draws_of(setup)
    if order is None:
        finish = finish_times_shuffled(draws.samples, draws.policy_seed, setup.probes)
    else:
        finish = finish_times_in_order(draws.samples, order.tolist(), setup.probes)
    return draws, run_results(setup, draws, finish)


def mean_of_runs(setup: Setup, values: Array) -> Estimate:
    """Return the mean of a simulated quantity, with its standard error."""
    method = Method.ESTIMATE if setup.method == Method.ESTIMATE else Method.SIMULATION
    return Estimate(
        float(values.mean()), method, float(values.std(ddof=1)) / math.sqrt(len(values))
    )


def _draws_of(setup: Setup) -> Realisations:
    if (draws := _draws.get(setup)) is None:
        runs = min(int(_OBSERVATIONS / setup.expected_readings), _MOST_RUNS)
        if runs < _FEWEST_RUNS:
            raise LimitError(
                f'With stop "found" this search has to be simulated, but one run draws about '
                f"{setup.expected_readings:,.0f} observations, and the limit is "
                f'{_OBSERVATIONS / _FEWEST_RUNS:,.0f}. Use one probe, or set stop to "all".'
            )
        draws = _draws[setup] = draw_realisations(setup, _SEED, 0, runs, keep=False)
    return draws
