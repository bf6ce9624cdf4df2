"""Tell wide logs from long ones, and say which component each cell of values belongs to."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd

from anomaly_core.errors import InputError
from anomaly_core.reading import headers
from anomaly_core.reading.cells import Kind, unguard
from anomaly_core.reading.dates import irregular_share
from anomaly_core.reading.table import Table
from anomaly_core.reading.time_column import TimeColumn, column_numbers
from anomaly_core.reading.wording import left_out, quote, quoted

# With fewer rows, real counts could rise by one each time by chance.
ROWS_TO_PROVE_A_COUNTER = 8


@dataclass(frozen=True)
class Layout:
    """A wide log is a long one with a single, nameless series."""

    name_columns: list[int]
    value_columns: list[int]
    series: np.ndarray  # for each row
    components: list[str]  # for each series, one per value column
    empty_columns: list[str]


def find_layout(
    table: Table, time: TimeColumn | None, wanted: str | None, notices: list[str]
) -> Layout:
    columns = [i for i in range(len(table.headers)) if time is None or i not in time.columns]
    numeric = [i for i in columns if Kind.TEXT < table.kinds[i] < Kind.TIME]
    name_columns = [] if wanted == "wide" else _name_columns(table, time, columns, numeric, wanted)
    if wanted == "long" and not name_columns:
        raise InputError(
            "A long log needs a column of component names beside its values, and there is none. "
            "Add one, or choose the wide layout.",
            "layout",
        )
    columns = [i for i in columns if i not in name_columns]
    numeric = [i for i in numeric if i not in name_columns]
    counters = _counters(table, numeric)
    values = [i for i in numeric if i not in counters]
    if name_columns:
        values = _headed(table, values, headers.VALUE) or values

    empty = [table.headers[i] for i in columns if table.kinds[i] == Kind.EMPTY and table.headers[i]]
    text = [i for i in columns if table.kinds[i] in (Kind.TEXT, Kind.TIME)]
    notices += left_out("empty column", empty)
    for kind, unused in (
        ("text column", text),
        ("counter column", sorted(counters)),
        ("extra column", sorted(set(numeric) - set(values) - counters)),
    ):
        notices += left_out(kind, [table.name(i) for i in unused])
    if not values:
        example = f", such as {table.cite(0, text[0])}, is text" if text else " is empty"
        raise InputError(
            f"No column holds values: apart from times and counters, every cell{example}. "
            "A log needs a column of numbers; check the separator too."
        )

    series, names = _series(table, name_columns)
    if len(values) > 1 or not name_columns:
        names = [
            f"{name} {table.name(i)}" if name else table.name(i) for name in names for i in values
        ]
    return Layout(name_columns, values, series, _tell_apart(names, notices), empty)


def _headed(table: Table, columns: list[int], pattern: str) -> list[int]:
    return [i for i in columns if re.fullmatch(pattern, table.keywords[i])]


def _name_columns(
    table: Table,
    time: TimeColumn | None,
    columns: list[int],
    numeric: list[int],
    wanted: str | None,
) -> list[int]:
    """The columns that name the series, or none if the log is wide."""
    codes = table.body.codes
    named = _headed(table, columns, headers.SERIES)
    value = _headed(table, numeric, headers.VALUE)
    others = [i for i in columns if i not in named and i not in value]
    words = [i for i in named + others if table.kinds[i] in (Kind.TEXT, Kind.EMPTY)]
    # Ports and other identifiers are numbers, which only a narrow table can have as its names.
    ids = [i for i in named + others if i in numeric and 1 < len(numeric) <= 5]
    words = [i for i in words if (codes[:, i] != 0).mean() > 0.9]
    words = [i for i in words if table.kinds[i] == Kind.TEXT or i in named]
    if not words and not ids:
        return []

    if time is not None and (chosen := _resolve_repeats(table, time, words, ids)):
        return chosen
    varied = [i for i in words if 1 < len(pd.unique(codes[:, i])) <= len(codes) / 2]
    if wanted == "long":
        return (varied or words or ids)[:1]
    if declared := [i for i in varied if i in named]:
        return declared
    if value and (declared := [i for i in words + ids if i in named]):
        return declared[:1]
    if not varied or len(set(numeric) - _counters(table, numeric)) != 1:
        return []

    # One column of values beside one of recurring words: names, or only a status?
    column = codes[:, varied[0]]
    if time is None:
        if np.ptp(np.unique(column, return_counts=True)[1]) == 0:
            return varied[:1]
        raise InputError(
            f"Column {quote(table.name(varied[0]))} could name the components or be a remark. "
            "Choose the long layout if it names them, and the wide one if not.",
            "layout",
        )
    ticks = pd.Series(
        time.stamps.to_numpy().astype(float) if time.stamps.dtype == float else time.stamps.asi8
    )
    each = ticks.groupby(column)
    run_together = each.min().max() < each.max().min()
    return varied[:1] if run_together and irregular_share_by(each) < 0.2 else []


def irregular_share_by(each: pd.api.typing.SeriesGroupBy) -> float:
    return max(irregular_share(ticks.to_numpy()) for _, ticks in each)


def _resolve_repeats(table: Table, time: TimeColumn, words: list[int], ids: list[int]) -> list[int]:
    """The columns that tell apart the rows of one time, where most times have several."""
    key, distinct = pd.factorize(time.stamps)
    rows, found, chosen = len(key), len(distinct), []
    if found > 0.8 * rows:
        return []
    busiest = np.bincount(key).max()
    for column in words + ids:
        names, labels = pd.factorize(table.body.codes[:, column])
        # Remarks and measurements tell rows apart too, but they do not recur as names do.
        if len(labels) > (2 * busiest if column in ids else max(rows / 2, busiest)):
            continue
        finer, distinct = pd.factorize(key * len(labels) + names)
        if len(distinct) > 1.1 * found and (column in words or len(distinct) > 0.95 * rows):
            key, found = finer, len(distinct)
            chosen.append(column)
    return sorted(chosen)


def _counters(table: Table, numeric: list[int]) -> set[int]:
    """The columns that count rows or time and so measure nothing."""
    calendar = _headed(table, numeric, headers.CALENDAR)
    counters = set(calendar if len(calendar) > 1 else [])
    declared = _headed(table, numeric, f"{headers.ROW_NUMBER}|{headers.STEP}|{headers.TIME}")
    codes = table.body.codes
    # Only columns that start with different words can be counters, which spares most the parse.
    start = np.sort(codes[:ROWS_TO_PROVE_A_COUNTER], axis=0)
    starts_afresh = (start[1:] != start[:-1]).all(axis=0) & (len(codes) >= ROWS_TO_PROVE_A_COUNTER)
    starts_low = np.isin(table.body.texts(0), ["0", "1"])
    suspects = {i for i in numeric if starts_afresh[i] and (starts_low[i] or i == 0)}
    has_headers = any(table.headers)
    for column in suspects | set(declared if has_headers else []):
        numbers = column_numbers(table, column)
        steps = np.diff(numbers)
        if column in declared and has_headers:
            is_permuted = irregular_share(numbers) == 0 and len(set(numbers)) == len(numbers)
            is_counter = is_permuted or np.mean(steps >= 0) > 0.9 or np.mean(steps == 1) > 0.6
        else:
            is_counter = (steps == 1).all()
        if is_counter:
            counters.add(column)
    return counters


def _series(table: Table, columns: list[int]) -> tuple[np.ndarray, list[str]]:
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


def _tell_apart(names: list[str], notices: list[str]) -> list[str]:
    taken, copies, distinct = set(names), dict.fromkeys(names, 0), []
    for name in names:
        copies[name] += 1
        while copies[name] > 1 and f"{name} ({copies[name]})" in taken:
            copies[name] += 1
        distinct.append(name if copies[name] == 1 else f"{name} ({copies[name]})")
    if renamed := [name for name in distinct if name not in taken]:
        notices.append(f"Some columns share a name, so the later ones are {quoted(renamed)}.")
    return distinct
