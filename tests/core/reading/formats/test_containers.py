"""DataFrames, JSON, Parquet, archives and several files."""

import bz2
import gzip
import io
import json
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

from anomaly_core import (
    InputError,
    LimitError,
    ReadOptions,
    fit,
    load_scenario,
    locate,
    preset,
    preview_log,
    read_log,
)
from anomaly_core.reading import limits
from anomaly_core.storage import component_table

TIMES = pd.date_range("2026-03-13", periods=12, freq="min", name="time")
TABLE = pd.DataFrame(
    np.random.default_rng(0).normal(50, 5, (12, 2)).round(2), TIMES, ["edge", "core"]
)


def zipped(files):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(content):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as archive:
        (entry := tarfile.TarInfo("log.csv")).size = len(content)
        archive.addfile(entry, io.BytesIO(content))
    return packed.getvalue()


def as_json(table, **how):
    return table.to_json(date_format="iso", **how).encode()


def csv(table):
    return table.to_csv().encode()


CONTAINERS = {
    "frame": lambda t: t,
    "frame with a time column": lambda t: t.reset_index(),
    "long frame": lambda t: t.melt(ignore_index=False),
    "records": lambda t: as_json(t.reset_index(), orient="records"),
    "lines": lambda t: as_json(t.reset_index(), orient="records", lines=True),
    "columns": lambda t: as_json(t),
    "index": lambda t: as_json(t, orient="index"),
    "split": lambda t: as_json(t, orient="split"),
    "table": lambda t: as_json(t, orient="table"),
    "lists": lambda t: json.dumps(t.reset_index().to_dict("list"), default=str).encode(),
    "parquet": lambda t: t.to_parquet(),
    "long parquet": lambda t: t.melt(ignore_index=False).rename_axis(None).to_parquet(),
    "gzip": lambda t: gzip.compress(csv(t)),
    "bzip2": lambda t: bz2.compress(csv(t)),
    "tar": lambda t: tarred(csv(t)),
    "zip": lambda t: zipped({"a/log.csv": csv(t), "__MACOSX/._log.csv": "?", "README.md": "Hi"}),
    "parquet in zip": lambda t: zipped({"log.parquet": t.to_parquet()}),
    "key=value": lambda t: "".join(
        f"ts={time.isoformat()} " + " ".join(f"{k}={v}" for k, v in row.items()) + "\n"
        for time, row in t.iterrows()
    ).encode(),
}


@given(
    st.lists(
        st.tuples(*[st.integers(0, 10**6).map(lambda n: n / 100)] * 2), min_size=3, max_size=6
    ),
    st.sampled_from(list(CONTAINERS)),
)
def test_a_written_log_is_read_back(rows, container):
    table = pd.DataFrame(rows, TIMES[: len(rows)], list(TABLE))
    log = read_log(CONTAINERS[container](table))
    pd.testing.assert_frame_equal(log.values, table.set_axis(log.values.index), check_exact=True)
    assert list(log.times) == list(table.index)


@pytest.mark.parametrize("container", CONTAINERS)
def test_every_container(container):
    log = read_log(CONTAINERS[container](TABLE))
    assert log.values.to_dict("list") == TABLE.to_dict("list")
    assert list(log.times) == list(TIMES)


@given(st.sampled_from([name for name in CONTAINERS if "frame" not in name]), st.data())
def test_a_damaged_container_is_read_or_refused(container, data):
    content = bytearray(CONTAINERS[container](TABLE))
    content[data.draw(st.integers(0, len(content) - 1))] = data.draw(st.integers(0, 255))
    seen = preview_log(bytes(content[: data.draw(st.sampled_from([None, len(content) // 2]))]))
    assert (seen.log is None) == isinstance(seen.error, InputError)


JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.sampled_from(["", "a", "2026-03-13"]),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(["time", "columns", "data", "index", "1", ""]), inner, max_size=3
        )
    ),
)


@given(st.lists(JSON, min_size=1, max_size=2))
def test_any_json_is_read_or_refused(documents):
    seen = preview_log("\n".join(map(json.dumps, documents)).encode())
    assert (seen.log is None) == isinstance(seen.error, InputError)


@pytest.mark.parametrize(
    "document",
    [
        {
            "MetricDataResults": [
                {"Label": n, "Timestamps": list(map(str, TIMES)), "Values": list(v)}
                for n, v in TABLE.items()
            ],
            "Messages": [],
        },
        [
            {"target": n, "datapoints": [[x, t.timestamp()] for t, x in v.items()]}
            for n, v in TABLE.items()
        ],
        {
            "count": 12,
            "polls": [
                {"at": str(t), "hosts": [{"name": n, "cpu": x} for n, x in row.items()]}
                for t, row in TABLE.iterrows()
            ],
        },
    ],
    ids=["CloudWatch", "Graphite", "nested"],
)
def test_series_nested_in_json(document):
    assert read_log(json.dumps(document).encode()).values.to_dict("list") == TABLE.to_dict("list")


def test_a_line_of_damaged_json_is_left_out():
    log = read_log(CONTAINERS["lines"](TABLE)[:-9])
    assert (len(log.values), log.notices) == (
        11,
        ("Left out 1 line of damaged JSON, starting with line 12.",),
    )


def test_several_files_are_joined_on_time(tmp_path):
    late = TABLE[["core"]][3:].shift(freq="1s")
    (tmp_path / "web-1.csv").write_bytes(csv(TABLE))
    (tmp_path / "web-2.csv.gz").write_bytes(gzip.compress(csv(late)))
    log = read_log([tmp_path / "web-1.csv", tmp_path / "web-2.csv.gz"])
    assert list(log.values) == ["web-1/edge", "web-1/core", "web-2/core"]
    assert log.values["web-2/core"].first_valid_index() == 4
    assert log.values["web-2/core"].dropna().tolist() == late["core"].tolist()
    assert log.groups["web-1/core"] == "web-1"


def test_files_that_cannot_be_joined_are_named_and_the_advice_works():
    files = {"a.csv": csv(TABLE), "b.csv": TABLE.to_csv(index=False).encode()}
    with pytest.raises(InputError, match=r'"a\.csv" and "b\.csv" cannot be joined') as refusal:
        read_log(files)
    assert read_log(files, ReadOptions(**{refusal.value.option: "none"})).values.shape == (12, 4)
    with pytest.raises(InputError, match=r'In "b\.csv": The file is empty'):
        read_log(files | {"b.csv": b""})


def test_the_limit_applies_to_the_unpacked_data(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10_000)
    zeros = b"a\n" + b"0\n" * 3_000
    text = pa.table({"a": pa.DictionaryArray.from_arrays([0] * 200, ["x" * 100])})
    pq.write_table(text, parquet := io.BytesIO())
    for packed in gzip.compress(zeros * 2), zipped({"a": zeros, "b": zeros}), parquet.getvalue():
        with pytest.raises(LimitError, match="larger than the limit"):
            read_log(packed)


@pytest.mark.parametrize("thing", [None, 3, np.ones((20, 2)), TABLE["edge"], [[1, 2]], {"a": 1}])
def test_other_objects_are_told_what_is_accepted(thing):
    for use in (
        read_log,
        load_scenario,
        lambda x: locate(x, since=11),
        lambda x: fit(x, baseline_rows=5, ratio=2),
    ):
        with pytest.raises(InputError, match="DataFrame"):
            use(thing)


def test_a_component_table_may_be_a_dataframe():
    shop = preset("shop")
    assert load_scenario(component_table(shop)).components == shop.components


@pytest.mark.parametrize(
    ("before", "line_end", "after"),
    [("", "\r", ""), ("// v2\n", "\n", ""), ("```\n", "\r\n", "```")],
)
def test_json_lines_are_read_however_they_were_saved(before, line_end, after):
    lines = "".join(f'{{"time": "2026-03-1{k}", "web": {k * k}}}{line_end}' for k in (3, 4, 5))
    log = read_log(f"{before}{lines}{after}".encode())
    assert (log.values.to_dict("list"), log.notices) == ({"web": [9, 16, 25]}, ())


def test_a_member_with_no_name_is_read():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("\x01.csv", "web\n5\n3\n8\n")
    damaged = packed.getvalue().replace(b"\x01.csv", b"\x00.csv")  # a name ends at a zero byte
    assert read_log(damaged).values["web"].tolist() == [5, 3, 8]
