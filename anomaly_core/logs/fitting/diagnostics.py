"""Checking whether a standard family of distributions describes a baseline."""

import math
from dataclasses import dataclass

import numpy as np
import scipy  # loads `fft` when it is first used, which spares a plan's start-up
from scipy import special

from anomaly_core.common import Array
from anomaly_core.families import FAMILIES

# Each check rejects a true model this rarely, so that clean data keep the faster plain test.
_LEVEL = 0.002
_LAGS = 10


@dataclass(frozen=True)
class BaselineDiagnostics:
    """A baseline's summary statistics, and whether a standard family describes it."""

    counts: bool
    mean: float
    variance: float
    correlation: float  # at lag 1
    correlated: bool
    plain: str  # the family that a textbook would pick
    shape_fits: bool
    shape: str  # why, in a sentence

    @property
    def fits(self) -> bool:
        """Whether the baseline has the family's shape, and its rows look independent."""
        return self.shape_fits and not self.correlated

    @property
    def dispersion(self) -> float:
        """Variance over mean, which is 1 for Poisson counts."""
        return self.variance / self.mean if self.counts else math.nan

    def verdict(self) -> str:
        """Describe the results of both checks in words."""
        judged = "depend on each other" if self.correlated else "look independent"
        return (
            f"{self.shape} Rows up to {_LAGS} apart {judged}; the correlation of neighbours is "
            f"{self.correlation:.2f}."
        )


def diagnose(baseline: Array, ratio: float) -> BaselineDiagnostics:
    """Test a baseline's shape and its autocorrelation. `ratio` is the change to be looked for."""
    n, mean, variance = len(baseline), float(baseline.mean()), float(baseline.var(ddof=1))
    counts = bool(baseline.min() >= 0 and np.all(baseline == np.round(baseline)))
    if counts:
        mean = max(mean, 0.5 / n)  # no event in n rows: Jeffreys' half an event
        plain, shape_fits, shape = _count_family(baseline, mean, variance, ratio)
    else:
        plain, shape_fits = _continuous_family(baseline, mean)
        judged = "follow" if shape_fits else "do not follow"
        shape = f"The values are not counts, and they {judged} the {FAMILIES[plain].label} law."
    lags = autocorrelation(baseline)[1 : _LAGS + 1]
    # Long baselines make harmless departures significant, hence the floors.
    noise = -special.ndtri(_LEVEL) / math.sqrt(n) + (2 / (n * mean) if counts else 0)
    correlated = lags[0] > max(noise, 0.05) or lags.sum() > max(noise * math.sqrt(_LAGS), 0.1)
    return BaselineDiagnostics(
        counts, mean, variance, float(lags[0]), bool(correlated), plain, shape_fits, shape
    )


def _count_family(
    baseline: Array, mean: float, variance: float, ratio: float
) -> tuple[str, bool, str]:
    n = len(baseline)
    # Poisson counts at this rate would have shown a 2 several times over.
    if baseline.max() == 1 and n * mean**2 / 2 > 5 and mean * max(ratio, 1) < 1:
        return "bernoulli", True, "Every value is 0 or 1, as for Bernoulli trials."
    allowed = special.chdtri(n - 1, _LEVEL) / (n - 1) + 2 / (n * mean)
    fits = bool(variance / mean <= max(allowed, 1.1))
    judged = "which Poisson counts allow" if fits else "too much for Poisson counts"
    return "poisson", fits, f"The variance is {variance / mean:,.1f} times the mean, {judged}."


def _continuous_family(baseline: Array, mean: float) -> tuple[str, bool]:
    if len(baseline) < 20 or np.ptp(baseline) <= 1e-9 * abs(mean):
        return "gaussian", False
    # The plain test leans on the tails, so here the burden of proof is on the model.
    standard = (baseline - mean) / baseline.std()
    skew, kurtosis = np.mean(standard**3), np.mean(standard**4) - 3
    if special.chdtrc(2, len(baseline) * (skew**2 + kurtosis**2 / 4) / 6) > 0.01:  # Jarque–Bera
        return "gaussian", True
    if baseline.min() >= 0 and abs(baseline.std() / mean - 1) < 3 / math.sqrt(len(baseline)):
        below, n = np.sort(-np.expm1(-baseline / mean)), len(baseline)
        distance = np.abs(below - (np.arange(n) + 0.5) / n).max() + 0.5 / n
        if special.kolmogorov(math.sqrt(n) * distance) > 0.1:  # Kolmogorov–Smirnov
            return "exponential", True
    return "gaussian", False


def autocorrelation(series: Array) -> Array:
    """Return the sample autocorrelation at every lag from 0, or zeros for a constant series."""
    size = scipy.fft.next_fast_len(2 * len(series), real=True)
    spectrum = scipy.fft.rfft(series - series.mean(), size)
    covariance = scipy.fft.irfft(spectrum.real**2 + spectrum.imag**2, size)[: len(series)]
    return covariance / covariance[0] if np.ptp(series) > 1e-150 else np.zeros(len(series))


def correlation_time(series: Array) -> float:
    """Return how many rows count as one independent row, by Geyer's initial monotone sequence."""
    pairs = autocorrelation(series)[: len(series) // 2 * 2].reshape(-1, 2).sum(axis=1)
    return max(1.0, 2 * float(np.maximum(np.minimum.accumulate(pairs), 0).sum()) - 1)
