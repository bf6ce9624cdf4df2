"""The limits on what the reader takes on, and the checks that enforce them."""

from anomaly_core.common import LimitError

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 100 * MEGABYTE
MAX_FILES = 1_000  # that are read as one log
MAX_COLUMNS = 100_000
# Rows times columns, empty cells included. 50 MB of one-digit values come to 26 million.
MAX_CELLS = 30_000_000
# The workbook library holds a sheet as a dense block, at 32 bytes a cell.
MAX_SHEET_CELLS = 10_000_000
# Each value of a JSON text becomes a Python object, and each of its objects a dictionary.
MAX_JSON_VALUES = 10_000_000
_VALUES_PER_OBJECT = 3


def check_bytes(subject: str, size: int, limit: int) -> None:
    """Refuse something that is larger than `limit` bytes."""
    if size > limit:
        raise LimitError(
            f"{subject} is larger than the limit of {limit // MEGABYTE} MB. "
            "Export a shorter period or fewer components."
        )


def check_cells(cells: int) -> None:
    """Refuse a table with too many cells."""
    if cells > MAX_CELLS:
        raise LimitError(
            f"The table has about {cells:,} cells; the limit is {MAX_CELLS:,}, empty ones "
            "included. Export a shorter period or fewer components."
        )


def check_shape(subject: str, rows: int, columns: int, limit: int) -> None:
    """Refuse a table with more than `limit` cells, or with too many columns."""
    if rows * columns > limit or columns > MAX_COLUMNS:
        raise LimitError(
            f"{subject} spans at least {rows:,} rows by {columns:,} columns; the limits are "
            f"{limit:,} cells, empty ones included, and {MAX_COLUMNS:,} columns. "
            "Remove stray cells, or export a shorter period or fewer components."
        )


def check_text(subject: str, characters: int) -> None:
    """Refuse a table whose cells would hold too much text once shared strings are copied out."""
    check_bytes(f"The text in the cells of {subject}", characters, MAX_UNPACKED_BYTES)


def check_json(text: str, limit: int = MAX_JSON_VALUES) -> None:
    """Refuse a JSON text with too many values, before any of them is built."""
    if text.count(",") + _VALUES_PER_OBJECT * text.count("{") > limit:
        raise LimitError(
            f"The JSON holds more than the limit of {limit:,} values. Export a shorter period or "
            "fewer components."
        )
