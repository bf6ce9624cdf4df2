import io
from pathlib import Path

import openpyxl
import pandas as pd
import pytest


@pytest.fixture(scope="session")
def exports():
    """One synthetic log, in the forms that monitoring tools export."""
    return Path(__file__).parent / "exports"


@pytest.fixture
def clean(exports):
    return pd.read_csv(exports / "clean.csv", parse_dates=["Time"], index_col="Time")


@pytest.fixture
def assert_clean(clean):
    def check(log, timed=True):
        expected = clean.astype(float).set_axis(pd.RangeIndex(1, len(clean) + 1))
        pd.testing.assert_frame_equal(log.values, expected, check_exact=True)
        if timed:
            assert list(log.times.tz_localize(None)) == list(clean.index)
        else:
            assert log.times is None

    return check


@pytest.fixture(scope="session")
def workbook():
    def write(style=None, **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
            for cell in sheet["A"] if style else ():
                cell.number_format = style
        book.save(content := io.BytesIO())
        return content.getvalue()

    return write
