"""`read_log`: from a file, several files or a DataFrame to a `Log`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

import pandas as pd

from anomaly_core.common import InputError, LimitError
from anomaly_core.reading import limits
from anomaly_core.reading.formats.archives import File, Unpacker
from anomaly_core.reading.formats.detection import check_options_apply
from anomaly_core.reading.formats.source import Source, read_bytes
from anomaly_core.reading.joining import Part, join_on_time
from anomaly_core.reading.log import Log
from anomaly_core.reading.messages import WARNING, quote
from anomaly_core.reading.one_table import read_one_table
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.pipeline import ReadDecisions
from anomaly_core.reading.values.running_totals import to_increases

Sources: TypeAlias = Source | Sequence[Source] | Mapping[str, Source]

_DOCUMENTS = ("readme", "license", "licence", "notice", "manifest")  # archive members to skip


def read_log(source: Sources, options: ReadOptions | None = None) -> Log:
    """Read a log of measurements or of events, and work out its format and its layout.

    The formats are delimited or aligned text, key=value text, xlsx, JSON, JSON Lines, Parquet and
    Prometheus range queries, also inside zip, tar or gzip. A running total is replaced by its
    increase per step. docs/reading-files.md has the rules.

    Parameters
    ----------
    source : path, bytes, pandas.DataFrame, or a list or dict of those
        The log. A DataFrame may be wide or long, with the time as a column or as its index.
        Several files, or an archive of several, are joined on time, and each component's name
        starts with its file's name, or with its key in a dict.
    options : ReadOptions, optional
        Overrides what the reader would detect.

    Returns
    -------
    Log
        The values, their times, and notices about all that was left out or changed.

    Raises
    ------
    InputError
        If the file cannot be read, or can be read in more than one way. Its `option` names the
        reading option that would settle the matter.
    LimitError
        If the file, or the data once unpacked, is too large.

    Examples
    --------
    >>> read_log(b"edge;core\\n24,5;1014\\nnull;988").values.to_dict("list")
    {'edge': [24.5, nan], 'core': [1014.0, 988.0]}
    """
    return read_files(unpack(source), options or ReadOptions(), [])


def as_log(log: Log | pd.DataFrame) -> Log:
    """Return a `Log` as it is, and read a DataFrame as `read_log` does. Refuse anything else."""
    if isinstance(log, Log):
        return log
    if isinstance(log, pd.DataFrame):
        return read_log(log)
    raise InputError(
        f"The log must be a pandas DataFrame or the result of read_log, not {type(log).__name__}. "
        "To use a file, pass read_log(path)."
    )


def unpack(source: Sources) -> list[tuple[str, Source]]:
    """Return the name and the content of every table in the sources, with archives unpacked."""
    if isinstance(source, Mapping):
        named = [(str(name), part) for name, part in source.items()]
    else:
        parts = source if isinstance(source, list | tuple) else [source]
        named = [
            (os.fspath(part) if isinstance(part, str | os.PathLike) else f"file {place}", part)
            for place, part in enumerate(parts, 1)
        ]
    if not named:
        raise InputError("There is no file to read.")
    unpacker, tables = Unpacker(), list[tuple[str, Source]]()
    for name, part in named:
        try:
            if isinstance(part, pd.DataFrame):
                tables.append((name, part))
            else:
                files = unpacker.files_in(File(name, read_bytes(part)))
                tables += [file for file in files if not _is_document(file.name)] or files
        except InputError as error:
            raise (_with_file_name(name, error) if len(named) > 1 else error) from None
    return tables


def read_files(
    tables: list[tuple[str, Source]], options: ReadOptions, decisions: list[ReadDecisions]
) -> Log:
    """Read unpacked tables as one log. `decisions` gets an entry as each table is begun."""
    if not isinstance(options, ReadOptions):
        raise InputError(f"options must be a ReadOptions, not {type(options).__name__}.")
    if len(tables) == 1:
        check_options_apply(tables[0][1], options)
        decisions.append(found := ReadDecisions())
        log, ticks = read_one_table(tables[0][1], options, found), found.ticks
    else:
        log, ticks = join_on_time(_read_each(tables, options, decisions))
    notices = list(log.notices)
    if options.count_every and not options.totals:  # a count per step is a rate already
        values, totals = log.values, tuple[str, ...]()
    else:
        values, totals = to_increases(log.values, ticks, options, notices)
    notices.sort(key=lambda notice: not notice.startswith(WARNING))
    return replace(log, values=values, totals=totals, notices=tuple(notices))


def _read_each(
    tables: list[tuple[str, Source]], options: ReadOptions, decisions: list[ReadDecisions]
) -> list[Part]:
    parts, cells = [], 0
    for name, content in tables:
        decisions.append(found := ReadDecisions())
        try:
            log = read_one_table(content, options, found)
        except InputError as error:
            raise _with_file_name(name, error) from None
        parts.append(Part(name, log, found.ticks, bool(found.time_columns)))
        limits.check_cells(cells := cells + log.values.size)
        if len(parts) > 1:  # the preview shows only the first file, so free the others' cells
            found.grid, found.table = None, None
    return parts


def _is_document(name: str) -> bool:
    return name.rpartition("/")[2].lower().partition(".")[0] in _DOCUMENTS


def _with_file_name(name: str, error: InputError) -> InputError:
    kind = LimitError if isinstance(error, LimitError) else InputError
    return kind(f"In {quote(name)}: {error}", error.option)
