"""Numbers, units and missing values."""

import numpy as np
import pytest
from numpy import nan

from anomaly_core.common.errors import InputError
from anomaly_core.reading import ReadOptions, read_log


def read_column(cells, **options):
    """A log of these cells, beside a column that gives no evidence about marks or units."""
    text = "\n".join(["a\tb", *(f"{cell}\t7" for cell in cells)])
    return read_log(text.encode(), ReadOptions(**options))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234.5", "1,234"], [1234.5, 1234]),
        (["1.234,5", "1.234"], [1234.5, 1234]),
        (["1.234.567", "1.234"], [1234567, 1234]),
        (["0,125", "1,234"], [0.125, 1.234]),
        (["1\u00a0234,5", "1 000"], [1234.5, 1000]),
        (["1'234.5", "12,34,567"], [1234.5, 1234567]),
        (["1e3", "−2.5E-1", "+.5", "２４"], [1000, -0.25, 0.5, 24]),
        (["1.2k", "3 M", "950"], [1200, 3e6, 950]),
        (["1.5 KiB", "512 B", "0"], [1536, 512, 0]),
        (["1.5 kp/s", "2 kp/s"], [1500, 2000]),
        (["24 ms", "30 ms"], [24, 30]),
        (["500 ms", "1.5 s", "2 min"], [0.5, 1.5, 120]),
        (["500 mp/s", "2 p/s"], [0.5, 2]),
        (["24%", "2.5 %"], [24, 2.5]),
        (["$1,200.50", "-$3"], [1200.5, -3]),
        (["true", "No", "YES"], [1, 0, 1]),
        (["5", "NA", "-", "#N/A", "inf", "-Infinity", "1e999", ""], [5] + [nan] * 7),
    ],
)
def test_spellings_of_numbers(cells, expected):
    np.testing.assert_array_equal(read_column(cells).values.a, expected)


@pytest.mark.parametrize("stray", ["about 5", "1O", "5 kg", "no", "1.2.3"])
def test_a_stray_cell_is_missing_and_named(stray):
    log = read_column([stray, "8", "5"])
    np.testing.assert_array_equal(log.values.a, [nan, 8, 5])
    assert f'"{stray}" (line 2, column "a")' in log.notices[0]


@pytest.mark.parametrize("mark", ",.")
def test_neighbours_show_that_a_mark_groups_thousands(mark, clean, assert_clean):
    grouped = clean.map(lambda value: f"{value:,}".replace(",", mark))
    assert_clean(read_log(grouped.to_csv(sep=";").encode()))


def test_another_column_settles_the_mark():
    assert read_log(b"a;b\n1.234;2,5\n5.678;3").values.a.tolist() == [1234, 5678]


def test_a_point_is_decimal_between_commas():
    assert read_log(b"a,b\n1.234,500\n5.678,3").values.a.tolist() == [1.234, 5.678]


@pytest.mark.parametrize(
    "cells", [["1,234", "5,678"], ["1.234", "12"], ["1,234"] * 6 + ["5"] * 6, ["1,5", "2.5"]]
)
def test_a_mark_in_doubt_needs_a_choice(cells):
    with pytest.raises(InputError, match="line 2") as caught:
        read_column(cells)
    assert caught.value.option == "decimal"


@pytest.mark.parametrize(("decimal", "expected"), [(",", 1.234), (".", 1234)])
def test_the_chosen_mark_is_obeyed(decimal, expected):
    assert read_column(["1,234"], decimal=decimal).values.a.tolist() == [expected]


def test_gaps_are_missing_and_counted(exports, clean):
    log = read_log(exports / "gaps.csv")
    expected = clean.to_numpy(float)
    expected[[2, 44, 8], [0, 1, 2]] = nan
    np.testing.assert_array_equal(log.values, expected)
    assert '"spare"' in log.notices[0]
    assert log.notices[1].startswith("3 missing values")


def test_each_series_of_a_long_log_has_its_own_unit():
    log = read_log(b"series,value\ndelay,5 ms\nload,2 kB\ndelay,6 ms\nload,900 B")
    assert log.values.to_dict("list") == {"delay": [5, 6], "load": [2000, 900]}
