"""The test order for a scenario, and what it is expected to cost."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from anomaly_core.common import (
    Z95,
    Estimate,
    InputError,
    Progress,
    ResultDisplay,
    cached_property,
    format_names,
    format_with_method,
    no_progress,
    proportion_interval,
)
from anomaly_core.model import Scenario
from anomaly_core.policies import (
    Setup,
    costs,
    index_order,
    listed_first,
    policy_for,
    prepare,
    wald_order,
)
from anomaly_core.search import affordable_runs


class Plan(ResultDisplay):
    """The result of `plan`. Figures are worked out when first asked for."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._costs: dict[str, Estimate] = {}

    def _summary(self) -> str:
        return f"test {format_names(self.order)}; expected cost {format_with_method(self.cost())}"

    def _summary_table(self) -> pd.DataFrame:
        table = self.table().sort_values("rank").set_index("rank")
        return table.drop(columns=table.filter(regex="^textbook_|^index_"))

    @property
    def scenario(self) -> Scenario:
        return self._setup.scenario

    @property
    def order(self) -> list[str]:
        """Names, by decreasing index."""
        names = self.scenario.names
        return [names[k] for k in index_order(self._setup)]

    @property
    def expected_cost(self) -> float:
        return self.cost("index").value

    @property
    def random_order_cost(self) -> float:
        return self.cost("random").value

    @property
    def saving(self) -> float:
        """The share of a random order's cost that the index order saves."""
        return 1 - self.expected_cost / self.random_order_cost if self.random_order_cost else 0.0

    @cached_property
    def total_time(self) -> Estimate:
        """The expected time of the last verdict."""
        return costs.total_time(self._setup, index_order(self._setup))

    @property
    def textbook_cost(self) -> float | None:
        """The cost that the paper's closed forms claim for their own order, with one probe."""
        setup = self._setup
        if setup.probes > 1:
            return None
        return float(costs.cost_shares(setup, wald_order(setup), setup.textbook_samples).sum())

    def cost(self, policy: str | Sequence[str] = "index") -> Estimate:
        """The expected cost of a named policy, or of an order given as a list of names."""
        if not isinstance(policy, str):
            names = replace(self.scenario, own_order=list(policy)).own_order  # checks them
            return costs.order_cost(self._setup, listed_first(self.scenario, names))
        if policy not in self._costs:
            estimate = policy_for(self.scenario, policy).expected_cost(self._setup)
            if estimate is None:
                raise InputError(f"The cost of the policy {policy} has no formula; simulate it.")
            self._costs[policy] = estimate
        return self._costs[policy]

    def best_order(self) -> list[str]:
        """The cheapest order, found by trying them all; for at most 8 components."""
        names = self.scenario.names
        return [names[k] for k in costs.exhaustive_order(self._setup)]

    def table(self) -> pd.DataFrame:
        """One row per component, in input order. Simulated figures come with 95% limits."""
        setup = self._setup
        columns = {
            "name": self.scenario.names,
            "rank": np.argsort(index_order(setup)) + 1,
            "prior": setup.priors,
            "cost": setup.costs,
            "index": setup.indices(setup.ranking_samples),
            "index_samples": setup.delays(setup.ranking_samples),
            "expected_samples_normal": setup.samples[0],
            "expected_samples_abnormal": setup.samples[1],
            "textbook_samples_normal": setup.textbook_samples[0],
            "textbook_samples_abnormal": setup.textbook_samples[1],
            "false_alarm": setup.error_rates[0],
            "miss": setup.error_rates[1],
            "method": [str(method) for method in setup.methods],
        }
        runs = np.array([[law.runs for law in pair] for pair in setup.characteristics]).T
        if runs.any():
            highest = proportion_interval(np.round(setup.error_rates * runs), runs)[1]
            highest = np.where(runs > 0, highest, np.nan)
            columns["samples_normal_margin"] = Z95 * setup.sample_errors[0]
            columns["samples_abnormal_margin"] = Z95 * setup.sample_errors[1]
            columns["false_alarm_at_most"], columns["miss_at_most"] = highest
        return pd.DataFrame(columns)


def plan(scenario: Scenario, *, progress: Progress = no_progress) -> Plan:
    """Work out each component's test, and order the components by their index.

    >>> from anomaly_core import preset
    >>> result = plan(preset("figure-1"))
    >>> round(result.expected_cost, 2), result.order[0]
    (2680.32, 'node-10')
    """
    return Plan(prepare(scenario, progress))


def best_swap(result: Plan, order: Sequence[str]) -> tuple[str, str, float] | None:
    """The two components whose exchange lowers the cost of `order` most, and by how much."""
    now, swaps = result.cost(order).value, []
    for second in range(len(order)):
        for first in range(second):
            swapped = list(order)
            swapped[first], swapped[second] = order[second], order[first]
            swaps.append((order[first], order[second], now - result.cost(swapped).value))
    best = max(swaps, key=lambda swap: swap[2], default=None)
    return best if best and best[2] > 1e-9 * now else None


def formula_cost(result: Plan, policy: str) -> Estimate | None:
    """The policy's expected cost, or None if only a simulation can tell."""
    return policy_for(result.scenario, policy).expected_cost(result._setup)


def runs_for_work(result: Plan, policies: Sequence[str], work: float) -> int:
    """How many runs of these policies fit into `work`, which is counted in observations."""
    return affordable_runs(result._setup, policies, work)
