"""The stages that a log and its labels share, from a file to a value per step and component."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from anomaly_core.common import format_list
from anomaly_core.reading.formats.detection import read_grid
from anomaly_core.reading.formats.grid import Grid
from anomaly_core.reading.formats.source import Source
from anomaly_core.reading.messages import quoted
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.structure.data_rows import find_table, keep_data
from anomaly_core.reading.structure.header import unmark
from anomaly_core.reading.structure.layout import Layout, find_layout
from anomaly_core.reading.structure.table import Table
from anomaly_core.reading.times.alignment import number_polls
from anomaly_core.reading.times.time_column import TimeColumn, read_time_column
from anomaly_core.reading.times.time_steps import TimeSteps, assign_time_steps, describe_steps
from anomaly_core.reading.values.cell_kinds import TRUE, CellKind, matches
from anomaly_core.reading.values.numbers import parse_numbers


@dataclass
class ReadDecisions:
    """What the stages have decided about a file. The preview shows it even after a refusal."""

    notices: list[str] = field(default_factory=list)
    form: str = ""
    grid: Grid | None = None
    table: Table | None = None
    time_columns: list[int] = field(default_factory=list)
    name_columns: list[int] = field(default_factory=list)
    value_columns: list[int] = field(default_factory=list)
    ticks: np.ndarray = field(default_factory=lambda: np.zeros(0))
    layout: Layout | None = None
    step: str | None = None  # to count events in, as chosen or as suggested


@dataclass(frozen=True, eq=False)
class Readings:
    """The cells that hold values in a log or its labels, in the order of the file."""

    table: Table
    time: TimeColumn | None
    layout: Layout
    codes: np.ndarray  # this and the other arrays have the shape (rows, value columns)
    components: np.ndarray
    values: np.ndarray
    unreadable: np.ndarray

    def cite(self, cell: int) -> str:
        return _cite(self.table, self.layout, cell)


def find_data_table(
    source: Source, options: ReadOptions, found: ReadDecisions
) -> tuple[Table, TimeColumn | None, ReadOptions]:
    """Find a file's data rows and their times. Also return the options that its format implies."""
    grid, found.form, found.notices = read_grid(source, options)
    found.grid = grid = unmark(grid)
    if grid.is_tidy:
        columns = options.columns or [f"column {i + 1}" for i in range(1, grid.codes.shape[1])]
        options = replace(
            options, header_line=1, time_column="column 1", layout="wide", columns=columns
        )
    found.table = find_table(grid, options, found.notices)
    found.table = keep_data(found.table, grid, options, found.notices)
    found.table, time = read_time_column(found.table, options, found.notices)
    if time:
        found.time_columns = time.columns
    else:
        found.notices += _blank_lines(grid.lines[grid.lines >= found.table.body.lines[0]], options)
    return found.table, time, options


def take_readings(
    table: Table, time: TimeColumn | None, options: ReadOptions, found: ReadDecisions
) -> Readings:
    """Find the table's layout, and read the cells of its value columns."""
    found.layout = layout = find_layout(table, time, options, found.notices)
    found.name_columns, found.value_columns = layout.name_columns, layout.value_columns
    return read_cells(table, time, layout, options.decimal, found.notices)


def read_cells(
    table: Table, time: TimeColumn | None, layout: Layout, decimal: str | None, notices: list[str]
) -> Readings:
    """Turn the cells of the layout's value columns into numbers."""
    grid = table.body
    width = len(layout.value_columns)
    components = (layout.series[:, None] * width + np.arange(width)).astype(np.int32)
    codes = np.ascontiguousarray(grid.codes[:, layout.value_columns])
    values = parse_numbers(
        grid,
        codes.ravel(),
        components.ravel(),
        lambda cell: _cite(table, layout, cell),
        decimal,
        notices,
    ).reshape(codes.shape)

    kinds = grid.kinds[codes]
    if (truths := kinds == CellKind.TRUTH).any():
        # Among counts, a stray "no" is not a zero.
        truths &= ~np.isin(components, components[(values > 1) | (values < 0) | (values % 1 > 0)])
        values[truths] = matches(grid.plain, TRUE)[codes[truths]]
        if names := [layout.components[index] for index in np.unique(components[truths])]:
            notices.append(f"Read true and yes as 1, and false and no as 0, in {quoted(names)}.")
    unreadable = np.isnan(values) & (kinds > CellKind.NULL)
    return Readings(table, time, layout, codes, components, values, unreadable)


def tabulate(
    readings: Readings, repeats: str | None, found: ReadDecisions
) -> tuple[pd.DataFrame, pd.DatetimeIndex | None, str]:
    """Arrange the readings by time step and component. Also return their times and a summary."""
    table, time, layout, notices = readings.table, readings.time, readings.layout, found.notices
    if time:
        clock = TimeSteps.of(time.stamps, layout.series, time.has_year)
    else:
        places = number_polls(layout.series, table.body.lines)
        clock = TimeSteps.of(pd.Index(places), layout.series)
    matrix, found.ticks = assign_time_steps(
        readings.values, readings.components, layout.components, clock, table.body, repeats, notices
    )
    values = pd.DataFrame(matrix, pd.RangeIndex(1, len(matrix) + 1), layout.components, copy=False)

    names = quoted([table.name(column) for column in layout.name_columns])
    shape = f"long, names in {names}" if layout.name_columns else "wide"
    timing = "no time column"
    if time:
        columns = quoted([table.name(column) for column in time.columns])
        timing = f"time in {columns}, {describe_steps(found.ticks, clock, notices)}"
    return values, clock.times(found.ticks), f"{shape}; {timing}"


def inner_labels(readings: Readings, found: ReadDecisions) -> pd.DataFrame:
    """Read the table's own label column, as a mark for each time step and component."""
    layout = readings.layout
    assert layout.label_column is not None
    own = replace(layout, value_columns=[layout.label_column])
    marks = read_cells(readings.table, readings.time, own, None, []).values
    spread = np.where(np.isnan(readings.values), np.nan, np.nan_to_num(marks))
    return tabulate(replace(readings, values=spread), "sum", replace(found, notices=[]))[0] > 0


def _blank_lines(lines: np.ndarray, options: ReadOptions) -> list[str]:
    """Warn of blank lines in a log without times, since they may stand for empty steps."""
    before_blanks = lines[:-1][np.diff(lines) > 1]
    skipped = [span.start - 1 for span in options.skipped_lines]
    if not len(before_blanks := np.setdiff1d(before_blanks, skipped)):
        return []
    return [
        f"Blank lines between rows (after line {format_list(before_blanks)}) "
        "do not count as steps. "
        "Write null in a step that has no values."
    ]


def _cite(table: Table, layout: Layout, cell: int) -> str:
    row, place = divmod(cell, len(layout.value_columns))
    return table.cite(row, layout.value_columns[place])
