"""Choose a log's columns of values, and name the component that each of their cells is for."""

from dataclasses import dataclass

import numpy as np

from anomaly_core.common import InputError
from anomaly_core.reading import headers
from anomaly_core.reading.cells import Kind
from anomaly_core.reading.dates import irregular_share
from anomaly_core.reading.series import find_name_columns, number_series
from anomaly_core.reading.table import Table
from anomaly_core.reading.time_column import TimeColumn, column_numbers, could_count
from anomaly_core.reading.wording import left_out, quoted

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
    # A column such as "id" may count rows or name series, so it is tried as names first.
    counters = _counters(table, table.numeric(columns))
    name_columns = []
    if wanted != "wide":
        candidates = [i for i in columns if i not in counters or table.keywords[i] == "id"]
        name_columns = find_name_columns(table, time and time.stamps, candidates, wanted == "long")
    if wanted == "long" and not name_columns:
        raise InputError(
            "A long log needs a column of component names beside its values, and there is none. "
            "Add one, or choose the wide layout.",
            "layout",
        )

    columns = [i for i in columns if i not in name_columns]
    measures = [i for i in table.numeric(columns) if i not in counters]
    values = (table.headed(headers.VALUE, measures) if name_columns else []) or measures
    empty = [i for i in columns if table.kinds[i] == Kind.EMPTY and table.headers[i]]
    text = [i for i in columns if table.kinds[i] in (Kind.TEXT, Kind.TIME)]
    if not values:
        example = f", and {table.cite(0, text[0])} is text" if text else ""
        raise InputError(
            f"No column holds values other than times and row numbers{example}. A log needs a "
            "column of numbers; check the separator too."
        )
    for kind, unused in (
        ("empty column", empty),
        ("text column", text),
        ("counter column", [i for i in columns if i in counters]),
        ("extra column", sorted(set(measures) - set(values))),
    ):
        notices += left_out(kind, [table.name(i) for i in unused])

    series, names = number_series(table, name_columns)
    if not name_columns:
        names = [table.name(i) for i in values]
    elif len(values) > 1:
        names = [f"{name} {table.name(i)}" for name in names for i in values]
    empty_names = [table.name(i) for i in empty]
    return Layout(name_columns, values, series, _tell_apart(names, notices), empty_names)


def _counters(table: Table, columns: list[int]) -> set[int]:
    """The columns that count rows or time, and so measure nothing."""
    calendar = table.headed(headers.CALENDAR, columns)
    counters = set(calendar if len(calendar) > 1 else [])
    if any(table.headers):
        declared = table.headed(f"{headers.ROW_NUMBER}|{headers.STEP}|{headers.TIME}", columns)
        counters.update(i for i in declared if _counts_loosely(column_numbers(table, i)))
    if len(table.body.lines) >= ROWS_TO_PROVE_A_COUNTER:
        # A look at the first rows spares nearly every column of a broad table the full test.
        top = np.sort(table.body.codes[:ROWS_TO_PROVE_A_COUNTER], axis=0)
        never_repeats = (top[1:] != top[:-1]).all(axis=0)
        first, second = table.body.texts(0), table.body.texts(1)
        starts_counting = [i for i in columns if i == 0 or first[i] + second[i] in ("01", "12")]
        suspects = (i for i in starts_counting if never_repeats[i])
        counters.update(i for i in suspects if (np.diff(column_numbers(table, i)) == 1).all())
    return counters


def _counts_loosely(numbers: np.ndarray) -> bool:
    """Whether numbers count, allowing for rows that were filtered, shuffled or appended."""
    if not could_count(numbers):
        return False
    steps = np.diff(numbers)
    if len(np.unique(numbers)) == len(numbers) and irregular_share(numbers) == 0:
        return True
    return bool(np.mean(steps >= 0) > 0.9 or np.mean(steps == 1) > 0.6)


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
