"""`locate`: which component broke? One search of a log, from about when the trouble began."""

import pandas as pd

from anomaly_core.common import MAX_PROBES, InputError, checks
from anomaly_core.logs.baseline import Rows, baseline_span, present, usable_columns
from anomaly_core.logs.locating.groups import split_names
from anomaly_core.logs.locating.incident import Incident
from anomaly_core.logs.locating.result import LocateResult
from anomaly_core.logs.locating.sizes import spread_of, with_smallest_change
from anomaly_core.logs.robust.thresholds import DIRECTIONS, RUN_LENGTHS, thresholds_from_baseline
from anomaly_core.logs.row_lookup import RowOrTime, describe_row, row_at
from anomaly_core.model import check_error_limits
from anomaly_core.reading import Log, as_log


def locate(
    log: Log | pd.DataFrame,
    *,
    since: RowOrTime,
    until: RowOrTime | None = None,
    baseline_rows: Rows | None = None,
    probes: int | None = None,
    direction: str = "both",
    policy: str = "switching",
    seed: int = 0,
    alpha: float = 0.01,
    beta: float = 0.01,
    min_change: float | None = None,
    group: str | None = None,
) -> LocateResult:
    """Find the columns whose level left its baseline during an incident, and rank all of them.

    Each column gets the robust test of docs/real-logs.md. Only the level is tested, so a stuck
    sensor or extra noise around the usual level is not detected.

    Parameters
    ----------
    log : Log or pandas.DataFrame
        The result of `read_log`, or a DataFrame that it can read.
    since : int, str or datetime
        About when the trouble began, as a row (counted from 1) or a time.
    until : int, str or datetime, optional
        The last row or time to read. The change may begin anywhere before it, except in the
        last 15 or so rows of a long window. By default the change must begin within 30 rows of
        `since`, and about 60 rows are read.
    baseline_rows : int or tuple of int, optional
        The normal rows: their number at the start of the log, or a first and a last row. By
        default they are all the rows before `since`.
    probes : int, optional
        How many columns can be read in each row. By default all are.
    direction : {"both", "up", "down"}
        The changes to look for.
    policy : str
        How a few probes move. "switching" takes the services in turn, one reading each, and keeps
        up to half of the probes on the columns that stand out. "index" and "random" test each
        column to its verdict.
    seed : int
        The seed for the policy "random".
    alpha : float
        The target for the chance of any false accusation in a table with no change. Each of K
        columns is tested at α/K (Bonferroni's correction).
    beta : float
        The target for the chance that a changed column is cleared.
    min_change : float, optional
        The smallest change that matters, as a share of a column's usual level: 0.2 is 20%. By
        default it is three spreads, where a spread is a robust estimate of the baseline's standard
        deviation plus 2% of its level. A smaller change is ranked, but not accused.
    group : str, optional
        A regular expression that finds the service in a column's name: its first bracketed part,
        or else its whole match. By default, names such as "web/cpu" and "web_cpu" are understood.

    Returns
    -------
    LocateResult
        The `answer` in words, the `suspects`, and the `ranking` of every column that was read.

    Raises
    ------
    InputError
        If a row or time lies outside the log, the baseline has fewer than 10 rows or overlaps the
        search, or `group` matches no name.

    Examples
    --------
    >>> usual = [9, 10, 11, 10] * 10
    >>> table = pd.DataFrame({"web/cpu": usual + [11] * 3, "db/cpu": usual + [40] * 3})
    >>> print(locate(table, since=41).answer)  # doctest: +ELLIPSIS
    db changed: its cpu went up to 4 times its usual level. That was known at row 42, ...
    """
    log, direction = as_log(log), checks.choice(direction, "direction", DIRECTIONS)
    check_error_limits(alpha, beta)
    if min_change is not None:
        min_change = checks.number(min_change, "min_change", 0, 1e6)
    start, end = _searched_rows(log, since, until)
    first, last = _baseline_rows(log, baseline_rows, start, end or len(log.values))
    names, notices = usable_columns(log, first, last)
    if probes is not None:
        probes = checks.whole(probes, "probes", 1, max(MAX_PROBES, len(names)))
    parts, values = split_names(names, group, log.groups), log.values[names].to_numpy(float)

    column_alpha = alpha / len(names)
    tail = column_alpha / (2 * len(RUN_LENGTHS))  # split among a column's six thresholds
    thresholds, spreads = [], []
    for column in values.T:
        baseline = present(column[first - 1 : last])
        fitted = thresholds_from_baseline(baseline, tail, direction)
        spreads.append(spread_of(baseline, fitted))
        thresholds.append(with_smallest_change(fitted, spreads[-1], min_change))
    incident = Incident(names, parts, thresholds, spreads, values, start, end, column_alpha, beta)
    probes = min(probes or len(names), len(names))
    return LocateResult(log, incident, (first, last), probes, policy, seed, notices)


def _searched_rows(log: Log, since: RowOrTime, until: RowOrTime | None) -> tuple[int, int | None]:
    start = row_at(log, since, "since")
    end = None if until is None else row_at(log, until, "until", since=start)
    if end is not None and end < start:
        ending, starting = describe_row(log, end), describe_row(log, start)
        raise InputError(f"The search's end, {ending}, comes before its start, {starting}.")
    return start, end


def _baseline_rows(log: Log, rows: Rows | None, start: int, end: int) -> tuple[int, int]:
    if rows is None:
        return 1, start - 1
    first, last = baseline_span(rows, len(log.values))
    if first <= end and start <= last:
        raise InputError(
            f"The baseline, rows {first:,} to {last:,}, overlaps the search from row {start:,}. "
            "Shorten the baseline, or search from a later row."
        )
    return first, last
