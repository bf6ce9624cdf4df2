"""A whole log fitted on its baseline: the way in to a replay, a backtest or a scenario."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from anomaly_core.common import (
    Array,
    InputError,
    ResultDisplay,
    cached_property,
    checks,
    format_names,
)
from anomaly_core.logs.backtest_result import Backtest, Verdict, score_backtest
from anomaly_core.logs.baseline import Rows, baseline_span, if_short, present, row_after
from anomaly_core.logs.fitting.column_fit import FAMILY_CHOICES, ColumnFit, fit_column, unusable
from anomaly_core.logs.replay import Replay, replay
from anomaly_core.logs.scanning import restarting_verdicts
from anomaly_core.model import Scenario, check_count, check_error_limits, column, normalised
from anomaly_core.policies import Setup, index_order, prepare
from anomaly_core.reading import Log

# Solving more stand-ins than this would take seconds, so the trials' own figures serve instead.
_MOST_STAND_INS = {True: 100, False: 10}  # by whether the test is the SPRT with Wald's boundaries


class Fit(ResultDisplay):
    """The result of `fit`.

    `scenario` is ready for `plan` and the rest; there, a component with a robust test is a
    Gaussian one that takes about as many samples. `notices` lists what was left out or assumed.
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
        return [names[k] for k in index_order(self._setup)]

    def table(self) -> pd.DataFrame:
        """One row per component. A robust test's figures are estimates."""
        setup, columns = self._setup, self._columns.values()
        return pd.DataFrame(
            {
                "name": self.scenario.names,
                "family": [c.family for c in columns],
                **{f: column(self.scenario, f) for f in ("theta0", "theta1", "cost", "prior")},
                "index": setup.indices(setup.ranking_samples),
                "expected_samples_normal": setup.samples[0],
                "expected_samples_abnormal": setup.samples[1],
                "false_alarm": setup.error_rates[0],
                "miss": setup.error_rates[1],
                "method": [str(method) for method in setup.methods],
                "variance_over_mean": [c.diagnosis.dispersion for c in columns],
                "autocorrelation": [c.diagnosis.correlation for c in columns],
            }
        )

    def replay(
        self, start_row: int | None = None, *, policy: str = "index", seed: int = 0
    ) -> Replay:
        """One search, by default from the row after the baseline. `seed` serves `random`."""
        rows = len(self._log.values)
        if start_row is None:
            start_row = row_after(self._baseline[1], rows)
        start = checks.whole(start_row, "start_row", 1)
        if start > rows:
            raise InputError(f"start_row is {start:,}, but the log ends at row {rows:,}.")
        return replay(self._setup, self._values, start, policy, seed)

    def backtest(self, labels: pd.DataFrame | None = None) -> Backtest:
        """Watch every component after the baseline. `labels` comes from `read_labels`."""
        start = row_after(self._baseline[1], len(self._log.values))
        names = self.scenario.names
        tests = dict(zip(names, self._setup.tests, strict=True))

        def watch(name: str) -> Iterator[Verdict]:
            c, values = self._columns[name].plain, self._log.values[name].to_numpy()
            rows = start + np.flatnonzero(~np.isnan(values[start - 1 :]))  # it waits through gaps
            direction = "up" if c.theta1 > c.theta0 else "down"
            for position, verdict in restarting_verdicts(tests[name], values[rows - 1]):
                yield Verdict(rows[position], verdict, direction)

        return score_backtest(self._log, names, watch, self._baseline, labels, [], by_episode=False)

    def _summary(self) -> str:
        robust = sum(fitted.robust is not None for fitted in self._columns.values())
        return f"{len(self._columns):,} components, {robust:,} robust, order {format_names(self.order)}"

    def _summary_table(self) -> pd.DataFrame:
        return self.table()

    @cached_property
    def _setup(self) -> Setup:
        """The scenario and its figures, with each robust test itself in place of its stand-in."""
        scenario, columns = self.scenario, self._columns.values()
        quick = (scenario.test, scenario.boundaries) == ("sprt", "wald")
        if sum(bool(c.robust) for c in columns) <= _MOST_STAND_INS[quick]:
            solved = prepare(scenario)
            pairs = zip(columns, solved.tests, strict=True)
            return replace(solved, tests=[c.robust or test for c, test in pairs])
        plain = [c.plain for c in columns if not c.robust]
        alone: dict[str, Any] = {"components": plain, "model": "independent", "own_order": ()}
        plain_tests = iter(prepare(replace(scenario, **alone)).tests if plain else ())
        tests = [c.robust or next(plain_tests) for c in columns]
        figures = [
            c.trials if c.robust else t.characteristics for c, t in zip(columns, tests, strict=True)
        ]
        return Setup(scenario, tests, figures)

    @cached_property
    def _values(self) -> Array:
        return self._log.values[self.scenario.names].to_numpy()


def fit(
    log: Log,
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
    """Fit each column on the first `baseline_rows` rows, or on rows (first, last).

    θ⁰ is the baseline's mean and θ¹ = ratio·θ⁰. The cost is θ⁰ and the prior ½, unless `costs`,
    `priors` or `ratios` name the component. `family` is "auto", "plain", "robust" or a family's
    name. `settings`, such as `probes=2`, go to the `Scenario`.
    """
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
    """For drawing a fit: each modelled column's baseline and diagnosis."""
    return fitted._columns


def _ratio(value: float, field: str) -> float:
    if abs(checks.number(value, field, 1e-6, 1e6) - 1) < 1e-6:
        raise InputError(f"{field} is 1, which is no change; use more for a rise, less for a drop.")
    return float(value)
