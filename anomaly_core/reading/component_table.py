"""Read a component table: a row for each component, a column for each field."""

import math
import re
from collections.abc import Sequence
from itertools import compress, islice

import numpy as np

from anomaly_core.common import MAX_COMPONENTS, InputError
from anomaly_core.families import FAMILY_PARAMETERS
from anomaly_core.model import FIELDS, NUMBER_FIELDS, REQUIRED_FIELDS, STAND_IN, check_count
from anomaly_core.reading.formats.detection import can_expand, read_grid
from anomaly_core.reading.formats.grid import Grid
from anomaly_core.reading.formats.source import Source
from anomaly_core.reading.messages import left_out, quote, quoted
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.structure import keywords
from anomaly_core.reading.structure.header import TOP_ROWS, chosen_rows, is_units
from anomaly_core.reading.structure.table import (
    Table,
    refuse_overlong_rows,
    repeats_header,
    split_at_header,
)
from anomaly_core.reading.values.cell_kinds import CellKind, fold, keyword, unescape_formula
from anomaly_core.reading.values.numbers import parse_numbers

ComponentRow = dict[str, str | float]

FIELD_BY_KEYWORD = {keyword(field): field for field in FIELDS}
OTHER_SPELLINGS = {
    **{"component": "name", "componentname": "name", "distribution": "family"},
    **{"π": "prior", "pi": "prior", "priorprobability": "prior", "θ0": "theta0", "θ1": "theta1"},
    **{"α": "alpha", "β": "beta"},
    **{"chance": "prior", "probability": "prior", "costperstep": "cost"},
    **{
        "normal": "theta0",
        "normallevel": "theta0",
        "abnormal": "theta1",
        "abnormallevel": "theta1",
    },
    **{"falsealarmprice": "false_alarm_cost", "costofafalsealarm": "false_alarm_cost"},
    **{"missprice": "miss_cost", "costofamiss": "miss_cost", "mostreadings": "max_samples"},
    # A Latin letter could head any other column, so only a Greek symbol names its parameter.
    **{p.symbol: name for name, p in FAMILY_PARAMETERS.items() if not p.symbol.isascii()},
}


def read_component_rows(
    source: Source, options: ReadOptions | None = None
) -> tuple[list[ComponentRow], tuple[str, ...]]:
    """Read a component table, and return each row's filled cells and the notices.

    The values are not validated, and no defaults are applied.
    """
    options = options or ReadOptions()
    if isinstance(source, bytes) and not options.skip_lines and not can_expand(source):
        _check_rows(source.count(b"\n") + source.count(b"\r") - source.count(b"\r\n"), source)
    grid, _, notices = read_grid(source, options)
    _check_rows(len(grid.lines))
    table = split_at_header(grid, [_find_header(grid, options)], notices)
    table = table.drop(repeats_header(table), "the header again", notices)
    refuse_overlong_rows(table)
    columns = _field_columns(table, notices)
    table = _drop_other_rows(table, columns, notices)

    fields: dict[str, Sequence[str | float]] = {
        **_read_texts(table, columns),
        **_read_numbers(table, columns, options.decimal, notices),
    }
    filled = table.body.codes[:, [columns[field] for field in fields]] != 0
    rows = [
        {field: fields[field][row] for field in compress(fields, filled[row])}
        for row in np.flatnonzero(filled.any(axis=1)).tolist()
    ]
    if _ends_in_total(rows):
        notices.append(f"Left out {quote(str(rows.pop()['name']))}: a summary of the rows above.")
    return rows, tuple(notices)


def _check_rows(lines: int, text: bytes | None = None) -> None:
    """Refuse far too many rows before any is built. Empty rows of a text do not count."""
    most = 2 * MAX_COMPONENTS  # the exact count comes later, without notes and repeated headers
    if lines > most and text is not None:
        filled = islice(re.finditer(rb"\w[^\r\n]*", text), most + 1)
        lines = lines if sum(1 for _ in filled) > most else 0
    if lines > most:
        check_count(lines - 1)


def _field(header: str) -> str | None:
    word = keyword(header)
    return FIELD_BY_KEYWORD.get(word) or OTHER_SPELLINGS.get(word)


def _find_header(grid: Grid, options: ReadOptions) -> int:
    def fields_named(row: int) -> int:
        return len({_field(text) for text in grid.texts(row) if text} - {None})

    chosen = chosen_rows(grid, options.header_lines)
    header = max(chosen or range(min(TOP_ROWS, len(grid.lines))), key=fields_named)
    texts = [text for text in grid.texts(header) if text]
    if absent := [field for field in REQUIRED_FIELDS if field not in map(_field, texts)]:
        raise InputError(
            f"The header on {grid.place(header)} has {quoted(texts)}, but not {quoted(absent)}. "
            f"A component table needs the columns {', '.join(REQUIRED_FIELDS)}."
        )
    return header


def _field_columns(table: Table, notices: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    unknown = []
    for column, header in enumerate(table.headers):
        field = _field(header)
        if field == "origin" and not _marks_stand_ins(table, column):
            field = None  # a column of the user's own, under a common word
        if field in columns:
            raise InputError(
                f"Columns {quote(table.name(columns[field]))} and {quote(header)} both give the "
                f"field {field}. Remove or rename one."
            )
        if field:
            columns[field] = column
        elif header or table.body.codes[:, column].any():
            unknown.append(table.name(column))
    notices += left_out("unknown column", unknown)
    return columns


def _marks_stand_ins(table: Table, column: int) -> bool:
    codes = np.unique(table.body.codes[:, column])
    return keyword(STAND_IN) in map(keyword, table.body.words.take(codes[codes != 0]).to_pylist())


def _drop_other_rows(table: Table, columns: dict[str, int], notices: list[str]) -> Table:
    """Leave out a row of units under the header, and comments."""
    body = table.body
    other = np.zeros(len(body.lines), bool)
    for row in np.flatnonzero(~(body.cell_kinds() > CellKind.TEXT).any(axis=1)).tolist():
        is_first_and_nameless = row == 0 and not body.text(row, columns["name"])
        is_comment = body.text(row, 0).startswith("#")
        other[row] = is_first_and_nameless or is_comment or is_units(body.texts(row))
    return table.drop(other, "units or notes, not a component", notices)


def _read_texts(table: Table, columns: dict[str, int]) -> dict[str, list[str]]:
    """Read names as they are written, and other text as keywords such as negative_binomial."""

    def written(field: str) -> list[str]:
        return list(table.body.words.take(table.body.codes[:, columns[field]]).to_pylist())

    texts = {"name": [unescape_formula(name) for name in written("name")]}
    for field in columns.keys() - {"name", *NUMBER_FIELDS}:
        texts[field] = ["_".join(re.findall(r"\w+", fold(text))) or text for text in written(field)]
    return texts


def _read_numbers(
    table: Table, columns: dict[str, int], decimal: str | None, notices: list[str]
) -> dict[str, list[float]]:
    fields = [field for field in columns if field in NUMBER_FIELDS]
    codes = table.body.codes[:, [columns[field] for field in fields]]

    def cite(cell: int) -> str:
        row, place = divmod(cell, len(fields))
        text, name = (table.body.text(row, columns[field]) for field in (fields[place], "name"))
        return f"{quote(text)} ({table.body.place(row)}, {fields[place]} of {quote(name)})"

    groups = np.tile(np.arange(len(fields)), len(codes))
    values = parse_numbers(
        table.body, codes.ravel(), groups, cite, decimal, notices, is_setting=True
    )
    if (unreadable := np.isnan(values) & (codes.ravel() != 0)).any():
        raise InputError(
            f"{cite(int(unreadable.argmax()))} cannot be read as a number. Write a finite number "
            "in the same unit and with the same decimal mark as the rest of its column."
        )
    values = values.reshape(codes.shape)
    in_percent = np.array(["%" in table.headers[columns[field]] for field in fields])
    # A workbook shows the 0.8 that it stores as 80%, under the same header as a typed 80.
    in_percent &= table.body.separator is not None or (values > 1).any(axis=0)
    values[in_percent & (table.body.kinds[codes] == CellKind.NUMBER)] /= 100
    return dict(zip(fields, values.T.tolist(), strict=True))


def _ends_in_total(rows: list[ComponentRow]) -> bool:
    """Return whether the last row sums the others, as opposed to a component named "Total"."""
    if len(rows) < 2 or not re.fullmatch(keywords.SUMMARY, keyword(str(rows[-1].get("name")))):
        return False
    if any(field not in rows[-1] for field in REQUIRED_FIELDS):
        return True
    return all(
        math.isclose(sum(float(row.get(field, 0)) for row in rows[:-1]), float(rows[-1][field]))
        for field in ("cost", "theta0", "theta1")
    )
