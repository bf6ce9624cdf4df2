"""Read the labels that mark a log's known anomalies."""

import numpy as np
import pandas as pd

from anomaly_core.common import InputError, format_count
from anomaly_core.reading.formats.source import Source
from anomaly_core.reading.log import Log
from anomaly_core.reading.log_reader import as_log
from anomaly_core.reading.messages import quoted
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.pipeline import (
    ReadDecisions,
    find_data_table,
    inner_labels,
    tabulate,
    take_readings,
)
from anomaly_core.reading.values.cell_kinds import fold


def read_labels(
    source: Source, log: Log | pd.DataFrame, options: ReadOptions | None = None
) -> pd.DataFrame:
    r"""Read the labels that mark a log's known anomalies.

    Rows are matched by time if both files have times, and otherwise by position.

    Parameters
    ----------
    source : path, bytes or pandas.DataFrame
        A table shaped like the log, with 1, true or yes for an anomaly. A blank cell is normal. It
        may also be the log's own file, if that has a column of labels.
    log : Log or pandas.DataFrame
        The log that the labels belong to.
    options : ReadOptions, optional
        How to read the labels' file.

    Returns
    -------
    pandas.DataFrame
        True for an anomaly, with the index and the columns of `log.values`.

    Raises
    ------
    InputError
        If a cell is not a label, or a component or a time of the log has no label.

    Examples
    --------
    >>> from anomaly_core import read_log
    >>> read_labels(b"edge\n0\n1", read_log(b"edge\n24\n90"))["edge"].tolist()
    [False, True]
    """
    log, found = as_log(log), ReadDecisions()
    table, time, options = find_data_table(source, options or ReadOptions(), found)
    readings = take_readings(table, time, options, found)
    values, is_inner = readings.values, readings.layout.label_column is not None
    invalid = readings.unreadable | ~(np.isnan(values) | (values == 0) | (values == 1))
    if invalid.any() and not is_inner:
        raise InputError(
            f"{readings.cite(int(invalid.argmax()))} is not a label. Write 1, true or yes for an "
            "anomaly, and 0, false or no otherwise."
        )
    labels, times, _ = tabulate(readings, options.repeats, found)
    if invalid.any():  # these are the log's own values, beside a column of labels
        labels = inner_labels(readings, found)
    names = _match_names([*labels.columns, *readings.layout.empty_columns], log)
    marks = (labels.reindex(columns=names) > 0).to_numpy()

    if times is not None and log.times is not None:
        rows = _match_times(times, log.times, log.values.notna().any(axis=1).to_numpy())
        marks = marks[rows] & (rows >= 0)[:, None]
    elif len(marks) != len(log.values):
        raise InputError(
            f"The labels have {format_count(len(marks), 'row')} and the log "
            f"has {len(log.values):,}. "
            "Give a label for every row, or a time column in both files."
        )
    return pd.DataFrame(marks, log.values.index, log.values.columns)


def _match_names(names: list[str], log: Log) -> list[str]:
    """Return the column of the labels for each component of the log, ignoring case if necessary."""
    exact, loose = set(names), {fold(name): name for name in names}
    matched = {name: name if name in exact else loose.get(fold(name), "") for name in log.values}
    if absent := [name for name, match in matched.items() if not match]:
        raise InputError(
            f"There are no labels for {quoted(absent)}; the labels name {quoted(names)}. Give "
            "each component 1s and 0s under its name in the log, all 0 if it has no anomaly."
        )
    return list(matched.values())


def _match_times(
    times: pd.DatetimeIndex, log_times: pd.DatetimeIndex, needed: np.ndarray
) -> np.ndarray:
    """Return the row of the labels for each row of the log, or -1 where no label is needed."""
    pairs = [(_in_utc(times), _in_utc(log_times))]
    if (times.tz is None) != (log_times.tz is None):
        # A time with no zone is on the other file's local clock, or else in UTC.
        pairs.insert(0, (times.tz_localize(None), log_times.tz_localize(None)))
    # Aligned clocks can differ by a little; a whole step would shift the labels.
    slack = (log_times[1:] - log_times[:-1]).min() * 0.49 if len(log_times) > 1 else pd.Timedelta(0)
    rows = max(
        (ours.get_indexer(theirs, method="nearest", tolerance=slack) for ours, theirs in pairs),
        key=lambda rows: np.count_nonzero(rows >= 0),
    )
    if (unlabelled := needed & (rows < 0)).any():
        raise InputError(
            f"There are no labels for {format_count(unlabelled.sum(), 'time')} of "
            "the log, starting with "
            f"{log_times[unlabelled.argmax()]}; the labels run from {times[0]} to {times[-1]}. "
            "Give a label for every time, in the log's time zone."
        )
    return rows


def _in_utc(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    return times.tz_convert(None) if times.tz else times
