"""Bring series whose clocks are offset from each other onto one clock."""

import numpy as np
import pandas as pd

SECOND = 1_000_000
# Fewer readings than this do not show that a series keeps a step of its own.
FEWEST_READINGS = 5


def align(ticks: np.ndarray, components: np.ndarray) -> np.ndarray | None:
    """Each reading's tick on a common clock, or None if the series do not need or fit one."""
    distinct = np.sort(pd.unique(ticks))
    if not FEWEST_READINGS <= np.bincount(components, minlength=1).max() < len(distinct):
        return None
    readings = pd.DataFrame({"component": components, "tick": ticks}).drop_duplicates()
    step = _common_step(readings.sort_values(["component", "tick"]), np.ptp(distinct))
    if step is None or np.diff(distinct).min() > 0.6 * step:
        return None

    turns = (ticks - distinct[0]) / step
    lags = _lags(turns, components)
    slots = np.round(turns - lags[components])
    if np.mean(np.abs(turns - lags[components] - slots) > 0.25) > 0.05:
        return None  # These series are sparse, not periodic.
    # On a shared but uneven clock, every merge of two ticks also merges a series' own readings.
    merged = len(distinct) - len(np.unique(slots))
    clashes = readings.assign(tick=slots[readings.index]).duplicated().sum()
    if clashes >= merged / 10:
        return None
    origin = distinct[0] + np.nanmin(lags) * step
    if step % SECOND == 0:
        origin = np.round(origin / SECOND) * SECOND
    return np.round(origin + slots * step)


def _common_step(readings: pd.DataFrame, span: float) -> float | None:
    """The step of the series that is read most often."""
    steps = readings.groupby("component").tick.diff().dropna()
    rough = steps.groupby(readings.component).median().min()
    # Jitter cancels out of a mean of successive steps, but not out of their median.
    near = steps[steps.between(0.5 * rough, 1.5 * rough)]
    if near.empty:
        return None
    step = float(near.mean())
    whole = round(step / SECOND) * SECOND
    return whole if abs(whole - step) * span / step < 0.2 * step and whole else step


def _lags(turns: np.ndarray, components: np.ndarray) -> np.ndarray:
    """By what part of a step each series trails the first reading of all."""
    angles = 2 * np.pi * turns
    phases = np.arctan2(*(np.bincount(components, part(angles)) for part in (np.sin, np.cos)))
    phases = phases / (2 * np.pi)
    present = np.bincount(components) > 0
    ring = np.sort(phases[present] % 1)
    gaps = np.diff(ring, prepend=ring[-1] - 1)
    # Clocks that tick close together share a row; scattered ones follow the earliest reading.
    earliest = np.min(phases[components] + np.round(turns - phases[components]))
    start = ring[gaps.argmax()] if gaps.max() > 0.75 else earliest
    return np.where(present, start + (phases - start + 1e-9) % 1 - 1e-9, np.nan)
