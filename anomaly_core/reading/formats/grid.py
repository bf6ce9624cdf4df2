"""A file's cells as a rectangle, before any of them has a meaning."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from anomaly_core.common import InputError, cached_property, format_count, format_list
from anomaly_core.reading import limits
from anomaly_core.reading.messages import quote
from anomaly_core.reading.values import cell_kinds as cells

# Put before a number that a workbook stores as a number, whose point is beyond doubt.
STORED = "\0"
# Stands in for the separator of a file with one column; decoding leaves none in the text.
NO_SEPARATOR = "\0"
PADDING = " \t\r\n\x1a\u00a0\u2009\u200b\u200e\u200f\u202f\u3000\ufeff"
BATCH_CELLS = 200_000

Row = tuple[int, list[str]]


@dataclass(frozen=True, eq=False)
class Grid:
    """The cells of a file, stored as integer codes into a list of distinct texts, called words.

    Each word is examined only once. An array with one result for each word is spread over the cells
    by `array[grid.codes]`. So the work is the same whether a file is tall or wide.
    """

    codes: np.ndarray  # rows by columns
    lines: np.ndarray  # each row's line in the file
    widths: np.ndarray  # how many cells each row was written with, empty ones included
    words: pa.Array  # as written, but trimmed
    plain: pa.Array  # the words as `cell_kinds.plain` spells them
    kinds: np.ndarray
    stored: np.ndarray
    separator: str | None  # None for a workbook or JSON
    is_tidy: bool = False  # known to be a row of names over a column of times and the values
    has_names: bool = False  # the first row is known to be the header, as in a DataFrame
    zone: str | None = None  # the time zone of a DataFrame, whose times are written in UTC

    @classmethod
    def from_rows(cls, rows: Iterable[Row], separator: str | None) -> Self:
        """Build a grid from numbered rows, in batches, so that few cells are Python objects at
        once.
        """
        lines, widths, batches = [], [], []
        batch: list[str] = []
        for line, row in rows:
            lines.append(line)
            widths.append(len(row))
            batch += row
            if len(batch) > BATCH_CELLS:
                batches.append(pa.array(batch, pa.large_string()))
                batch = []
        texts = pa.concat_arrays([*batches, pa.array(batch, pa.large_string())])
        return cls.from_cells(texts, np.array(widths, int), np.array(lines), separator)

    @classmethod
    def from_cells(
        cls,
        texts: pa.Array,
        widths: np.ndarray,
        lines: np.ndarray,
        separator: str | None,
        keep_empty_rows: bool = False,
    ) -> Self:
        """Build a grid from a flat list of cells and each row's width. Empty rows are left out."""
        shape = len(widths), int(widths.max(initial=0))
        limits.check_shape("The table", *shape, limits.MAX_CELLS)
        # The empty word goes first, so that code 0 can pad short rows.
        texts = pa.concat_arrays([pa.array([""], texts.type), pc.utf8_trim(texts, PADDING)])
        encoded = texts.dictionary_encode()
        codes = np.zeros(shape, np.int32)
        codes[np.arange(shape[1]) < widths[:, None]] = encoded.indices[1:]
        if not codes.any():
            raise InputError("The file has no filled cells. Export or save it again.")
        words = pc.utf8_ltrim(encoded.dictionary, STORED)
        stored = pc.starts_with(encoded.dictionary, STORED).to_numpy(zero_copy_only=False)
        plain = cells.plain(words)
        grid = cls(codes, lines, widths, words, plain, cells.classify(plain), stored, separator)
        return grid if keep_empty_rows else grid.keep(np.flatnonzero(codes.any(axis=1)))

    def keep(self, rows: np.ndarray | list[int] | slice) -> Self:
        """Return a grid with only these rows."""
        return replace(
            self, codes=self.codes[rows], lines=self.lines[rows], widths=self.widths[rows]
        )

    @cached_property
    def extents(self) -> np.ndarray:
        """The number of cells in each row, up to its last filled cell."""
        return self.codes.shape[1] - (self.codes[:, ::-1] != 0).argmax(axis=1)

    def cell_kinds(self) -> np.ndarray:
        """Return the `CellKind` of every cell."""
        return self.kinds[self.codes]

    def text(self, row: int, column: int) -> str:
        return str(self.words[self.codes[row, column]].as_py())

    def texts(self, row: int) -> list[str]:
        return list(self.words.take(self.codes[row]).to_pylist())

    def place(self, row: int) -> str:
        """Describe a row's place in the file, such as "line 12"."""
        return f"{'line' if self.separator else 'row'} {self.lines[row]}"

    def describe(self, rows: np.ndarray) -> str:
        """Describe some rows for a notice, by their line numbers and the start of the first."""
        noun = "line" if self.separator else "row"
        start = quote(next(filter(None, self.texts(rows[0])), ""))
        return (
            f"{format_count(len(rows), noun)} ({format_list(self.lines[rows])}, starting {start})"
        )
