"""Tell long logs from wide ones, by finding the columns that name each row's series."""

import unicodedata

import numpy as np
import pandas as pd

from anomaly_core.common import InputError
from anomaly_core.reading import headers
from anomaly_core.reading.cells import Kind, unguard
from anomaly_core.reading.clock import Clock
from anomaly_core.reading.dates import irregular_share
from anomaly_core.reading.table import Table
from anomaly_core.reading.wording import quote

# Names can be numbers, such as ports, but only in a table this narrow is that worth a search.
MAX_COLUMNS_WITH_NUMERIC_NAMES = 5


def find_name_columns(
    table: Table, stamps: pd.Index | None, columns: list[int], is_long: bool
) -> list[int]:
    """Those of the columns that name the series; none for a wide log."""
    codes = table.body.codes
    named = table.headed(headers.SERIES, columns)
    has_value_header = table.headed(headers.VALUE, columns)
    columns = [i for i in dict.fromkeys(named + columns) if i not in has_value_header]
    numbers = table.numeric(columns)
    is_narrow = 1 < len(numbers + has_value_header) <= MAX_COLUMNS_WITH_NUMERIC_NAMES
    ids = numbers if is_narrow else []
    words = [
        i
        for i in columns
        if table.kinds[i] == Kind.TEXT or (table.kinds[i] == Kind.EMPTY and i in named)
        if np.mean(codes[:, i] != 0) > 0.9
    ]

    if stamps is not None and (chosen := _explain_repeats(table, stamps, words, ids)):
        return chosen
    recurring = [i for i in words if 1 < len(pd.unique(codes[:, i])) <= len(codes) / 2]
    if declared := [i for i in recurring if i in named]:
        return declared
    if has_value_header and (declared := [i for i in words + ids if i in named]):
        return declared[:1]
    if is_long:
        return (recurring or words or ids)[:1]
    if len(numbers + has_value_header) == 1:
        return [i for i in recurring[:1] if _names_series(table, stamps, i)]
    return []


def number_series(table: Table, columns: list[int]) -> tuple[np.ndarray, list[str]]:
    """Each row's series, numbered in order of appearance, and the series' names."""
    body = table.body
    series = np.zeros(len(body.lines), np.int64)
    for column in columns:
        if not body.codes[:, column].all():
            raise InputError(
                f"{body.place(int(body.codes[:, column].argmin())).capitalize()} has no name in "
                f"column {quote(table.name(column))}. Fill it in, or remove the row."
            )
        series = pd.factorize(series * len(body.words) + body.codes[:, column])[0]
    first_rows = pd.Series(series).drop_duplicates().index
    written = [" ".join(unguard(body.text(row, i)) for i in columns) for row in first_rows]
    # An accent is one character on some systems and two on others.
    same = pd.factorize(pd.Series([unicodedata.normalize("NFC", name) for name in written]))[0]
    return same[series], [written[i] for i in pd.Series(same).drop_duplicates().index]


def _explain_repeats(table: Table, stamps: pd.Index, words: list[int], ids: list[int]) -> list[int]:
    """The columns that tell apart the rows of one time, where many times have several."""
    key, distinct = pd.factorize(stamps)
    rows, found, chosen = len(key), len(distinct), []
    if found > 0.8 * rows:
        return []
    busiest = np.bincount(key).max()
    for column in words + ids:
        names, labels = pd.factorize(table.body.codes[:, column])
        # Remarks and measurements tell rows apart too, but they do not recur as names do.
        most = min(1.2 * busiest, rows / 4) if column in ids else max(rows / 2, busiest)
        if len(labels) > most:
            continue
        finer, distinct = pd.factorize(key * len(labels) + names)
        if len(distinct) > 1.1 * found and (column in words or len(distinct) > 0.95 * rows):
            key, found = finer, len(distinct)
            chosen.append(column)
    return sorted(chosen)


def _names_series(table: Table, stamps: pd.Index | None, column: int) -> bool:
    """Whether the recurring words beside a lone column of values are names or only a status."""
    words = table.body.codes[:, column]
    if stamps is not None:
        each = pd.Series(Clock.of(stamps, words).ticks).groupby(words)
        run_together = each.min().max() < each.max().min()
        return run_together and all(irregular_share(ticks.to_numpy()) < 0.2 for _, ticks in each)
    if np.ptp(np.unique(words, return_counts=True)[1]) == 0:
        return True
    raise InputError(
        f"Column {quote(table.name(column))} could name the components or be a remark. Choose the "
        "long layout if it names them, and the wide one if not.",
        "layout",
    )
