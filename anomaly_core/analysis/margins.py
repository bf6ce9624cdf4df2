"""How far one cost or one prior can move before the index order changes."""

import numpy as np
import pandas as pd

from anomaly_core.common import Array
from anomaly_core.model import Scenario
from anomaly_core.policies import index_order, prepare


def order_margins(scenario: Scenario) -> pd.DataFrame:
    """Find how far each component's cost or prior can move, alone, before the order changes.

    A component keeps its place while its index stays between those of its two neighbours. In the
    exclusive model, the other priors change in proportion so that all still sum to 1.

    Parameters
    ----------
    scenario : Scenario
        The scenario to study.

    Returns
    -------
    pandas.DataFrame
        One row for each component, in test order.

        - ``name``: the component's name.
        - ``cost``, ``prior``: the present values.
        - ``cost_min``, ``cost_max``: the range of the cost over which the order stays the same.
          The upper end is infinite if no cost moves the component forward.
        - ``prior_min``, ``prior_max``: the same range for the prior, within 0 and 1.

    Raises
    ------
    LimitError
        If the scenario's tests are too long or too many to solve.

    References
    ----------
    Cohen, Zhao and Swami (2014), Theorem 1: the best order is by decreasing π·c/E[N] in the
    independent model, and by decreasing π·c/E[N|H0] in the exclusive model.

    Examples
    --------
    >>> from anomaly_core import preset
    >>> first = order_margins(preset("rules-disagree")).iloc[0]
    >>> first["name"], round(float(first["cost_min"]), 1), float(first["cost_max"])
    ('B', 12.1, inf)
    """
    setup = prepare(scenario)
    order, samples = index_order(setup), setup.ranking_samples
    index, cost, prior = setup.indices(samples)[order], setup.costs[order], setup.priors[order]
    normal, abnormal = samples[:, order]

    def cost_for(target_index: Array, if_unreachable: float) -> Array:
        needed = target_index * setup.delays(samples)[order] / prior
        return np.where(np.isfinite(needed), needed, if_unreachable)

    def prior_for(target_index: Array, if_unreachable: float) -> Array:
        if setup.exclusive:
            needed = target_index / (cost * (1 - prior) / normal + target_index)
        else:
            needed = target_index * normal / (cost - target_index * (abnormal - normal))
        return np.where((needed >= 0) & (needed <= 1), needed, if_unreachable)

    next_index, previous_index = np.append(index[1:], 0), np.append(np.inf, index[:-1])
    with np.errstate(divide="ignore", invalid="ignore"):
        return pd.DataFrame(
            {
                "name": np.array(scenario.names)[order],
                "cost": cost,
                "prior": prior,
                "cost_min": cost_for(next_index, 0),
                "cost_max": cost_for(previous_index, np.inf),
                "prior_min": prior_for(next_index, 0),
                "prior_max": prior_for(previous_index, 1),
            }
        )
