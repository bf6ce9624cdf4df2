"""The test order for a scenario, and what it is expected to cost."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from anomaly_core.analysis.caps import cap_notices
from anomaly_core.common import (
    Z95,
    Array,
    Estimate,
    InputError,
    Method,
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
    FixedOrder,
    RandomOrder,
    Setup,
    costs,
    index_order,
    listed_first,
    policy_for,
    prepare,
    total_costs,
    wald_order,
)
from anomaly_core.search import affordable_runs

_NO_FORMULA = "The cost of the policy {} has no formula; simulate it."


class Plan(ResultDisplay):
    """The index order of a scenario and its expected results, as `plan` returns them.

    Each result is worked out when it is first asked for.

    Attributes
    ----------
    scenario : Scenario
        The scenario that was planned.
    order : list of str
        The components' names, by decreasing index.
    expected_cost : float
        E[Σ c·τ] of that order, where the sum is over the abnormal components and τ is the time
        of a component's verdict. With ``stop="found"``, τ is the time at which the search ends.
    random_order_cost : float
        The same, averaged over all orders.
    saving : float
        The share of `random_order_cost` that the index order saves.
    total_cost : float
        `expected_cost` plus the expected prices of wrong verdicts, readings and probes.
    error_probability : float
        The chance that at least one verdict of the search is wrong.
    total_time : Estimate
        The expected time at which the search ends.
    textbook_cost : float or None
        The cost that the paper's closed formulas claim for their own order. It is None with
        several probes or with ``stop="found"``, which those formulas do not cover.
    notices : list of str
        Warnings about a `max_samples` that pushes an error rate past α or β. Each gives the
        smallest cap that keeps both limits.
    setup : object
        The solved tests, for the package's own analyses. Its contents are internal.

    Examples
    --------
    >>> from anomaly_core import plan, preset
    >>> shop = plan(preset("shop"))
    >>> round(shop.expected_cost), round(shop.total_cost), round(shop.error_probability, 3)
    (3413, 3633, 0.037)
    """

    def __init__(self, setup: Setup) -> None:
        self.setup = setup
        self._costs: dict[str, Estimate] = {}

    def _summary(self) -> str:
        return f"test {format_names(self.order)}; expected cost {format_with_method(self.cost())}"

    def _summary_table(self) -> pd.DataFrame:
        table = self.table().sort_values("rank").set_index("rank")
        return table.drop(columns=table.filter(regex="^textbook_|^index_"))

    @property
    def scenario(self) -> Scenario:
        """The scenario that was planned."""
        return self.setup.scenario

    @property
    def order(self) -> list[str]:
        """The components' names, by decreasing index."""
        return [self.setup.names[k] for k in index_order(self.setup)]

    @property
    def expected_cost(self) -> float:
        """The expected cost of the index order."""
        return self.cost("index").value

    @property
    def random_order_cost(self) -> float:
        """The expected cost, averaged over all orders."""
        return self.cost("random").value

    @property
    def saving(self) -> float:
        """The share of a random order's cost that the index order saves."""
        return 1 - self.expected_cost / self.random_order_cost if self.random_order_cost else 0.0

    @cached_property
    def total_cost(self) -> float:
        """The expected cost of the index order plus everything that has a price."""
        return self.total_cost_of("index").value

    @cached_property
    def error_probability(self) -> float:
        """The chance that the index order gives at least one wrong verdict."""
        return self.error_probability_of("index").value

    @cached_property
    def total_time(self) -> Estimate:
        """The expected time at which the search ends."""
        return costs.total_time(self.setup, index_order(self.setup))

    @cached_property
    def notices(self) -> list[str]:
        """Warnings about caps that push an error rate past its limit."""
        return cap_notices(self.setup)

    @property
    def textbook_cost(self) -> float | None:
        """The cost that the paper's closed formulas claim for their own order, where they apply."""
        setup = self.setup
        if setup.probes > 1 or setup.stops_when_found:
            return None
        return float(costs.cost_shares(setup, wald_order(setup), setup.textbook_samples).sum())

    def cost(self, policy: str | Sequence[str] = "index") -> Estimate:
        """Return the expected cost of a policy or of an order, without any prices.

        Parameters
        ----------
        policy : str or sequence of str
            A policy's name, or component names in the order to test them. Components that are
            not listed follow in input order.

        Returns
        -------
        Estimate
            E[Σ c·τ], with the method that gave it.

        Raises
        ------
        InputError
            If a name is unknown, or for the policy "switching", which has to be simulated.
        """
        if not isinstance(policy, str):
            return costs.order_cost(self.setup, self._listed_order(policy))
        if policy not in self._costs:
            estimate = formula_cost(self, policy)
            if estimate is None:
                raise InputError(_NO_FORMULA.format(policy))
            self._costs[policy] = estimate
        return self._costs[policy]

    def total_cost_of(self, policy: str | Sequence[str] = "index") -> Estimate:
        """Return the total cost of a policy or of an order, with the method that gave it.

        Parameters
        ----------
        policy : str or sequence of str
            As in `cost`.

        Returns
        -------
        Estimate
            The sum of the parts in `cost_parts`.

        Raises
        ------
        InputError
            As in `cost`.
        """
        return total_costs.total_cost(self.setup, self._order_of(policy))

    def cost_parts(self, policy: str | Sequence[str] = "index") -> pd.DataFrame:
        """Split the total cost into its parts.

        Parameters
        ----------
        policy : str or sequence of str
            As in `cost`.

        Returns
        -------
        pandas.DataFrame
            Five rows. `part` is "waiting" (the expected cost), "false_alarms", "misses",
            "readings" or "probes". `cost` is its expected amount, which is 0 if it has no price.
            `method` says how that was obtained.

        Raises
        ------
        InputError
            As in `cost`.
        """
        parts = total_costs.cost_parts(self.setup, self._order_of(policy))
        of_tests = self.error_probability_of(policy).method
        methods = [self.cost(policy).method, of_tests, of_tests, of_tests, Method.EXACT]
        return pd.DataFrame({"part": parts._fields, "cost": parts, "method": map(str, methods)})

    def error_probability_of(self, policy: str | Sequence[str] = "index") -> Estimate:
        """Return the chance of at least one wrong verdict, with the method that gave it.

        It depends on the policy only with ``stop="found"``, where it is the chance of naming the
        wrong component.

        Parameters
        ----------
        policy : str or sequence of str
            As in `cost`.

        Returns
        -------
        Estimate
            The probability.

        Raises
        ------
        InputError
            If a name is unknown, or for the policy "switching" with ``stop="found"``.
        """
        if isinstance(policy, str) and not self.setup.stops_when_found:
            policy_for(self.scenario, policy)
            return total_costs.error_probability(self.setup, None)
        return total_costs.error_probability(self.setup, self._order_of(policy))

    def best_order(self) -> list[str]:
        """Find the order with the lowest expected cost by trying them all.

        It can differ from `order` with several probes, or with ``stop="found"``.

        Returns
        -------
        list of str
            The components' names.

        Raises
        ------
        LimitError
            With more than 8 components, or more than 6 if the search stops at the culprit and
            has to be simulated.
        """
        return [self.setup.names[k] for k in costs.exhaustive_order(self.setup)]

    def table(self) -> pd.DataFrame:
        """Describe each component's test and its place in the order.

        Returns
        -------
        pandas.DataFrame
            One row per component, in input order, with these columns:

            - `name`, `prior`, `cost`: as in the scenario.
            - `rank`: the place in the index order, from 1.
            - `index`: prior × cost / `index_samples`.
            - `index_samples`: E[N], or E[N|H0] in the exclusive model.
            - `expected_samples_normal`, `expected_samples_abnormal`: E[N|H0] and E[N|H1].
            - `textbook_samples_normal`, `textbook_samples_abnormal`: the same by closed formulas.
            - `false_alarm`, `miss`: the error rates of the test when it runs to its verdict.
            - `method`: how the sample sizes and error rates were obtained.

            If any test was simulated, `samples_normal_margin` and `samples_abnormal_margin` hold
            the 95% margins of the sample sizes, and `false_alarm_at_most` and `miss_at_most`
            hold the upper ends of the error rates' 95% intervals.
        """
        setup = self.setup
        columns = {
            "name": setup.names,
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
        if (runs := setup.simulated_runs).any():
            highest = proportion_interval(np.round(setup.error_rates * runs), runs)[1]
            highest = np.where(runs > 0, highest, np.nan)
            columns["samples_normal_margin"] = Z95 * setup.sample_errors[0]
            columns["samples_abnormal_margin"] = Z95 * setup.sample_errors[1]
            columns["false_alarm_at_most"], columns["miss_at_most"] = highest
        return pd.DataFrame(columns)

    def _listed_order(self, names: Sequence[str]) -> Array:
        checked = replace(self.scenario, own_order=list(names)).own_order
        return listed_first(self.setup, checked)

    def _order_of(self, policy: str | Sequence[str]) -> Array | None:
        """Return the positions in test order, or None for a random order."""
        if not isinstance(policy, str):
            return self._listed_order(policy)
        rule = policy_for(self.scenario, policy)
        if isinstance(rule, FixedOrder):
            return rule.order(self.setup)
        if isinstance(rule, RandomOrder):
            return None
        raise InputError(_NO_FORMULA.format(policy))


def plan(scenario: Scenario, *, progress: Progress = no_progress) -> Plan:
    """Solve each component's test, and order the components by their index.

    The index is πc/E[N] in the independent model and πc/E[N|H0] in the exclusive one. When one
    probe tests every component, no other order has a lower expected cost. With several probes, or
    with ``stop="found"``, another order can be cheaper; `Plan.best_order` looks for it.

    Parameters
    ----------
    scenario : Scenario
        The components and the settings of the search.
    progress : callable, optional
        Called with the share of the work that is done. Raise an exception in it to stop.

    Returns
    -------
    Plan
        The order, its expected cost and time, and a table of the components.

    Raises
    ------
    LimitError
        If a test is too long to solve, or solving all the tests would take too much time.

    Examples
    --------
    >>> from anomaly_core import preset
    >>> result = plan(preset("figure-1"))
    >>> round(result.expected_cost, 2), result.order[0]
    (2680.32, 'node-10')

    References
    ----------
    Cohen, Zhao and Swami (2014), arXiv:1405.4098, Theorem 1.
    """
    return Plan(prepare(scenario, progress))


def best_swap(result: Plan, order: Sequence[str]) -> tuple[str, str, float] | None:
    """Return the two components whose exchange lowers the cost of `order` most, and the saving.

    Return None if no exchange lowers it.
    """
    now, swaps = result.cost(order).value, []
    for second in range(len(order)):
        for first in range(second):
            swapped = list(order)
            swapped[first], swapped[second] = order[second], order[first]
            swaps.append((order[first], order[second], now - result.cost(swapped).value))
    best = max(swaps, key=lambda swap: swap[2], default=None)
    return best if best and best[2] > 1e-9 * now else None


def formula_cost(result: Plan, policy: str) -> Estimate | None:
    """Return the policy's expected cost, or None if it has no formula and must be simulated."""
    return policy_for(result.scenario, policy).expected_cost(result.setup)


def runs_for_work(result: Plan, policies: Sequence[str], work: float) -> int:
    """Return how many runs of these policies fit into `work`, which is counted in observations."""
    return affordable_runs(result.setup, policies, work)
