"""A file's first lines, marked with what the reader made of them, even if it refused the file."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from anomaly_core.common import InputError
from anomaly_core.reading.formats.delimited import unify_line_ends
from anomaly_core.reading.formats.source import Source, read_bytes
from anomaly_core.reading.formats.xlsx import is_workbook
from anomaly_core.reading.log import Log, read_with_decisions
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.pipeline import ReadDecisions

ROWS_OF_DATA, MOST_OTHER_ROWS, MOST_COLUMNS, LONGEST_CELL = 6, 14, 40, 120
RAW_BYTES = 20_000


@dataclass(frozen=True, eq=False)
class Preview:
    """A log or the refusal of it, and how the reader got there.

    `cells` is indexed by line number: the top of the file, and later lines that were left out.
    `lines` marks each of those as "header", "data" or "left out". `columns` has the name of every
    column, and `roles` marks each as "time", "name", "value" or "left out". A mark is empty where
    the reader stopped before it. `step` is set for an event log: as chosen, or else a sensible one.
    """

    log: Log | None
    error: InputError | None
    cells: pd.DataFrame
    lines: tuple[str, ...]
    columns: tuple[str, ...]
    roles: tuple[str, ...]
    step: str | None


def preview_log(source: Source, options: ReadOptions | None = None) -> Preview:
    """Read a log as `read_log` does, but return any refusal, with the file's marked first lines.

    >>> seen = preview_log(b"Traffic\\ntime,edge,note\\n2026-03-12,24,ok\\n2026-03-13,20,ok")
    >>> seen.lines, seen.roles
    (('left out', 'header', 'data', 'data'), ('time', 'value', 'left out'))
    """
    data, found = b"", ReadDecisions()
    log = error = None
    try:
        data = read_bytes(source)
        log = read_with_decisions(data, options or ReadOptions(), found)
    except InputError as refusal:
        # Without its traceback, which would keep the whole table in memory.
        error = type(refusal)(str(refusal), refusal.option)
    grid, table = found.grid, found.table
    if grid is None:
        cells = _raw_lines(data)
        return Preview(log, error, cells, ("",) * len(cells), (), (), None)

    marks = np.full(len(grid.lines), "left out" if table else "", object)
    if table:
        marks[np.searchsorted(grid.lines, table.body.lines)] = "data"
        marks[np.searchsorted(grid.lines, table.head.lines)] = "header"
    shown = np.union1d(
        np.flatnonzero(marks == "left out")[:MOST_OTHER_ROWS],
        np.flatnonzero(marks != "left out")[: ROWS_OF_DATA + np.sum(marks == "header")],
    )
    top = grid.keep(shown)
    texts = [top.texts(row)[: min(top.extents.max(), MOST_COLUMNS)] for row in range(len(shown))]
    cells = pd.DataFrame([[text[:LONGEST_CELL] for text in row] for row in texts], top.lines)

    width = range(max(table.body.extents.max(), table.head.extents.max(initial=0)) if table else 0)
    roles = dict.fromkeys(width, "left out" if log or found.value_columns else "")
    roles |= dict.fromkeys(found.value_columns, "value") | dict.fromkeys(found.name_columns, "name")
    roles |= dict.fromkeys(found.time_columns, "time")
    names = tuple(map(table.name, width)) if table else ()
    marked = tuple(roles[column] for column in width)
    return Preview(log, error, cells, tuple(marks[shown]), names, marked, found.step)


def _raw_lines(data: bytes) -> pd.DataFrame:
    """The first lines of a text that could not be split into cells."""
    text = data[:RAW_BYTES].decode(errors="replace")
    is_text = not is_workbook(data) and "\0" not in text and text.count("\ufffd") < len(text) / 10
    lines = unify_line_ends(text).splitlines()[:ROWS_OF_DATA] if is_text else []
    return pd.DataFrame([line[:LONGEST_CELL] for line in lines], range(1, len(lines) + 1))
