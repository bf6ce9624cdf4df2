"""Read a log: a value for each component at each time step."""

from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from anomaly_core.common import (
    InputError,
    LimitError,
    ResultDisplay,
    format_count,
    format_list,
    format_names,
)
from anomaly_core.reading.formats.source import Source
from anomaly_core.reading.messages import WARNING, left_out, quote
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.pipeline import ReadDecisions, find_data_table, tabulate, take_readings
from anomaly_core.reading.structure.table import Table
from anomaly_core.reading.times import event_logs
from anomaly_core.reading.times.dates import irregular_share
from anomaly_core.reading.times.time_column import TimeColumn
from anomaly_core.reading.values.cell_kinds import CellKind, fold
from anomaly_core.reading.values.unreadable_cells import describe_unreadable_cells

FEWEST_EVENTS = 12  # to tell chance from a clock with a few gaps

Tabulated = tuple[pd.DataFrame, pd.DatetimeIndex | None, str]


@dataclass(frozen=True, eq=False, repr=False)
class Log(ResultDisplay):
    """A log in time order.

    `values` has a column per component and a row per time step, counted from 1, with NaN for
    what is missing. `times` is None unless the file has dates with a year. `notices` lists all
    that was left out or changed, and `understood` says in one line how the file was read.
    """

    values: pd.DataFrame
    times: pd.DatetimeIndex | None
    notices: tuple[str, ...]
    understood: str

    def _summary(self) -> str:
        size = (
            f"{format_count(len(self.values), 'row')} of {format_names([*map(str, self.values)])}"
        )
        period = "" if self.times is None else f", from {self.times[0]} to {self.times[-1]}"
        return (
            size
            + period
            + (f"; {format_count(len(self.notices), 'notice')}" if self.notices else "")
        )

    def _summary_table(self) -> pd.DataFrame:
        if self.times is None:
            return self.values.rename_axis("row")
        return self.values.set_axis(self.times.rename("time"))


def read_log(source: Source, options: ReadOptions | None = None) -> Log:
    """Read a wide, long or event log from text or xlsx, or a saved Prometheus range query.

    >>> read_log(b"edge;core\\n24,5;1014\\nnull;988").values.to_dict("list")
    {'edge': [24.5, nan], 'core': [1014.0, 988.0]}
    """
    return read_with_decisions(source, options or ReadOptions(), ReadDecisions())


def as_log(log: Log | pd.DataFrame) -> Log:
    """Return a `Log` as it is, and read a DataFrame as `read_log` does. Refuse anything else."""
    if isinstance(log, Log):
        return log
    if isinstance(log, pd.DataFrame):
        return read_log(log)
    raise InputError(
        f"The log must be a pandas DataFrame or the result of read_log, not {type(log).__name__}. "
        "To use a file, pass read_log(path)."
    )


def read_with_decisions(source: Source, options: ReadOptions, found: ReadDecisions) -> Log:
    """Read a log, leaving in `found` all that was made out before any refusal."""
    table, time, options = find_data_table(source, options, found)
    read = _count if options.count_every else _measure_or_offer_to_count
    values, times, shape = read(table, time, options, found)
    if found.name_columns:
        found.notices += _alike_names(values.columns.tolist())
    notices = sorted(found.notices, key=lambda notice: not notice.startswith(WARNING))
    return Log(values, times, tuple(notices), f"{found.form}; {shape}")


def _alike_names(names: list[str]) -> list[str]:
    """A slip in one cell of a column of names makes a component of its own."""
    spellings: dict[str, str] = {}
    for name in names:
        if (other := spellings.setdefault(fold(name).rstrip("."), name)) != name:
            return [f"{quote(other)} and {quote(name)} are read as two components, though alike."]
    return []


def _count(
    table: Table, time: TimeColumn | None, options: ReadOptions, found: ReadDecisions
) -> Tabulated:
    if time is None:
        raise InputError(
            "Counting events needs a column of times, and none was found. Choose it.", "time_column"
        )
    found.name_columns = event_logs.name_columns(table, time, options)
    found.step = options.count_every
    return event_logs.count_events(table, time, found.name_columns, str(found.step), found.notices)


def _measure_or_offer_to_count(
    table: Table, time: TimeColumn | None, options: ReadOptions, found: ReadDecisions
) -> Tabulated:
    def offer() -> str | None:
        if time is None or table.body.is_tidy or not event_logs.could_be_events(table, time):
            return None
        found.step = event_logs.suggest_step(table, time, options)
        return (
            "The file looks like an event log, with a line per event. To count the events, "
            f"choose a step to count every, such as {found.step}."
        )

    if options.count_by:
        offer()
        raise InputError("Counting by a column needs a step, such as 1min.", "count_every")
    try:
        values, times, shape = _measure(table, time, options, found)
    except InputError as error:
        is_about_rows = error.option in ("repeats", "layout") or isinstance(error, LimitError)
        has_values = bool(found.value_columns) or error.option != "columns"
        if options.columns or (has_values and not is_about_rows) or not (offered := offer()):
            raise
        if has_values and CellKind.TEXT not in table.kinds:
            raise
        otherwise = f" If its lines are readings: {error}" if has_values else ""
        raise type(error)(offered + otherwise, "count_every") from None
    # Events with a size or a status code can pass for readings, but for sparse or uneven ones.
    is_sparse = found.name_columns and values.isna().to_numpy().mean() > 0.3
    is_uneven = time and CellKind.TEXT in table.kinds and irregular_share(found.ticks) > 0.3
    is_in_doubt = (is_sparse or is_uneven) and len(table.body.lines) >= FEWEST_EVENTS
    if is_in_doubt and not options.columns and (offered := offer()):
        found.notices.insert(0, f"Each line was read as measurements. {offered}")
    return values, times, shape


def _measure(
    table: Table, time: TimeColumn | None, options: ReadOptions, found: ReadDecisions
) -> Tabulated:
    readings = take_readings(table, time, options, found)
    if np.isnan(readings.values).all():
        stray = np.flatnonzero(readings.unreadable)
        example = f", such as {readings.cite(stray[0])}," if len(stray) else ""
        hint = "Check the decimal mark." if len(stray) else "All of them are missing."
        raise InputError(f"No cell of values{example} is a number. {hint}")
    cells = (part.ravel() for part in (readings.codes, readings.components, readings.values))
    codes, components, numbers = cells
    found.notices += describe_unreadable_cells(
        table.body, codes, components, numbers, readings.cite
    )

    values, times, shape = tabulate(readings, options.repeats, found)
    missing = values.isna().sum()
    empty = missing == len(values)
    found.notices += left_out("empty component", list(compress(values.columns, empty)))
    if len(missing := missing[~empty & (missing > 0)]):
        where = format_list([f"{number:,} in {quote(name)}" for name, number in missing.items()])
        found.notices.append(
            f"{format_count(missing.sum(), 'missing value')}, never read as zero: {where}."
        )
    return values.loc[:, ~empty], times, shape
