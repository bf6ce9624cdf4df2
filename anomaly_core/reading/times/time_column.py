"""Find the column that puts a log's rows in order, and read it."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from anomaly_core.common import InputError
from anomaly_core.reading.messages import quote
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.structure import keywords
from anomaly_core.reading.structure.table import Table
from anomaly_core.reading.times import dates
from anomaly_core.reading.values.cell_kinds import CLOCK, CellKind, fold, matches
from anomaly_core.reading.values.numbers import spell_out

DAY_AND_MONTH = r"\d\d?[-/.]\d\d?\.?"
_LEADING_FIELDS = 4


@dataclass(frozen=True)
class TimeColumn:
    """The column that holds a table's times, and the parsed time of each row."""

    columns: list[int]  # two where the date and the time of day stand apart
    stamps: pd.Index  # a time, a time of day or a step number for each row
    has_year: bool = True  # False for dates such as 16 Mar


def read_time_column(
    table: Table, options: ReadOptions, notices: list[str]
) -> tuple[Table, TimeColumn | None]:
    """Find and parse the time column, if there is one. Drop the rows that have no time."""
    found = _find(table, options)
    if found is None:
        return table, None
    column = found.columns[0]
    timeless = np.array(found.stamps.isna())
    kinds = table.body.cell_kinds()
    timeless[-1] |= _is_cut_short(table, column)
    has_values = np.delete(kinds > CellKind.TEXT, found.columns, axis=1).any(axis=1)
    lost = timeless & has_values
    # A few such rows are totals and notes. More, or a date that failed, would lose data.
    failed = (
        lost if lost.sum() > max(3, 0.1 * len(lost)) else lost & (kinds[:, column] == CellKind.TIME)
    )
    if failed.any() or timeless.all():
        raise InputError(
            f"{table.cite(int(failed.argmax()), column)} cannot be read as a time. Write it like "
            "2026-03-12 22:00:00, or choose another time column or none.",
            "date_order" if options.date_order else "time_column",
        )
    table = table.drop(timeless, f"no time in column {quote(table.name(column))}", notices)
    if not options.time_column:
        _refuse_second_clock(table, found)
    if not found.has_year:
        notices.append(
            "The dates have no year, so the year is unknown: the rows are in order, also across "
            "the end of a year, but have no times. Give the year to have them."
        )
    return table, replace(found, stamps=found.stamps[~timeless])


def column_numbers(table: Table, column: int) -> np.ndarray:
    """Parse a column of step numbers or epoch times."""
    codes = table.body.codes[:, column]
    spellings = spell_out(table.body, codes)
    point, comma = spellings.point[codes], spellings.comma[codes]
    numbers = comma if np.isnan(comma).sum() < np.isnan(point).sum() else point
    return np.where(np.abs(numbers) < 1e20, numbers, np.nan)


def could_count(numbers: np.ndarray) -> bool:
    """Return whether numbers vary enough to count rows or steps, unlike a constant or labels."""
    return len(numbers) > 1 and len(pd.unique(numbers)) >= min(3, len(numbers))


def _is_cut_short(table: Table, column: int) -> bool:
    """Return whether the file ends in the middle of a time, which could then be misread."""
    body = table.body
    if len(body.lines) < 2 or not body.separator or np.count_nonzero(body.codes[-1]) > 1:
        return False
    return len(body.text(-1, column)) < len(body.text(-2, column)) - 1


def _refuse_second_clock(table: Table, time: TimeColumn) -> None:
    """Refuse two time columns with the same header, which means two tables side by side."""
    first, codes = time.columns[0], table.body.codes
    for column in table.headed(
        re.escape(table.keywords[first]), range(first + 2, codes.shape[1] - 1)
    ):
        differing = (codes[:, column] != codes[:, first]) & (codes[:, column] != 0)
        if table.headers[column] == table.headers[first] != "" and differing.any():
            raise InputError(
                f"Column {column + 1} starts a second table beside the first, with other times, "
                f"such as {table.cite(int(differing.argmax()), column)}. Split the file, or choose "
                "one table's time column and columns.",
                "time_column",
            )


def _find(table: Table, options: ReadOptions) -> TimeColumn | None:
    columns = range(len(table.headers))
    dated = [column for column in columns if table.kinds[column] == CellKind.TIME]
    # Alone, 16/03 could be anything, so it takes a header to make it a date.
    headed = table.headed(keywords.DATE, columns)
    dated += [column for column in headed if _mostly(table, DAY_AND_MONTH, column)]
    if options.time_column:
        if fold(options.time_column) == "none":
            return None
        [column] = table.find([options.time_column], "time_column")
        if table.kinds[column] == CellKind.NUMBER and column not in dated:
            return _from_numbers(column, column_numbers(table, column))
        return _from_text(table, column, dated, options)

    # Of several, such as a query's start and each row's own time, the finest is wanted.
    def merit(column: int) -> tuple[int, bool]:
        return len(pd.unique(table.body.codes[:, column])), _is_headed_time(table, column)

    if dated:
        best = max(dated, key=merit)
        # A time that is named as the row's own beats one that merely is finer, such as an expiry.
        named = [i for i in dated if _is_headed_time(table, i) and 2 * merit(i)[0] > merit(best)[0]]
        best = max(named, key=merit, default=best)
        for column in table.headed(keywords.TIME, table.numeric(columns)):
            if merit(column)[0] > 2 * merit(best)[0] and column not in dated:
                finer = _from_numbers(column, column_numbers(table, column))
                if isinstance(finer.stamps, pd.DatetimeIndex):
                    return finer
        return _from_text(table, best, dated, options)
    headed = table.headed(f"{keywords.TIME}|{keywords.STEP}", columns[1:])
    if table.body.has_names:  # the fields of a record come in no particular order
        headed += [i for i in columns[1:_LEADING_FIELDS] if _is_unnamed(table, i)]
    # A column that was chosen for its values, such as the "time" of ping, is not the clock.
    unchosen = [i for i in [0, *headed] if table.name(i) not in options.listed("columns")]
    found = (_numeric_time(table, column, options) for column in unchosen)
    return min(
        filter(None, found),
        key=lambda time: not isinstance(time.stamps, pd.DatetimeIndex),
        default=None,
    )


def _is_unnamed(table: Table, column: int) -> bool:
    return re.fullmatch(r"(?:column\d+)?|index", table.keywords[column]) is not None


def _mostly(table: Table, pattern: str, column: int) -> bool:
    return bool(
        matches(table.body.plain.take(table.body.codes[:100, column]), pattern).mean() > 0.5
    )


def _is_headed_time(table: Table, column: int) -> bool:
    return re.fullmatch(keywords.TIME, table.keywords[column]) is not None


def _from_text(table: Table, column: int, dated: list[int], options: ReadOptions) -> TimeColumn:
    body = table.body
    days = [other for other in dated if not _mostly(table, f".*{CLOCK}.*", other)]
    clocks = [other for other in dated if _mostly(table, rf"{CLOCK}[^/]*", other)]
    columns = [column]
    if days and clocks and column in days + clocks:
        columns = [column if column in part else part[0] for part in (days, clocks)]

    texts = [body.plain.take(body.codes[:, part]) for part in columns]
    is_time = body.kinds[body.codes[:, columns]] == CellKind.TIME
    if table.kinds[columns[0]] != CellKind.TIME:
        is_time[:, 0] |= matches(texts[0], DAY_AND_MONTH)
    timed = np.flatnonzero(is_time.all(axis=1))
    if not len(timed):
        return TimeColumn(columns, pd.DatetimeIndex([pd.NaT] * len(is_time)))
    joined = pc.binary_join_element_wise(*texts, pa.scalar(" ", texts[0].type))
    distinct = joined.take(timed).dictionary_encode()
    times, has_year = dates.parse_row_times(
        distinct.dictionary,
        distinct.indices.to_numpy(),
        options,
        lambda row: table.cite(timed[row], columns[0]),
    )
    places = np.full(len(is_time), -1)
    places[timed] = np.arange(len(timed))
    return TimeColumn(columns, times.take(places, allow_fill=True, fill_value=pd.NaT), has_year)


def _numeric_time(table: Table, column: int, options: ReadOptions) -> TimeColumn | None:
    """Read a column of numbers as the time, if its header and its values allow that."""
    is_time = _is_headed_time(table, column)
    is_step = re.fullmatch(keywords.STEP, table.keywords[column])
    if table.kinds[column] not in (CellKind.NUMBER, CellKind.QUANTITY):
        if is_time and column == 0 and table.kinds[column] == CellKind.TEXT:
            return _from_text(table, column, [], options)
        return None
    numbers = column_numbers(table, column)
    known = numbers[~np.isnan(numbers)]
    if not len(known):
        return None
    is_regular = dates.irregular_share(known) < 0.1
    is_unheaded_epoch = known.min() > dates.EPOCH_RANGE[0] and _trend(known) > 0.7
    # Beside text, the rows may be events, which come at any time.
    is_unheaded_epoch &= is_regular or CellKind.TEXT in table.kinds
    if is_time or is_unheaded_epoch:
        found = _from_numbers(column, numbers)
        if isinstance(found.stamps, pd.DatetimeIndex):
            return found
    if not (is_time or is_step) or not could_count(known):
        return None
    if table.headed(keywords.CALENDAR, [column]):
        counts = _trend(known) == 1  # Hours and days start again, so sorting would mix them up.
    else:
        # Shuffled steps, and those of a long log, each come about equally often.
        frequencies = np.unique(known, return_counts=True)[1]
        is_even = np.mean(frequencies == np.median(frequencies)) > 0.9
        counts = _trend(known) > 0.7 or (is_regular and is_even)
    return TimeColumn([column], pd.Index(numbers)) if counts else None


def _trend(numbers: np.ndarray) -> float:
    """Return 1 for numbers that move only one way, and about 0 for those that rise and fall
    equally.
    """
    moves = np.sign(np.diff(numbers))
    return abs(moves.sum()) / max(1, np.count_nonzero(moves))


def _from_numbers(column: int, numbers: np.ndarray) -> TimeColumn:
    times = None if np.isnan(numbers).all() else dates.times_from_numbers(numbers)
    return TimeColumn([column], pd.Index(numbers) if times is None else times)
