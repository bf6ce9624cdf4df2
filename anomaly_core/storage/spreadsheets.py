"""Tables as CSV that a spreadsheet opens safely."""

import re
from typing import Any

import pandas as pd

_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def to_csv(table: pd.DataFrame) -> bytes:
    """With a byte-order mark for Excel, and an apostrophe before text that looks like a formula."""

    def guarded(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell

    return table.map(guarded).rename(columns=guarded).to_csv(index=False).encode("utf-8-sig")
