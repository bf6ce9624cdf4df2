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
from anomaly_core.logs.detector import Detector
from anomaly_core.logs.replay import Replay, replay
from anomaly_core.model import Scenario, check_count, check_error_limits, normalised
from anomaly_core.policies import Setup, descending, prepare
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
        return [names[k] for k in self._order]

    def table(self) -> pd.DataFrame:
        """One row per component. A robust test's figures are estimates from the baseline."""
        return self._table.copy()

    def replay(self, start_row: int | None = None) -> Replay:
        """One search in index order, by default from the first row after the baseline."""
        rows = len(self._log.values)
        start = self._next_row() if start_row is None else checks.whole(start_row, "start_row", 1)
        if start > rows:
            raise InputError(f"start_row is {start:,}, but the log ends at row {rows:,}.")
        return replay(self.scenario, self._detectors, self._order, start, rows)

    def backtest(self, labels: pd.DataFrame | None = None) -> Backtest:
        """Watch every component after the baseline. `labels` comes from `read_labels`."""
        rows = len(self._log.values)
        if labels is not None and (len(labels) != rows or set(self._columns) - set(labels)):
            raise InputError("labels must have the log's rows, and a column for each component.")
        return backtest(self._detectors, self._next_row(), rows, labels)

    def _next_row(self) -> int:
        if self._baseline_end == len(self._log.values):
            raise InputError(
                "The baseline runs to the end of the log; shorten it to leave rows to test."
            )
        return self._baseline_end + 1

    @cached_property
    def _plain(self) -> dict[str, tuple[Setup, int]]:
        """For each component with a plain test, where its figures are."""
        parts = [column.plain for column in self._columns.values() if not column.robust]
        if not parts:
            return {}
        setup = prepare(replace(self.scenario, components=parts, model="independent", own_order=()))
        return {part.name: (setup, k) for k, part in enumerate(parts)}

    @cached_property
    def _table(self) -> pd.DataFrame:
        rows = []
        for c, column in zip(self.scenario.components, self._columns.values(), strict=True):
            if column.robust:
                samples = ranking = column.robust.samples
                errors, method = column.robust.errors, "estimate"
            else:
                setup, k = self._plain[c.name]
                samples, ranking = tuple(setup.samples[:, k]), tuple(setup.ranking_samples[:, k])
                errors, method = tuple(setup.error_rates[:, k]), str(setup.methods[k])
            share = 0 if self.scenario.model == "exclusive" else c.prior
            rows.append(
                {
                    "name": c.name,
                    "family": column.family,
                    "theta0": c.theta0,
                    "theta1": c.theta1,
                    "cost": c.cost,
                    "prior": c.prior,
                    "index": c.prior * c.cost / ((1 - share) * ranking[0] + share * ranking[1]),
                    "expected_samples_normal": samples[0],
                    "expected_samples_abnormal": samples[1],
                    "false_alarm": errors[0],
                    "miss": errors[1],
                    "method": method,
                    "variance_over_mean": column.diagnosis.dispersion,
                    "autocorrelation": column.diagnosis.correlation,
                }
            )
        return pd.DataFrame(rows)

    @property
    def _order(self) -> Array:
        return descending(self._table["index"].to_numpy())

    @cached_property
    def _detectors(self) -> list[Detector]:
        detectors = []
        for name, column in self._columns.items():
            values = self._log.values[name].to_numpy()
            rows = np.flatnonzero(~np.isnan(values))
            values = values[rows]
            if robust := column.robust:
                detector = Detector(
                    column.plain, robust.test, rows + 1, values, robust.score(values)
                )
            else:
                setup, k = self._plain[name]
                detector = Detector(column.plain, setup.tests[k], rows + 1, values, values)
            detectors.append(detector)
        return detectors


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
    parts = [column.component() for column in columns.values()]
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
