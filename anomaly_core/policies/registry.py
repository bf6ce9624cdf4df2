"""The policies that pages and commands know by name."""

from anomaly_core.common import InputError, checks
from anomaly_core.model import Scenario
from anomaly_core.policies.base import Policy
from anomaly_core.policies.orders import (
    FixedOrder,
    RandomOrder,
    descending,
    index_order,
    own_order,
    wald_order,
)
from anomaly_core.policies.switching import Switching

POLICIES: dict[str, Policy] = {
    "index": FixedOrder(
        "Index order",
        "Likely, costly and quick to check goes first: the paper's rule.",
        index_order,
    ),
    "random": RandomOrder("Random order", "A new shuffle in every run."),
    "switching": Switching(
        "Switching",
        "May leave a test unfinished: after any reading, it moves to the highest index under the "
        "current beliefs. It is our extension, and we do not claim that it is optimal.",
    ),
    "highest_cost": FixedOrder(
        "Costliest first", "By the cost per step alone.", lambda setup: descending(setup.costs)
    ),
    "highest_prior": FixedOrder(
        "Likeliest first", "By the chance of a fault alone.", lambda setup: descending(setup.priors)
    ),
    "shortest_test": FixedOrder(
        "Quickest first",
        "By the length of the test alone.",
        lambda setup: descending(-setup.averaged(setup.ranking_samples)),
    ),
    "other_rule": FixedOrder(
        "Other model's index",
        "The index for exactly one fault where there may be several, or the reverse.",
        lambda setup: descending(setup.indices(setup.ranking_samples, not setup.exclusive)),
    ),
    "wald": FixedOrder(
        "Textbook index", "The index with test lengths from a formula, as in the paper.", wald_order
    ),
    "worst": FixedOrder(
        "Worst order",
        "Lowest index first: the worst of all orders for one probe, and a bad one for more.",
        lambda setup: descending(-setup.indices(setup.samples)),
    ),
    "own": FixedOrder("Your order", "The order you list, then the rest as entered.", own_order),
}


def policy_for(scenario: Scenario, name: str) -> Policy:
    policy = POLICIES[checks.choice(name, "policy", POLICIES)]
    if obstacle := policy.obstacle(scenario):
        raise InputError(obstacle)
    return policy


def available(scenario: Scenario) -> list[str]:
    return [name for name, policy in POLICIES.items() if not policy.obstacle(scenario)]
