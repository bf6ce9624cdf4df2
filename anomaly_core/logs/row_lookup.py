"""Converting between the rows of a log and the times by which users name them."""

import datetime
import re

import numpy as np
import pandas as pd
import pyarrow as pa

from anomaly_core.common import InputError, checks
from anomaly_core.reading import Log, parse_times, times_from_numbers

RowOrTime = int | str | datetime.date | np.datetime64

# A file may count hours on, but typed in, 25:00 is a slip.
_PAST_MIDNIGHT = re.compile(r"(^|[ T])(2[5-9]|[3-9]\d):\d\d")


def row_at(log: Log, moment: RowOrTime, field: str, since: int | None = None) -> int:
    """Return the first row at or after `moment`, which is a row or a time.

    If `since` is given, `moment` is the end of a period that began at that row, and the result is
    the last row at or before it. `field` names the argument in messages.
    """
    rows, text = len(log.values), str(moment).strip()
    if isinstance(moment, str | datetime.date | np.datetime64):
        digits = re.fullmatch(r"[+-]?(\d{1,20}|\d{1,3}(,\d{3}){1,5})", text)
        number = int(text.replace(",", "")) if digits else None
    else:
        number = checks.whole(moment, field, -(10**20))
    if number is None:
        time = _time(log, text, f'{field} is "{text[:60]}"', since)
    elif 1 <= number <= rows:
        return number
    elif log.times is None or (stamps := times_from_numbers(np.array([float(number)]))) is None:
        raise InputError(f"{field} is row {number:,}, outside the log's rows, 1 to {rows:,}.")
    else:  # as the file may have it, such as seconds since 1970
        time = stamps[0].tz_localize("UTC" if log.times.tz else None)
    assert log.times is not None
    if not log.times[0] <= time <= log.times[-1]:
        raise InputError(
            f"{field} is {time}, outside the log, which runs from {log.times[0]} to "
            f"{log.times[-1]}."
        )
    return int(log.times.searchsorted(time, "right") if since else log.times.searchsorted(time) + 1)


def describe_row(log: Log, row: int) -> str:
    """Write a row as its time, as precisely as the log needs, or else as its number."""
    if log.times is None:
        return f"row {row:,}"
    time = log.times[row - 1].tz_localize(None)
    nearby = log.times[max(0, row - 3) : row + 2]
    if (nearby == nearby.normalize()).all():
        return str(time.date())
    return time.isoformat(" ", "auto" if nearby.second.any() or time.microsecond else "minutes")


def with_times(log: Log, table: pd.DataFrame) -> pd.DataFrame:
    """Add a `time` column after the table's `row` column, if the log has times."""
    if log.times is not None:
        place = list(table).index("row") + 1
        table.insert(place, "time", [describe_row(log, row) for row in table["row"]])
    return table


def _time(log: Log, text: str, given: str, since: int | None) -> pd.Timestamp:
    if (times := log.times) is None:
        raise InputError(
            f"{given}, but the log has no dates; give a row, 1 to {len(log.values):,}."
        )
    meanings = set()
    for order in ("day-first", "month-first"):
        read = parse_times(pa.array([text or "?"]), order, lambda _: given).dropna()
        if isinstance(read, pd.TimedeltaIndex):  # a time of day, on any day of the log
            days = times.tz_localize(None).normalize().unique()
            meanings |= {day + clock for day in days for clock in read}
        else:
            meanings |= set(read)
    if not meanings or _PAST_MIDNIGHT.search(text):
        raise InputError(
            f'{given}; give a row, or a time such as "{describe_row(log, len(times))}".'
        )
    if times.tz is None and any(time.tz for time in meanings):
        raise InputError(f"{given}, but the log's times have no zone; leave the zone out.")
    found = sorted(time if time.tz else time.tz_localize(times.tz) for time in meanings)
    inside = [time for time in found if times[(since or 1) - 1] <= time <= times[-1]]
    if len(inside) > 1 and not (since and isinstance(read, pd.TimedeltaIndex)):
        one, other = (time.tz_localize(None) for time in inside[:2])
        raise InputError(
            f'{given}, which is ambiguous: it could be "{one}" or "{other}". Write it in that form.'
        )
    return (inside or found)[0]
