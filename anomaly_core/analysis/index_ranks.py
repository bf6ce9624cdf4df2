"""Where one component stands in the index order, and what would move it."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from anomaly_core.analysis.margins import order_margins
from anomaly_core.analysis.planning import Plan
from anomaly_core.common import Array, InputError, checks
from anomaly_core.model import position
from anomaly_core.policies import FixedOrder, descending, index_order, policy_for


class Crossing(NamedTuple):
    """The values at which a component draws level with a neighbour, each with the rest unchanged.

    A value is None if no such change is enough.
    """

    neighbour: str
    prior: float | None
    cost: float | None
    index_samples: float | None


def crossings(result: Plan, name: str) -> tuple[Crossing | None, Crossing | None]:
    """Return where a component would draw level with the one before it, and the one after it.

    An entry is None if there is no such neighbour.
    """
    setup, k = result.setup, position(result.scenario, name)
    order, indices = index_order(setup).tolist(), setup.indices(setup.ranking_samples)
    place = order.index(k)
    margins = order_margins(result.scenario).iloc[place]

    def with_place(other: int, end: str) -> Crossing | None:
        if not 0 <= other < setup.count:
            return None
        prior, cost, index = margins[f"prior_{end}"], margins[f"cost_{end}"], indices[order[other]]
        return Crossing(
            result.scenario.names[order[other]],
            float(prior) if 0 < prior < 1 else None,
            float(cost) if 0 < cost < np.inf else None,
            float(setup.weights[k] / index) if index and setup.weights[k] else None,
        )

    return with_place(place - 1, "max"), with_place(place + 1, "min")


def ranks_by_value(result: Plan, name: str, field: str, values: Array) -> pd.DataFrame:
    """Return the component's `index_samples`, `index` and `rank` at each of `values`.

    `field` is "cost" or "prior". Neither changes a test, so no new plan is needed.
    """
    setup, k = result.setup, position(result.scenario, name)
    normal, abnormal = setup.ranking_samples
    rows = []
    for value in values:
        costs, priors = setup.costs.copy(), setup.priors.copy()
        if checks.choice(field, "field", ["cost", "prior"]) == "cost":
            costs[k] = value
        else:
            if setup.exclusive and setup.count > 1:  # the others share what is left
                priors[k] = 0
                priors = priors / priors.sum() if priors.any() else priors + 1 / (setup.count - 1)
                priors *= 1 - value
            priors[k] = value
        lengths = normal if setup.exclusive else (1 - priors) * normal + priors * abnormal
        indices = priors * costs / lengths
        rows.append((lengths[k], indices[k], 1 + int(np.argmax(descending(indices) == k))))
    return pd.DataFrame(rows, columns=["index_samples", "index", "rank"])


def policy_order(result: Plan, policy: str) -> list[str]:
    """Return the names in the order in which a policy with a fixed order tests them."""
    if not isinstance(rule := policy_for(result.scenario, policy), FixedOrder):
        raise InputError(f"The policy {policy} has no fixed order.")
    names = result.scenario.names
    return [names[k] for k in rule.order(result.setup)]


def is_tie(result: Plan, policy: str) -> bool:
    """Return whether a policy gives every component the same score, and so prefers no order.

    It then tests them in input order, and its cost says nothing about the rule.

    >>> from anomaly_core import plan, preset
    >>> equal_priors = plan(preset("figure-1"))
    >>> is_tie(equal_priors, "highest_prior"), is_tie(equal_priors, "highest_cost")
    (True, False)
    """
    rule = policy_for(result.scenario, policy)
    return isinstance(rule, FixedOrder) and rule.is_tie(result.setup)
