"""Text whose cells are parted by spaces, as in the output of vmstat or sar, or in a syslog."""

import re
from bisect import bisect
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise

from anomaly_core.reading.formats.grid import Row
from anomaly_core.reading.values.cell_kinds import ANY_DIGITS, MONTH

DAY = (
    rf"(?:[a-z]{{3}},? )?{MONTH}  ?\d\d?(?:,? \d{{4}})?|\d\d? {MONTH}(?: \d{{4}})?"
    r"|\d{1,4}[-/.]\w{1,3}[-/.]\d{1,4}|\d\d[-/]\d\d"
)
CLOCK = r"\d\d?:\d\d(?::\d\d(?:[.,]\d{1,9})?)?(?: ?[ap]m)?(?:z| ?[+-]\d\d:?\d\d| utc| gmt)?"
# Only in brackets is a number after the clock surely a year.
STAMP = rf"(?:(?:{DAY})[ :t] ?)?{CLOCK}(?: \d{{4}}(?=\]))?"
# A cell is a time, a quotation or a word. The date is part of the time, or else a cell of its own.
CELL = r'\[?({})\]?:?(?!\S)|"([^"]{{0,2000}})"(?!\S)|(\S+)'
WHOLE, APART = (re.compile(CELL.format(time), re.I) for time in (STAMP, f"{CLOCK}|{DAY}"))
TIMED = re.compile(rf"(?<!\S)\[?{STAMP}\]?:?(?!\S)", re.I)
MESSAGE = re.compile(
    rf"\[?{STAMP}\]?:? +(?!(?:[-–]|to) \S*\d|[ap]m\b|utc\b|gmt\b|[+-]\d)[^\s,;|]+ +[^\s,;|]", re.I
)
RULER = re.compile(r" *(?:\w+ +)?(?:-+[\w/]\S* +)+-*\w\S*- *")
NUMBER = re.compile(rf"[+-]?{ANY_DIGITS}[a-zA-Z%]{{0,3}}")
TRAILING_TEXT = re.compile(r"command|cmd|cmdline|args|message|msg|description", re.I)
SCREEN_CODES = re.compile(r"\x1b\[[\d;]*[A-Za-z]")  # with which docker stats clears the terminal
MOST_WORDS = 8
RULER_LINES, TOP_LINES = 10, 20

Splitter = Callable[[str], list[str]]  # from a line to its cells


def is_spaced(lines: list[str], rival: int) -> bool:
    """Return whether spaces separate the cells of these lines.

    `rival` is the number of lines that have equally many cells under the best other separator.
    """
    if any(map(RULER.fullmatch, lines[:RULER_LINES])) or (not rival and _aligned_splitter(lines)):
        return True
    if sum(bool(MESSAGE.match(line)) for line in lines) > max(0.8 * len(lines), rival - 1):
        return True
    share, lines = rival / max(len(lines), 1), _thinned(lines)
    rival = round(share * len(lines))
    rows = max((_split_all(lines, cell) for cell in (WHOLE, APART)), key=_agreement)
    width, agreeing = _usual_width(rows)
    figures = max((sum(map(_is_number, row)) for row in rows if len(row) == width), default=0)
    if rival > len(lines) / 2:
        in_numbers = [_is_number(cell) for cell in rows[len(rows) // 2] if "," in cell]
        has_decimal_commas = len(in_numbers) > 0 and all(in_numbers)
        return (
            agreeing > rival
            and width > 1
            and has_decimal_commas
            and "\t" not in lines[len(rows) // 2]
        )
    is_timed = sum(bool(TIMED.search(line)) for line in lines) > len(lines) / 2
    is_table = agreeing > len(lines) / 2 and figures > 0
    has_tables = not rival and sum(sum(map(_is_number, row)) > 1 for row in rows) > len(rows) / 4
    return has_tables or (width > 1 and (is_timed or is_table))


def spread_groups(text: str, lines: list[str]) -> str:
    """Rewrite a line of group titles, such as --swap-- ---io---, as one title for each column."""
    for ruler, names in pairwise(lines[:RULER_LINES]):
        if RULER.fullmatch(ruler):
            groups = list(re.finditer(r"\S+", ruler))
            ends = [group.end() for group in groups[:-1]]
            starts = (name.start() for name in re.finditer(r"[^\s|]+", names))
            spread = " ".join(groups[bisect(ends, start)][0].strip("-") or "-" for start in starts)
            return text.replace(ruler, spread).replace("|", " ")
    return text


def split_rows(text: str, lines: list[str]) -> Iterator[Row] | None:
    """Return the rows of a text whose cells may hold spaces, or None if no cell does."""
    split = _aligned_splitter(lines) or _timed_splitter(lines) or _trailing_text_splitter(lines)
    if split is None:
        return None
    return ((number, split(line)) for number, line in enumerate(text.split("\n"), 1) if line)


def _aligned_splitter(lines: list[str]) -> Splitter | None:
    """In a table such as that of docker stats, two or more spaces part the cells."""

    def split(line: str) -> list[str]:
        return re.split(r"\s{2,}|\t", SCREEN_CODES.sub("", line).strip())

    header, (width, agreeing) = split(lines[0]), _usual_width([split(line) for line in lines])
    is_table = (
        len(header) == width > 1
        and agreeing > 0.9 * len(lines)
        and not any(map(_is_number, header))
    )
    has_spaced_cells = len(lines[0].split()) != len(lines[-1].split()) and not TIMED.search(
        lines[-1]
    )
    is_spaced_header = len(lines[0].split()) > width
    return split if is_table and (has_spaced_cells or is_spaced_header) else None


def _trailing_text_splitter(lines: list[str]) -> Splitter | None:
    """A last column such as a command line takes all the words that are left."""
    rows = [line.removeprefix("#").split() for line in lines]
    header = next((row for row in rows if len(row) > 2 and TRAILING_TEXT.fullmatch(row[-1])), [])
    if not header or max(map(len, rows[rows.index(header) :])) == len(header):
        return None
    return lambda line: line.removeprefix("#").split(None, len(header) - 1)


def _timed_splitter(lines: list[str]) -> Splitter | None:
    """A time is one cell although it holds spaces, and so is the message after it."""
    lines = _thinned(lines)
    timed = [line for line in lines if TIMED.search(line)]
    if not timed:
        return None
    above = lines[: lines.index(timed[0])]
    is_apart = (
        any(re.search(r"(?i)\bdate\s+time\b", line) for line in above)
        or _agreement(_split_all(lines, APART)) > _agreement(_split_all(lines, WHOLE))
        or not re.search(r"(?i)[a-z]", "".join(lines))
    )
    cell = APART if is_apart else WHOLE
    rows = _split_all(timed, cell)
    width, agreeing = _usual_width(rows)
    # A rare line that is cut off says nothing about the others.
    is_cut_off = agreeing > 0.9 * len(rows) and max(map(len, rows)) <= width + 3 and '"' in timed[0]
    widths = {width} if is_cut_off else {len(row) for row in rows}
    # A message of any length ends each line of a log of events, and is one cell.
    has_messages = sum(_is_number(row[-1]) for row in rows) < len(rows) / 2
    header = _split(above[-1], cell) if above else []
    most = None
    if has_messages and (len(widths) > 1 or 1 < len(header) < min(widths)):
        most = len(header) if 1 < len(header) <= min(widths) else min(*widths, MOST_WORDS)
    elif rows == [line.split() for line in timed]:
        return None
    return lambda line: _split(line, cell, most)


def _thinned(lines: list[str]) -> list[str]:
    """Return the first lines, which hold the header, and a larger sample of the other lines."""
    return lines[:TOP_LINES] + lines[TOP_LINES::5]


def _split(line: str, cell: re.Pattern[str], most: int | None = None) -> list[str]:
    cells = ["".join(found) for found in cell.findall(line)]
    return [*cells[: most - 1], " ".join(cells[most - 1 :])] if most else cells


def _split_all(lines: list[str], cell: re.Pattern[str]) -> list[list[str]]:
    return [_split(line, cell) for line in lines]


def _usual_width(rows: list[list[str]]) -> tuple[int, int]:
    """Return the most common number of cells in a row, and how many rows have it."""
    return Counter(map(len, rows)).most_common(1)[0] if rows else (0, 0)


def _agreement(rows: list[list[str]]) -> int:
    return _usual_width(rows)[1]


def _is_number(text: str) -> bool:
    return len(text) < 40 and NUMBER.fullmatch(text) is not None
