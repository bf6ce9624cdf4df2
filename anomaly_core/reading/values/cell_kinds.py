"""What the text of a single cell looks like: a number, a time, a null word or a name."""

import re
import unicodedata
from enum import IntEnum

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from anomaly_core.reading.values.durations import COMPOUND


class CellKind(IntEnum):
    """What a cell's text looks like: a number, a time, a missing value, and so on."""

    EMPTY = 0
    NULL = 1
    TEXT = 2
    NUMBER = 3
    QUANTITY = 4  # a number with a unit, a prefix, a currency or a bound
    TRUTH = 5
    TIME = 6


def _digits(decimal: str, thousands: str) -> str:
    # Groups of two are the Indian style, 12,34,567.
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}' ]\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+,\d{{3}}"
    return rf"(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?"


DIGITS = {".": _digits(".", ","), ",": _digits(",", ".")}
ANY_DIGITS = "(?:{})".format("|".join(DIGITS.values()))
CURRENCY = r"\p{Sc}"
UNIT = r"[\pL\p{Sc}%°/][\pL\p{Sc}%°/²³. ]*"
CLOCK = r"\d{1,3}:\d\d"
MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
MONTH_NAME = (
    r"(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
)
BOUND = r"(?:[<>]=?|[≤≥]) ?"
INFINITE = r"[+-]?(?:inf|infinity|∞)"
# What instruments and programs write for a value beyond their range.
OFF_THE_SCALE = (
    rf"{INFINITE}|#+|\*+|[<>≤≥].*|[+-]?(?:o\.?l|ovf|ovr|hi|lo|high|low|max|min|bdl|lod|nd|trace)"
    r"|.*(?:time[d ]*out|(?:over|under)[ -]?(?:flow|load|range)|out of range|saturat|exceed).*"
    r"|(?:over|under|above|below|too)\b.*"
)
TRUE, FALSE = "true|yes", "false|no"
TIME_FORMS = [
    r"\d{4}[-/.年] ?\d\d?[-/.月] ?\d\d?日?(?:[T _,].*)?",  # 2026-03-12
    r"\d\d?[-/.] ?\d\d?[-/.] ?(?:\d\d){1,2}(?:[T _,].*)?",  # 12/03/26
    r"\d{4}[-/](?:0[1-9]|1[0-2])",  # 2026-03
    r"\d{8}[T _]\d\d.*",  # 20260312T220000Z
    rf"(?:\d\d?[-/.]\d\d?\.?,? +)?{CLOCK}.*",  # 22:00, and 03/12 22:00
    rf"(?:[a-z]+,? )?\d{{1,4}}[a-z]{{0,2}}[-/. ]+{MONTH}[-/., ]+\d.*",  # Thu, 12 Mar 2026
    rf"(?:[a-z]+,? )?{MONTH}\.? +\d\d?[a-z]{{0,2}},? \d.*",  # March 12th, 2026
    rf"{MONTH}[- ](?:19|20)\d\d",  # Mar 2026
    rf"\d\d?[- ]{MONTH_NAME}|{MONTH_NAME}(?:-| +)\d\d?(?: [-–] .*)?",  # 12 Mar
]

# The first pattern that matches a whole cell decides its kind.
PATTERNS = {
    CellKind.NUMBER: rf"[+-]?{ANY_DIGITS}",
    CellKind.EMPTY: "",
    CellKind.NULL: (
        r"null|\(null\)|<null>|nil|none|undefined|missing|no data|no value|n/?a|n\.a\.|<na>|nat"
        rf"|unavailable|\\n|[+-]?nan|{INFINITE}|[-–—?.]+"
        r"|#(?:n/a|nv|div/0!|value!|ref!|num!|name\?|null!)"
    ),
    CellKind.TRUTH: f"{TRUE}|{FALSE}",
    CellKind.TEXT: r"(?:[0-9a-f]{2}:){5}[0-9a-f]{2}",  # a MAC address, not a time
    CellKind.TIME: "|".join(TIME_FORMS),
    CellKind.QUANTITY: (
        rf"(?:{BOUND})?[+-]?(?:{CURRENCY} ?[+-]?)?{ANY_DIGITS} ?(?:{UNIT})?|{COMPOUND}"
    ),
}

CELL_START = r"(?<![^;\t\r\n])"
BEFORE_FORMULA = r"""(?=[ "']*[=+\-@\t\r\uff1d\uff0b\uff0d\uff20])"""

FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
LOOKALIKES = FULL_WIDTH | str.maketrans("−’μ\u00a0\u2009\u202f\u3000", "-'µ    ")


def matches(words: pa.Array, pattern: str) -> np.ndarray:
    """Return which words match the whole pattern, ignoring case."""
    found = pc.match_substring_regex(words, f"^(?:{pattern})$", ignore_case=True)
    return found.to_numpy(zero_copy_only=False)


def plain(words: pa.Array) -> pa.Array:
    """Replace typographic digits, spaces and signs by their ASCII forms."""
    fancy = pc.invert(pc.string_is_ascii(words))
    mended = [word.translate(LOOKALIKES) for word in words.filter(fancy).to_pylist()]
    return pc.replace_with_mask(words, fancy, pa.array(mended, words.type))


def classify(words: pa.Array) -> np.ndarray:
    """Return the `CellKind` of each word."""
    kinds = np.full(len(words), CellKind.TEXT, np.int8)
    open_words = np.arange(len(words))
    for kind, pattern in PATTERNS.items():
        if len(open_words):
            found = matches(words.take(open_words), pattern)
            kinds[open_words[found]] = kind
            open_words = open_words[~found]
    return kinds


def escape_formula(text: str) -> str:
    """The text with an apostrophe wherever a spreadsheet could see the start of a formula.

    One that splits a comma-separated file on semicolons or tabs honours no quotation mark but at
    the start of a line, so for it a cell also starts after each of those, and after a line break.

    >>> escape_formula("a;=1+1;")
    "a;'=1+1;"
    """
    return re.sub(CELL_START + BEFORE_FORMULA, "'", text)


def unescape_formula(text: str) -> str:
    """Undo `escape_formula`."""
    return re.sub(f"{CELL_START}'{BEFORE_FORMULA}", "", text)


def fold(name: str) -> str:
    """Normalise a name for comparison: its case, its character width and its accents' encoding."""
    return unicodedata.normalize("NFKC", name).casefold().strip()


def keyword(header: str) -> str:
    """Reduce a header to its letters and digits, so that "Time stamp (UTC)" becomes "timestamp"."""
    if header.isascii() and header.isalnum():
        return header.lower()
    return re.sub(r"(?<=.)[(\[][^(\[]*[)\]]$|[\W_]", "", fold(header))
