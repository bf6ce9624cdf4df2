"""Turning typed columns or records into a grid, with their names as its first row."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from anomaly_core.common import InputError
from anomaly_core.reading import limits
from anomaly_core.reading.formats.grid import STORED, Grid

TEXT = pa.large_string()

Record = dict[str, Any]


def read_frame(frame: pd.DataFrame) -> Grid:
    """The cells of a DataFrame. Its index becomes a column unless it only numbers the rows."""
    limits.check_shape("The DataFrame", len(frame), len(frame.columns), limits.MAX_CELLS)
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    levels = [level for level in levels if level.name is not None or level.dtype.kind not in "iu"]
    names = [*map(_index_name, levels), *map(_column_name, frame.columns)]
    columns = [*map(pd.Series, levels), *(column for _, column in frame.items())]
    return grid_of_columns(names, [_to_arrow(column) for column in columns])


def grid_of_records(records: Iterable[Record], lines: Sequence[int] = ()) -> Grid:
    """A grid with a column for each key. `lines` may be filled while the records are yielded."""
    columns: dict[str, list[str]] = {}
    rows = characters = 0
    for record in records:
        for key, value in record.items():
            column = columns.setdefault(key, [])
            column += [""] * (rows - len(column))
            column.append(text := spell(value))
            characters += len(text)
        rows += 1
        limits.check_shape("The table of records", rows, len(columns), limits.MAX_JSON_VALUES)
        limits.check_text("the records", characters)
    if not columns:
        raise InputError("The file holds no records with named values.")
    arrays = [pa.array(column + [""] * (rows - len(column)), TEXT) for column in columns.values()]
    return grid_of_columns(list(columns), arrays, np.array(lines) if lines else None)


def grid_of_columns(
    names: Sequence[str], columns: Sequence[pa.Array], lines: np.ndarray | None = None
) -> Grid:
    """A grid of typed columns. The names are row 0, and `lines` numbers the other rows."""
    if not columns or not len(columns[0]):
        raise InputError("The table has no rows of data.")
    height, width = len(columns[0]) + 1, len(columns)
    limits.check_shape("The table", height, width, limits.MAX_CELLS)
    by_column = pa.concat_arrays(
        [
            part
            for name, column in zip(names, columns, strict=True)
            for part in (pa.array([_valid(name)], TEXT), _as_text(column))
        ]
    )
    by_row = by_column.take(np.arange(height * width).reshape(width, height).T.ravel())
    numbers = np.arange(height) if lines is None else np.r_[0, lines]
    grid = Grid.from_cells(by_row, np.full(height, width), numbers, None, keep_empty_rows=True)
    zones = (column.type.tz for column in columns if pa.types.is_timestamp(column.type))
    return replace(grid, has_names=True, zone=next(zones, None))


def spell(cell: object) -> str:
    """A Python value as the text of a cell. A missing value is empty."""
    if isinstance(cell, str):
        return _valid(cell)
    if type(cell) is float or type(cell) is int:
        return STORED + repr(cell).removesuffix(".0") if cell == cell else ""
    if isinstance(cell, bool | np.bool_):
        return str(cell).upper()
    if cell is None or (pd.api.types.is_scalar(cell) and pd.isna(cell)):
        return ""
    if isinstance(cell, int | float | np.number):
        return STORED + str(cell).removesuffix(".0")
    return _valid(str(cell))


def _valid(text: str) -> str:
    """The text without lone surrogates, which Arrow refuses."""
    return text if text.isascii() else text.encode(errors="replace").decode()


def _index_name(level: pd.Index) -> str:
    if level.name is not None:
        return str(level.name)
    is_time = isinstance(level, pd.DatetimeIndex | pd.PeriodIndex | pd.TimedeltaIndex)
    return "time" if is_time else ""


def _column_name(label: object) -> str:
    """A column's label as text. The levels of a MultiIndex are joined with spaces."""
    return " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label)


def _to_arrow(column: pd.Series) -> pa.Array:
    if isinstance(column.dtype, pd.PeriodDtype):
        column = column.dt.to_timestamp()
    if column.dtype != object:
        try:
            array = pa.array(column, from_pandas=True)
            return array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
        except (pa.ArrowException, TypeError, ValueError):
            pass  # Arrow has no such type, as for complex numbers or sparse columns.
    return pa.array([spell(cell) for cell in column], TEXT)


def _as_text(column: pa.Array) -> pa.Array:
    kind = column.type
    if pa.types.is_dictionary(kind):
        return _as_text(column.dictionary_decode())
    if pa.types.is_duration(kind):
        seconds = pa.array(column.to_pandas().dt.total_seconds(), from_pandas=True)
        return _joined(_as_text(seconds), " s", where=seconds.is_valid())
    if pa.types.is_timestamp(kind):
        # In UTC, which needs no table of zones. The grid remembers the zone.
        text = column.cast(pa.timestamp("us"), safe=False).cast(TEXT)
        text = pc.replace_substring_regex(text, r"\.0+$", "")
        return _joined(text, "Z" if kind.tz else "", where=column.is_valid())
    try:
        text = column.cast(TEXT)
    except pa.ArrowException:
        return pa.array([spell(cell) for cell in column.to_pylist()], TEXT)
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        text = pc.binary_replace_slice(text, 0, 0, STORED)
    return text.fill_null("")


def _joined(text: pa.Array, suffix: str, where: pa.Array) -> pa.Array:
    joined = pc.binary_join_element_wise(text, pa.scalar(suffix, TEXT), pa.scalar("", TEXT))
    return pc.if_else(where, joined, pa.scalar("", TEXT))
