"""Who is probed next, and what that is expected to cost, once each test is solved."""

from anomaly_core.policies import costs
from anomaly_core.policies.base import Queue
from anomaly_core.policies.orders import (
    FixedOrder,
    descending,
    index_order,
    listed_first,
    wald_order,
)
from anomaly_core.policies.probe_schedules import draw_states
from anomaly_core.policies.realisations import Realisations
from anomaly_core.policies.registry import POLICIES, available, policy_for
from anomaly_core.policies.setup import Setup, check_length, design_of, prepare, solved_test

__all__ = [
    "POLICIES",
    "FixedOrder",
    "Queue",
    "Realisations",
    "Setup",
    "available",
    "check_length",
    "costs",
    "descending",
    "design_of",
    "draw_states",
    "index_order",
    "listed_first",
    "policy_for",
    "prepare",
    "solved_test",
    "wald_order",
]
