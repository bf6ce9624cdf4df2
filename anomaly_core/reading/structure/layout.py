"""Choose a log's columns of values, and name the component that each of their cells is for."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from anomaly_core.common import InputError, shorten
from anomaly_core.reading.formats.grid import NO_SEPARATOR
from anomaly_core.reading.messages import LONGEST_BUILT_NAME, left_out, quoted
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.structure import keywords
from anomaly_core.reading.structure.name_columns import find_name_columns, number_series
from anomaly_core.reading.structure.table import Table
from anomaly_core.reading.times.dates import irregular_share, times_from_numbers
from anomaly_core.reading.times.time_column import TimeColumn, column_numbers, could_count
from anomaly_core.reading.values.cell_kinds import CellKind
from anomaly_core.reading.values.numbers import spell_out

# With fewer rows, real counts could rise by one each time by chance.
ROWS_TO_PROVE_ROW_NUMBERS = 8
ROWS_TO_PROVE_A_CLOCK = 30
UNIT_SECONDS = np.array([1e-9, 1e-6, 1e-3, 1, 60, 3600, 86_400])


@dataclass(frozen=True)
class Layout:
    """Which columns hold values and which name the series. A wide log has no name columns."""

    name_columns: list[int]
    value_columns: list[int]
    series: np.ndarray  # for each row
    components: list[str]  # for each series, one per value column
    empty_columns: list[str]
    label_column: int | None = None  # a column of 0s and 1s that marks the known anomalies
    groups: dict[str, str] = field(default_factory=dict)  # each component's service, in a long log


def find_layout(
    table: Table, time: TimeColumn | None, options: ReadOptions, notices: list[str]
) -> Layout:
    """Decide which columns hold values, and which name the series."""
    columns = [i for i in range(len(table.headers)) if time is None or i not in time.columns]
    chosen = set(table.find(options.listed("columns"), "columns") if options.columns else [])
    unchosen = [i for i in table.numeric(columns) if i not in chosen]
    clocks = _clocks(table, time, unchosen) if time else set()
    row_numbers = _row_numbers(table, [i for i in unchosen if i not in clocks])
    # A column such as "id" may count rows or name series, so it is tried as names first.
    candidates = [
        i
        for i in columns
        if i not in clocks and (i not in row_numbers or table.keywords[i] == "id")
    ]
    name_columns = _name_columns(table, time, candidates, options)
    if not options.name_columns:
        name_columns = [i for i in name_columns if i not in chosen]

    columns = [i for i in columns if i not in name_columns]
    measures = [i for i in table.numeric(columns) if i not in row_numbers and i not in clocks]
    values = (table.headed(keywords.VALUE, measures) if name_columns else []) or measures
    label = None if chosen else _label_column(table, measures)
    if label is not None:
        measures, values = ([i for i in part if i != label] for part in (measures, values))
    if chosen:
        values = [i for i in columns if i in chosen]
        columns = measures = values
    empty = [
        i for i in columns if table.kinds[i] == CellKind.EMPTY and table.headers[i] and not chosen
    ]
    text = [i for i in columns if table.kinds[i] in (CellKind.TEXT, CellKind.TIME) and not chosen]
    if not values:
        raise _no_values(table, text)
    for kind, unused in (
        ("empty column", empty),
        ("text column", text),
        ("second time column", [i for i in columns if i in clocks]),
        ("row-number column", [i for i in columns if i in row_numbers]),
        ("extra column", sorted(set(measures) - set(values))),
    ):
        notices += left_out(kind, [table.name(i) for i in unused])

    series, names = number_series(table, name_columns)
    if not name_columns:
        names = [table.name(i) for i in values]
    elif len(values) > 1:
        names = [f"{name} {table.name(i)}" for name in names for i in values]
    empty_names = [table.name(i) for i in empty]
    if name_columns or table.body.is_tidy:
        names = [shorten(name, LONGEST_BUILT_NAME) for name in names]
    names = tell_apart(names, notices)
    groups = _groups(table, name_columns, series, len(values))
    by_name = dict(zip(names, groups, strict=True)) if groups else {}
    return Layout(name_columns, values, series, names, empty_names, label, by_name)


def _label_column(table: Table, measures: list[int]) -> int | None:
    """The column that is headed as a label and holds only 0 and 1, if there are other values."""
    for column in table.headed(keywords.LABEL, measures) if len(measures) > 1 else []:
        is_binary = np.isin(np.nan_to_num(column_numbers(table, column)), (0, 1)).all()
        if is_binary:
            return column
    return None


def _groups(table: Table, name_columns: list[int], series: np.ndarray, values: int) -> list[str]:
    """Each component's service: its name columns without those that say what was measured."""
    places = [i for i in name_columns if not table.headed(keywords.METRIC, [i])]
    if len(places) == len(name_columns) > 1 and values == 1:
        places = places[:-1]
    if not places or (places == name_columns and values == 1):
        return []
    codes, names = number_series(table, places, blank="(blank)")
    firsts = np.unique(series, return_index=True)[1]
    return [names[code] for code in codes[firsts] for _ in range(values)]


def _name_columns(
    table: Table, time: TimeColumn | None, candidates: list[int], options: ReadOptions
) -> list[int]:
    if options.layout == "wide":
        if options.name_columns:
            raise InputError("A wide log has no name columns. Leave one of the two out.", "layout")
        return []
    if options.name_columns:
        return table.find(options.listed("name_columns"), "name_columns")
    found = find_name_columns(table, time and time.stamps, candidates, options.layout == "long")
    if options.layout == "long" and not found:
        raise InputError(
            "A long log needs a column of component names beside its values, and there is none. "
            "Add one, or choose the wide layout.",
            "layout",
        )
    return found


def _no_values(table: Table, text: list[int]) -> InputError:
    example = f", and {table.cite(0, text[0])} is text" if text else ""
    cause = f"No column holds values other than times, names and row numbers{example}."
    if table.body.separator == NO_SEPARATOR or any(
        re.search(r"\d[\t;|]\d", table.body.text(0, i)) for i in text[:1]
    ):
        return InputError(f"{cause} If that is several cells, choose the separator.", "separator")
    return InputError(
        f"{cause} A log needs a column of numbers; if it has one, choose it.", "columns"
    )


def _clocks(table: Table, time: TimeColumn, columns: list[int]) -> set[int]:
    """Find the columns that repeat the time: as an epoch, a serial day, a part or a duration."""
    stamps = time.stamps[:ROWS_TO_PROVE_A_CLOCK]
    if isinstance(stamps, pd.DatetimeIndex | pd.TimedeltaIndex):
        elapsed = (stamps - stamps[0]).total_seconds().to_numpy()
    else:
        return set()
    codes = table.body.codes[: len(stamps), columns]
    spellings = spell_out(table.body, codes.ravel())
    numbers = np.fmin(spellings.point[codes], spellings.comma[codes])
    numbers[np.abs(numbers) > 1e20] = np.nan
    step = np.ptp(elapsed) / max(1, len(np.unique(elapsed)) - 1)
    drifts = (np.abs((numbers - numbers[0]) * unit - elapsed[:, None]) for unit in UNIT_SECONDS)
    keeps_time = np.any([(drift < step / 2).all(axis=0) for drift in drifts], axis=0)
    is_large = (numbers > 30_000).all(axis=0)
    timelike = set(table.headed(keywords.TIMELIKE, columns))

    def is_clock(place: int) -> bool:
        column, own = columns[place], numbers[:, place]
        if keeps_time[place] and column in timelike:
            return True
        if not isinstance(stamps, pd.DatetimeIndex):
            return False
        if table.headed(keywords.CALENDAR, [column]):
            return bool((own == getattr(stamps, table.keywords[column])).all())
        times = times_from_numbers(own) if is_large[place] else None
        if times is None or keeps_time[place]:
            return times is not None
        # A zone, a delay or the length of a step may lie between the two.
        apart = np.abs((times - stamps.tz_localize(None)).total_seconds())
        return bool((apart <= 86_400 + step).all())

    # An epoch or a serial day moves by a small part of itself, which spares most columns the test.
    is_large &= np.ptp(numbers, axis=0) < 0.05 * np.abs(numbers[0])
    suspects = timelike.union(table.headed(keywords.CALENDAR, columns))
    places = [place for place, i in enumerate(columns) if is_large[place] or i in suspects]
    return {columns[place] for place in places[:ROWS_TO_PROVE_A_CLOCK] if is_clock(place)}


def _row_numbers(table: Table, columns: list[int]) -> set[int]:
    """Find the columns that only count rows or time."""
    calendar = table.headed(keywords.CALENDAR, columns)
    parts = table.headed(f"{keywords.CALENDAR}|{keywords.CALENDAR_SHORT}", columns)
    row_numbers = set(parts if len(parts) > 2 else calendar if len(calendar) > 1 else [])
    if any(table.headers):
        declared = table.headed(f"{keywords.ROW_NUMBER}|{keywords.STEP}|{keywords.TIME}", columns)
        row_numbers.update(i for i in declared if _counts_loosely(column_numbers(table, i)))
    if len(table.body.lines) >= ROWS_TO_PROVE_ROW_NUMBERS:
        # A look at the first rows spares nearly every column of a broad table the full test.
        top = np.sort(table.body.codes[:ROWS_TO_PROVE_ROW_NUMBERS], axis=0)
        never_repeats = (top[1:] != top[:-1]).all(axis=0)
        first, second = table.body.texts(0), table.body.texts(1)
        starts_counting = [i for i in columns if i == 0 or first[i] + second[i] in ("01", "12")]
        suspects = (i for i in starts_counting if never_repeats[i])
        row_numbers.update(i for i in suspects if (np.diff(column_numbers(table, i)) == 1).all())
    return row_numbers


def _counts_loosely(numbers: np.ndarray) -> bool:
    """Return whether numbers count rows, allowing for rows that were filtered, shuffled or
    appended.
    """
    if not could_count(numbers):
        return False
    steps = np.diff(numbers)
    if len(np.unique(numbers)) == len(numbers) and irregular_share(numbers) == 0:
        return True
    return bool(np.mean(steps >= 0) > 0.9 or np.mean(steps == 1) > 0.6)


def tell_apart(names: list[str], notices: list[str]) -> list[str]:
    """Number the later copies of any name that is used more than once."""
    taken, copies, distinct = set(names), dict.fromkeys(names, 0), []
    for name in names:
        copies[name] += 1
        while copies[name] > 1 and f"{name} ({copies[name]})" in taken:
            copies[name] += 1
        distinct.append(name if copies[name] == 1 else f"{name} ({copies[name]})")
    if renamed := [name for name in distinct if name not in taken]:
        notices.append(f"Some columns share a name, so the later ones are {quoted(renamed)}.")
    return distinct
