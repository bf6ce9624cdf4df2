"""Find the column that puts a log's rows in order, and read it."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa

from anomaly_core.common import InputError
from anomaly_core.reading import dates, headers
from anomaly_core.reading.cells import CLOCK, Kind, fold, matches
from anomaly_core.reading.numbers import spell_out
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.table import Table
from anomaly_core.reading.wording import quote, quoted


@dataclass(frozen=True)
class TimeColumn:
    columns: list[int]  # two where the date and the time of day stand apart
    stamps: pd.Index  # a time, a time of day or a step number for each row


def read_time_column(
    table: Table, options: ReadOptions, notices: list[str]
) -> tuple[Table, TimeColumn | None]:
    """The table without rows that have no time, and its time column, if it has one."""
    found = _find(table, options)
    if found is None:
        return table, None
    column = found.columns[0]
    timeless = np.array(found.stamps.isna())
    kinds = table.body.cell_kinds()
    timeless[-1] |= _is_cut_short(table, column)
    has_values = np.delete(kinds > Kind.TEXT, found.columns, axis=1).any(axis=1)
    lost = timeless & has_values
    # A few such rows are totals and notes. More, or a date that failed, would lose data.
    failed = (
        lost if lost.sum() > max(3, 0.1 * len(lost)) else lost & (kinds[:, column] == Kind.TIME)
    )
    if failed.any() or timeless.all():
        raise InputError(
            f"{table.cite(int(failed.argmax()), column)} cannot be read as a time. Write it like "
            "2026-03-12 22:00:00, or choose another time column or none.",
            "date_order" if options.date_order else "time_column",
        )
    table = table.drop(timeless, f"no time in column {quote(table.name(column))}", notices)
    return table, replace(found, stamps=found.stamps[~timeless])


def column_numbers(table: Table, column: int) -> np.ndarray:
    """A column of step numbers or epoch times, where a decimal mark is never in much doubt."""
    codes = table.body.codes[:, column]
    spellings = spell_out(table.body, codes)
    point, comma = spellings.point[codes], spellings.comma[codes]
    numbers = comma if np.isnan(comma).sum() < np.isnan(point).sum() else point
    return np.where(np.abs(numbers) < 1e20, numbers, np.nan)


def could_count(numbers: np.ndarray) -> bool:
    """Whether numbers vary enough to be a count of rows or steps, unlike a constant or labels."""
    return len(numbers) > 1 and len(pd.unique(numbers)) >= min(3, len(numbers))


def _is_cut_short(table: Table, column: int) -> bool:
    """Whether the file ends inside a time, whose remains could pass for another time."""
    body = table.body
    if len(body.lines) < 2 or not body.separator or np.count_nonzero(body.codes[-1]) > 1:
        return False
    return len(body.text(-1, column)) < len(body.text(-2, column)) - 1


def _find(table: Table, options: ReadOptions) -> TimeColumn | None:
    dated = [column for column, kind in enumerate(table.kinds) if kind == Kind.TIME]
    if options.time_column:
        if fold(options.time_column) == "none":
            return None
        column = _named_column(table, options.time_column)
        if table.kinds[column] == Kind.NUMBER:
            return _from_numbers(column, column_numbers(table, column))
        return _from_text(table, column, dated, options.date_order)

    if dated:
        # Of several, such as a query's start and each row's own time, the finest is wanted.
        def merit(column: int) -> tuple[int, bool]:
            return len(pd.unique(table.body.codes[:, column])), _is_headed_time(table, column)

        return _from_text(table, max(dated, key=merit), dated, options.date_order)
    found = (_numeric_time(table, column) for column in range(len(table.headers)))
    return min(
        filter(None, found),
        key=lambda time: not isinstance(time.stamps, pd.DatetimeIndex),
        default=None,
    )


def _named_column(table: Table, wanted: str) -> int:
    names = [table.name(column) for column in range(len(table.headers))]
    for spelling in (str, fold):
        if spelling(wanted) in (spelled := [spelling(name) for name in names]):
            return spelled.index(spelling(wanted))
    raise InputError(
        f"There is no column {quote(wanted)}. Choose one of {quoted(names)}, or none.",
        "time_column",
    )


def _is_headed_time(table: Table, column: int) -> bool:
    return re.fullmatch(headers.TIME, table.keywords[column]) is not None


def _from_text(table: Table, column: int, dated: list[int], order: str | None) -> TimeColumn:
    body = table.body

    def mostly(pattern: str, candidate: int) -> bool:
        return bool(matches(body.plain.take(body.codes[:100, candidate]), pattern).mean() > 0.5)

    days = [other for other in dated if not mostly(f".*{CLOCK}.*", other)]
    clocks = [other for other in dated if mostly(f"{CLOCK}.*", other)]
    columns = [column]
    if days and clocks and column in days + clocks:
        columns = [column if column in part else part[0] for part in (days, clocks)]

    texts = [body.plain.take(body.codes[:, part]).to_pandas() for part in columns]
    is_time = (body.kinds[body.codes[:, columns]] == Kind.TIME).all(axis=1)
    if not is_time.any():
        return TimeColumn(columns, pd.DatetimeIndex([pd.NaT] * len(is_time)))
    joined = texts[0] + " " + texts[1] if len(texts) > 1 else texts[0]
    codes, distinct = pd.factorize(joined.where(is_time))
    times = dates.parse_times(
        pa.chunked_array(pa.array(distinct)).combine_chunks(),
        order,
        lambda position: table.cite(int(np.argmax(codes == position)), columns[0]),
    )
    return TimeColumn(columns, times.take(codes, allow_fill=True, fill_value=pd.NaT))


def _numeric_time(table: Table, column: int) -> TimeColumn | None:
    """The column as a time column, if its header and its values make it one."""
    is_time = _is_headed_time(table, column)
    is_step = re.fullmatch(headers.STEP, table.keywords[column])
    if not (is_time or is_step or column == 0):
        return None
    if table.kinds[column] not in (Kind.NUMBER, Kind.QUANTITY):
        if is_time and column == 0 and table.kinds[column] == Kind.TEXT:
            return _from_text(table, column, [], None)
        return None
    numbers = column_numbers(table, column)
    known = numbers[~np.isnan(numbers)]
    if not len(known):
        return None
    is_regular = dates.irregular_share(known) < 0.1
    is_unheaded_epoch = is_regular and _trend(known) > 0.7 and known.min() > dates.EPOCH_RANGE[0]
    if is_time or is_unheaded_epoch:
        found = _from_numbers(column, numbers)
        if isinstance(found.stamps, pd.DatetimeIndex):
            return found
    if not (is_time or is_step) or not could_count(known):
        return None
    if table.headed(headers.CALENDAR, [column]):
        counts = _trend(known) == 1  # Hours and days start again, so sorting would mix them up.
    else:
        # Shuffled steps, and those of a long log, each come about equally often.
        frequencies = np.unique(known, return_counts=True)[1]
        is_even = np.mean(frequencies == np.median(frequencies)) > 0.9
        counts = _trend(known) > 0.7 or (is_regular and is_even)
    return TimeColumn([column], pd.Index(numbers)) if counts else None


def _trend(numbers: np.ndarray) -> float:
    """1 for numbers that move only one way, and about 0 for those that rise and fall alike."""
    moves = np.sign(np.diff(numbers))
    return abs(moves.sum()) / max(1, np.count_nonzero(moves))


def _from_numbers(column: int, numbers: np.ndarray) -> TimeColumn:
    times = None if np.isnan(numbers).all() else dates.times_from_numbers(numbers)
    return TimeColumn([column], pd.Index(numbers) if times is None else times)
