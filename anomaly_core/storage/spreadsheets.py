"""Tables as CSV that a spreadsheet opens safely."""

from typing import Any

import pandas as pd

from anomaly_core.reading import escape_formula


def to_csv(table: pd.DataFrame) -> bytes:
    """Write a table as CSV that is safe to open in a spreadsheet.

    It has a byte-order mark for Excel, and an apostrophe before any text that looks like a formula.
    """

    def guarded(cell: Any) -> Any:
        return escape_formula(cell) if isinstance(cell, str) else cell

    return table.map(guarded).rename(columns=guarded).to_csv(index=False).encode("utf-8-sig")
