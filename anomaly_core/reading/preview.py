"""A file's first lines, marked with what the reader made of them, even if it refused the file."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from anomaly_core.common import InputError
from anomaly_core.reading.formats.delimited import unify_line_ends
from anomaly_core.reading.formats.source import Source
from anomaly_core.reading.log import Log
from anomaly_core.reading.log_reader import Sources, read_files, unpack
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.pipeline import ReadDecisions

ROWS_OF_DATA, MOST_OTHER_ROWS, MOST_COLUMNS, LONGEST_CELL = 6, 14, 40, 120
RAW_BYTES = 20_000


@dataclass(frozen=True, eq=False)
class Preview:
    r"""A log or the refusal of it, and how the reader got there, as `preview_log` returns it.

    Attributes
    ----------
    log : Log or None
        The log, if the file could be read.
    error : InputError or None
        The refusal, if it could not.
    cells : pandas.DataFrame
        The top of the file, and later lines that were left out, indexed by line number.
    lines : tuple of str
        For each of those lines, "header", "data" or "left out".
    columns : tuple of str
        The name of every column.
    roles : tuple of str
        For each column, "time", "name", "value" or "left out". A mark in `lines` or `roles` is
        empty if the reader stopped before it.
    step : str or None
        For an event log, the step to count in: the chosen one, or else a suggestion.

    Examples
    --------
    >>> preview_log(b"a,b\n1,2,3\n4,5,6,7").error.option
    'separator'
    """

    log: Log | None
    error: InputError | None
    cells: pd.DataFrame
    lines: tuple[str, ...]
    columns: tuple[str, ...]
    roles: tuple[str, ...]
    step: str | None


def preview_log(source: Sources, options: ReadOptions | None = None) -> Preview:
    r"""Read a log as `read_log` does, and also show what was made of its first lines.

    Parameters
    ----------
    source : path, bytes, pandas.DataFrame, or a list or dict of those
        As in `read_log`.
    options : ReadOptions, optional
        As in `read_log`.

    Returns
    -------
    Preview
        The log or the refusal, and the marked lines and columns.

    Raises
    ------
    Nothing
        A refusal is returned as `Preview.error`.

    Examples
    --------
    >>> seen = preview_log(b"Traffic\ntime,edge,note\n2026-03-12,24,ok\n2026-03-13,20,ok")
    >>> seen.lines, seen.roles
    (('left out', 'header', 'data', 'data'), ('time', 'value', 'left out'))
    """
    tables, decisions = list[tuple[str, Source]](), list[ReadDecisions]()
    log = error = None
    try:
        tables = unpack(source)
        log = read_files(tables, options or ReadOptions(), decisions)
    except InputError as refusal:
        # Without its traceback, which would keep the whole table in memory.
        error = type(refusal)(str(refusal), refusal.option)
    # Of several files, the one that was refused is shown, or else the first.
    shown_file = len(decisions) - 1 if error and decisions and decisions[-1].grid else 0
    found = decisions[shown_file] if decisions else ReadDecisions()
    grid, table = found.grid, found.table
    if grid is None:
        cells = _raw_lines(tables[shown_file][1] if tables else b"")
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


def _raw_lines(data: Source) -> pd.DataFrame:
    """The first lines of a text that could not be split into cells."""
    text = data[:RAW_BYTES].decode(errors="replace") if isinstance(data, bytes) else ""
    is_text = "\0" not in text and text.count("\ufffd") < len(text) / 10
    lines = unify_line_ends(text).splitlines()[:ROWS_OF_DATA] if is_text else []
    return pd.DataFrame([line[:LONGEST_CELL] for line in lines], range(1, len(lines) + 1))
