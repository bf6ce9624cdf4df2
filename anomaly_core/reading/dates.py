"""Turn text and numbers into times."""

import contextlib
import re
from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from anomaly_core.common import InputError
from anomaly_core.reading.cells import matches

PARTS = (
    r"(?i)^(?P<date>.*?)(?:(?:^|[T :_@,]+|,? at )(?P<hour>\d{1,3}):(?P<minute>[0-5]\d)"
    r"(?::(?P<second>[0-6]\d(?:[.,]\d+)?))? ?(?P<half>[ap]\.?m\.?)? ?"
    r"(?P<zone>[a-z]{0,5}(?:[+-]\d\d?(?::?\d\d)?)?)(?P<year> \d{4})?(?: ?[(\[].*| [a-z]+)?)?$"
)
COMPACT = r"^(\d{8})[T _]?(\d\d)(\d\d)(\d\d)"
NOT_IN_DATE = r"(?i)^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)|[\W年月日]"
DATE_FORMATS = [
    "%Y %m %d",
    "%Y%m%d",
    "%d %b %Y",
    "%b %d %Y",
    "%Y %b %d",
    "%d %b %y",
    "%Y %m",
    "%b %Y",
]
ORDERS = {"day-first": ["%d %m %Y", "%d %m %y"], "month-first": ["%m %d %Y", "%m %d %y"]}
ZONE_HOURS = {
    **{"": 0, "Z": 0, "UTC": 0, "GMT": 0, "BST": 1, "CET": 1, "CEST": 2, "EET": 2, "EEST": 3},
    **{"EST": -5, "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7, "JST": 9},
}
# Seconds since 1970 that are taken for a time: the years 1990 to 2100.
EPOCH_RANGE = (6.3e8, 4.1e9)
# Days since 1900, as spreadsheets count them: the years 1982 to 2064.
SERIAL_RANGE = (30_000, 60_000)


def parse_times(texts: pa.Array, order: str | None, cite: Callable[[int], str]) -> pd.Index:
    """The time in each of some distinct texts, or NaT; durations if none has a date.

    `cite` describes a text, given its position, for a message.
    """
    # ISO times with no zone, much the commonest form, need none of the slower work below.
    with contextlib.suppress(pa.ArrowInvalid):
        return pd.DatetimeIndex(pc.cast(texts, pa.timestamp("us")).to_numpy())
    parts = pc.extract_regex(pc.replace_substring_regex(texts, COMPACT, r"\1 \2:\3:\4"), PARTS)
    clocks = _clocks(parts)
    dates = parts.field("date").to_pandas() + parts.field("year").to_pandas()
    if (dates == "").all():
        return clocks
    times = _add_dates(dates, clocks, order, cite)

    zones = pc.utf8_upper(parts.field("zone")).dictionary_encode()
    names = zones.dictionary.to_pylist()
    minutes = np.array([_zone_minutes(name) for name in names], float)
    if names == [""] or (len(names) == 1 and np.isnan(minutes[0])):
        return times
    if "" in names and np.any(minutes):
        minutes[names.index("")] = np.nan  # Among local times, no zone need not mean UTC.
    offsets = pd.to_timedelta(minutes, unit="min").as_unit("us")
    times = (times - offsets[zones.indices.to_numpy()]).tz_localize("UTC")
    return times.tz_convert(int(minutes[0]) * 60) if np.ptp(minutes) == 0 else times


def times_from_numbers(numbers: np.ndarray) -> pd.DatetimeIndex | None:
    """The times that numbers stand for, if all are compact dates, epoch times or serial days."""
    low, high = np.nanmin(numbers), np.nanmax(numbers)
    for length, form in ((8, "%Y%m%d"), (10, "%Y%m%d%H"), (12, "%Y%m%d%H%M"), (14, "%Y%m%d%H%M%S")):
        if 19.7 * 10 ** (length - 2) < low and high < 21 * 10 ** (length - 2):
            digits = pd.Index(numbers).map("{:.0f}".format)
            times = pd.to_datetime(digits, format=form, errors="coerce").as_unit("us")
            if (times.isna() == np.isnan(numbers)).all():
                return times
    for per_second in (1, 1e3, 1e6, 1e9):
        if EPOCH_RANGE[0] < low / per_second and high / per_second < EPOCH_RANGE[1]:
            return pd.DatetimeIndex(
                _durations(numbers / per_second) + pd.Timestamp(0).as_unit("us")
            )
    if SERIAL_RANGE[0] < low and high < SERIAL_RANGE[1]:
        times = pd.Timestamp("1899-12-30") + _durations(numbers * 86_400)
        # A serial is printed with too few decimals to hit the second exactly.
        rounded = times.round("s")
        return rounded if rounded.nunique() == times.nunique() else times.round("ms")
    return None


def irregular_share(ticks: np.ndarray) -> float:
    """The share of steps between distinct ticks that stray from the usual step.

    The tolerance is wide enough for months to count as regular.
    """
    steps = np.diff(np.sort(pd.unique(ticks)))
    return float(np.mean(np.abs(steps / np.median(steps) - 1) > 0.15)) if len(steps) else 0.0


def _durations(seconds: np.ndarray) -> pd.TimedeltaIndex:
    return pd.TimedeltaIndex(np.round(seconds * 1e6).astype("timedelta64[us]"))


def _clocks(parts: pa.StructArray) -> pd.TimedeltaIndex:
    hour, minute, second = (
        pc.cast(pc.utf8_lpad(pc.replace_substring(parts.field(name), ",", "."), 1, "0"), "float64")
        for name in ("hour", "minute", "second")
    )
    morning, afternoon = (matches(parts.field("half"), f"{letter}.*") for letter in "ap")
    hours = np.where(morning | afternoon, hour.to_numpy() % 12 + 12 * afternoon, hour)
    return _durations(3600 * hours + 60 * minute.to_numpy() + second.to_numpy())


def _add_dates(
    dates: pd.Series, clocks: pd.TimedeltaIndex, order: str | None, cite: Callable[[int], str]
) -> pd.DatetimeIndex:
    codes, written = pd.factorize(dates)
    distinct = pd.Series([_tidy(date) for date in written])

    def read_as(formats: list[str]) -> pd.DatetimeIndex:
        days = pd.Series(pd.NaT, distinct.index, "datetime64[us]")
        for form in formats + DATE_FORMATS:
            days = days.fillna(pd.to_datetime(distinct[days.isna()], format=form, errors="coerce"))
        return pd.DatetimeIndex(days)[codes] + clocks

    if order:
        return read_as(ORDERS[order])
    day_first, month_first = (read_as(formats) for formats in ORDERS.values())
    if day_first.equals(month_first):
        return day_first

    def flaws(times: pd.DatetimeIndex) -> tuple[int, float]:
        return int(times.isna().sum()), irregular_share(times.dropna().asi8)

    # 26-03-12 could also be 12 March 2026, but only steadier steps are reason to think so.
    best = min(day_first, month_first, read_as(["%y %m %d"]), key=flaws)
    # No country puts the month first between dots.
    is_dotted = written.str.fullmatch(r"\d+\. ?\d+\. ?\d+").all()
    both_read = (day_first.isna() == month_first.isna()).all()
    if both_read and flaws(day_first) == flaws(month_first) == flaws(best) and not is_dotted:
        raise InputError(
            f"{cite(int(np.argmax(day_first != month_first)))} could have the day or the month "
            "first, and nothing else in the file tells which. Choose the date order.",
            "date_order",
        )
    return best


def _tidy(date: str) -> str:
    """A date as numbers and three-letter months between single spaces."""
    return " ".join(
        part[:3] if part.isalpha() else part for part in re.sub(NOT_IN_DATE, " ", date).split()
    )


def _zone_minutes(zone: str) -> float:
    """How far a zone is ahead of UTC, or NaN for a name that is unknown or means several."""
    if offset := re.search(r"([+-])(1[0-4]|0?\d):?([0-5]\d)?$", zone):
        return int(f"{offset[1]}1") * (60 * int(offset[2]) + int(offset[3] or 0))
    return 60 * ZONE_HOURS.get(zone, np.nan)
