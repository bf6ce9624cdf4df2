"""The total cost of an order, with its priced parts, and the chance of a wrong verdict.

An order of None stands for a random order.
"""

import math
from typing import NamedTuple

import numpy as np

from anomaly_core.common import Array, Estimate
from anomaly_core.policies import costs, until_found
from anomaly_core.policies.run_results import run_total_costs
from anomaly_core.policies.setup import Setup


class CostParts(NamedTuple):
    """The expected parts of the total cost. A part with no price is 0."""

    waiting: float  # the paper's cost, Σ c·τ over the abnormal components
    false_alarms: float
    misses: float
    readings: float
    probes: float


def cost_parts(setup: Setup, order: Array | None) -> CostParts:
    """Split the expected total cost of an order into its parts."""
    return _with_prices(setup, order, _waiting(setup, order).value)


def _with_prices(setup: Setup, order: Array | None, waiting: float) -> CostParts:
    errors, readings = _errors_and_readings(setup, order)
    false_alarms, misses = (errors * setup.error_prices).sum(axis=1).tolist()
    return CostParts(
        waiting=waiting,
        false_alarms=false_alarms,
        misses=misses,
        readings=readings * (setup.scenario.reading_cost or 0.0),
        probes=setup.probes_cost,
    )


def total_cost(setup: Setup, order: Array | None) -> Estimate:
    """Return the expected cost of an order plus the prices of its errors, readings and probes."""
    if setup.stops_when_found and not until_found.has_formula(setup):
        runs = run_total_costs(setup, *until_found.simulated(setup, order))
        return until_found.mean_of_runs(setup, runs)
    waiting, states = _waiting(setup, order), setup.state_chances
    reading_price = setup.scenario.reading_cost or 0.0
    # Both the waiting and the readings grow with E[N], so their errors add in full.
    from_lengths = waiting.standard_error
    from_lengths += reading_price * setup.combined_error(states * setup.sample_errors)
    from_rates = setup.combined_error(states * setup.error_prices * setup.error_rate_errors)
    total = math.fsum(_with_prices(setup, order, waiting.value))
    return Estimate(total, waiting.method, math.hypot(from_lengths, from_rates))


def error_probability(setup: Setup, order: Array | None) -> Estimate:
    """Return the chance that at least one verdict of the search is wrong.

    The order matters only if the search stops at the culprit.
    """
    if not setup.stops_when_found:
        error = setup.combined_error(setup.state_chances * setup.error_rate_errors)
        return Estimate(_chance_of_any_error(setup), setup.method, error)
    if until_found.has_formula(setup):
        false_alarms = _errors_and_readings(setup, order)[0][0]
        return Estimate(min(float(false_alarms.sum()), 1.0), setup.method)
    draws, results = until_found.simulated(setup, order)
    return until_found.mean_of_runs(setup, (results.declared != draws.abnormal).any(axis=0))


def _waiting(setup: Setup, order: Array | None) -> Estimate:
    return costs.random_order_cost(setup) if order is None else costs.order_cost(setup, order)


def _chance_of_any_error(setup: Setup) -> float:
    """Work with logarithms, so that error rates near 0 survive the subtraction from 1."""
    rates = np.minimum(setup.error_rates, 1 - 1e-15)
    if not setup.exclusive:
        return float(-np.expm1(np.log1p(-setup.averaged(rates)).sum()))
    right_if_normal, right_if_abnormal = np.log1p(-rates)
    all_right = right_if_normal.sum() - right_if_normal + right_if_abnormal  # by culprit
    return float(setup.priors @ -np.expm1(all_right))


def _errors_and_readings(setup: Setup, order: Array | None) -> tuple[Array, float]:
    """Return each component's chances of a false alarm and of a miss, and the readings in all."""
    if not setup.stops_when_found:
        return setup.state_chances * setup.error_rates, setup.expected_readings
    if until_found.has_formula(setup):
        outcome = until_found.outcome(setup.priors, setup.samples, setup.error_rates, order)
        errors = np.array([outcome.false_alarms, np.maximum(setup.priors - outcome.found, 0)])
        return errors, float(outcome.readings.sum())
    draws, results = until_found.simulated(setup, order)
    errors = np.array([results.declared & ~draws.abnormal, draws.abnormal & ~results.declared])
    assert results.readings is not None
    return errors.mean(axis=2), float(results.readings.mean())
