"""Rows of data under their names, from a file of any format."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from anomaly_core.common import InputError, cached_property
from anomaly_core.reading.formats.grid import Grid
from anomaly_core.reading.messages import quote, quoted
from anomaly_core.reading.structure.column_kinds import column_kinds
from anomaly_core.reading.structure.header import join_names
from anomaly_core.reading.values.cell_kinds import CellKind, fold, keyword

NO_ROWS = "There is a header but no rows of data. Export the file again."


@dataclass(frozen=True, eq=False)
class Table:
    """The data rows of a file with their column headers. A missing header is an empty string."""

    body: Grid
    headers: list[str]
    head: Grid  # the rows that the headers come from

    @cached_property
    def keywords(self) -> list[str]:
        return [keyword(header) for header in self.headers]

    @cached_property
    def kinds(self) -> list[int]:
        return column_kinds(self.body, self.keywords)

    def headed(self, pattern: str, columns: Iterable[int]) -> list[int]:
        """Return those of the columns whose header matches the pattern."""
        matches = re.compile(pattern).fullmatch
        return [i for i in columns if matches(self.keywords[i])]

    def numeric(self, columns: Iterable[int]) -> list[int]:
        """Return those of the columns that hold numbers, quantities or truth values."""
        return [
            i
            for i in columns
            if self.kinds[i] in (CellKind.NUMBER, CellKind.QUANTITY, CellKind.TRUTH)
        ]

    def name(self, column: int) -> str:
        return self.headers[column] or f"column {column + 1}"

    def find(self, wanted: list[str], option: str) -> list[int]:
        """Return the columns that an option names, by header (in any case) or by place ("column
        3").
        """
        names = [self.name(column) for column in range(len(self.headers))]
        places = {f"column {column + 1}": column for column in range(len(names))}
        for spelling in (fold, str):
            places |= {spelling(name): column for column, name in [*enumerate(names)][::-1]}
        for name in wanted:
            if name not in places and fold(name) not in places:
                raise InputError(
                    f"There is no column {quote(name)}. Choose from {quoted(names)}.", option
                )
        return sorted({places[name if name in places else fold(name)] for name in wanted})

    def sample(self, column: int, most: int = 30) -> list[str]:
        """The first few distinct texts of a column."""
        return list(self.body.words.take(pd.unique(self.body.codes[:, column])[:most]).to_pylist())

    def cite(self, row: int, column: int) -> str:
        """Describe a cell's text and its place, for a message."""
        text, name = quote(self.body.text(row, column)), quote(self.name(column))
        return f"{text} ({self.body.place(row)}, column {name})"

    def drop(self, rows: np.ndarray, reason: str, notices: list[str]) -> Self:
        """Return the table without the rows marked True, and add a notice that lists them."""
        if not rows.any():
            return self
        if rows.all():
            raise InputError(NO_ROWS)
        notices.append(f"Left out {self.body.describe(np.flatnonzero(rows))}: {reason}.")
        return replace(self, body=self.body.keep(~rows))


def split_at_header(grid: Grid, rows: list[int], notices: list[str]) -> Table:
    """Split a grid into the header on the given rows and the data under it."""
    table = Table(grid.keep(slice(rows[-1] + 1, None)), join_names(grid, rows), grid.keep(rows))
    if not len(table.body.lines):
        raise InputError(NO_ROWS)
    if len(above := np.setdiff1d(np.arange(rows[-1]), rows)):
        notices.append(f"Left out {grid.describe(above)}: above the header.")
    return table


def repeats_header(table: Table) -> np.ndarray:
    """Find the rows that repeat the header, apart from any time stamp in them."""
    repeated = np.zeros(len(table.body.lines), bool)
    for codes in table.head.codes:
        start = int(table.body.kinds[codes[0]] == CellKind.TIME and codes[1:].any())
        repeated |= (table.body.codes[:, start:] == codes[start:]).all(axis=1)
    return repeated


def refuse_overlong_rows(table: Table) -> None:
    """Refuse a row with more cells than the header, since a separator in a value has shifted it."""
    body = table.body
    overlong = np.flatnonzero(body.codes[:, table.head.extents.max() :].any(axis=1))
    if body.separator and len(overlong):
        raise InputError(
            f"{body.place(overlong[0]).capitalize()} has more cells than the header on "
            f"{table.head.place(-1)} has names. Name every column, put quotation marks around "
            "values that hold the separator, or choose another separator or header line.",
            "separator",
        )
