"""Find the header and the rows of data among titles, units, notes and totals."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from anomaly_core.common import InputError
from anomaly_core.reading import headers
from anomaly_core.reading.cells import Kind, keyword, unguard
from anomaly_core.reading.delimited import read_delimited
from anomaly_core.reading.grid import Grid
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.source import Source, read_bytes
from anomaly_core.reading.wording import quote
from anomaly_core.reading.workbook import is_workbook, read_workbook

TOP_ROWS = 200
NO_ROWS = "There is a header but no rows of data. Export the file again."


@dataclass(frozen=True, eq=False)
class Table:
    """Rows of data under their headers. A column with no header has an empty one."""

    body: Grid
    headers: list[str]

    @cached_property
    def keywords(self) -> list[str]:
        return [keyword(header) for header in self.headers]

    @cached_property
    def kinds(self) -> list[int]:
        return list(_column_kinds(self.body.cell_kinds()).tolist())

    def headed(self, pattern: str, columns: Iterable[int]) -> list[int]:
        return [i for i in columns if re.fullmatch(pattern, self.keywords[i])]

    def numeric(self, columns: Iterable[int]) -> list[int]:
        return [i for i in columns if self.kinds[i] in (Kind.NUMBER, Kind.QUANTITY, Kind.TRUTH)]

    def name(self, column: int) -> str:
        return self.headers[column] or f"column {column + 1}"

    def cite(self, row: int, column: int) -> str:
        """A cell's text and place, for a message."""
        text, name = quote(self.body.text(row, column)), quote(self.name(column))
        return f"{text} ({self.body.place(row)}, column {name})"

    def drop(self, rows: np.ndarray, reason: str, notices: list[str]) -> Self:
        """The table without the rows marked True, which a notice lists."""
        if not rows.any():
            return self
        if rows.all():
            raise InputError(NO_ROWS)
        notices.append(f"Left out {self.body.describe(np.flatnonzero(rows))}: {reason}.")
        return replace(self, body=self.body.keep(~rows))


def read_grid(source: Source, options: ReadOptions) -> tuple[Grid, str, list[str]]:
    """The cells of a file of either format, a few words on the format, and notices."""
    data = read_bytes(source)
    if is_workbook(data):
        return read_workbook(data, options.sheet)
    return read_delimited(data, options)


def split_at_header(grid: Grid, row: int, notices: list[str]) -> Table:
    """The table whose header is the given row."""
    table = Table(grid.keep(slice(row + 1, None)), [unguard(text) for text in grid.texts(row)])
    if not len(table.body.lines):
        raise InputError(NO_ROWS)
    if row:
        notices.append(f"Left out {grid.describe(np.arange(row))}: above the header.")
    repeated = (table.body.codes == grid.codes[row]).all(axis=1)
    table = table.drop(repeated, "the header again", notices)

    # A cell beyond the header means that a separator inside a value has shifted its row.
    width = np.flatnonzero(grid.codes[row])[-1] + 1
    overlong = np.flatnonzero(table.body.codes[:, width:].any(axis=1))
    if grid.separator and len(overlong):
        raise InputError(
            f"{table.body.place(overlong[0]).capitalize()} has more cells than the header on "
            f"{grid.place(row)} has names. Name every column, put quotation marks around values "
            "that hold the separator, or choose another separator.",
            "separator",
        )
    return table


def find_log_table(grid: Grid, notices: list[str]) -> Table:
    """The table in a log, whose headers can be any names at all."""
    kinds = grid.cell_kinds()
    if not (kinds > Kind.TEXT).any() and len(kinds) > 1:
        raise InputError("The file holds no numbers. A log has a column of values per component.")
    if (kinds[0] == Kind.TIME).sum() > max(2, kinds.shape[1] / 2):
        raise InputError("The times run across the first row. Transpose the table: a row per time.")
    header = _find_header(grid.keep(slice(TOP_ROWS)), _column_kinds(kinds))
    if header is None:
        notices.append(
            f"No header was found, so {grid.place(0)} is read as data and the columns are "
            "numbered. If it holds names, put a letter in one of them."
        )
        table = Table(grid, [""] * kinds.shape[1])
    else:
        table = split_at_header(grid, header, notices)

    kinds = table.body.cell_kinds()[:, np.greater(table.kinds, Kind.TEXT)]
    wordy = (kinds == Kind.TEXT).any(axis=1) & ~(kinds > Kind.TEXT).any(axis=1)
    if header is not None:
        _refuse_second_header(table.body.keep(np.flatnonzero(wordy[1:]) + 1), grid.codes[header])
    wordy[0] |= is_units(table.body.texts(0))
    table = table.drop(wordy, "units or notes, not data", notices)
    return table.drop(_summary_rows(table), "a summary of the rows above", notices)


def _refuse_second_header(notes: Grid, header: np.ndarray) -> None:
    """Exports that were joined end to end need not have the same columns."""
    is_name = np.isin(notes.codes, header[header != 0])
    is_header = (is_name.sum(axis=1) > 1) | (is_name[:, 0] & notes.codes[:, 1:].any(axis=1))
    if is_header.any():
        raise InputError(
            f"{notes.place(int(is_header.argmax())).capitalize()} starts a second table with other "
            "columns. Split the file, or give both parts the same columns in the same order."
        )


def is_units(texts: list[str]) -> bool:
    return all(re.fullmatch(headers.UNITS, text) for text in texts if text)


def _column_kinds(kinds: np.ndarray) -> np.ndarray:
    """The commonest kind in each column, missing cells aside. TEXT needs a clear majority."""
    order = np.array([Kind.EMPTY, Kind.TIME, Kind.NUMBER, Kind.QUANTITY, Kind.TRUTH])
    counts = np.stack([(kinds == kind).sum(axis=0) for kind in order])
    counts[0] = 0
    is_text = (kinds == Kind.TEXT).sum(axis=0) > counts.sum(axis=0)
    return np.where(is_text, Kind.TEXT, order[counts.argmax(axis=0)])


def _find_header(top: Grid, column_kinds: np.ndarray) -> int | None:
    """The row above the data that best names the columns of numbers and times."""
    kinds = top.cell_kinds()
    has_figure = (kinds > Kind.TEXT).any(axis=1)
    # Under many titles, a short table's columns look like text, but its last row does not.
    columns = np.flatnonzero((column_kinds > Kind.TEXT) | (kinds[-1] > Kind.TEXT))
    if not len(columns):
        return 0
    expected = np.where(column_kinds > Kind.TEXT, column_kinds, kinds[-1])[columns]
    kinds = kinds[:, columns]
    is_odd = ((kinds > Kind.NULL) & (kinds != expected)).any(axis=1) | ~has_figure
    is_data = ~is_odd & ((kinds > Kind.EMPTY).mean(axis=1) > 0.5)
    is_timed = ((kinds == Kind.TIME) & (expected == Kind.TIME)).any(axis=1)
    end = is_data.argmax() if is_data.any() else len(kinds)
    candidates = np.flatnonzero((is_odd & ~is_timed)[:end])
    if not len(candidates):
        # A blank corner over a full column is how data frames head their index.
        has_corner = len(kinds) > 1 and not top.codes[0, 0] and top.codes[1:, 0].all()
        return 0 if has_corner else None

    def merit(row: int) -> tuple[int, ...]:
        texts = top.texts(row)
        # The first column is often left unnamed, so it does not count.
        names = {texts[column] for column in columns[1:]} - {""}
        names_time = any(re.fullmatch(headers.TIME, keyword(text)) for text in texts)
        words = (kinds[row] == Kind.TEXT).sum() + names_time
        return len(names), not is_units(texts), words, row

    return int(max(candidates.tolist(), key=merit))


def _summary_rows(table: Table) -> np.ndarray:
    """The closing rows that a word such as "Total" marks, in a column where it is an oddity."""
    body = table.body
    summary = np.zeros(len(body.lines), bool)
    if Kind.TIME in table.kinds:
        return summary  # There, a summary gives itself away by having no time.
    for row in range(len(summary) - 1, 0, -1):
        column = np.flatnonzero(body.codes[row])[0]
        is_marked = re.fullmatch(headers.SUMMARY, keyword(body.text(row, column)))
        if not is_marked or (body.codes[:, column] == body.codes[row, column]).sum() > 1:
            break
        summary[row] = True
    return summary
