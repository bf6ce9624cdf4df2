"""Times, their order, repeats, gaps and offset clocks."""

import numpy as np
import pandas as pd
import pytest

from anomaly_core.common.errors import InputError
from anomaly_core.reading import ReadOptions, read_log


def read_times(times, **options):
    text = "\n".join(["Time;a", *(f"{time};{row * row + 5}" for row, time in enumerate(times))])
    return read_log(text.encode(), ReadOptions(**options))


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%dT%H:%M:%S.000Z",
        "%Y-%m-%d %H:%M:%S -0500",
        "%Y-%m-%d %H:%M:%S +0000 UTC",
        "%Y/%m/%d %H:%M CET",
        "%m/%d/%Y %I:%M:%S %p",
        "%d.%m.%y %H:%M",
        "%d %b %Y %H:%M",
        "%B %d, %Y @ %H:%M:%S.000",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%a %b %d %H:%M:%S %Y",
        "%d/%b/%Y:%H:%M:%S +0200",
        "%Y年%m月%d日 %H:%M",
        "%Y%m%dT%H%M%SZ",
        "%Y%m%d%H%M",
        "%y-%m-%d %H:%M",
    ],
)
def test_spellings_of_times(form, clean, assert_clean):
    assert_clean(read_log(clean.to_csv(date_format=form).encode()))


@pytest.mark.parametrize("per_second", [1, 10**3, 10**6, 10**9])
@pytest.mark.parametrize("header", ["timestamp", "when"])
def test_epoch_times(per_second, header, clean, assert_clean):
    epoch = pd.Index(clean.index.as_unit("s").asi8 * per_second, name=header)
    assert_clean(read_log(clean.set_axis(epoch).to_csv().encode()))


def test_serial_days(clean, assert_clean):
    days = (clean.index - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1)
    assert_clean(read_log(clean.set_axis(days.round(6)).to_csv().encode()))


def test_date_and_time_in_two_columns(clean, assert_clean):
    split = clean.set_axis([clean.index.date, clean.index.time]).rename_axis(["Date", "Time"])
    assert_clean(read_log(split.to_csv().encode()))


def test_times_of_day_run_on_through_midnight(clean, assert_clean):
    assert_clean(read_log(clean.to_csv(date_format="%H:%M").encode()), timed=False)


def test_regular_steps_settle_the_date_order():
    log = read_times(["01/02/2024 22:00", "01/02/2024 23:00", "02/02/2024 00:00"])
    assert log.times[0] == pd.Timestamp("2024-02-01 22:00")


def test_days_or_months_need_a_choice():
    dates = ["01/02/2024", "01/03/2024", "01/04/2024"]
    with pytest.raises(InputError, match=r"01/02/2024.*line 2") as caught:
        read_times(dates)
    assert caught.value.option == "date_order"
    assert list(read_times(dates, date_order="day-first").times.month) == [2, 3, 4]
    assert list(read_times(dates, date_order="month-first").times.day) == [2, 3, 4]


@pytest.mark.parametrize(
    "times",
    [
        ["2026-02-28", "2026-02-30"],
        ["13/01/2026", "01/14/2026"],
        ["2026-03-12 10:00+02:00", "2026-03-12 11:00"],
        ["3/16/2026 11:55 - 12:00 PM", "3/16/2026 12:00 - 12:05 PM"],
        ["soon", "later"],
    ],
)
def test_unreadable_times_are_refused(times):
    with pytest.raises(InputError, match="cannot be read as a time") as caught:
        read_times(times)
    assert caught.value.option == "time_column"
    assert read_times(times, time_column="none").values.a.tolist() == [5, 6]


def test_offsets_order_the_hour_when_the_clocks_go_back():
    log = read_times(["2026-10-25T02:30+02:00", "2026-10-25T02:00+01:00", "2026-10-25T02:30+01:00"])
    assert log.values.a.tolist() == [5, 6, 9]
    assert log.times[0] == pd.Timestamp("2026-10-25 00:30Z")


def test_a_named_time_column_is_obeyed():
    content = b"x,a\n20,7\n10,3\n"
    assert read_log(content, ReadOptions(time_column="X")).values.to_dict("list") == {"a": [3, 7]}
    with pytest.raises(InputError, match='"x", "a"'):
        read_log(content, ReadOptions(time_column="y"))


def test_identical_repeats_are_dropped(clean, assert_clean):
    content = pd.concat([clean[:40], clean[30:]]).to_csv().encode()
    log = read_log(content)
    assert_clean(log)
    assert "10 lines" in log.notices[-1]


@pytest.mark.parametrize(
    ("rule", "expected"), [("first", [1, 5]), ("last", [3, 5]), ("mean", [2, 5]), ("sum", [4, 10])]
)
def test_differing_repeats_need_a_rule(rule, expected):
    content = b"Time,a,b\n2026-01-01,1,5\n2026-01-01,3,5\n2026-01-02,7,7"
    with pytest.raises(InputError, match="line 2 and line 3") as caught:
        read_log(content)
    assert caught.value.option == "repeats"
    assert read_log(content, ReadOptions(repeats=rule)).values.values.tolist() == [expected, [7, 7]]


def test_a_gap_is_noted_and_not_filled(clean):
    log = read_log(clean.drop(clean.index[10:15]).to_csv().encode())
    assert len(log.values) == 55
    assert "30 min, after 2026-03-12 22:45:00" in log.notices[0]


@pytest.mark.parametrize("offsets", [(0, 7, 19), (0, 100, 200), (0, 0, 150), (0, 20, 200)])
@pytest.mark.parametrize("jitter", [0, 2])
@pytest.mark.parametrize("layout", ["wide", "long"])
def test_offset_clocks_are_aligned(offsets, jitter, layout, clean):
    noise = np.random.default_rng(0).integers(-jitter, jitter + 1, (3, len(clean)))
    series = {
        name: clean[name].set_axis(clean.index + pd.to_timedelta(offset + shake, "s"))
        for name, offset, shake in zip(clean, offsets, noise, strict=True)
    }
    table = pd.concat(series, axis=1, sort=True) if layout == "wide" else pd.concat(series)
    log = read_log(table.to_csv().encode())
    assert log.values.to_dict("list") == clean.to_dict("list")
    assert abs(log.times - clean.index).max() <= pd.Timedelta(seconds=2 * jitter)
    assert len(log.notices) == 1 and "aligned" in log.notices[0]


def test_sparse_series_on_a_shared_clock_are_not_aligned(clean):
    sparse = clean.mask(np.random.default_rng(0).random(clean.shape) < 0.7)
    np.testing.assert_array_equal(read_log(sparse.to_csv().encode()).values, sparse)


def test_a_file_cut_off_inside_a_time_loses_only_that_line(clean, assert_clean):
    assert_clean(read_log(f"{clean.to_csv()}2026-03-1".encode()))


def test_hours_that_start_again_keep_their_order():
    hours = [*range(12, 24), *range(12)]
    lines = (f"{hour},{row * row % 97}" for row, hour in enumerate(hours))
    log = read_log("\n".join(["hour,a", *lines]).encode())
    assert log.values.to_dict("list") == {"a": [row * row % 97 for row in range(24)]}
