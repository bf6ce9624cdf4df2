"""The costs and the duration of any policy: by formula where there is one, or else simulated."""

import math
from typing import NamedTuple

from anomaly_core.analysis.planning import Plan
from anomaly_core.common import Estimate, Method
from anomaly_core.model import has_prices
from anomaly_core.policies import FixedOrder, costs, policy_for
from anomaly_core.search import simulate


class PolicyOutcome(NamedTuple):
    """What one policy is expected to cost, and how long its search takes."""

    cost: Estimate
    total_cost: Estimate  # the cost plus every priced item
    time: Estimate


def policy_outcome(result: Plan, name: str, runs: int, seed: int) -> PolicyOutcome:
    """Evaluate the named policy on a plan's scenario, with `runs` runs if it needs a simulation."""
    scenario, policy = result.scenario, policy_for(result.scenario, name)
    if isinstance(policy, FixedOrder):
        cost = result.cost(name)
        total = result.total_cost_of(name) if has_prices(scenario) else cost
        return PolicyOutcome(
            cost, total, costs.total_time(result.setup, policy.order(result.setup))
        )

    simulation = simulate(scenario, runs=runs, seed=seed, policies=["index", name])
    row = simulation.table().iloc[-1]
    time = Estimate(row["total_time"], Method.SIMULATION, row["total_time_error"])
    if formula := policy.expected_cost(result.setup):
        return PolicyOutcome(formula, result.total_cost_of(name), time)

    def with_excess(index: Estimate) -> Estimate:
        # The index order's known cost plus the paired difference is far less noisy than the mean.
        error = math.hypot(row["excess_error"], index.standard_error)
        return Estimate(index.value + row["excess"], Method.SIMULATION, error)

    # If every component is tested, all policies take the same readings and make the same errors.
    if scenario.stop == "all" or not has_prices(scenario):
        total = with_excess(result.total_cost_of("index"))
    else:
        total = simulation.total_cost(name)
    return PolicyOutcome(with_excess(result.cost("index")), total, time)
