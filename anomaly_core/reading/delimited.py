"""CSV and its kin: find the separator and split the text into cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from anomaly_core.common import InputError
from anomaly_core.reading import limits
from anomaly_core.reading.cells import ANY_DIGITS
from anomaly_core.reading.grid import NO_SEPARATOR, Grid, Row
from anomaly_core.reading.options import SEPARATORS, ReadOptions
from anomaly_core.reading.source import decode

SAMPLE_LINES = 200
SAMPLE_SIZE = 2_000_000
SEPARATOR_LINE = re.compile(r'"?sep=([^\w"\n])"?[,;\t ]*(?=\n)', re.IGNORECASE)
MARKUP = re.compile(r'\s*(?:\{\s*"|\[\s*[\[{]|<\?xml|<!doctype|<html)', re.IGNORECASE)
# A code fence, or the rule under the header of a Markdown table.
DECORATION = re.compile(r"^(?:```\w*|\|(?: ?:?-{3,}:? ?\|)+)$", re.MULTILINE)


def read_delimited(data: bytes, options: ReadOptions) -> tuple[Grid, str, list[str]]:
    """The cells of a text file, a few words on its format, and notices."""
    text, encoding, notices = decode(data, options.encoding)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if MARKUP.match(text):
        raise InputError("The file is JSON, XML or HTML, not a table. Export it as CSV or xlsx.")
    if "```" in text or "---" in text:
        text = DECORATION.sub("", text)
    separator = options.separator_character
    if declared := SEPARATOR_LINE.match(text):
        separator, text = separator or declared[1], text[declared.end() :]
    separator = separator or _detect_separator(text)
    limits.check_cells(text.count(separator) + text.count("\n"))

    names = {character: name for name, character in SEPARATORS.items()}
    form = f"{names.get(separator, separator)}-separated"
    description = f"{encoding.upper()}, {'one column' if separator == NO_SEPARATOR else form}"
    if '"' in text:
        return Grid.from_rows(_split_quoted(text, separator), separator), description, notices
    return _split_plain(text, separator), description, notices


def _split_plain(text: str, separator: str) -> Grid:
    """Split text with no quotation marks, several times faster than the csv module can."""
    lines = pc.split_pattern(pa.array([text], pa.large_string()), "\n").flatten()
    numbers = np.flatnonzero(pc.binary_length(lines))
    lines = lines.take(numbers)
    if separator == " ":
        rows = pc.ascii_split_whitespace(pc.ascii_trim_whitespace(lines))
    else:
        rows = pc.split_pattern(lines, separator)
    return Grid.from_cells(rows.flatten(), rows.value_lengths().to_numpy(), numbers + 1, separator)


def _split_quoted(text: str, separator: str) -> Iterator[Row]:
    # The added blank line comes back as an empty row, unless an open quote has swallowed it.
    lines = chain(io.StringIO(text), ["\n"])
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = next_line = 1
    row: list[str] = []
    try:
        for row in reader:
            line, next_line = next_line, reader.line_num + 1
            if row:
                yield line, row
    except csv.Error:
        raise InputError(
            f"Line {next_line} starts a cell too long to be real. Close its quotation mark, or "
            "check that the file is a table."
        ) from None
    if row:
        raise InputError(f"Line {line} opens a quotation mark that is never closed. Close it.")


def _detect_separator(text: str) -> str:
    """The separator that splits the most lines into the same number of cells."""
    lines = list(islice(filter(str.strip, text[:SAMPLE_SIZE].split("\n")), SAMPLE_LINES))
    # Under a header with no comma, 1,5 is one number and not two.
    if len(lines) > 1 and "," not in lines[0] and all(map(_is_number, lines[1:])):
        return NO_SEPARATOR
    # A tie goes to the earlier one, since commas also turn up in numbers.
    best = max("\t;|,", key=lambda separator: _agreeing_lines(lines, separator))
    if _agreeing_lines(lines, best) and _agreeing_lines(lines[-len(lines) // 2 :], best):
        return best
    if _agreeing_lines(lines, " ") == len(lines) > 0 and _is_number(lines[-1].split()[-1]):
        return " "
    return best if _agreeing_lines(lines, best) else NO_SEPARATOR


def _agreeing_lines(lines: list[str], separator: str) -> int:
    unquoted = (re.sub(r'"[^"]*"', "_", line).strip(" ") for line in lines)
    splits = (line.split(None if separator == " " else separator) for line in unquoted)
    return max(Counter(len(row) for row in splits if len(row) > 1).values(), default=0)


def _is_number(text: str) -> bool:
    # Spaces could as well part two numbers as group the thousands of one.
    return re.fullmatch(rf"[+-]?{ANY_DIGITS}", text.strip().replace(" ", "_")) is not None
