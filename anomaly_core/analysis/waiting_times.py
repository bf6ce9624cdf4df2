"""Where the expected cost of an order comes from: who waits, and for how long."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from anomaly_core.analysis.planning import Plan
from anomaly_core.common import InputError
from anomaly_core.policies import FixedOrder, listed_first, policy_for


def expected_waits(result: Plan, policy: str | Sequence[str] = "index") -> pd.DataFrame:
    """One row per component, in the order of a policy or of a list of names, for one probe.

    If it is abnormal, a component expects to `wait` for its turn and then for its own `test`. It
    loses `rate`, which is π·c, in each of those steps. The `cost`s add up to the order's.
    """
    setup, scenario = result._setup, result.scenario
    if setup.probes > 1:
        raise InputError("Waits are worked out for one probe only.")
    if not isinstance(policy, str):
        order = listed_first(scenario, policy)
    elif isinstance(chosen := policy_for(scenario, policy), FixedOrder):
        order = chosen.order(setup)
    else:
        raise InputError(f"The policy {policy} has no fixed order.")
    delays = setup.delays(setup.samples)[order]
    rate, wait, test = setup.weights[order], np.cumsum(delays) - delays, setup.samples[1, order]
    names = np.array(scenario.names)[order]
    return pd.DataFrame(
        {"name": names, "rate": rate, "wait": wait, "test": test, "cost": rate * (wait + test)}
    )
