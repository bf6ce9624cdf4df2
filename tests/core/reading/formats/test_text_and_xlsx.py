"""Sources, encodings, separators, workbooks, options and limits."""

import dataclasses
import gzip
import io
import zipfile

import pytest

from anomaly_core.common.errors import InputError, LimitError
from anomaly_core.reading import ReadOptions, decode, limits, read_bytes, read_log


@pytest.mark.parametrize(
    "name",
    [
        "clean",
        "day_first_decimal_comma",
        "epoch_ms",
        "long_form",
        "sep_line_and_bom",
        "title_rows_doubled_cr",
        "units_in_cells",
        "unsorted",
        "utf16_tabs",
    ],
)
def test_every_export_reads_as_the_clean_file(name, exports, assert_clean):
    assert_clean(read_log(exports / f"{name}.csv"))


def test_a_clean_file_is_described_and_has_no_notices(exports):
    log = read_log(str(exports / "clean.csv"))
    assert log.understood == 'UTF-8, comma-separated; wide; time in "Time", step 5 min'
    assert log.notices == ()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize(("separator", "line_end"), [(";", "\r"), ("|", "\r\n"), ("\t", "\n")])
def test_encodings_separators_and_line_ends(encoding, separator, line_end, clean, assert_clean):
    assert_clean(read_log(clean.to_csv(sep=separator, lineterminator=line_end).encode(encoding)))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [("cp1252", ["Zürich", "Besançon"]), ("cp1251", ["Маршрутизатор", "Сервер почты"])],
)
def test_a_guessed_code_page_is_announced(encoding, names):
    log = read_log(f"{','.join(names)}\n1,2\n".encode(encoding))
    assert list(log.values) == names
    assert encoding in log.notices[0]


def test_a_named_encoding_is_obeyed():
    log = read_log("路由器,b\n1,2".encode("gbk"), ReadOptions(encoding="gbk"))
    assert (list(log.values), log.notices) == (["路由器", "b"], ())


def test_damaged_utf8_is_not_taken_for_a_code_page():
    with pytest.raises(InputError, match="Line 2") as caught:
        decode("Zürich\n".encode() + "Genève".encode("cp1252"))
    assert caught.value.option == "encoding"


@pytest.mark.parametrize(
    "text",
    [
        "a   b\n 1.5  2\n7 4",
        "a, b\n1.5, 2\n7, 4",
        "```csv\na,b,\n1.5,2,\n7,4,\n,,\n```",
        "| a | b |\n|---|---:|\n| 1.5 | 2 |\n| 7 | 4 |",
        "Period,300\nSource,Grafana\na;b\n1,5;2\n7;4",
    ],
)
def test_typed_and_pasted_tables(text):
    assert read_log(text.encode()).values.to_dict("list") == {"a": [1.5, 7], "b": [2, 4]}


def test_decimal_commas_do_not_split_a_single_column():
    assert read_log(b"rate\n1,5\n2,25\n3").values.to_dict("list") == {"rate": [1.5, 2.25, 3]}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b" \r\n", "empty"),
        (b",,\n,,\n", "no filled cells"),
        (b"Time,a,b\n", "no rows"),
        (b"Dear all\nthe log follows\n", "no numbers"),
        (bytes(range(128)) * 4, "binary"),
        (gzip.compress(b"a\n1\n", mtime=0)[:-9], "damaged"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "xls"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b'{"a": []}', "no records"),
        (b'a,b\n1,2\n"3,4\n5,6\n', "Line 3 opens a quotation mark"),
        (b"a,b\n1,2\n1,014,4\n5,6\n", "Line 3 has more cells"),
        (b"name,2026-01-01,2026-01-02,2026-01-03\na,1,2,3\n", "Transpose"),
    ],
)
def test_unusable_content_is_refused_with_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read_log(content)


def test_bad_paths_are_refused_without_their_name(tmp_path):
    for path, cause in ((tmp_path / "absent.csv", "no such file"), (tmp_path, "folder")):
        with pytest.raises(InputError, match=cause) as caught:
            read_bytes(path)
        assert path.name not in str(caught.value)


@pytest.mark.parametrize(
    "option",
    [
        {"encoding": "base64"},
        {"encoding": "nonsense"},
        {"separator": "ab"},
        {"decimal": ";"},
        {"date_order": "dmy"},
        {"sheet": 1},
        {"repeats": "max"},
    ],
)
def test_bad_options_are_refused(option):
    with pytest.raises(InputError) as caught:
        ReadOptions(**option)
    assert caught.value.option in option


def test_every_option_can_make_a_control():
    for field in dataclasses.fields(ReadOptions):
        assert field.default is None
        assert field.metadata["label"] and field.metadata["help"]


@pytest.fixture
def rows(clean):
    return [["Time", *clean], *clean.itertuples()]


def test_a_workbook_is_found_by_content_and_its_notes_are_skipped(
    rows, workbook, tmp_path, assert_clean
):
    shifted = [["Traffic"], [], *([None, *row] for row in rows)]
    path = tmp_path / "log.csv"
    path.write_bytes(workbook(Notes=[["Exported in", 2026]], Blank=[], Data=shifted))
    log = read_log(path)
    assert_clean(log)
    assert 'sheet "Data"' in log.understood
    assert '"Notes"' in log.notices[0]


def test_two_sheets_of_data_need_a_choice(rows, workbook, assert_clean):
    content = workbook(Old=rows[:9], New=rows)
    for options in (None, ReadOptions(sheet="Newer")):
        with pytest.raises(InputError, match='"Old", "New"') as caught:
            read_log(content, options)
        assert caught.value.option == "sheet"
    assert_clean(read_log(content, ReadOptions(sheet="new")))


def test_stored_numbers_are_never_in_doubt(workbook):
    content = workbook(Data=[["a", "b"], [1.234, "2,5"], [5.678, 1.125]])
    assert read_log(content).values.to_dict("list") == {"a": [1.234, 5.678], "b": [2.5, 1.125]}


def test_formulas_with_no_result_are_announced(workbook):
    log = read_log(workbook(Data=[["a", "b"], [1, "=A2"], [5, 6]]))
    assert "formulas" in log.notices[0]
    assert log.values.b.isna().tolist() == [True, False]


def test_a_file_beyond_the_limit_is_refused(tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(LimitError, match="100 MB"):
        read_log(path)


def test_a_workbook_that_unpacks_beyond_the_limit_is_refused():
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, True, 1) as archive:
        archive.writestr("xl/workbook.xml", bytes(limits.MAX_UNPACKED_BYTES + 1))
    with pytest.raises(LimitError, match="unpacked"):
        read_log(content.getvalue())


def test_a_stray_cell_far_from_the_table_is_refused(workbook):
    with pytest.raises(LimitError, match="1,001 rows by 16,384 columns"):
        read_log(workbook(Data=[["a"], *[[1]] * 999, {"XFD": 1}]))


def test_one_very_long_line_does_not_widen_every_row():
    with pytest.raises(LimitError, match="cells"):
        read_log(b"a,b\n" + b"1,2\n" * 1000 + b"," * 50_000)


def test_a_long_log_that_pivots_beyond_the_limit_is_refused():
    lines = (f"{1_700_000_000 + index},host-{index},1" for index in range(6000))
    with pytest.raises(LimitError, match="column per series"):
        read_log("\n".join(["time,series,value", *lines]).encode())
