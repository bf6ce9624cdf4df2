"""Components as someone types or pastes them. One bad cell spoils nothing but itself."""

import math
from collections.abc import Collection

import numpy as np

from anomaly_core.common import InputError
from anomaly_core.model import NUMBER_FIELDS, REQUIRED_FIELDS
from anomaly_core.reading.component_table import FIELD_BY_KEYWORD, OTHER_SPELLINGS
from anomaly_core.reading.formats.delimited import read_delimited
from anomaly_core.reading.formats.grid import NO_SEPARATOR, Grid
from anomaly_core.reading.formats.source import decode
from anomaly_core.reading.messages import left_out, quote
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.values.cell_kinds import CellKind, keyword, unescape_formula
from anomaly_core.reading.values.numbers import spell_out

_FIELDS = FIELD_BY_KEYWORD | OTHER_SPELLINGS


def read_typed_numbers(texts: Collection[str]) -> dict[str, tuple[float, ...]]:
    """Return each text's possible values: none, one, or two if its separator is ambiguous.

    A point starts the decimals, unless others among the texts have a decimal comma.

    >>> read_typed_numbers(["30%", "1,5", "1,200", "many"])
    {'30%': (0.3,), '1,5': (1.5,), '1,200': (1200.0, 1.2), 'many': ()}
    """
    readings = _readings(texts)
    marks = _marks(readings.values())
    worth = {}
    for text, (point, comma) in readings.items():
        values = tuple(dict.fromkeys(v for v in (point, comma) if not math.isnan(v)))
        is_settled = "," not in marks and ("." in marks or "," not in text)
        worth[text] = values[:1] if is_settled else values
    return worth


def read_pasted_rows(text: str) -> tuple[list[dict[str, str]], list[str]]:
    """Read rows that were pasted from a spreadsheet. Return each row's texts by field, and notices.

    Without a header, the columns are the required fields in their usual order.
    """
    if not text.strip():
        raise InputError("There is nothing to add. Copy some rows in a spreadsheet and paste them.")
    options = ReadOptions(separator="tab") if "\t" in text else ReadOptions()
    text, _, notices = decode(f"{text}\n".encode(errors="replace"))
    grid, *_ = read_delimited(text, options)
    lines = [grid.texts(row) for row in range(len(grid.lines))]
    is_wordy = not (grid.cell_kinds()[0, 1:] > CellKind.TEXT).any()
    is_header = is_wordy and (any(lines[0][1:]) or keyword(lines[0][0]) in _FIELDS)
    heads = lines.pop(0) if is_header else [""] * len(lines[0])
    if not lines:
        raise InputError("That is a header with no rows under it. Copy the rows too.")
    columns = _columns(heads, notices)
    rows = [
        {field: unescape_formula(line[at]) for field, at in columns.items() if line[at]}
        for line in lines
    ]
    cells = [(row, field) for row in rows for field in row if field in NUMBER_FIELDS]
    readings = _readings({row[field] for row, field in cells})
    marks = _marks(readings.values())
    for row, field in cells:
        point, comma = readings[row[field]]
        # The rows are about to join others, which may use the other mark.
        value = comma if marks == {","} else point if marks == {"."} or point == comma else math.nan
        if not math.isnan(value):
            is_percent = "%" in heads[columns[field]] and "%" not in row[field]
            row[field] = write_typed_number(field, value / 100 if is_percent else value)
    return rows, notices


def write_typed_number(field: str, value: float) -> str:
    """Write the shortest text that reads back as this value. A prior is written in percent."""
    percent = f"{100 * value:.12g}"
    if field == "prior" and float(f"{float(percent) / 100:.15g}") == float(f"{value:.15g}"):
        return f"{percent}%"
    return repr(value).removesuffix(".0")


def _columns(heads: list[str], notices: list[str]) -> dict[str, int]:
    """Match headers to fields. Unknown headers take the missing required fields, in order."""
    columns: dict[str, int] = {}
    for at, head in enumerate(heads):
        if field := _FIELDS.get(keyword(head)):
            columns.setdefault(field, at)
    spare = [at for at in range(len(heads)) if at not in columns.values()]
    for field in REQUIRED_FIELDS:
        if field not in columns and spare:
            columns[field] = at = spare.pop(0)
            if heads[at]:
                notices.append(f"Took the column {quote(heads[at])} for {field}.")
    notices += left_out("column", [heads[at] or f"column {at + 1}" for at in spare])
    return columns


def _readings(texts: Collection[str]) -> dict[str, tuple[float, float]]:
    """Return each text's value with a decimal point and with a decimal comma, or NaN."""
    grid = Grid.from_rows([(1, ["0", *texts])], NO_SEPARATOR)  # a grid needs one filled cell
    codes = grid.codes[0, 1:]
    spellings = spell_out(grid, codes, is_setting=True)
    values = np.array([spellings.point[codes], spellings.comma[codes]])
    for at in np.flatnonzero((factors := spellings.factor[codes]) != 1):
        values[:, at] = [float(f"{v * factors[at]:.15g}") for v in values[:, at].tolist()]
    return dict(zip(texts, zip(*values.tolist(), strict=True), strict=True))


def _marks(readings: Collection[tuple[float, float]]) -> set[str]:
    """Return the decimal marks for which at least one value is unambiguous evidence."""
    sure = (pair for pair in readings if math.isnan(pair[0]) != math.isnan(pair[1]))
    return {"," if math.isnan(point) else "." for point, _ in sure}
