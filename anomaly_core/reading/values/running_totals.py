"""Running totals (counters): recognising them, and replacing them by their increase per step.

A total that only rises has no steady level to test. Its increase per step has one.
"""

import re

import numpy as np
import pandas as pd

from anomaly_core.common import InputError, format_count
from anomaly_core.reading.messages import quote, quoted
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.values.cell_kinds import fold

_NAMED_AS_TOTAL = re.compile(r"(?:_total|_count|_sum)\b|\bcumulative", re.IGNORECASE)
_FEWEST_RISES = 15  # fewer could be chance, unless the name says that it is a total
_FEWEST_EQUAL_RISES = 30  # a short, perfectly even ramp is as likely a level
_RISING_SHARE = 0.25  # of the steps up to the last rise; a level that moves now and then has fewer
_RESET_SHARE = 0.05  # of the steps, at most


def to_increases(
    values: pd.DataFrame, ticks: np.ndarray, options: ReadOptions, notices: list[str]
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """Replace each running total by its increases. Return the values and the totals' names."""
    forced, kept = (_named(values, options, option) for option in ("totals", "not_totals"))
    if both := sorted(forced & kept):
        raise InputError(f"{quoted(both)} cannot be both a running total and not one.", "totals")
    matrix = values.to_numpy()
    # A glance at the first rows spares nearly every ordinary column the full check.
    may_rise = (np.diff(matrix[:20], axis=0) < 0).sum(axis=0) <= 2
    totals = [
        k
        for k, name in enumerate(values.columns)
        if name in forced or (may_rise[k] and name not in kept and is_total(matrix[:, k], name))
    ]
    if not totals:
        return values, ()
    matrix, resets = matrix.copy(), 0
    for k in totals:
        matrix[:, k], own_resets = _increases(matrix[:, k], ticks)
        resets += own_resets
    names = tuple(values.columns[totals])
    said = (
        f"Read {format_count(len(names), 'running total')} as the increase per "
        f"step: {quoted(names)}. "
        "The first row has no increase, and one across a gap is divided by the gap's length."
    )
    if resets:
        said += f" The step of {format_count(resets, 'reset')} counts as missing."
    notices.append(f"{said} To keep a column as it is, list it under not-totals.")
    return pd.DataFrame(matrix, values.index, values.columns, copy=False), names


def is_total(column: np.ndarray, name: str) -> bool:
    """Return whether a column keeps rising, and falls only when it is reset to nearly 0."""
    known = column[~np.isnan(column)]
    if len(known) < 3 or known.min() < 0:
        return False
    moves = np.diff(known)
    rises, falls = np.flatnonzero(moves > 0), np.flatnonzero(moves < 0)
    if not len(rises) or len(falls) > max(1, _RESET_SHARE * len(moves)):
        return False
    restarts = np.maximum(0.1 * known[falls], 2 * np.median(moves[rises]))
    if (known[falls + 1] > restarts).any() or len(falls) > len(rises) / 4:
        return False
    if _NAMED_AS_TOTAL.search(name) and len(rises) > 2:
        return True
    fewest = _FEWEST_EQUAL_RISES if np.allclose(moves, moves[0]) else _FEWEST_RISES
    return len(rises) >= max(fewest, _RISING_SHARE * (rises[-1] + 1))


def _increases(column: np.ndarray, ticks: np.ndarray) -> tuple[np.ndarray, int]:
    rows, increases = np.flatnonzero(~np.isnan(column)), np.full(len(column), np.nan)
    if len(rows) < 2:
        return increases, 0
    with np.errstate(over="ignore"):
        moves = np.diff(column[rows])
    elapsed = np.diff(ticks[rows] if len(ticks) == len(column) else rows)
    steps = elapsed / np.median(elapsed)
    steps[np.abs(steps - 1) < 0.5] = 1  # a clock's jitter is not a gap
    increases[rows[1:]] = np.where(np.isfinite(moves) & (moves >= 0), moves / steps, np.nan)
    return increases, int(np.sum(moves < 0))


def _named(values: pd.DataFrame, options: ReadOptions, option: str) -> set[str]:
    """The components that an option names: in full, by the end of their names, or as "all"."""
    names: list[str] = values.columns.tolist()
    found: set[str] = set()
    for wanted in options.listed(option):
        own = [name for name in names if fold(name) == fold(wanted)]
        own = own or [
            name for name in names if fold(name).endswith((f" {fold(wanted)}", f"/{fold(wanted)}"))
        ]
        if not own and fold(wanted) != "all":
            raise InputError(
                f"There is no component {quote(wanted)}. Choose from {quoted(names)}, or all.",
                option,
            )
        found.update(own or names)
    return found
