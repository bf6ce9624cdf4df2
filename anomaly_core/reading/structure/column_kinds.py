"""What a whole column holds, which can differ from what each of its cells looks like."""

import re

import numpy as np

from anomaly_core.reading.formats.grid import Grid
from anomaly_core.reading.structure import keywords as vocabulary
from anomaly_core.reading.values.cell_kinds import DIGITS, OFF_THE_SCALE, CellKind, matches
from anomaly_core.reading.values.durations import STOPWATCH

SAMPLE_ROWS, SAMPLE_CELLS = 200, 50_000
BYTE = r"(?:25[0-5]|2[0-4]\d|1?\d?\d)"
LIST = r"\d{1,3}(?:,\d{3}){2,}"
IS_REMARK = re.compile(vocabulary.REMARK).fullmatch
DOTTED = r"\d+(?:\.\d+){2,}"


def commonest_kinds(kinds: np.ndarray) -> np.ndarray:
    """Return the most common kind of cell in each column, ignoring missing cells.

    A column is TEXT only if a clear majority of its cells are.
    """
    order = np.array(
        [CellKind.EMPTY, CellKind.TIME, CellKind.NUMBER, CellKind.QUANTITY, CellKind.TRUTH]
    )
    # Sums are several times faster along the side that is both longer and contiguous.
    kinds = np.asfortranarray(kinds) if len(kinds) > kinds.shape[1] else kinds
    counts = np.stack([(kinds == kind).sum(axis=0, dtype=np.int32) for kind in order.tolist()])
    counts[0] = 0
    is_text = (kinds == CellKind.TEXT.value).sum(axis=0, dtype=np.int32) > counts.sum(axis=0)
    return np.where(is_text, CellKind.TEXT, order[counts.argmax(axis=0)])


def column_kinds(body: Grid, keywords: list[str]) -> list[int]:
    """Classify each column. IP addresses and versions count as text, and durations as values."""
    kinds = commonest_kinds(body.cell_kinds())
    top = body.keep(slice(max(5, min(SAMPLE_ROWS, SAMPLE_CELLS // len(keywords)))))
    kinds[(kinds == CellKind.NUMBER) & _is_dotted_name(top)] = CellKind.TEXT
    is_identifier = re.compile(vocabulary.IDENTIFIER).fullmatch
    is_value = re.compile(f"{vocabulary.VALUE}|state").fullmatch
    for column, (kind, header) in enumerate(zip(kinds.tolist(), keywords, strict=True)):
        if (kind in (CellKind.NUMBER, CellKind.TIME) and is_identifier(header)) or (
            kind == CellKind.NUMBER and _is_list(body, column, header)
        ):
            kinds[column] = CellKind.TEXT
        elif kind == CellKind.TIME and _is_stopwatch(top, column, header):
            kinds[column] = CellKind.QUANTITY
        elif kind == CellKind.TEXT and _has_values(body, column, bool(is_value(header))):
            kinds[column] = CellKind.NUMBER
    return list(kinds.tolist())


def _is_list(body: Grid, column: int, header: str) -> bool:
    """Whether a remark holds lists such as 204,204,204, which only look like grouped thousands."""
    if not IS_REMARK(header):
        return False
    codes = body.codes[:, column]
    return bool(matches(body.plain.take(codes[codes != 0][:SAMPLE_ROWS]), LIST).any())


def _has_values(body: Grid, column: int, is_headed_so: bool) -> bool:
    """Return whether a column of mostly text, such as "timeout", still holds values."""
    codes = body.codes[:, column]
    kinds = body.kinds[codes]
    share = np.mean((kinds == CellKind.NUMBER.value) | (kinds == CellKind.QUANTITY.value))
    if is_headed_so or not share:
        return bool(share > 0.1)
    words = body.plain.take(codes[kinds == CellKind.TEXT][:SAMPLE_ROWS])
    return bool(matches(words, OFF_THE_SCALE).sum() > len(words) / 2)


def _is_dotted_name(top: Grid) -> np.ndarray:
    """Find the columns in which 192.168.100.101 or 10.100.200 cannot be a number with thousands."""
    used, places = np.unique(top.codes, return_inverse=True)
    words = top.plain.take(used)

    def cells(pattern: str) -> np.ndarray:
        return matches(words, pattern)[places.reshape(top.codes.shape)]

    dotted, filled = cells(DOTTED), (top.cell_kinds() > CellKind.NULL).sum(axis=0)
    is_dotted = dotted.sum(axis=0) > filled / 2
    if not is_dotted.any():
        return is_dotted
    with_comma = cells(f"[+-]?{DIGITS[',']}")
    with_point = cells(f"[+-]?{DIGITS['.']}") & ~with_comma & ~top.stored[top.codes]
    is_address = cells(rf"{BYTE}(?:\.{BYTE}){{3}}").sum(axis=0) == filled
    is_ungrouped = (dotted & ~with_comma).sum(axis=0) > filled / 10
    has_decimal_commas = (with_comma & cells(r".*,\d+")).any()
    points_are_decimal = with_point.any() or (top.separator == "," and not has_decimal_commas)
    return is_dotted & (is_address | is_ungrouped | points_are_decimal)


def _is_stopwatch(top: Grid, column: int, header: str) -> bool:
    """Return whether times without a date both rise and fall, and so are durations."""
    words = top.plain.take(top.codes[:, column])
    words = words.filter(matches(words, STOPWATCH)).to_pylist()
    if re.fullmatch(vocabulary.TIME, header) or len(words) <= len(top.lines) / 2 or not column:
        return False
    seconds = np.array([word.split(":") for word in words], float) @ [3600, 60, 1]
    moves = np.diff(seconds)
    return bool(min(np.sum(moves > 0), np.sum(moves < 0)) > max(1, len(moves) / 5))
