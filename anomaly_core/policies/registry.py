"""The policies that pages and commands know by name."""

from anomaly_core.common import InputError, checks
from anomaly_core.model import Scenario
from anomaly_core.policies.base import Policy
from anomaly_core.policies.orders import (
    FixedOrder,
    RandomOrder,
    by_score,
    index_scores,
    own_order,
    wald_scores,
)
from anomaly_core.policies.switching import Switching

POLICIES: dict[str, Policy] = {
    "index": by_score(
        "Index order",
        "The paper's rule: components that are likely, costly and quick to test go first.",
        index_scores,
    ),
    "random": RandomOrder("Random order", "The components are shuffled anew in every run."),
    "switching": Switching(
        "Switching",
        "After any reading, the probe may leave an unfinished test for the component with the "
        "highest index under the current beliefs.",
    ),
    "highest_cost": by_score(
        "Costliest first", "Ranks by the cost per step alone.", lambda problem: problem.costs
    ),
    "highest_prior": by_score(
        "Likeliest first",
        "Ranks by the chance of being abnormal alone.",
        lambda problem: problem.priors,
    ),
    "shortest_test": by_score(
        "Quickest first",
        "Ranks by the expected length of the test alone.",
        lambda problem: -problem.averaged(problem.ranking_samples),
    ),
    "other_rule": by_score(
        "Other model's index",
        "Uses the exclusive model's index in the independent model, and the reverse.",
        lambda problem: problem.indices(problem.ranking_samples, not problem.exclusive),
    ),
    "wald": by_score(
        "Textbook index",
        "Uses the index with test lengths from Wald's approximation, as the paper does.",
        wald_scores,
    ),
    "worst": by_score(
        "Worst order",
        "The lowest index goes first. No order costs more when one probe tests every component.",
        lambda problem: -problem.indices(problem.samples),
    ),
    "own": FixedOrder(
        "Your order", "The components that you list go first, then the rest as entered.", own_order
    ),
}


def policy_for(scenario: Scenario, name: str) -> Policy:
    """Return the named policy, or raise `InputError` if the scenario does not allow it."""
    policy = POLICIES[checks.choice(name, "policy", POLICIES)]
    if obstacle := policy.obstacle(scenario):
        raise InputError(obstacle)
    return policy


def available(scenario: Scenario) -> list[str]:
    """Return the names of the policies that the scenario allows."""
    return [name for name, policy in POLICIES.items() if not policy.obstacle(scenario)]
