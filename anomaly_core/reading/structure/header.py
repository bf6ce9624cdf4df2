"""Find a log's names among the titles, marks, groups, units and types above its data."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from anomaly_core.common import InputError
from anomaly_core.reading.formats.grid import Grid
from anomaly_core.reading.structure import keywords
from anomaly_core.reading.values.cell_kinds import CellKind, fold, keyword, unescape_formula

TOP_ROWS = 200
MARK = re.compile(r"(?:#+|//|[%;!] )\s*")


def unmark(grid: Grid) -> Grid:
    """Remove a mark such as #fields that stands in a cell of its own before the column names."""
    if not grid.separator:
        return grid
    top = grid.keep(slice(TOP_ROWS))
    firsts = top.words.take(top.codes[:, 0]).to_pylist()
    marked = np.array([bool(MARK.match(f"{text} ")) for text in firsts])
    if not marked.any() or marked.all():
        return grid
    width = np.median(top.widths[~marked])
    marks = [
        top.codes[row, 0]
        for row in np.flatnonzero(marked[: np.flatnonzero(~marked)[-1]])
        if re.fullmatch(keywords.FIELDS, keyword(firsts[row]))
        or (top.extents[row] == width + 1 and not _names_time([firsts[row]]))
    ]
    rows = np.flatnonzero(np.isin(grid.codes[:, 0], marks) & (grid.extents > 1))
    codes, widths = grid.codes.copy(), grid.widths.copy()
    codes[rows, :-1], codes[rows, -1] = codes[rows, 1:], 0
    widths[rows] -= 1
    return replace(grid, codes=codes, widths=widths)


def chosen_rows(grid: Grid, lines: list[int]) -> list[int]:
    """Return the rows of the header lines that the user named."""
    if absent := [line for line in lines if line not in grid.lines]:
        raise InputError(
            f"There is nothing on line {absent[0]}. Choose the line that has the names.",
            "header_line",
        )
    return list(np.searchsorted(grid.lines, lines).tolist())


def find_header_rows(top: Grid, column_kinds: np.ndarray) -> list[int]:
    """Return the rows of the header: the best row, with any group names above or parts below it."""
    kinds = top.cell_kinds()
    # Under many titles, a short table's columns look like text, but its last rows do not.
    before = kinds[-2:][0]
    last = np.where(
        (before == kinds[-1]) | (before <= CellKind.TEXT).all(), kinds[-1], CellKind.TEXT
    )
    expected = np.where(column_kinds > CellKind.TEXT, column_kinds, last)
    columns = np.flatnonzero(expected[: top.widths[len(kinds) // 2 :].max()] > CellKind.TEXT)
    if not len(columns):
        return [0]
    candidates, first_data = _candidates(top, columns, expected[columns])
    if not candidates:
        # A blank corner over a full column is how data frames head their index.
        has_corner = len(kinds) > 1 and not top.codes[0, 0] and top.codes[1:, 0].all()
        return [0] if has_corner else []
    width = top.widths[min(first_data, len(kinds) - 1) :].max()

    def merit(row: int) -> tuple[Any, ...]:
        texts = top.texts(row)
        # The first column is often left unnamed, so it does not count.
        names = {texts[column] for column in columns[1:]} - {""}
        describing = _describing_share(texts)
        is_named = len(names) > 0 or len(columns) == 1
        fits = top.extents[row] <= width <= top.widths[row] + 1
        is_names = fits and describing < 0.6 and not _is_caption(texts)
        words = (kinds[row, columns] == CellKind.TEXT).sum()
        is_full = len(names) > 0.8 * (len(columns) - 1)
        is_sure = is_names and is_full and _names_time(texts)
        filled = np.count_nonzero(top.codes[row, :width])
        return is_named, is_sure, is_names and is_full, len(names), words, -describing, filled, row

    rows = [max(candidates, key=merit)]
    values = [i for i in columns.tolist() if expected[i] != CellKind.TIME]
    for below in range(rows[0] + 1, first_data):
        is_words = not (kinds[below] > CellKind.TEXT).any() and top.extents[below] <= width
        if is_words and _tells_more(top, rows, [*rows, below], values):
            rows.append(below)
    while rows[0] and _is_groups(top, rows, values):
        rows.insert(0, rows[0] - 1)
    return rows


def join_names(grid: Grid, rows: list[int]) -> list[str]:
    """Return each column's name, preceded by the names of the groups that it stands under."""
    names = _own_names(grid, rows[-1])
    for row in rows[-2::-1]:
        group = ""
        for column, text in enumerate(_own_names(grid, row)[: grid.extents[rows].max()]):
            group = "" if _names_time([group]) and not text else text or group
            name = names[column]
            if not name:
                names[column] = text
            elif not _is_plain(name) and not _says(name, group):
                names[column] = f"{group} {name}".strip()
    return names


def is_units(texts: list[str]) -> bool:
    """Return whether every filled cell of a row is a unit."""
    return all(re.fullmatch(keywords.UNITS, text) for text in texts if text)


def _candidates(top: Grid, columns: np.ndarray, expected: np.ndarray) -> tuple[list[int], int]:
    """Return the rows that could be the header, and the first row of data."""
    has_figure = top.cell_kinds().max(axis=1) > CellKind.TEXT
    kinds = top.cell_kinds()[:, columns]
    is_odd = ((kinds > CellKind.NULL) & (kinds != expected)).any(axis=1) | ~has_figure
    is_data = ~is_odd & ((kinds > CellKind.EMPTY).mean(axis=1) > 0.5)
    is_timed = ((kinds == CellKind.TIME) & (expected == CellKind.TIME)).any(axis=1)
    end = int(is_data.argmax()) if is_data.any() else len(kinds)
    rows = np.flatnonzero((is_odd & ~is_timed)[:end]).tolist()
    # Some tools stamp the header with a time, like any other line.
    is_timed &= top.cell_kinds()[:, 0] == CellKind.TIME
    first = int(is_timed.argmax())
    values = columns[(expected != CellKind.TIME) & (columns < top.extents[first])]
    words = top.codes[first, values]
    is_named = (top.kinds[words] == CellKind.TEXT).all() and len(set(words)) == len(words) > 1
    has_rival = any(top.extents[row] == top.extents[first] and not has_figure[row] for row in rows)
    if is_timed[first] and is_named and not has_rival:
        return [first], first + 1
    return rows, end


def _own_names(grid: Grid, row: int) -> list[str]:
    names = [unescape_formula(text) for text in grid.texts(row)]
    if grid.separator and (mark := MARK.match(names[0])):
        rest = re.sub(rf"(?i)^(?:{keywords.FIELDS}): *", "", names[0][mark.end() :])
        # In "#1" and "#errors", the sign is part of the name.
        names[0] = rest if rest and (" " in mark[0] or _is_plain(rest)) else names[0]
    below = grid.kinds[grid.codes[row : row + 2, 0]]
    if len(below) > 1 and (below == CellKind.TIME).all():
        names[0] = "time"
    return names


def _names_time(texts: list[str]) -> bool:
    return any(
        len(text) < 40 and re.fullmatch(keywords.TIME, keyword(text)) for text in texts[:TOP_ROWS]
    )


def _is_plain(name: str) -> bool:
    """Return whether a header is a keyword such as "time", which a group's name would obscure."""
    return re.fullmatch(f"{keywords.TIME}|{keywords.SERIES}", keyword(name)) is not None


def _says(name: str, group: str) -> bool:
    return f" {' '.join(_words(group))} " in f" {' '.join(_words(name))} "


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(text))


def _is_caption(texts: list[str]) -> bool:
    return any(text.endswith((":", "=")) for text in texts[:1])


def _describing_share(texts: list[str]) -> float:
    """Return the share of a row's words that are units, types or names of statistics."""
    words = [text for text in texts[:TOP_ROWS] if text]
    pattern = f"{keywords.UNITS}|(?i:{keywords.TYPES})"
    return sum(re.fullmatch(pattern, word[:80]) is not None for word in words) / max(len(words), 1)


def _tells_more(top: Grid, rows: list[int], more: list[int], columns: list[int]) -> bool:
    """Return whether adding rows to the header makes more of the column names distinct."""
    if len(set(top.codes[rows[-1], columns].tolist()) - {0}) == len(columns):
        return False
    before, after = (join_names(top, chosen) for chosen in (rows, more))
    named = [i for i in columns if before[i] or after[i]]
    is_grouped = sum(not before[i] for i in named) > 1 or len({before[i] for i in named}) < len(
        named
    )
    return is_grouped and len({after[i] for i in named} - {""}) > len(
        {before[i] for i in named} - {""}
    )


def _is_groups(top: Grid, rows: list[int], columns: list[int]) -> bool:
    """Return whether the row above the header names groups of columns, and is not a title."""
    row = rows[0] - 1
    texts = top.texts(row)
    if top.extents[row] > top.extents[rows].max() or _is_caption(texts) or MARK.match(texts[0]):
        return False
    if top.separator == " " and top.widths[row] != top.widths[rows[0]]:
        return False
    if _tells_more(top, rows, [row, *rows], columns):
        return True
    groups = {texts[i] for i in columns} - {""}
    return (
        top.lines[row] + 1 == top.lines[rows[0]]
        and top.widths[row] >= top.extents[rows].max()
        and top.extents[row] > 2
        and 1 < len(groups) < len(columns)
        and not (top.cell_kinds()[row] > CellKind.TEXT).any()
        and _describing_share(texts) < 0.6
        and join_names(top, [row, *rows]) != join_names(top, rows)
    )
