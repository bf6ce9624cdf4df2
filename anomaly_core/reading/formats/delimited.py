"""CSV and its kin: find the separator and split the text into cells."""

import csv
import html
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
from anomaly_core.reading.formats import key_values, space_separated
from anomaly_core.reading.formats.grid import NO_SEPARATOR, Grid, Row
from anomaly_core.reading.options import SEPARATORS, ReadOptions
from anomaly_core.reading.values.cell_kinds import ANY_DIGITS

SAMPLE_LINES = 200
SAMPLE_SIZE = 2_000_000
SEPARATOR_LINE = re.compile(r'"?sep=([^\w"\n])"?[,;\t ]*(?=\n)', re.IGNORECASE)
MARKUP = re.compile(r"\s*(?:<\?xml|<!doctype|<html)", re.IGNORECASE)
ENTITY = re.compile(
    r"&(?:amp|lt|gt|quot|apos|nbsp|[a-zA-Z](?:uml|acute|grave)|#x?[0-9a-fA-F]{2,5});"
)
# A code fence, or the rule under the header of a Markdown table.
DECORATION = re.compile(r"^(?:```\w*|\|(?: ?:?-{3,}:? ?\|)+)$", re.MULTILINE)


def read_delimited(text: str, options: ReadOptions) -> tuple[Grid, str, list[str]]:
    """Return the cells of a text, a few words on its format, and notices."""
    text = unify_line_ends(text)
    if MARKUP.match(text):
        raise InputError("The file is XML or HTML, not a table. Export it as CSV or xlsx.")
    if "```" in text or "---" in text:
        text = DECORATION.sub("", text)
    if options.skip_lines:
        text = _blank_out(text, options.skipped_lines)
    separator = options.separator_character
    if declared := SEPARATOR_LINE.match(text):
        separator, text = separator or declared[1], text[declared.end() :]
    if not separator and "=" in text and key_values.is_key_value(_sample(text), options):
        grid, notices = key_values.read_key_values(text)
        return grid, "key=value pairs", notices
    separator = separator or _detect_separator([ENTITY.sub("_", line) for line in _sample(text)])
    limits.check_cells((0 if separator == " " else text.count(separator)) + text.count("\n"))

    names = {character: name for name, character in SEPARATORS.items()}
    form = f"{names.get(separator, separator)}-separated"
    rows = None
    if separator == ";" and "&" in text:
        text = ENTITY.sub(_unescape, text)  # The semicolon that ends &amp; parts no cells.
    if separator == " ":
        if len(text) > limits.MAX_CELLS:
            limits.check_cells(pc.count_substring_regex(pa.scalar(text), r"\S+").as_py())
        text = space_separated.spread_groups(text, _sample(text))
        rows = space_separated.split_rows(text, _sample(text))
    if rows is None and '"' in text:
        rows = _split_quoted(text, separator)
    grid = _split_plain(text, separator) if rows is None else Grid.from_rows(rows, separator)
    return grid, "one column" if separator == NO_SEPARATOR else form, []


def unify_line_ends(text: str) -> str:
    """Turn every kind of line ending into a line feed."""
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _blank_out(text: str, skipped: list[range]) -> str:
    """Empty some lines, so that detection ignores them and the other lines keep their numbers."""
    limits.check_cells(text.count("\n"))
    lines = text.split("\n")
    for span in skipped:
        places = slice(max(span.start - 1, 0), span.stop - 1)
        lines[places] = [""] * len(lines[places])
    if not any(lines):
        raise InputError("Every line is skipped. Skip fewer.", "skip_lines")
    return "\n".join(lines)


def _unescape(entity: re.Match[str]) -> str:
    letter = html.unescape(entity[0])
    return {'"': "”", ";": ","}.get(letter, letter if letter.isprintable() else " ")


def _sample(text: str) -> list[str]:
    lines = text.lstrip("\n")[:SAMPLE_SIZE].split("\n")
    return list(islice(filter(str.strip, lines), SAMPLE_LINES))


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


def _detect_separator(lines: list[str]) -> str:
    """Return the separator that splits the most lines into the same number of cells."""
    # Under a header with no comma, 1,5 is one number and not two.
    if len(lines) > 1 and "," not in lines[0] and all(map(_is_number, lines[1:])):
        return NO_SEPARATOR
    bare = [re.sub(r'"[^"]*"', "_", line) for line in lines]
    # A tie goes to the earlier one, since commas also turn up in numbers.
    best = max("\t;|,", key=lambda separator: _agreeing_lines(bare, separator))
    agreeing, in_data = (_agreeing_lines(part, best) for part in (bare, bare[-len(bare) // 2 :]))
    # Nothing beats a separator that all lines agree on, unless it stands in a log's messages.
    is_sure = agreeing == len(lines) and not space_separated.MESSAGE.match("".join(lines[:1]))
    if not is_sure and space_separated.is_spaced(lines, agreeing if in_data else 0):
        return " "
    return best if agreeing else NO_SEPARATOR


def _agreeing_lines(lines: list[str], separator: str) -> int:
    counts = (line.count(separator) for line in lines)
    return max(Counter(filter(None, counts)).values(), default=0)


def _is_number(text: str) -> bool:
    # Spaces could as well part two numbers as group the thousands of one.
    return re.fullmatch(rf"[+-]?{ANY_DIGITS}", text.strip().replace(" ", "_")) is not None
