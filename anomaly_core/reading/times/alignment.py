"""Bringing series whose clocks are offset, or missing, onto one clock."""

import numpy as np
import pandas as pd

SECOND = 1_000_000
# Fewer readings than this do not show that a series keeps a step of its own.
FEWEST_READINGS = 5
_LONGEST_POLL = 0.1  # of a step: the most time between two readings of one poll


def align(ticks: np.ndarray, components: np.ndarray) -> np.ndarray | None:
    """Return each reading's tick on a common clock, or None if the series need or fit none."""
    aligned = _remove_offsets(ticks, components)
    return _merge_polls(ticks, components) if aligned is None else aligned


def _remove_offsets(ticks: np.ndarray, components: np.ndarray) -> np.ndarray | None:
    """Move series that tick at one rate, each with its own offset, onto the same ticks."""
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


def _merge_polls(ticks: np.ndarray, components: np.ndarray) -> np.ndarray | None:
    """Give one tick to the readings of a poll that took a moment; None if no poll is split."""
    distinct, places = np.unique(ticks, return_inverse=True)
    most = np.bincount(components, minlength=1).max()
    if not FEWEST_READINGS <= most < len(distinct):
        return None
    gaps = np.diff(distinct)
    step = np.median(np.sort(gaps)[-(most - 1) :])
    starts = np.append(True, gaps > _LONGEST_POLL * step)
    merged = distinct[starts][np.cumsum(starts) - 1][places]
    readings = pd.DataFrame({"component": components, "before": ticks, "after": merged})
    before, after = (readings.duplicated(["component", when]).sum() for when in ("before", "after"))
    return merged if not starts.all() and before == after else None


def number_polls(series: np.ndarray, lines: np.ndarray) -> np.ndarray:
    """Return each row's time step in a long log with no times.

    If the series take turns, a step is one round of them, so that a series can join late or leave
    early. Otherwise a series' first row is its first step, and so on.
    """
    places = pd.Series(series).groupby(series).cumcount().to_numpy()
    counts = np.bincount(series)
    if np.ptp(counts) == 0 or np.mean(np.diff(series) != 0) < 0.5:
        return places
    # A repeated header or a blank line may mark the rounds. If not, a name that recurs does.
    marked = np.cumsum(np.diff(lines, prepend=lines[0]) > 1)
    if not pd.DataFrame({"series": series, "step": marked}).duplicated().any():
        return marked
    forwards, backwards = _rounds(series), _rounds(series[::-1])[::-1]
    backwards = backwards[0] - backwards

    def at_the_ends(steps: np.ndarray) -> int:
        return int(np.sum(steps == 0) + np.sum(steps == steps[-1]))

    steps = max(forwards, backwards, key=at_the_ends)
    return steps if steps[-1] < 1.2 * counts.max() else places


def _rounds(series: np.ndarray) -> np.ndarray:
    steps, step, last_seen = [], 0, dict[int, int]()
    for name in series.tolist():
        step += last_seen.get(name) == step
        last_seen[name] = step
        steps.append(step)
    return np.array(steps)


def _common_step(readings: pd.DataFrame, span: float) -> float | None:
    """Return the time step of the series with the most frequent readings."""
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
    """Return the fraction of a step by which each series lags behind the log's first reading."""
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
