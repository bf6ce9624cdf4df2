"""Saved replies of the Prometheus HTTP API."""

import json

import numpy as np
import pandas as pd
import pytest

from anomaly_core.common import InputError, LimitError
from anomaly_core.reading import ReadOptions, read_log

START = 1773352800


def series(values, first=0, **labels):
    pairs = [[START + 15 * step, str(value)] for step, value in enumerate(values, first)]
    return {"metric": labels, "values": pairs}


def reply(*result, kind="matrix", **envelope):
    data = {"resultType": kind, "result": list(result)}
    return json.dumps({"status": "success", "data": data, **envelope}).encode()


@pytest.mark.parametrize(
    ("labels", "names"),
    [
        ([{"job": "a", "pod": "x", "code": "200"}, {"job": "a", "pod": "y", "code": "500"}], None),
        ([{"__name__": "up", "Az": "1"}, {"__name__": "load", "Az": "2"}], ["up", "load"]),
        ([{"from": "x"}, {"to": "x"}, {}], ["from=x", "to=x", "(no label)"]),
        ([{"a": "time"}, {"a": "id"}, {"a": "version"}], ["time", "id", "version"]),
        ([{"__name__": "up", "job": "a"}], ["up"]),
        ([{}], ["value"]),
    ],
)
def test_series_are_named_by_the_fewest_labels(labels, names):
    log = read_log(reply(*(series(range(10), **one) for one in labels)))
    assert log.values.to_dict("list") == {name: [*range(10)] for name in names or ["x", "y"]}
    assert log.times[1] == pd.Timestamp("2026-03-12 22:00:15")


def test_gaps_special_values_and_warnings():
    result = series(["1.234", "NaN", "+Inf", "2e-3"], pod="a"), series([7, 8], 2, pod="b")
    log = read_log(reply(*result, warnings=["partial response"]))
    nan = np.nan
    np.testing.assert_array_equal(log.values.T, [[1.234, nan, nan, 0.002], [nan, nan, 7, 8]])
    assert log.notices[0].startswith("Warning") and '"+Inf"' in log.notices[0]
    assert "partial response" in log.notices[1]
    assert list(read_log(reply(*result), ReadOptions(columns="b")).values) == ["b"]


@pytest.mark.parametrize("wrapping", [b"HTTP/1.1 200 OK\r\n\r\n%s", b"```json\n%s\n```\n"])
def test_a_reply_as_it_was_copied(wrapping):
    assert read_log(wrapping % reply(series([1, 5]))).values.to_dict("list") == {"value": [1, 5]}


def test_the_result_alone_and_running_totals():
    log = read_log(json.dumps([series([1, 5, 7, 12], __name__="requests_total")]).encode("utf-16"))
    assert log.values.dropna().to_dict("list") == {"requests_total": [4, 2, 5]}
    assert "running total" in log.notices[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            b'{"status": "error", "errorType": "bad_data", "error": "parse error"}',
            "bad_data.*parse",
        ),
        (
            reply({"metric": {}, "value": [START, "1"]}, kind="vector"),
            "instant vector.*query_range",
        ),
        (reply(START, "1", kind="scalar"), "scalar"),
        (reply(), "no series"),
        (reply({"metric": {}, "histograms": [[START, {"count": "1"}]]}), "native histograms"),
        (reply(series([1], a="x"), series([2], a="x")), "same labels"),
        (reply({"metric": {}, "values": [[START]]}), "not in the form"),
        (reply(series(["NaN", "NaN"])), "missing"),
        (reply(series([1]))[:-9], "cut short"),
        (reply(series([1])) + b"\n" + reply(series([2])), "several JSON documents"),
        (b"[" * 100_000, "nested"),
    ],
    ids=lambda part: part if isinstance(part, str) else "",
)
def test_other_replies_are_refused_for_what_they_are(content, cause):
    with pytest.raises(InputError, match=cause):
        read_log(content)


def test_a_reply_that_pivots_beyond_the_limit_is_refused():
    with pytest.raises(LimitError, match="column per series"):
        read_log(reply(*(series([1], step, pod=str(step)) for step in range(6000))))
