"""A whole log fitted on its baseline: the way in to a replay, a backtest or a scenario."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from anomaly_core.common import Array, InputError, checks
from anomaly_core.logs.backtest import Backtest, backtest
from anomaly_core.logs.columns import FAMILY_CHOICES, Column, fit_column, unusable
from anomaly_core.logs.replay import Replay, replay
from anomaly_core.model import Scenario, check_count, check_error_limits, column, normalised
from anomaly_core.policies import Setup, index_order, prepare
from anomaly_core.reading import Log

_SHORT_BASELINE = 30


class Fit:
    """The result of `fit`.

    `scenario` is ready for `plan` and the rest; there, a component with a robust test is a
    Gaussian one that takes about as many samples. `notices` lists what was left out or assumed.
    """

    def __init__(
        self,
        log: Log,
        baseline_end: int,
        columns: dict[str, Column],
        scenario: Scenario,
        notices: list[str],
    ) -> None:
        self._log, self._baseline_end, self._columns = log, baseline_end, columns
        self.scenario, self.notices = scenario, tuple(notices)

    @property
    def order(self) -> list[str]:
        names = self.scenario.names
        return [names[k] for k in index_order(self._setup)]

    def table(self) -> pd.DataFrame:
        """One row per component. A robust test's figures are estimates from the baseline."""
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
        start = self._next_row() if start_row is None else checks.whole(start_row, "start_row", 1)
        if start > rows:
            raise InputError(f"start_row is {start:,}, but the log ends at row {rows:,}.")
        return replay(self._setup, self._values, start, policy, seed)

    def backtest(self, labels: pd.DataFrame | None = None) -> Backtest:
        """Watch every component after the baseline. `labels` comes from `read_labels`."""
        rows = len(self._log.values)
        if labels is not None and (len(labels) != rows or set(self._columns) - set(labels)):
            raise InputError("labels must have the log's rows, and a column for each component.")
        return backtest(self._setup, self._values, self._next_row(), labels)

    def _next_row(self) -> int:
        if self._baseline_end == len(self._log.values):
            raise InputError(
                "The baseline runs to the end of the log; shorten it to leave rows to test."
            )
        return self._baseline_end + 1

    @cached_property
    def _setup(self) -> Setup:
        """The scenario, with each robust test itself in place of its stand-in."""
        columns = self._columns.values()
        plain = [c.plain for c in columns if not c.robust]
        alone: dict[str, Any] = {"components": plain, "model": "independent", "own_order": ()}
        solved = iter(prepare(replace(self.scenario, **alone)).tests if plain else ())
        tests = [c.robust or next(solved) for c in columns]
        return Setup(self.scenario, tests, [test._figures for test in tests])

    @cached_property
    def _values(self) -> Array:
        return self._log.values[self.scenario.names].to_numpy()


def fit(
    log: Log,
    *,
    baseline_rows: int | tuple[int, int],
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
    first, last = _baseline(baseline_rows, len(log.values))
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
        baseline = _present(values[first - 1 : last])
        fields: dict[str, Any] = {"name": name, "prior": 0.5, "alpha": alpha, "beta": beta}
        for field, given, most in (("cost", costs, 1e15), ("prior", priors, 1)):
            if given and name in given:
                fields[field] = checks.number(given[name], f'Component "{name}": {field}', 0, most)
        own = _ratio((ratios or {}).get(name, ratio), f'Component "{name}": ratio')
        try:
            if reason := unusable(_present(values), baseline):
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
    if last - first + 1 < _SHORT_BASELINE:
        notices.append(f"A baseline of {last - first + 1} rows is short; expect rough error rates.")
    parts = [fitted.component() for fitted in columns.values()]
    exclusive = settings.get("model") == "exclusive"
    scenario = Scenario(components=normalised(parts) if exclusive else parts, **settings)
    return Fit(log, last, columns, scenario, notices)


def columns_of(fitted: Fit) -> dict[str, Column]:
    """For drawing a fit: each modelled column's baseline and diagnosis."""
    return fitted._columns


def _baseline(rows: int | tuple[int, int], available: int) -> tuple[int, int]:
    first, last = rows if isinstance(rows, tuple | list) else (1, rows)
    first = checks.whole(first, "The baseline's first row", 1)
    last = checks.whole(
        last, "baseline_rows" if first == 1 else "The baseline's last row", first + 1
    )
    if last > available:
        raise InputError(f"The baseline ends at row {last:,}, but the log has {available:,} rows.")
    return first, last


def _ratio(value: float, field: str) -> float:
    if abs(checks.number(value, field, 1e-6, 1e6) - 1) < 1e-6:
        raise InputError(f"{field} is 1, which is no change; use more for a rise, less for a drop.")
    return float(value)


def _present(values: Array) -> Array:
    return values[~np.isnan(values)]
