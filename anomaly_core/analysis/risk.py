"""The cost of a bad day: the upper tail of one search's total cost, by simulation."""

import numpy as np
import pandas as pd
from scipy import special

from anomaly_core.common import (
    Array,
    Estimate,
    Method,
    Progress,
    ResultDisplay,
    checks,
    format_estimate,
    format_number,
    no_progress,
    proportion_interval,
)
from anomaly_core.model import Scenario
from anomaly_core.search import simulate

_LEVELS = (50, 75, 90, 95, 99)
_FEWEST_RUNS, _MOST_RUNS = 100, 10_000_000


class CostRisk(ResultDisplay):
    """The result of `cost_risk`: the distribution of the total cost of one search.

    Attributes
    ----------
    totals : numpy.ndarray
        The total cost of each simulated search, from the least to the most.

    Examples
    --------
    >>> from anomaly_core import preset
    >>> risk = cost_risk(preset("shop"), runs=2_000)
    >>> risk.percentile_95 > 2 * risk.mean.value
    True
    """

    def __init__(self, totals: Array) -> None:
        self.totals = np.sort(totals)

    @property
    def mean(self) -> Estimate:
        """The average total cost."""
        error = self.totals.std(ddof=1) / np.sqrt(len(self.totals))
        return Estimate(float(self.totals.mean()), Method.SIMULATION, float(error))

    @property
    def percentile_95(self) -> float:
        """The total cost that at most 1 search in 20 exceeds."""
        return float(self.percentiles().set_index("percentile").loc[95, "total_cost"])

    def percentiles(self) -> pd.DataFrame:
        """Return the 50th, 75th, 90th, 95th and 99th percentiles of the total cost.

        Returns
        -------
        pandas.DataFrame
            The `percentile`, its `total_cost`, and the ends `low` and `high` of a 95% interval.
            The interval comes from the order statistics, so it assumes no distribution. An end is
            0 or infinite if there are too few runs to bound it.
        """
        runs, shares = len(self.totals), np.array(_LEVELS) / 100
        # The number of runs below a true percentile is binomial, which gives the ends' ranks.
        low, high = (np.ceil(special.bdtrik(p, runs, shares)).astype(int) for p in (0.025, 0.975))
        by_rank = np.concatenate([[0], self.totals, [np.inf]])
        return pd.DataFrame(
            {
                "percentile": _LEVELS,
                "total_cost": np.quantile(self.totals, shares, method="inverted_cdf"),
                "low": by_rank[low],
                "high": by_rank[high + 1],
            }
        )

    def chance_above(self, amount: float) -> tuple[float, float, float]:
        """Estimate the chance that a search costs more than an amount.

        Parameters
        ----------
        amount : float
            The total cost to exceed.

        Returns
        -------
        tuple of float
            The chance, and the two ends of its 95% Clopper–Pearson interval.
        """
        runs = len(self.totals)
        above = runs - int(np.searchsorted(self.totals, checks.number(amount, "amount"), "right"))
        low, high = proportion_interval(above, runs)
        return above / runs, float(low), float(high)

    def _summary(self) -> str:
        bad_day = format_number(self.percentile_95)
        return f"mean total cost {format_estimate(self.mean)}; 95th percentile {bad_day}"

    def _summary_table(self) -> pd.DataFrame:
        return self.percentiles()


def cost_risk(
    scenario: Scenario,
    *,
    policy: str = "index",
    runs: int = 20_000,
    seed: int = 0,
    progress: Progress = no_progress,
) -> CostRisk:
    """Simulate many searches to find what a bad day costs, beside the average.

    The total cost of a search is its cost of waiting plus the prices of its wrong verdicts, its
    readings and its probes. Without prices it is the cost of waiting alone.

    Parameters
    ----------
    scenario : Scenario
        The scenario to study.
    policy : str, default "index"
        The name of the policy to simulate.
    runs : int, default 20000
        The number of searches, from 100 to 10,000,000.
    seed : int, default 0
        The seed of the simulation.
    progress : callable, optional
        Called with the share of the work that is done. It may raise to abandon the work.

    Returns
    -------
    CostRisk
        The mean, the percentiles, and the chance of exceeding any amount.

    Raises
    ------
    InputError
        If `policy`, `runs` or `seed` is not valid.
    LimitError
        If the searches are too long to simulate so often.

    Examples
    --------
    >>> from anomaly_core import preset
    >>> chance, low, high = cost_risk(preset("shop"), runs=2_000).chance_above(10_000)
    >>> 0 < low < chance < high < 0.2
    True
    """
    runs = checks.whole(runs, "runs", _FEWEST_RUNS, _MOST_RUNS)
    result = simulate(
        scenario, runs=runs, seed=seed, policies=[policy], keep_costs=True, progress=progress
    )
    assert result.total_costs is not None
    return CostRisk(result.total_costs.iloc[:, 0].to_numpy())
