"""Lengths of time as people and tools write them: 24 ms, 1.5 days, 1h 30m and 0:01:30."""

import re

_SPELLINGS = {
    1e-9: "ns nsec nanosecond",
    1e-6: "µs us usec µsec microsecond",
    1e-3: "ms msec millisecond",
    1: "s sec second",
    60: "min minute",
    3600: "h hr hour",
    86_400: "d day",
    604_800: "w wk week",
}
SECONDS = {name: size for size, names in _SPELLINGS.items() for name in names.split()}
SECONDS |= {f"{name}s": size for name, size in SECONDS.items() if len(name) > 1 and name[-1] != "s"}
SYMBOLS = {size: names.split()[0] for size, names in _SPELLINGS.items()}

_PART = r"\d{{1,12}}(?:\.\d{{1,12}})? ?(?:{}|m)".format("|".join(SECONDS))
STOPWATCH = r"\d{1,9}:[0-5]\d:[0-5]\d(?:\.\d{1,12})?"
COMPOUND = rf"{_PART}(?:,? ?{_PART}){{1,7}}|{_PART},? {STOPWATCH}|\d{{3}}{STOPWATCH}"


def unit_seconds(unit: str) -> float | None:
    """Return a unit of time in seconds. Case matters in a symbol, since W is a watt."""
    return SECONDS.get(unit.lower() if len(unit) > 2 else unit)


def seconds(text: str) -> float | None:
    """Return a duration in seconds, or None if the text is not a duration."""
    text = text.strip().lower()
    if not re.fullmatch(f"{_PART}|{COMPOUND}|{STOPWATCH}", text):
        return None
    parts = re.findall(r"([\d.]+) ?([a-zµ]+)", text)
    total = sum(float(number) * SECONDS.get(unit, 60) for number, unit in parts)
    if clock := re.search(r"(\d+):(\d+):([\d.]+)", text):
        total += 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3])
    return total
