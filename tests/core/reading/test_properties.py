"""Whatever the input, the reader answers or explains; what is written is read back."""

import contextlib

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from anomaly_core.common.errors import InputError
from anomaly_core.reading import ReadOptions, read_component_rows, read_labels, read_log

TRICKY_CELLS = [
    *("", "0", "1", "2", "1,5", "1.234", "-1e308", "5 ms", "2 k", "null", "yes", '"', "a", "Total"),
    *("Time", "step", "series", "value", "2026-03-12", "2026-03-13T01:00Z", "01/02/03", "22:00"),
    *("0001-01-01", "9999-12-31 99:59-14", "1773352800", "46093.5", "20260312"),
]
HEADERS = ["", "Time,a,b", "Time,series,value", "step,a", "name,cost,prior,theta0,theta1"]
LOG = read_log(b"Time,a\n2026-03-12,1\n2026-03-13,5")


@st.composite
def tricky_tables(draw):
    header = draw(st.sampled_from(HEADERS))
    pool = st.lists(st.sampled_from(TRICKY_CELLS), min_size=1, max_size=4)
    columns = [st.sampled_from(draw(pool)) for _ in range(header.count(",") + 1 if header else 3)]
    rows = draw(st.lists(st.tuples(*columns), max_size=8))
    return "\n".join([header, *map(",".join, rows)]).encode()


OPTIONS = st.builds(
    ReadOptions,
    decimal=st.sampled_from([None, ","]),
    time_column=st.sampled_from([None, None, "none", "a"]),
    layout=st.sampled_from([None, "wide", "long"]),
    repeats=st.sampled_from([None, "mean", "sum"]),
)


def check_all_readers(content, options=None):
    with contextlib.suppress(InputError):
        log = read_log(content, options)
        assert log.values.size and log.values.columns.is_unique
        assert log.values.notna().any().all() and not np.isinf(log.values).any(axis=None)
        assert log.times is None or (log.times.is_monotonic_increasing and log.times.is_unique)
    with contextlib.suppress(InputError):
        assert read_labels(content, LOG, options).shape == LOG.values.shape
    with contextlib.suppress(InputError):
        read_component_rows(content, options)


@given(st.binary() | st.text().map(str.encode))
def test_arbitrary_content_is_read_or_refused(content):
    check_all_readers(content)


@given(tricky_tables(), OPTIONS)
def test_tricky_tables_are_read_or_refused(content, options):
    check_all_readers(content, options)


@given(st.data())
def test_damaged_workbooks_are_read_or_refused(workbook, data):
    content = bytearray(workbook(Data=[["a", "b"], [1, 2]]))
    content[data.draw(st.integers(0, 4000))] = data.draw(st.integers(0, 255))
    check_all_readers(bytes(content))


@st.composite
def logs(draw):
    name = st.text('ab1é路 ,;"-', min_size=1, max_size=5).map(lambda text: f"x{text}x")
    names = draw(st.lists(name, min_size=2, max_size=4, unique=True))
    value = st.integers(0, 10**6).map(lambda cents: cents / 100)
    first = [draw(value) for _ in names]
    rest = draw(
        st.lists(st.tuples(*[value | st.just(np.nan)] * len(names)), min_size=1, max_size=6)
    )
    step = draw(st.sampled_from(["s", "5min", "D"]))
    times = pd.date_range("2026-03-13", periods=len(rest) + 1, freq=step, name="Time")
    return pd.DataFrame([first, *rest], times, names, dtype=float)


@given(
    logs(),
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), ("\t", ",")]),
    st.sampled_from(["utf-8", "utf-16"]),
    st.sampled_from([None, "%d/%m/%Y %H:%M:%S", "%m/%d/%y %I:%M:%S %p"]),
    st.booleans(),
)
def test_written_logs_are_read_back(table, marks, encoding, date_format, is_long):
    written = table.melt(ignore_index=False) if is_long else table
    text = written.to_csv(sep=marks[0], decimal=marks[1], date_format=date_format)
    log = read_log(text.encode(encoding))
    pd.testing.assert_frame_equal(log.values, table.set_axis(log.values.index), check_exact=True)
    assert list(log.times) == list(table.index)
