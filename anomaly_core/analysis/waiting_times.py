"""Where the expected cost of an order comes from: who waits, and for how long."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from anomaly_core.analysis.index_ranks import policy_order
from anomaly_core.analysis.planning import Plan
from anomaly_core.common import InputError
from anomaly_core.policies import listed_first, until_found


def expected_waits(result: Plan, policy: str | Sequence[str] = "index") -> pd.DataFrame:
    """Split the cost of a one-probe order among the components.

    Parameters
    ----------
    result : Plan
        The plan of the scenario.
    policy : str or sequence of str
        A policy with a fixed order, or component names in the order to test them.

    Returns
    -------
    pandas.DataFrame
        One row per component, in test order, with its `name`. If it is abnormal, it expects to
        `wait` for its turn, and then for its own `test`; with ``stop="found"``, that is the time
        from its turn to the end of the search. Each of those steps costs `rate`, which is π·c.
        The products in `cost` add up to the cost of the order.
    """
    setup = result.setup
    if setup.probes > 1:
        raise InputError("Waiting times are worked out for one probe only.")
    order = listed_first(setup, policy_order(result, policy) if isinstance(policy, str) else policy)
    if setup.stops_when_found:
        wait, test = until_found.waits(setup, order)
    else:
        delays = setup.delays(setup.samples)[order]
        wait, test = np.cumsum(delays) - delays, setup.samples[1, order]
    names, rate = np.array(setup.names)[order], setup.weights[order]
    return pd.DataFrame(
        {"name": names, "rate": rate, "wait": wait, "test": test, "cost": rate * (wait + test)}
    )
