"""Xlsx workbooks: check their size, pick the sheet and spell its cells as text."""

import datetime
import io
import re
import zipfile
import zlib
from itertools import islice

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from anomaly_core.common import InputError
from anomaly_core.reading import limits
from anomaly_core.reading.formats.grid import STORED, Grid
from anomaly_core.reading.formats.xlsx_size import shared_text_size, sheet_extent
from anomaly_core.reading.messages import left_out, quote, quoted
from anomaly_core.reading.values.cell_kinds import fold

SAMPLE_ROWS = 200
NO_RESULT = re.compile(rb' t="e"|</f>(?:<v ?/>|<v></v>)?</c>')
# A styled number beyond the calendar, which the library cannot turn into a date or a duration.
BEYOND_DATES = re.compile(
    rb""" s=["']\d+["'](?=[^<>]{0,80}>\s{0,80}(?:<f[^<]*(?:</f>)?\s{0,80})?<(?:\w{1,9}:)?v>"""
    rb"(?:-|\d{7}|[\d.]{1,30}[eE]\+?\d))"
)
# What the zip and workbook libraries raise for a file that is cut short or corrupt.
DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
)


def is_workbook(data: bytes) -> bool:
    """Return whether the data is an xlsx file: a zip archive with the parts of a workbook."""
    parts = (b"xl/workbook.", b"[Content_Types].xml", b"xl/worksheets/")
    if not data.startswith(b"PK\x03\x04") or not any(part in data for part in parts):
        return False
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return any(name.lower().endswith("workbook.xml") for name in archive.namelist())
    except DAMAGE:
        return True  # so that the message speaks of a damaged workbook


def read_workbook(data: bytes, wanted: str | None) -> tuple[Grid, str, list[str]]:
    """Return the cells of one sheet, a short description of the format, and notices."""
    try:
        data, notices = _inspect(data)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheet = _named_sheet(workbook, wanted) if wanted else _data_sheet(workbook)
        rows = sheet.to_python(skip_empty_area=False)
    except InputError:
        raise
    except DAMAGE:
        raise InputError("The workbook is damaged. Save it again as xlsx or CSV.") from None
    except BaseException as error:
        # A panic in the library's Rust code is no Exception, and its class cannot be imported.
        if not isinstance(error, OverflowError) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            "The workbook cannot be read, most likely because a cell shown as a date or a duration "
            "holds an extreme number. Format such cells as numbers, or save the sheet as CSV."
        ) from None
    if not wanted:
        notices += left_out("sheet", [name for name in workbook.sheet_names if name != sheet.name])
    numbered = ((number, [_spell(cell) for cell in row]) for number, row in enumerate(rows, 1))
    return Grid.from_rows(numbered, None), f"xlsx, sheet {quote(sheet.name)}", notices


def _inspect(data: bytes) -> tuple[bytes, list[str]]:
    """Check a workbook's size before the library opens it, and turn extreme dates into numbers.

    Return the workbook and notices. A workbook that would exhaust the memory is refused.
    """
    has_failed_formulas, restyled, contents = False, 0, {}
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        unpacked = sum(part.file_size for part in parts)
        limits.check_bytes("The unpacked workbook", unpacked, limits.MAX_UNPACKED_BYTES)
        for part in parts:
            with archive.open(part) as file:
                content = file.read(part.file_size)
            if b"sheetData" in content:
                limits.check_shape("A sheet", *sheet_extent(content), limits.MAX_SHEET_CELLS)
                has_failed_formulas |= NO_RESULT.search(content) is not None
                content, changes = BEYOND_DATES.subn(b"", content)
                restyled += changes
            contents[part.filename] = content
    limits.check_text("the workbook", shared_text_size(list(contents.values())))
    if restyled:
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            for name, content in contents.items():
                archive.writestr(name, content)
        data = packed.getvalue()
    failed = "Some formulas in the workbook have an error or no saved result; they are blank."
    return data, [failed] if has_failed_formulas else []


def _named_sheet(workbook: CalamineWorkbook, wanted: str) -> CalamineSheet:
    for name in workbook.sheet_names:
        if fold(name) == fold(wanted):
            return workbook.get_sheet_by_name(name)
    raise InputError(
        f"There is no sheet {quote(wanted)}. Choose one of {quoted(workbook.sheet_names)}.", "sheet"
    )


def _data_sheet(workbook: CalamineWorkbook) -> CalamineSheet:
    names = [
        sheet.name
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]
    if len(names) > 1:
        names = [name for name in names if _holds_data(workbook.get_sheet_by_name(name))] or names
    if len(names) != 1:
        raise InputError(
            f"The data could be on any of the sheets {quoted(names or workbook.sheet_names)}. "
            "Choose one.",
            "sheet",
        )
    return workbook.get_sheet_by_name(names[0])


def _holds_data(sheet: CalamineSheet) -> bool:
    """Return whether a sheet holds several numbers, unlike a cover or a page of notes."""
    rows = islice(sheet.iter_rows(), SAMPLE_ROWS) if sheet.height else ()
    return sum(bool(re.match(r"[-+]?\d\S*$", str(cell))) for row in rows for cell in row) > 3


def _spell(cell: object) -> str:
    if isinstance(cell, float):
        return STORED + repr(cell).removesuffix(".0")
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(cell)
