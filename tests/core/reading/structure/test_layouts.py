"""Headers, surplus rows and columns, and wide and long logs."""

import pandas as pd
import pytest

from anomaly_core.common.errors import InputError
from anomaly_core.reading import ReadOptions, read_log


@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize(
    ("position", "line"),
    [
        (0, "Traffic report"),
        (0, "Exported,2026-03-13"),
        (0, "# rows: 60"),
        (0, "Edge,,Core"),
        (1, "p/s,p/s,p/s"),
        (1, "-,-,-"),
        (30, "{header}"),
        (61, "Total,3000,60000"),
        (61, "End of report"),
    ],
)
def test_surplus_rows_are_left_out_with_a_notice(timed, position, line, clean, assert_clean):
    lines = clean.to_csv(index=timed).splitlines()
    lines.insert(position, line.format(header=lines[0]))
    log = read_log("\n".join(lines).encode())
    assert_clean(log, timed)
    assert f"1 line ({position + 1}," in log.notices[0]


@pytest.mark.parametrize("header", ["", "#", "Unnamed: 0", "row", "step", "t", "Time (s)", "Lfd"])
def test_a_row_number_is_not_a_component(header, clean, assert_clean):
    numbered = clean.reset_index(drop=True).rename_axis(header)
    assert_clean(read_log(numbered.to_csv().encode()), timed=False)


def test_a_shuffled_index_beside_the_times_is_not_a_component(clean, assert_clean):
    assert_clean(read_log(clean.reset_index().sample(frac=1, random_state=0).to_csv().encode()))


def test_text_columns_go_and_constant_numbers_stay(clean):
    log = read_log(clean.assign(site="Bern", status=["ok", "slow"] * 30, zero=0).to_csv().encode())
    assert list(log.values) == [*clean, "zero"]
    assert log.notices == ('Left out 2 text columns: "site", "status".',)


@pytest.mark.parametrize(
    "names",
    [
        ["1", "2", "10"],
        ["007", "NA", "null"],
        ["1e3", "路由器", "<a href=x>"],
        ["2xx", "4xx", "5xx"],
        ["10.0.0.1", "a,b", "true"],
        ["id", "step", "value"],
    ],
)
@pytest.mark.parametrize("layout", ["wide", "long"])
def test_names_stay_literal(names, layout, clean):
    renamed = clean.set_axis(names, axis=1)
    table = (
        renamed if layout == "wide" else renamed.stack().rename_axis(["Time", "host"]).rename("n")
    )
    assert read_log(table.to_csv().encode()).values.to_dict("list") == renamed.to_dict("list")


def test_the_formula_guard_is_removed_from_headers():
    assert list(read_log(b"'=a,''-b,'c\n1,5,9").values) == ["=a", "'-b", "'c"]


def test_repeated_names_are_told_apart():
    log = read_log(b"a,a,a (2)\n1,5,9")
    assert list(log.values) == ["a", "a (3)", "a (2)"]
    assert "share a name" in log.notices[0]


def test_a_file_with_no_header_keeps_its_first_row(clean):
    log = read_log(clean.to_csv(header=False).encode())
    assert log.values["column 4"].tolist() == clean.core.tolist()
    assert "No header" in log.notices[0]


@pytest.fixture
def long(clean):
    return clean.reset_index().melt("Time", var_name="what", value_name="packets")


@pytest.mark.parametrize(
    "columns",
    [["Time", "what", "packets"], ["packets", "site", "what", "Time"], ["what", "packets"]],
)
@pytest.mark.parametrize("interleaved", [True, False])
@pytest.mark.parametrize("index", [True, False])
def test_long_logs(columns, interleaved, index, long, assert_clean):
    table = long.sort_values("Time", kind="stable") if interleaved else long
    log = read_log(table.assign(site="Bern")[columns].to_csv(index=index).encode())
    assert_clean(log, timed="Time" in columns)
    assert 'long, names in "what"' in log.understood


def test_a_long_log_with_step_numbers(long, assert_clean):
    steps = long.assign(Time=pd.factorize(long.Time)[0]).rename(columns={"Time": "step"})
    assert_clean(read_log(steps.to_csv(index=False).encode()), timed=False)


def test_several_name_and_value_columns_are_joined():
    lines = [
        f"2026-01-0{day},{host},{port},5,{day}" for day in "13" for host in "ab" for port in "xy"
    ]
    log = read_log("\n".join(["Time,host,port,in,out", *lines]).encode())
    assert list(log.values)[:3] == ["a x in", "a x out", "a y in"]
    assert log.values["b y out"].tolist() == [1, 3]


def test_a_status_beside_one_series_does_not_split_it(clean):
    table = clean[["core"]].assign(status=clean.core.gt(1000).map({True: "busy", False: "ok"}))
    assert read_log(table.to_csv().encode()).values.to_dict("list") == {"core": list(clean.core)}


def test_names_or_remarks_need_a_choice():
    content = b"what,n\na,5\nb,9\na,4\nb,7\na,6"
    with pytest.raises(InputError, match='"what"') as caught:
        read_log(content)
    assert caught.value.option == "layout"
    assert list(read_log(content, ReadOptions(layout="long")).values) == ["a", "b"]
    assert list(read_log(content, ReadOptions(layout="wide")).values) == ["n"]


def test_joined_exports_with_other_columns_are_refused(clean):
    content = clean[:30].to_csv() + clean.iloc[30:, ::-1].to_csv()
    with pytest.raises(InputError, match="Line 32 starts a second table"):
        read_log(content.encode())


def test_a_header_that_looks_like_units_beats_a_title():
    assert list(read_log(b"Traffic\ncount,bytes\n1,5\n4,2").values) == ["count", "bytes"]


def test_blank_lines_are_announced_where_rows_are_the_only_clock():
    log = read_log(b"a\n5\n\n7\n\n")
    assert log.values.a.tolist() == [5, 7]
    assert "after line 2)" in log.notices[0]
