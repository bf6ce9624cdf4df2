"""How much the reader takes on."""

from anomaly_core.common import LimitError

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 100 * MEGABYTE
MAX_UNPACKED_BYTES = 100 * MEGABYTE
MAX_COLUMNS = 100_000
# Rows times columns, empty cells included. 50 MB of one-digit values come to 26 million.
MAX_CELLS = 30_000_000
# The workbook library holds a sheet as a dense block, at 32 bytes a cell.
MAX_SHEET_CELLS = 10_000_000


def check_bytes(subject: str, size: int, limit: int) -> None:
    if size > limit:
        raise LimitError(
            f"{subject} is larger than the limit of {limit // MEGABYTE} MB. "
            "Export a shorter period or fewer components."
        )


def check_cells(cells: int) -> None:
    if cells > MAX_CELLS:
        raise LimitError(
            f"The table has about {cells:,} cells; the limit is {MAX_CELLS:,}, empty ones "
            "included. Export a shorter period or fewer components."
        )


def check_shape(subject: str, rows: int, columns: int, limit: int) -> None:
    if rows * columns > limit or columns > MAX_COLUMNS:
        raise LimitError(
            f"{subject} spans at least {rows:,} rows by {columns:,} columns; the limits are "
            f"{limit:,} cells, empty ones included, and {MAX_COLUMNS:,} columns. "
            "Remove stray cells, or export a shorter period or fewer components."
        )
