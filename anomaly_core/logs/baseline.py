"""Which rows are the baseline, and which columns have enough of one."""

import numpy as np

from anomaly_core.common import Array, InputError, checks, format_names
from anomaly_core.model import check_count
from anomaly_core.reading import Log

Rows = int | tuple[int, int]  # the first so many, or a first and a last

FEWEST_READINGS = 10  # from which to tell any change; a given ratio needs only two
_SHORT = 30


def baseline_span(rows: Rows, available: int) -> tuple[int, int]:
    """Return the first and the last row of the baseline, checked against the rows of the log."""
    first, last = rows if isinstance(rows, tuple | list) else (1, rows)
    first = checks.whole(first, "The baseline's first row", 1)
    last = checks.whole(
        last, "baseline_rows" if first == 1 else "The baseline's last row", first + 1
    )
    if last > available:
        raise InputError(f"The baseline ends at row {last:,}, but the log has {available:,} rows.")
    return first, last


def row_after(baseline_end: int, available: int) -> int:
    """Return the row after the baseline, or raise `InputError` if the log has none."""
    if baseline_end == available:
        raise InputError(
            "The baseline runs to the end of the log; shorten it to leave rows to test."
        )
    return baseline_end + 1


def if_short(first: int, last: int) -> list[str]:
    """Return a notice if the baseline is short."""
    rows = last - first + 1
    if rows >= _SHORT:
        return []
    return [f"A baseline of {rows} rows is short; expect rough error rates."]


def usable_columns(log: Log, first: int, last: int) -> tuple[list[str], list[str]]:
    """Return the names of the columns with enough readings in these rows, and any notices."""
    check_count(len(log.values.columns))
    needed = f"it takes {FEWEST_READINGS} rows to tell what is ordinary"
    if (rows := last - first + 1) < FEWEST_READINGS:
        raise InputError(f"The baseline is too short: {needed}, and it has {rows}.")
    enough = log.values.iloc[first - 1 : last].count() >= FEWEST_READINGS
    if not enough.any():
        raise InputError(f"The baseline is too short: {needed}, and no column has as many.")
    notices = if_short(first, last)
    if not enough.all():
        notices.append(
            f"Left out, with fewer than {FEWEST_READINGS} readings in the baseline: "
            f"{format_names(enough.index[~enough].tolist())}."
        )
    return enough.index[enough].tolist(), notices


def present(values: Array) -> Array:
    """Return the values that are not missing."""
    return values[~np.isnan(values)]
