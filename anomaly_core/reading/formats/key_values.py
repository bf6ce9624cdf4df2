"""Text with key=value pairs on each line, such as logfmt or the output of ping."""

import re
from collections.abc import Iterator

from anomaly_core.common import format_count
from anomaly_core.reading import limits
from anomaly_core.reading.formats.frames import Record, grid_of_records
from anomaly_core.reading.formats.grid import Grid
from anomaly_core.reading.formats.space_separated import STAMP
from anomaly_core.reading.options import ReadOptions

# A value is quoted, or is one word with perhaps a unit after it, as in "time=11.8 ms".
_PAIR = re.compile(
    r'(?<![^\s,;(\[])([^\W\d][\w.%/-]{0,99})=(?:"((?:[^"\\]|\\.){0,2000})"|'
    r"([^\s=]{0,2000}?(?:(?<=\d) (?:[mµun]?s|%|[kKMG]i?B))?)[,;]?(?!\S))"
)
_LEADING_TIME = re.compile(rf"\s*\[?({STAMP}|\d{{10}}(?:\.\d+|\d{{3}})?)\]?[:,;]?(?!\S)", re.I)
_SEPARATOR_BEFORE_KEY = re.compile(r"[,;](?=[^\W\d][\w.%/-]{0,99}=)")


def is_key_value(lines: list[str], options: ReadOptions) -> bool:
    """Return whether most of these lines give a number as key=value."""
    pairs = [_pairs(line[:10_000]) for line in lines]
    numeric = sum(any(re.match(r"[-+]?\.?\d", value) for value in own.values()) for own in pairs)
    if numeric <= 0.6 * len(lines) or options.header_line:
        return False
    if not pairs[0] and re.search(r"\w[,;\t|]\w", lines[0]):  # the header of an ordinary table
        return False
    # A log of messages is counted line by line, whatever the messages contain.
    if options.count_every and _LEADING_TIME.match(lines[-1]):
        named = {*options.listed("columns"), *options.listed("count_by")}
        return any(named & own.keys() for own in pairs)
    return True


def read_key_values(text: str) -> tuple[Grid, list[str]]:
    """Return a grid with a column for each key, and a notice about lines that have no pair."""
    limits.check_shape("The text", text.count("="), 1, limits.MAX_JSON_VALUES)
    numbers, others = list[int](), list[int]()

    def records() -> Iterator[Record]:
        for number, line in enumerate(text.split("\n"), 1):
            if pairs := _pairs(line):
                numbers.append(number)
                time = _LEADING_TIME.match(line)
                yield {"timestamp": time[1], **pairs} if time else dict(pairs)
            elif line.strip():
                others.append(number)

    grid = grid_of_records(records(), numbers)
    if not others:
        return grid, []
    said = (
        f"Left out {format_count(len(others), 'line')} with no key=value, such as line {others[0]}."
    )
    return grid, [said]


def _pairs(line: str) -> dict[str, str]:
    if "=" not in line:
        return {}
    found = _PAIR.findall(_SEPARATOR_BEFORE_KEY.sub(" ", line))
    return {key: quoted or word for key, quoted, word in found}
