"""`fit`: a model of every column of a log, for a replay, a backtest or a scenario."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from anomaly_core.common import (
    Array,
    InputError,
    Progress,
    ResultDisplay,
    cached_property,
    checks,
    format_names,
    least_exact,
    no_progress,
)
from anomaly_core.logs.backtest_result import Backtest, Verdict, score_backtest
from anomaly_core.logs.baseline import Rows, baseline_span, if_short, present, row_after
from anomaly_core.logs.fitting.column_fit import FAMILY_CHOICES, ColumnFit, fit_column, unusable
from anomaly_core.logs.replay import Replay, replay
from anomaly_core.logs.scanning import restarting_verdicts
from anomaly_core.model import (
    Scenario,
    check_count,
    check_error_limits,
    column,
    method_for,
    normalised,
)
from anomaly_core.policies import SearchProblem, index_order, policy_for, prepare, problem_settings
from anomaly_core.reading import Log, as_log

# Solving more stand-ins than this would take seconds, so the results of their trials are used.
_MOST_STAND_INS = {True: 100, False: 10}  # by whether the test is the SPRT with Wald's boundaries


class Fit(ResultDisplay):
    """A model of each column of a log, as `fit` returns it.

    Attributes
    ----------
    scenario : Scenario
        The columns as components, ready for `plan` and the other analyses. A column with the robust
        test appears there as a stand-in: a Gaussian component whose test takes about as long.
    order : list of str
        The components' names, by decreasing index.
    notices : tuple of str
        What was left out or assumed.

    Examples
    --------
    >>> counts = pd.DataFrame({"web": [9, 10, 12, 9] * 10 + [30] * 4, "db": [4, 6, 5, 5] * 11})
    >>> fit(counts, baseline_rows=40, ratio=3).replay()
    <Replay: found web; 0 undecided>
    """

    def __init__(
        self,
        log: Log,
        baseline: tuple[int, int],
        columns: dict[str, ColumnFit],
        scenario: Scenario,
        notices: list[str],
    ) -> None:
        self._log, self._baseline, self._columns = log, baseline, columns
        self.scenario, self.notices = scenario, tuple(notices)

    @property
    def order(self) -> list[str]:
        names = self.scenario.names
        return [names[k] for k in index_order(self._problem)]

    def table(self) -> pd.DataFrame:
        """Describe each component's model and test.

        Returns
        -------
        pandas.DataFrame
            One row per component, with these columns:

            - `name`, `theta0`, `theta1`, `cost`, `prior`: as in the scenario.
            - `family`: the fitted family, or "robust".
            - `index`: the priority by which the search orders the components.
            - `expected_samples_normal`, `expected_samples_abnormal`: E[N|H0] and E[N|H1].
            - `false_alarm`, `miss`: the test's error rates.
            - `method`: how those were obtained. For the robust test it is "estimate".
            - `variance_over_mean`: of the baseline, for counts. It is 1 for Poisson counts.
            - `autocorrelation`: of the baseline, at lag 1.
        """
        problem, columns = self._problem, self._columns.values()
        pairs = zip(self.scenario.components, problem.characteristics, strict=True)
        methods = [method_for(c, least_exact(law.method for law in pair)) for c, pair in pairs]
        return pd.DataFrame(
            {
                "name": self.scenario.names,
                "family": [c.family for c in columns],
                **{f: column(self.scenario, f) for f in ("theta0", "theta1", "cost", "prior")},
                "index": problem.indices(problem.ranking_samples),
                "expected_samples_normal": problem.samples[0],
                "expected_samples_abnormal": problem.samples[1],
                "false_alarm": problem.error_rates[0],
                "miss": problem.error_rates[1],
                "method": [str(method) for method in methods],
                "variance_over_mean": [c.diagnosis.dispersion for c in columns],
                "autocorrelation": [c.diagnosis.correlation for c in columns],
            }
        )

    def replay(
        self, start_row: int | None = None, *, policy: str = "index", seed: int = 0
    ) -> Replay:
        """Run one search on the recorded values. Each probe reads one component in each row.

        Parameters
        ----------
        start_row : int, optional
            The row at which the search starts. By default it is the one after the baseline.
        policy : str
            The name of the policy.
        seed : int
            The seed for the policy "random".

        Returns
        -------
        Replay
            The verdicts, and the record of the search.
        """
        rows = len(self._log.values)
        if start_row is None:
            start_row = row_after(self._baseline[1], rows)
        start = checks.whole(start_row, "start_row", 1)
        if start > rows:
            raise InputError(f"start_row is {start:,}, but the log ends at row {rows:,}.")
        policy_for(self.scenario, policy)
        return replay(self._problem, self._values, start, policy, seed)

    def backtest(
        self, labels: pd.DataFrame | None = None, *, progress: Progress = no_progress
    ) -> Backtest:
        """Watch every component after the baseline, starting its test again after each verdict.

        Parameters
        ----------
        labels : pandas.DataFrame, optional
            The known anomalies, from `read_labels`. The alarms are scored against them.
        progress : callable, optional
            Called with the share of the work that is done. Raise an exception in it to stop.

        Returns
        -------
        Backtest
            The alarms, every verdict, and the score against the labels.
        """
        start = row_after(self._baseline[1], len(self._log.values))
        verdicts = {}
        for (name, fitted), test in zip(self._columns.items(), self._problem.tests, strict=True):
            values = self._log.values[name].to_numpy()
            rows = start + np.flatnonzero(~np.isnan(values[start - 1 :]))  # it waits through gaps
            direction = "up" if fitted.plain.theta1 > fitted.plain.theta0 else "down"
            ends = restarting_verdicts(test, values[rows - 1])
            verdicts[name] = [Verdict(rows[at], verdict, direction) for at, verdict in ends]
            progress(len(verdicts) / len(self._columns))
        return score_backtest(self._log, verdicts, self._baseline, labels, [], by_episode=False)

    def _summary(self) -> str:
        robust = sum(fitted.robust is not None for fitted in self._columns.values())
        order = format_names(self.order)
        return f"{len(self._columns):,} components, {robust:,} robust, order {order}"

    def _summary_table(self) -> pd.DataFrame:
        return self.table()

    @cached_property
    def _problem(self) -> SearchProblem:
        """The scenario's search, with each robust test itself in place of its stand-in."""
        scenario, columns = self.scenario, self._columns.values()
        quick = (scenario.test, scenario.boundaries) == ("sprt", "wald")
        if sum(bool(c.robust) for c in columns) <= _MOST_STAND_INS[quick]:
            solved = prepare(scenario)
            tests = [c.robust or test for c, test in zip(columns, solved.tests, strict=True)]
            results = solved.characteristics
        else:
            plain = [c.plain for c in columns if not c.robust]
            alone: dict[str, Any] = {"model": "independent", "stop": "all", "own_order": ()}
            own = iter(prepare(replace(scenario, components=plain, **alone)).tests if plain else ())
            tests = [c.robust or next(own) for c in columns]
            pairs = zip(columns, tests, strict=True)
            results = [c.trials if c.robust else test.characteristics for c, test in pairs]
        return SearchProblem(tests=tests, characteristics=results, **problem_settings(scenario))

    @cached_property
    def _values(self) -> Array:
        return self._log.values[self.scenario.names].to_numpy()


def fit(
    log: Log | pd.DataFrame,
    *,
    baseline_rows: Rows,
    ratio: float,
    family: str = "auto",
    alpha: float = 0.01,
    beta: float = 0.01,
    costs: Mapping[str, float] | None = None,
    priors: Mapping[str, float] | None = None,
    ratios: Mapping[str, float] | None = None,
    **settings: Any,
) -> Fit:
    """Fit a model to each column of a log, and a test for a change of a given size.

    θ⁰ is the mean of the column's baseline, and θ¹ = ratio·θ⁰.

    Parameters
    ----------
    log : Log or pandas.DataFrame
        The result of `read_log`, or a DataFrame that it can read.
    baseline_rows : int or tuple of int
        The normal rows: their number at the start of the log, or a first and a last row.
    ratio : float
        θ¹/θ⁰, which is above 1 for a rise and below 1 for a drop.
    family : str
        "auto" uses a standard family where the baseline fits one, and the robust test elsewhere.
        "plain" always uses a standard family, and "robust" never does. A family's name forces it.
    alpha, beta : float
        The limits on false alarms and on misses.
    costs, priors, ratios : dict, optional
        Values for single columns, by name. The others get the cost θ⁰, the prior ½ and `ratio`.
    **settings
        Passed on to `Scenario`, such as ``probes=2``.

    Returns
    -------
    Fit
        The scenario, a table of the models, and ways to replay or backtest the log.

    Raises
    ------
    InputError
        If the baseline lies outside the log, a name is unknown, or no column can be modelled.

    Examples
    --------
    >>> counts = pd.DataFrame({"web": [9, 10, 12, 9] * 10, "db": [4, 6, 5, 5] * 10})
    >>> fit(counts, baseline_rows=40, ratio=3).table()[["family", "theta1"]].values.tolist()
    [['poisson', 30.0], ['poisson', 15.0]]
    """
    log = as_log(log)
    first, last = baseline_span(baseline_rows, len(log.values))
    family = checks.choice(family, "family", FAMILY_CHOICES)
    check_count(len(log.values.columns))
    for given in (costs, priors, ratios):
        if unknown := set(given or ()) - set(log.values):
            raise InputError(f'The log has no column named "{min(unknown)}".')
    _ratio(ratio, "ratio")
    check_error_limits(alpha, beta)

    columns, notices = {}, []
    for name in log.values:
        values = log.values[name].to_numpy()
        baseline = present(values[first - 1 : last])
        fields: dict[str, Any] = {"name": name, "prior": 0.5, "alpha": alpha, "beta": beta}
        for field, given, most in (("cost", costs, 1e15), ("prior", priors, 1)):
            if given and name in given:
                fields[field] = checks.number(given[name], f'Component "{name}": {field}', 0, most)
        own = _ratio((ratios or {}).get(name, ratio), f'Component "{name}": ratio')
        try:
            if reason := unusable(present(values), baseline):
                raise InputError(reason)
            columns[name] = fit_column(baseline, family, own, **fields)
        except InputError as error:
            reason = str(error).removeprefix(f'Component "{name}": ').rstrip(".")
            notices.append(f'Column "{name}" is left out: {reason}.')
            continue
        if not baseline.any():
            floor = columns[name].plain.theta0
            notices.append(
                f'Column "{name}" is all zero in the baseline; its rate is set to {floor:.3g}.'
            )
    if not columns:
        raise InputError(" ".join(["No column can be modelled.", *notices[:3]]))
    notices += if_short(first, last)
    parts = [fitted.component() for fitted in columns.values()]
    exclusive = settings.get("model") == "exclusive"
    scenario = Scenario(components=normalised(parts) if exclusive else parts, **settings)
    return Fit(log, (first, last), columns, scenario, notices)


def columns_of(fitted: Fit) -> dict[str, ColumnFit]:
    """Return the baseline and the diagnostics of each fitted column, for charts."""
    return fitted._columns


def _ratio(value: float, field: str) -> float:
    if abs(checks.number(value, field, 1e-6, 1e6) - 1) < 1e-6:
        raise InputError(f"{field} is 1, which is no change; use more for a rise, less for a drop.")
    return float(value)
