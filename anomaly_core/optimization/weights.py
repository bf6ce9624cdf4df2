"""What one component's test adds to the total cost, given its place in the order."""

import numpy as np

from anomaly_core.common import Array
from anomaly_core.model import Scenario, column
from anomaly_core.optimization.bayes_boundaries import Weights
from anomaly_core.policies import Setup


def weights_for(scenario: Scenario, k: int, waiting: float) -> Weights:
    """Return the weights of component k's test, when `waiting` = Σ π·c waits behind it.

    They are exact for one probe that tests every component. In the exclusive model nothing behind
    an abnormal component is abnormal, so only a normal one keeps the culprit waiting.
    """
    part, reading = scenario.components[k], scenario.reading_cost or 0.0
    normal, abnormal = 1 - part.prior, part.prior
    if scenario.model == "exclusive":
        behind_normal, behind_abnormal = waiting, 0.0
    else:
        behind_normal, behind_abnormal = normal * waiting, abnormal * waiting
    return Weights(
        normal_reading=behind_normal + normal * reading,
        abnormal_reading=behind_abnormal + abnormal * (part.cost + reading),
        false_alarm=normal * (part.false_alarm_cost or 0.0),
        miss=abnormal * (part.miss_cost or 0.0),
    )


def weights_in_order(setup: Setup, order: Array, probes: int) -> list[Weights]:
    """Return the weights of every test, in input order, if the tests run in this order.

    With M probes, the first M components wait for nobody, and each later one is held up by about
    1/M of every earlier test.
    """
    waits = np.where(np.arange(setup.count) < probes, 0, setup.weights[order] / probes)
    waiting = _sum_of_later(waits)
    weights = {k: weights_for(setup.scenario, k, waiting[at]) for at, k in enumerate(order)}
    if setup.scenario.stop == "found":
        weights = _until_found(setup, order, weights)
    return [weights[k] for k in range(setup.count)]


def _until_found(setup: Setup, order: Array, weights: dict[int, Weights]) -> dict[int, Weights]:
    """Reprice the errors for a search that ends at its first abnormal verdict.

    A test is reached only if the culprit was not before it. A false alarm then also misses the
    culprit, and a miss ends with the last component wrongly named. That one is never tested.
    """
    priors = setup.priors[order]
    alarm_prices = column(setup.scenario, "false_alarm_cost")[order]
    miss_prices = column(setup.scenario, "miss_cost")[order]
    false_alarms = _sum_of_later(priors) * alarm_prices + _sum_of_later(priors * miss_prices)
    misses = priors * (miss_prices + alarm_prices[-1])
    return weights | {
        k: weights[k]._replace(false_alarm=false_alarms[at], miss=misses[at])
        for at, k in enumerate(order[:-1])
    }


def _sum_of_later(values: Array) -> Array:
    return np.append(np.cumsum(values[:0:-1])[::-1], 0)
