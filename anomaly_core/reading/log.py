"""Read a log: a value for each component at each time step."""

from dataclasses import dataclass
from itertools import compress

import numpy as np
import pandas as pd

from anomaly_core.common import InputError
from anomaly_core.reading.cells import TRUE, Kind, matches
from anomaly_core.reading.clock import Clock, arrange, describe_steps
from anomaly_core.reading.layout import Layout, find_layout
from anomaly_core.reading.numbers import parse_numbers
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.source import Source
from anomaly_core.reading.table import Table, find_log_table, read_grid
from anomaly_core.reading.time_column import TimeColumn, read_time_column
from anomaly_core.reading.wording import LONGEST_LIST, count, left_out, listing, quote, quoted


@dataclass(frozen=True, eq=False)
class Log:
    """A log in time order.

    `values` has a column per component and a row per time step, counted from 1, with NaN for
    what is missing. `times` is None unless the file has dates. `notices` lists all that was left
    out or changed, and `understood` says in one line how the file was read.
    """

    values: pd.DataFrame
    times: pd.DatetimeIndex | None
    notices: tuple[str, ...]
    understood: str


@dataclass(frozen=True, eq=False)
class Readings:
    """The cells of values in a log or its labels, still in the file's order."""

    table: Table
    time: TimeColumn | None
    layout: Layout
    components: np.ndarray  # rows by value columns, like the next two
    values: np.ndarray
    unreadable: np.ndarray
    form: str
    notices: list[str]

    def cite(self, cell: int) -> str:
        return _cite(self.table, self.layout, cell)


def read_log(source: Source, options: ReadOptions | None = None) -> Log:
    """Read a wide or long log from CSV, TSV or xlsx.

    >>> read_log(b"edge;core\\n24,5;1014\\nnull;988").values.to_dict("list")
    {'edge': [24.5, nan], 'core': [1014.0, 988.0]}
    """
    options = options or ReadOptions()
    readings = take_readings(source, options)
    notices = readings.notices
    stray = np.flatnonzero(readings.unreadable)
    if np.isnan(readings.values).all():
        example = f", such as {readings.cite(stray[0])}," if len(stray) else ""
        raise InputError(f"No cell of values{example} is a number. Check the decimal mark.")
    if len(stray):
        cited = [readings.cite(cell) for cell in stray[:LONGEST_LIST]]
        notices.append(
            f"{count(len(stray), 'cell')} could not be read as a number and counted as missing: "
            f"{'; '.join(cited)}{'; and more' if len(stray) > LONGEST_LIST else ''}."
        )

    values, times, understood = tabulate(readings, options.repeats)
    missing = values.isna().sum()
    empty = missing == len(values)
    notices += left_out("empty component", list(compress(values.columns, empty)))
    if len(missing := missing[~empty & (missing > 0)]):
        where = listing([f"{number:,} in {quote(name)}" for name, number in missing.items()])
        notices.append(f"{count(missing.sum(), 'missing value')}, never read as zero: {where}.")
    return Log(values.loc[:, ~empty], times, tuple(notices), understood)


def take_readings(source: Source, options: ReadOptions) -> Readings:
    grid, form, notices = read_grid(source, options)
    table, time = read_time_column(find_log_table(grid, notices), options, notices)
    if time is None:
        notices += _blank_lines(grid.lines[grid.lines >= table.body.lines[0]])
    layout = find_layout(table, time, options.layout, notices)

    width = len(layout.value_columns)
    components = (layout.series[:, None] * width + np.arange(width)).astype(np.int32)
    codes = table.body.codes[:, layout.value_columns]
    values = parse_numbers(
        grid,
        codes.ravel(),
        components.ravel(),
        lambda cell: _cite(table, layout, cell),
        options.decimal,
        notices,
    ).reshape(codes.shape)

    kinds = grid.kinds[codes]
    if (truths := kinds == Kind.TRUTH).any():
        # Among counts, a stray "no" is not a zero.
        truths &= ~np.isin(components, components[(values > 1) | (values < 0) | (values % 1 > 0)])
        values[truths] = matches(grid.plain, TRUE)[codes[truths]]
        if names := [layout.components[index] for index in np.unique(components[truths])]:
            notices.append(f"Read true and yes as 1, and false and no as 0, in {quoted(names)}.")
    unreadable = np.isnan(values) & (kinds > Kind.NULL)
    return Readings(table, time, layout, components, values, unreadable, form, notices)


def tabulate(
    readings: Readings, repeats: str | None
) -> tuple[pd.DataFrame, pd.DatetimeIndex | None, str]:
    """The readings by time step and component, their times, and how the file was understood."""
    table, time, layout, notices = readings.table, readings.time, readings.layout, readings.notices
    # With no time column, a series' first row is its first step, and so on.
    stamps = (
        time.stamps
        if time
        else pd.Index(pd.Series(layout.series).groupby(layout.series).cumcount())
    )
    clock = Clock.of(stamps, layout.series)
    matrix, ticks = arrange(
        readings.values, readings.components, layout.components, clock, table.body, repeats, notices
    )
    values = pd.DataFrame(matrix, pd.RangeIndex(1, len(matrix) + 1), layout.components, copy=False)

    names = quoted([table.name(column) for column in layout.name_columns])
    shape = f"long, names in {names}" if names else "wide"
    timing = "no time column"
    if time:
        columns = quoted([table.name(column) for column in time.columns])
        timing = f"time in {columns}, {describe_steps(ticks, clock, notices)}"
    return values, clock.times(ticks), f"{readings.form}; {shape}; {timing}"


def _blank_lines(lines: np.ndarray) -> list[str]:
    """With no times to tell, a blank line could have been meant as a step with no values."""
    before_blanks = lines[:-1][np.diff(lines) > 1]
    if not len(before_blanks):
        return []
    return [
        f"Blank lines between rows (after line {listing(before_blanks)}) do not count as steps. "
        "Write null in a step that has no values."
    ]


def _cite(table: Table, layout: Layout, cell: int) -> str:
    row, place = divmod(cell, len(layout.value_columns))
    return table.cite(row, layout.value_columns[place])
