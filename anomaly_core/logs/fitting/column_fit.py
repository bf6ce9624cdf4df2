"""Fitting one column of a log."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from anomaly_core.common import Array, InputError, cached_property
from anomaly_core.families import FAMILIES
from anomaly_core.logs.fitting.diagnostics import BaselineDiagnostics, diagnose
from anomaly_core.logs.fitting.known_change import gaussian_stand_in, one_sided_robust_test, trials
from anomaly_core.logs.robust.sequential_test import RobustTest
from anomaly_core.model import Component, family_of
from anomaly_core.sequential import OperatingCharacteristic

FAMILY_CHOICES = ("auto", "plain", "robust", *FAMILIES)


@dataclass(frozen=True, eq=False)
class ColumnFit:
    """One column's model. `plain` uses a standard family; `robust` is set if it replaces that."""

    baseline: Array
    diagnosis: BaselineDiagnostics
    plain: Component
    robust: RobustTest | None

    @property
    def family(self) -> str:
        return "robust" if self.robust else str(self.plain.family)

    @cached_property
    def trials(self) -> tuple[OperatingCharacteristic, OperatingCharacteristic]:
        assert self.robust is not None
        return trials(self.robust, self.baseline, self.diagnosis, self.plain)

    def component(self) -> Component:
        """Return the component for a scenario. A Gaussian test stands in for a robust one."""
        if self.robust is None:
            return self.plain
        return gaussian_stand_in(self.plain, *self.trials)

    def histogram(self, bins: int = 40) -> pd.DataFrame:
        """Return the observed and the fitted share of each bin. The last holds the far tail."""
        low, high = self.baseline.min(), np.quantile(self.baseline, 0.99)
        if self.diagnosis.counts:
            width = max(1, math.ceil((high - low + 1) / bins))
            edges = np.arange(low, high + 2 * width, width) - 0.5
        else:
            edges = np.linspace(low, high if high > low else low + 1, bins + 1)
        observed = np.histogram(np.minimum(self.baseline, edges[-1]), edges)[0] / len(self.baseline)
        below = family_of(self.plain).tails(edges, self.plain.theta0, 1)[0]
        fitted = np.diff(np.append(below[:-1], 1))
        centres = (edges[:-1] + edges[1:]) / 2
        return pd.DataFrame({"value": centres, "observed": observed, "fitted": fitted})


def unusable(values: Array, baseline: Array) -> str | None:
    """Say why a column cannot be modelled, or return None. Neither array has missing values."""
    if len(baseline) < 2:
        return "it has fewer than two values in the baseline"
    if np.ptp(values) == 0:
        return f"it is constant at {values[0]:g}"
    if np.ptp(baseline) == 0 and (baseline[0] < 0 or baseline[0] % 1):
        return f"its baseline is constant at {baseline[0]:g}"
    if np.abs(baseline).max() > 1e14:
        return "its values are beyond 1e14; rescale them"
    if baseline.min() < 0 and abs(baseline.mean()) < 1e-3 * baseline.std():
        return "its baseline's mean is 0, so a ratio cannot describe a change"
    return None


def fit_column(baseline: Array, family: str, ratio: float, **fields: Any) -> ColumnFit:
    """Fit one column. `fields` are its name, prior, alpha, beta and, unless it is θ⁰, its cost."""
    seen = diagnose(baseline, ratio)
    plain = family if family in FAMILIES else seen.plain
    least, most = FAMILIES[plain].domain
    if baseline.min() < least:
        found = f"values below {least:g}" if least else "negative values"
        raise InputError(f"it has {found}, which the {plain} family cannot produce")
    if baseline.max() > most:
        raise InputError(f"it has values above {most:g}, which the {plain} family cannot produce")
    fields |= FAMILIES[plain].match_moments(seen.mean, seen.variance)
    fields.setdefault("cost", abs(seen.mean))
    c = Component(family=plain, theta0=seen.mean, theta1=ratio * seen.mean, **fields)
    needs_robust = family == "robust" or (family == "auto" and not seen.fits)
    return ColumnFit(
        baseline, seen, c, one_sided_robust_test(baseline, seen, c) if needs_robust else None
    )
