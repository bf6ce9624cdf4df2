"""Recognising a file's format from its content, and reading it into a grid of cells.

To add a format, write a module beside this one that returns a `Grid`, and call it from `_read`.
"""

import numpy as np
import pandas as pd

from anomaly_core.common import InputError
from anomaly_core.reading.formats.archives import File, Unpacker, is_archive
from anomaly_core.reading.formats.delimited import read_delimited
from anomaly_core.reading.formats.frames import read_frame
from anomaly_core.reading.formats.grid import Grid
from anomaly_core.reading.formats.json_records import is_json, read_json
from anomaly_core.reading.formats.parquet import is_parquet, read_parquet
from anomaly_core.reading.formats.source import Source, decode, read_bytes
from anomaly_core.reading.formats.xlsx import is_workbook, read_workbook
from anomaly_core.reading.messages import quoted
from anomaly_core.reading.options import ReadOptions


def read_grid(source: Source, options: ReadOptions) -> tuple[Grid, str, list[str]]:
    """Return the cells without the lines to skip, a few words on the format, and notices."""
    grid, form, notices = _read(source, options)
    if options.skip_lines:
        skipped = np.zeros(len(grid.lines), bool)
        for lines in options.skipped_lines:
            skipped[slice(*np.searchsorted(grid.lines, [lines.start, lines.stop]))] = True
        if skipped.all():
            raise InputError("Every line is skipped. Skip fewer.", "skip_lines")
        grid = grid.keep(~skipped)
        form += f", without lines {options.skip_lines}"
    return grid, form, notices


def can_expand(data: bytes) -> bool:
    """Return whether the data may take far more memory than its size: it is packed or binary."""
    return data.startswith(b"PK") or is_archive(data) or is_parquet(data)


def single_file(data: bytes) -> bytes:
    """Return the content of the one file in an archive, or the data itself if it is no archive."""
    files = Unpacker().files_in(File("", data))
    if len(files) > 1:
        names = quoted([file.name for file in files])
        raise InputError(f"The archive holds several files, {names}. Unpack the one to read.")
    return files[0].data


def check_options_apply(source: Source, options: ReadOptions) -> None:
    """Refuse an option that would have no effect on a file of this format."""
    is_sheet = isinstance(source, bytes) and is_workbook(source)
    is_text = isinstance(source, bytes) and not is_sheet and not is_parquet(source)
    for option, applies, reason in (
        ("sheet", is_sheet, "Only a workbook has sheets"),
        ("separator", is_text, "Only text has a separator"),
        ("encoding", is_text, "Only text has an encoding"),
    ):
        if getattr(options, option) and not applies:
            raise InputError(
                f"{reason}, so this option would have no effect. Leave it out.", option
            )


def _read(source: Source, options: ReadOptions) -> tuple[Grid, str, list[str]]:
    if isinstance(source, pd.DataFrame):
        return read_frame(source), "DataFrame", []
    data = single_file(read_bytes(source))
    if is_workbook(data):
        return read_workbook(data, options.sheet)
    if is_parquet(data):
        grid, notices = read_parquet(data)
        return grid, "Parquet", notices
    text, encoding, notices = decode(data, options.encoding)
    if is_json(text):
        grid, form, remarks = read_json(text)
        return grid, form, notices + remarks
    grid, form, remarks = read_delimited(text, options)
    return grid, f"{encoding.upper()}, {form}", notices + remarks
