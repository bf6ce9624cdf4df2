"""The policies that choose which component to probe next, and what each is expected to cost."""

from anomaly_core.policies import costs, total_costs, until_found
from anomaly_core.policies.base import Policy, Queue
from anomaly_core.policies.orders import (
    FixedOrder,
    RandomOrder,
    descending,
    index_order,
    listed_first,
    wald_order,
)
from anomaly_core.policies.probe_schedules import finish_times_in_order
from anomaly_core.policies.problem import SearchProblem, problem_settings
from anomaly_core.policies.realisations import (
    Realisations,
    draw_realisations,
    draw_states,
    seeds_of,
)
from anomaly_core.policies.registry import POLICIES, available, policy_for
from anomaly_core.policies.run_results import end_when_found, run_total_costs
from anomaly_core.policies.setup import Setup, check_length, design_of, prepare, solved_test

__all__ = [
    "POLICIES",
    "FixedOrder",
    "Policy",
    "Queue",
    "RandomOrder",
    "Realisations",
    "SearchProblem",
    "Setup",
    "available",
    "check_length",
    "costs",
    "descending",
    "design_of",
    "draw_realisations",
    "draw_states",
    "end_when_found",
    "finish_times_in_order",
    "index_order",
    "listed_first",
    "policy_for",
    "prepare",
    "problem_settings",
    "run_total_costs",
    "seeds_of",
    "solved_test",
    "total_costs",
    "until_found",
    "wald_order",
]
