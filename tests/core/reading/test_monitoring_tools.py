"""The made-up files in exports/tools, which are shaped like those of monitoring tools."""

import json
from pathlib import Path

import pandas as pd
import pytest

from anomaly_core import InputError, ReadOptions, backtest, locate, read_labels, read_log

TOOLS = Path(__file__).parent / "exports" / "tools"
EXPECTED = json.loads((TOOLS / "expected.json").read_text(encoding="utf-8"))


def files_with(key):
    return [file for file, expected in EXPECTED.items() if key in expected]


def read(file, **options):
    return read_log(TOOLS / file, ReadOptions(**EXPECTED[file].get("options", {}) | options))


@pytest.mark.parametrize("file", files_with("series"))
def test_the_series(file):
    found = {name: values.dropna().tolist() for name, values in read(file).values.items()}
    assert len(found) == len(EXPECTED[file]["series"])
    for words, values in EXPECTED[file]["series"].items():
        assert [own for name, own in found.items() if words in name] == [values]


@pytest.mark.parametrize("file", files_with("locate"))
def test_the_culprit(file):
    first, *others = locate(read(file), since=EXPECTED[file]["locate"][1]).suspects["name"]
    assert EXPECTED[file]["first"] in first
    assert others == []


@pytest.mark.parametrize("file", files_with("rows"))
def test_the_rows(file):
    values = read(file).values
    assert len(values) == EXPECTED[file]["rows"]
    for name, row in EXPECTED[file].get("first_filled_row", {}).items():
        assert values[name].first_valid_index() == row


def test_readings_with_repeated_seconds_are_not_called_events_and_the_advice_works():
    with pytest.raises(InputError) as refusal:
        read("readings_not_events.csv")
    assert "event log" not in str(refusal.value)
    log = read("readings_not_events.csv", **{refusal.value.option: "mean"})
    assert list(log.values) == ["cpu_percent", "mem_percent"]


def test_every_file_is_checked():
    checked = {*files_with("series"), *files_with("locate"), *files_with("rows")}
    assert {path.name for path in TOOLS.iterdir()} - checked == {
        "expected.json",
        "readings_not_events.csv",
    }


@pytest.mark.parametrize(
    ("file", "names"),
    [
        ("long_names.json", ["cart", "search", "ledger"]),
        ("id_beside_name.csv", ["cart", "search", "ledger"]),
        ("file_per_host.zip", ["cart/value", "search/value", "ledger/value"]),
    ],
)
def test_the_names_are_short(file, names):
    assert list(read(file).values) == names


def test_a_label_column_is_offered_as_the_labels():
    log = read("label_column.csv")
    marks = pd.read_csv(TOOLS / "label_column.csv")["label"].astype(bool).tolist()
    assert log.labels["cart_cpu"].tolist() == marks
    pd.testing.assert_frame_equal(read_labels(TOOLS / "label_column.csv", log), log.labels)
    assert backtest(log, baseline_rows=20, labels=log.labels).totals()["windows_found"] == 1
    assert "label" in read("label_column.csv", columns="label").values


@pytest.mark.parametrize(
    ("options", "option"),
    [
        ({"repeats": None}, "repeats"),
        ({"columns": None}, "columns"),
        ({"name_columns": "label"}, "name_columns"),
        ({"layout": "long"}, "layout"),
        ({"sheet": "Data"}, "sheet"),
    ],
)
def test_an_option_with_no_effect_is_refused(options, option):
    with pytest.raises(InputError) as refusal:
        read("request_times.jtl", **options)
    assert refusal.value.option == option


def test_events_are_summed_over_several_columns():
    events = pd.read_csv(TOOLS / "request_times.jtl")
    log = read("request_times.jtl", columns="elapsed,bytes", repeats="sum", count_by="none")
    assert log.values.sum().to_dict() == events[["elapsed", "bytes"]].sum().to_dict()
