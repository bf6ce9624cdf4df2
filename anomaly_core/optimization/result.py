"""The result of `optimize`."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from anomaly_core.analysis import plan
from anomaly_core.common import Estimate, Method, ResultDisplay, format_names, format_number
from anomaly_core.model import Scenario, column


@dataclass(frozen=True, eq=False, repr=False)
class Optimum(ResultDisplay):
    """The result of `optimize`: the best design, and what it saves.

    Attributes
    ----------
    scenario : Scenario
        The scenario with the best boundaries and number of probes. It is the given one if no
        design saves at least 0.05%.
    total_cost : float
        The expected total cost of that scenario.
    present_total_cost : float
        The expected total cost of the given scenario.
    margin : float
        Half the 95% interval of `total_cost`, or 0 if nothing was simulated.
    method : Method
        How `total_cost` was obtained.
    optimal : bool
        True if the design is within 1% of the optimum, and False if it is the best one found. The
        guarantee needs the independent model, one probe without a price, at most 16 components,
        exact costs, and no cap or range of θ.
    explanation : tuple of str
        The design and its reasons, in sentences.
    components : pandas.DataFrame
        One row for each component, in test order.

        - ``rank``, ``name``: its place in the order, and its name.
        - ``action``: "test"; or "fix" or "skip" if the first reading all but always ends in the
          verdict abnormal or normal, so that the test can be left out.
        - ``lower``, ``upper``: its boundaries on the log-likelihood ratio, if set by hand.
        - ``expected_samples``, ``present_samples``: E[N] with the best and the present design.
        - ``false_alarm``, ``miss``: its error rates with the best design.
    probe_counts : pandas.DataFrame
        One row for each number of ``probes`` that was tried, with the ``total_cost`` of the best
        design found for it, the ``margin`` of that cost and its ``method``.
    common_alpha, common_beta : float
        The best pair of error limits for all components, among round numbers, with Wald's
        boundaries and the present number of probes.
    common_scenario : Scenario
        The scenario with those limits.
    common_total_cost : float
        The expected total cost of that scenario.

    Examples
    --------
    >>> from anomaly_core import optimize, preset
    >>> best = optimize(preset("shop"))
    >>> round(best.cost_saved), round(best.saving, 2), best.optimal
    (2016, 0.55, True)
    """

    scenario: Scenario
    total_cost: float
    present_total_cost: float
    margin: float
    method: Method
    optimal: bool
    explanation: tuple[str, ...]
    components: pd.DataFrame
    probe_counts: pd.DataFrame
    common_alpha: float
    common_beta: float
    common_scenario: Scenario
    common_total_cost: float

    @property
    def order(self) -> list[str]:
        """The components' names, in the order in which the best design tests them."""
        return self.components["name"].tolist()

    @property
    def cost_saved(self) -> float:
        """By how much the best design lowers the expected total cost."""
        return self.present_total_cost - self.total_cost

    @property
    def saving(self) -> float:
        """The share of the present total cost that the best design saves."""
        return self.cost_saved / self.present_total_cost if self.present_total_cost else 0.0

    def _summary(self) -> str:
        best, present = (format_number(x, 4) for x in (self.total_cost, self.present_total_cost))
        return f"test {format_names(self.order)}; total cost {best} instead of {present}"

    def _summary_table(self) -> pd.DataFrame:
        return self.components.set_index("rank")


# A test that gives the wrong verdict this often in one state is as good as no test.
_FOREGONE = 0.95


def component_table(present: Scenario, best: Scenario) -> pd.DataFrame:
    """Return the table that `Optimum.components` describes."""
    before, after = plan(present).table(), plan(best).table()

    def mean_samples(table: pd.DataFrame) -> pd.Series:
        normal, abnormal = table["expected_samples_normal"], table["expected_samples_abnormal"]
        return (1 - table["prior"]) * normal + table["prior"] * abnormal

    is_foregone = [after["false_alarm"] >= _FOREGONE, after["miss"] >= _FOREGONE]
    table = after[["rank", "name"]].assign(
        action=np.select(is_foregone, ["fix", "skip"], "test"),
        lower=column(best, "lower"),
        upper=column(best, "upper"),
        expected_samples=mean_samples(after),
        present_samples=mean_samples(before),
        false_alarm=after["false_alarm"],
        miss=after["miss"],
    )
    return table.sort_values("rank", ignore_index=True)


def probe_table(totals: Mapping[int, Estimate]) -> pd.DataFrame:
    """Return the table that `Optimum.probe_counts` describes."""
    rows = [(m, cost.value, cost.margin, str(cost.method)) for m, cost in sorted(totals.items())]
    return pd.DataFrame(rows, columns=["probes", "total_cost", "margin", "method"])
