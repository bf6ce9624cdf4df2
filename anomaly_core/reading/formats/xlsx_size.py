"""How large a workbook would be in memory, counted from its XML before any cell is built."""

import re
from collections import Counter
from collections.abc import Sequence

_TAG = rb"<(?:\w{1,40}:)?"
_FILLED_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{1,9})(\d{1,12})["'][^<>/]*>""")
_CELL_WITHOUT_ADDRESS = re.compile(_TAG + rb"c(?=[\s/>])(?![^<>]*\sr\s*=)")
_ANY_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{1,9})\d""")
_ROW = re.compile(_TAG + rb"""row(?=[\s/>])(?:[^<>]*?\sr\s*=\s*["'](\d{1,12}))?""")
_SHARED_STRING = re.compile(_TAG + rb"si[\s/>]")
_SHARED_TYPE = rb"""\st\s*=\s*["']s["']"""
_SHARED_CELL = re.compile(_SHARED_TYPE + rb"(?:[^<>]*>\s*" + _TAG + rb"v>(\d{1,9})<)?")


def sheet_extent(sheet: bytes) -> tuple[int, int]:
    """Return the last filled row and column. The size that a sheet declares is often wrong."""
    addresses = _FILLED_CELL.findall(sheet)
    rows = max(map(int, {row for _, row in addresses}), default=0)
    columns = max(map(_column_number, {column for column, _ in addresses}), default=0)
    if not _CELL_WITHOUT_ADDRESS.search(sheet):
        return rows, columns
    # A cell with no address follows the one before it, and a row with no number does too.
    row, starts = 0, list(_ROW.finditer(sheet))
    for start, end in zip(starts, [*(s.start() for s in starts[1:]), len(sheet)], strict=False):
        row = int(start[1]) if start[1] else row + 1
        if unaddressed := len(_CELL_WITHOUT_ADDRESS.findall(sheet, start.end(), end)):
            addressed = map(_column_number, set(_ANY_ADDRESS.findall(sheet, start.end(), end)))
            rows, columns = max(rows, row), max(columns, max(addressed, default=0) + unaddressed)
    return rows, columns


def shared_text_size(parts: Sequence[bytes]) -> int:
    """Return at least the bytes of text that the cells get from the table of shared strings."""
    tables = [part for part in parts if re.search(_TAG + rb"sst[\s>]", part[:2_000])]
    lengths = [len(string) for table in tables for string in _SHARED_STRING.split(table)[1:]]
    longest, size = max(lengths, default=0), 0
    for sheet in (part for part in parts if b"sheetData" in part):
        for index, cells in Counter(_SHARED_CELL.findall(sheet)).items():
            is_known = index and int(index) < len(lengths) and len(tables) == 1
            size += cells * (lengths[int(index)] if is_known else longest)
    return size


def _column_number(letters: bytes) -> int:
    digits = enumerate(letters.upper()[::-1])
    return sum((letter - ord("A") + 1) * 26**place for place, letter in digits)
