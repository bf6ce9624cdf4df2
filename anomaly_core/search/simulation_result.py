"""The result of `simulate`, and the running sums from which it is built."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from anomaly_core.common import (
    Array,
    Estimate,
    Method,
    ResultDisplay,
    checks,
    format_names,
    format_with_method,
    proportion_interval,
)

# The quantities that are measured in every run, as rows of an array. The excess is the cost minus
# that of the first policy, and WRONG is 1 if any verdict is wrong.
COST, EXCESS, TIME, TOTAL_COST, WRONG = QUANTITIES = range(5)


@dataclass(frozen=True, eq=False)
class Tally:
    """The summary of a chunk of runs. Tallies merge, so memory does not grow with the runs."""

    runs: int
    means: Array  # quantities × policies
    squares: Array  # the sums of squared deviations from those means
    outcomes: Array  # the runs in which (the first policy is cheaper, they tie) × policies
    counts: Array  # the runs with (an abnormal state, a false alarm, a miss) × components

    def merged(self, other: "Tally") -> "Tally":
        """Return the tally of both chunks together."""
        runs, shift = self.runs + other.runs, other.means - self.means
        return Tally(
            runs,
            self.means + shift * other.runs / runs,
            self.squares + other.squares + shift**2 * (self.runs * other.runs / runs),
            self.outcomes + other.outcomes,
            self.counts + other.counts,
        )

    @property
    def errors(self) -> Array:
        """The standard errors of the means."""
        return np.sqrt(self.squares / (self.runs * (self.runs - 1)))


class Simulation(ResultDisplay):
    """The results of several policies on the same simulated runs, as `simulate` returns them.

    Attributes
    ----------
    runs : int
        The number of runs.
    costs : pandas.DataFrame or None
        With ``keep_costs=True``, the cost of every run: one row per run, one column per policy.
    total_costs : pandas.DataFrame or None
        The same with the prices of each run's wrong verdicts, readings and probes added.

    Examples
    --------
    >>> from anomaly_core import preset, simulate
    >>> shop = simulate(preset("shop"), runs=2_000, keep_costs=True)
    >>> bool(shop.total_costs["index"].quantile(0.95) > 2 * shop.total_cost().value)
    True
    """

    def __init__(
        self, names: list[str], policies: list[str], tally: Tally, kept: Array | None
    ) -> None:
        self._names, self._policies, self._tally, self.runs = names, policies, tally, tally.runs
        self.costs = None if kept is None else pd.DataFrame(kept[0].T, columns=policies)
        self.total_costs = None if kept is None else pd.DataFrame(kept[1].T, columns=policies)

    def _summary(self) -> str:
        first, *others = self._policies
        line = f"{self.runs:,} runs; {first} costs {format_with_method(self.cost(first))}"
        return f"{line}, beside {format_names(others)}" if others else line

    def _summary_table(self) -> pd.DataFrame:
        return self.table()

    def _estimate(self, quantity: int, policy: str) -> Estimate:
        at = quantity, self._policies.index(checks.choice(policy, "policy", self._policies))
        mean, error = float(self._tally.means[at]), float(self._tally.errors[at])
        return Estimate(mean, Method.SIMULATION, error)

    def cost(self, policy: str = "index") -> Estimate:
        """Return a policy's mean cost, without any prices.

        Parameters
        ----------
        policy : str
            One of the policies that were simulated.

        Returns
        -------
        Estimate
            The mean of Σ c·τ, with its standard error.
        """
        return self._estimate(COST, policy)

    def total_cost(self, policy: str = "index") -> Estimate:
        """Return a policy's mean cost plus the prices of wrong verdicts, readings and probes.

        Parameters
        ----------
        policy : str
            One of the policies that were simulated.

        Returns
        -------
        Estimate
            The mean, with its standard error.
        """
        return self._estimate(TOTAL_COST, policy)

    def error_probability(self, policy: str = "index") -> Estimate:
        """Return the share of runs in which a policy gave at least one wrong verdict.

        Parameters
        ----------
        policy : str
            One of the policies that were simulated.

        Returns
        -------
        Estimate
            The share, with its standard error.
        """
        return self._estimate(WRONG, policy)

    def table(self) -> pd.DataFrame:
        """Compare the policies.

        Returns
        -------
        pandas.DataFrame
            One row per `policy`. Each mean is followed by its standard error.

            - `mean_cost`, `standard_error`: the cost.
            - `excess`, `excess_error`: the cost minus that of the first policy in the same run.
            - `first_wins`, `ties`: the shares of runs in which the first policy costs less, and
              the same.
            - `total_time`, `total_time_error`: the step at which the search ends.
            - `total_cost`, `total_cost_error`: the cost plus everything that has a price.
            - `error_probability`, `error_probability_error`: the share of runs with a wrong
              verdict.
        """
        means, errors, (wins, ties) = self._tally.means, self._tally.errors, self._tally.outcomes
        return pd.DataFrame(
            {
                "policy": self._policies,
                "mean_cost": means[COST],
                "standard_error": errors[COST],
                "excess": means[EXCESS],
                "excess_error": errors[EXCESS],
                "first_wins": wins / self.runs,
                "ties": ties / self.runs,
                "total_time": means[TIME],
                "total_time_error": errors[TIME],
                "total_cost": means[TOTAL_COST],
                "total_cost_error": errors[TOTAL_COST],
                "error_probability": means[WRONG],
                "error_probability_error": errors[WRONG],
            }
        )

    def error_rates(self) -> pd.DataFrame:
        """Return the error rates of each component's test, which no policy changes.

        With ``stop="found"`` they describe the tests as if each ran to its verdict, as
        `Plan.table` does; `error_probability` describes the search.

        Returns
        -------
        pandas.DataFrame
            One row per component, with its `name`.

            - `false_alarm`, `miss`: the observed rates.
            - `false_alarm_low`, `false_alarm_high`, `miss_low`, `miss_high`: their 95%
              Clopper–Pearson intervals.
            - `false_alarm_trials`, `miss_trials`: the runs in which it was normal, and abnormal.
        """
        abnormal, false_alarms, misses = self._tally.counts
        columns: dict[str, object] = {"name": self._names}
        for error, events, trials in (
            ("false_alarm", false_alarms, self.runs - abnormal),
            ("miss", misses, abnormal),
        ):
            columns[error] = np.where(trials > 0, events / np.maximum(trials, 1), np.nan)
            columns[f"{error}_low"], columns[f"{error}_high"] = proportion_interval(events, trials)
            columns[f"{error}_trials"] = trials
        return pd.DataFrame(columns)
