"""Tables as CSV that a spreadsheet opens safely."""

from typing import Any

import pandas as pd

from anomaly_core.reading import guard


def to_csv(table: pd.DataFrame) -> bytes:
    """With a byte-order mark for Excel, and an apostrophe before text that looks like a formula."""

    def guarded(cell: Any) -> Any:
        return guard(cell) if isinstance(cell, str) else cell

    return table.map(guarded).rename(columns=guarded).to_csv(index=False).encode("utf-8-sig")
