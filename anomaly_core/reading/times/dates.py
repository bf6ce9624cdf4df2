"""Turn text and numbers into times."""

import contextlib
import re
from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from anomaly_core.common import InputError
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.values.cell_kinds import matches

PARTS = (
    r"(?i)^(?P<date>.*?)(?:(?:^|[T :_@,]+|,? at )(?P<hour>\d{1,3}):(?P<minute>[0-5]\d)"
    r"(?::(?P<second>[0-6]\d(?:[.,]\d+)?))? ?(?P<half>[ap]\.?m\.?)? ?"
    r"(?P<zone>[a-z]{0,5}(?:[+-]\d\d?(?::?\d\d)?)?)(?P<year> \d{4})?(?: ?[(\[].*| [a-z]+)?)?$"
)
COMPACT = r"^(\d{8})[T _]?(\d\d)(\d\d)(\d\d)"
CLOCK = r"\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[ap]\.?m\.?)?"
UNTIL = r"(?: (?:-+|to|bis) | ?(?:–|—|~|\.\.) ?)"
ZONE_NAME = r"(?: (?:[a-z]{1,3}t|utc|[+-]\d\d:?\d\d))?"
DAY = r"[^:]*\d[^:]*[-/. ][^:]*|[a-z]+ +\d+"
# Other shapes of a time, each with how to rewrite it: a range as its start, and the date first.
REWRITES = {
    r"^.*:\d\d ?[-–] ?\d\d?:[\d:]+ ?[ap]m$": "?",  # which half of the day is the start in?
    rf"({CLOCK}){UNTIL}{CLOCK}( |$)": r"\1\2",
    rf"^(.*?\d:\d\d.*?)(?:{UNTIL}|/)[^:]*\d[-/. ][^:]*\d:\d\d.*$": r"\1",
    rf"^([^:]*?\d[^:]*?){UNTIL}[^:]*\d$": r"\1",
    rf"^({CLOCK}{ZONE_NAME}),?(?: on| -)? +({DAY})$": r"\2 \1",
}
# In 09:00-09:05 the end looks like a zone, but no file has many zones, or odd ones.
TIGHT_RANGE = rf"(?i)({CLOCK})-({CLOCK})$"
OFFSET = r"(?:0\d|1[0-2]):[03]0"
NO_YEAR = r"(?:\d\d?|[a-zA-Z]{3}) \d\d?|\d\d? [a-zA-Z]{3}"
SAMPLE = 100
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
    """Parse texts as times, or as durations if none has a date.

    A text that cannot be read, such as a date without a year, gives NaT. `cite` describes the text
    at a position, for a message.
    """
    times, has_year = parse_row_times(
        texts, np.arange(len(texts)), ReadOptions(date_order=order), cite
    )
    return times if has_year else pd.DatetimeIndex([pd.NaT] * len(texts))


def parse_row_times(
    texts: pa.Array, rows: np.ndarray, options: ReadOptions, cite: Callable[[int], str]
) -> tuple[pd.Index, bool]:
    """Parse each row's time. Return the times, and whether they have the years that they need.

    If no row has a date, the times are times of day. `rows` has the position of each row's text
    among the distinct `texts`, and `cite` describes a row for a message.
    """
    # ISO times with no zone, much the commonest form, need none of the slower work below.
    with contextlib.suppress(pa.ArrowInvalid):
        return pd.DatetimeIndex(pc.cast(texts, pa.timestamp("us")).to_numpy()[rows]), True
    parts = pc.extract_regex(_in_usual_shape(texts), PARTS)
    clocks = _clocks(parts)[rows]
    codes, dates = pd.factorize(parts.field("date").to_pandas() + parts.field("year").to_pandas())
    if (dates == "").all():
        return clocks, True
    times, has_year = _add_dates(dates, codes[rows], clocks, options, cite)
    return _in_zones(times, parts, rows), has_year


def _in_usual_shape(texts: pa.Array) -> pa.Array:
    """Rewrite each text as a date and then a clock time, using the patterns of the first texts."""
    texts = pc.replace_substring_regex(texts, COMPACT, r"\1 \2:\3:\4")
    ends = {
        found[2]
        for text in texts[:SAMPLE].to_pylist()
        if (found := re.search(TIGHT_RANGE, text[:200]))
    }
    if len(ends) > 2 or not all(re.fullmatch(OFFSET, end) for end in ends):
        texts = pc.replace_substring_regex(texts, TIGHT_RANGE, r"\1")
    for shape, usual in REWRITES.items():
        if matches(texts[:SAMPLE], f".*(?:{shape}).*").any():
            texts = pc.replace_substring_regex(texts, f"(?i){shape}", usual)
    return texts


def _in_zones(times: pd.DatetimeIndex, parts: pa.StructArray, rows: np.ndarray) -> pd.DatetimeIndex:
    zones = pc.utf8_upper(parts.field("zone")).dictionary_encode()
    names = zones.dictionary.to_pylist()
    minutes = np.array([_zone_minutes(name) for name in names], float)
    if names == [""] or (len(names) == 1 and np.isnan(minutes[0])):
        return times
    if "" in names and np.any(minutes):
        minutes[names.index("")] = np.nan  # Among local times, no zone need not mean UTC.
    offsets = pd.to_timedelta(minutes, unit="min").as_unit("us")
    times = (times - offsets[zones.indices.to_numpy()[rows]]).tz_localize("UTC")
    return times.tz_convert(int(minutes[0]) * 60) if np.ptp(minutes) == 0 else times


def times_from_numbers(numbers: np.ndarray) -> pd.DatetimeIndex | None:
    """Convert numbers to times, if all of them are compact dates, epoch times or serial days."""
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
    """Return the share of the steps between distinct times that differ from the usual step.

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
    written: pd.Index,
    codes: np.ndarray,
    clocks: pd.TimedeltaIndex,
    options: ReadOptions,
    cite: Callable[[int], str],
) -> tuple[pd.DatetimeIndex, bool]:
    distinct = pd.Series([_tidy(date) for date in written])
    lacks_year = distinct.str.fullmatch(NO_YEAR).mean() > 0.5
    has_year = not lacks_year or options.year is not None
    if lacks_year:
        distinct += " 2000"  # a leap year, so that every date exists

    def read_as(formats: list[str]) -> pd.DatetimeIndex:
        days = pd.Series(pd.NaT, distinct.index, "datetime64[us]")
        for form in DATE_FORMATS[:1] + formats + DATE_FORMATS[1:]:
            days = days.fillna(pd.to_datetime(distinct[days.isna()], format=form, errors="coerce"))
            if days.notna().all():
                break
        dates = pd.DatetimeIndex(days)[codes]
        return (_add_years(dates, options.year) if lacks_year else dates) + clocks

    if options.date_order:
        return read_as(ORDERS[options.date_order]), has_year
    day_first, month_first = (read_as(formats) for formats in ORDERS.values())
    if day_first.equals(month_first):
        return day_first, has_year

    def flaws(times: pd.DatetimeIndex) -> tuple[int, float]:
        return int(times.isna().sum()), irregular_share(times.dropna().asi8)

    # 26-03-12 could also be 12 March 2026, but only steadier steps are reason to think so.
    best = min(day_first, month_first, read_as(["%y %m %d"]), key=flaws)
    # No country puts the month first between dots.
    is_dotted = written.str.fullmatch(r"\d+\. ?\d+(?:\. ?\d*)?").all()
    both_read = (day_first.isna() == month_first.isna()).all()
    # Within one day of an unknown year, nothing hangs on the order.
    is_moot = not has_year and len(written) == 1
    is_tie = both_read and flaws(day_first) == flaws(month_first) == flaws(best)
    if is_tie and not is_dotted and not is_moot:
        raise InputError(
            f"{cite(int(np.argmax(day_first != month_first)))} could have the day or the month "
            "first, and nothing else in the file tells which. Choose the date order.",
            "date_order",
        )
    return best, has_year


def _add_years(dates: pd.DatetimeIndex, first_year: str | int | None) -> pd.DatetimeIndex:
    """Give years to dates that were parsed without one, so that each is near the date before it."""
    known = dates.dropna()
    leaps = np.diff(known.day_of_year, prepend=known.day_of_year[:1]) / 366
    # Dates that only ever rise stay within one year, unless they leap from its start to its end.
    years = -np.round(leaps).cumsum().astype(int) * bool(((leaps < 0) | (leaps > 0.8)).any())
    leap_days = years[(known.month == 2) & (known.day == 29)]
    years += int(first_year or (2000 - leap_days[0] if len(leap_days) else 2001))
    days = pd.DataFrame({"year": years, "month": known.month, "day": known.day})
    moved = np.full(len(dates), "NaT", "datetime64[us]")
    moved[dates.notna()] = pd.to_datetime(days, errors="coerce") if len(known) else []
    return pd.DatetimeIndex(moved)


def _tidy(date: str) -> str:
    """Rewrite a date as numbers and three-letter months, separated by single spaces."""
    return " ".join(
        part[:3] if part.isalpha() else part for part in re.sub(NOT_IN_DATE, " ", date).split()
    )


def _zone_minutes(zone: str) -> float:
    """Return a zone's offset from UTC in minutes, or NaN if its name is unknown or ambiguous."""
    if offset := re.search(r"([+-])(1[0-4]|0?\d):?([0-5]\d)?$", zone):
        return int(f"{offset[1]}1") * (60 * int(offset[2]) + int(offset[3] or 0))
    return 60 * ZONE_HOURS.get(zone, np.nan)
