"""The saved reply to a Prometheus range query, as a table with a column per series."""

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from anomaly_core.common import InputError
from anomaly_core.reading import limits
from anomaly_core.reading.formats.grid import STORED, Grid
from anomaly_core.reading.messages import LONGEST_LIST, left_out, quote, quoted

START = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{\]])')
# A reply below the headers that curl -i prints, a comment or a code fence.
WRAPPED = re.compile(r'^\{\s*"(?:status|data|resultType)"\s*:', re.MULTILINE)
TOP = 4000
ASK_FOR_A_RANGE = "Save the reply of /api/v1/query_range, with a start, an end and a step."
LONGEST_MESSAGE = 300


def is_json(text: str) -> bool:
    return bool(START.match(text) or WRAPPED.search(text, 0, TOP))


def read_range_query(text: str) -> tuple[Grid, str, list[str]]:
    """The cells of a reply, a few words on its format, and notices."""
    if not START.match(text) and (found := WRAPPED.search(text, 0, TOP)):
        text = "\n" * text.count("\n", 0, found.start()) + text[found.start() :].rstrip("`\r\n ")
    reply = _parse(text)
    try:
        result, notices = _matrix(reply)
        names = _names([series.get("metric", {}) for series in result])
        samples = {name: series.get("values") for name, series in zip(names, result, strict=True)}
        if len(samples) < len(result):
            raise InputError("Two series have the same labels. Save the reply of a single query.")
        histograms = [name for name, one in zip(names, result, strict=True) if "histograms" in one]
        if histograms and not any(samples.values()):
            raise InputError(
                "The series are native histograms, with no single value at a time. Query "
                "histogram_count() or histogram_quantile() of them."
            )
        notices += left_out("series' histogram", histograms)
        grid = _tabulate({name: pairs or [] for name, pairs in samples.items()})
    except InputError:
        raise
    except (AttributeError, LookupError, OverflowError, TypeError, ValueError):
        raise InputError(
            'The reply is not in the form of a range query, where each series has "metric" and '
            f'"values" with pairs of a time and a value. {ASK_FOR_A_RANGE}'
        ) from None
    metrics = {str(series.get("metric", {}).get("__name__")) for series in result}
    if totals := sorted(name for name in metrics if name.endswith("_total")):
        notices.append(
            f"The values of {quoted(totals)} are running totals, which have no steady level. "
            "Query their rate() or increase()."
        )
    return grid, "Prometheus range query", notices


def _parse(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data":
            raise InputError(
                "The file holds several JSON documents, such as one per line. Export it as CSV, "
                "or save the reply of a single Prometheus range query."
            ) from None
        raise InputError(
            f"The JSON is damaged or cut short at line {error.lineno}, character {error.colno}. "
            "Save it again."
        ) from None
    except (RecursionError, ValueError):
        raise InputError("The JSON is nested too deeply, or has an endless number.") from None


def _matrix(reply: Any) -> tuple[list[dict[str, Any]], list[str]]:
    """The series of a successful range query, and the server's remarks on it."""
    if isinstance(reply, list) and reply and isinstance(reply[0], dict) and "metric" in reply[0]:
        # Tools such as promtool print the result alone.
        reply = {"resultType": "vector" if "value" in reply[0] else "matrix", "result": reply}
    if not isinstance(reply, dict):
        reply = {}
    if reply.get("status") == "error":
        kind, cause = (_said(reply.get(key, "")) for key in ("errorType", "error"))
        raise InputError(
            f"The file is an error reply from Prometheus, of type {kind}: {cause}. Mend the "
            "query and save its reply again."
        )
    data = reply.get("data", reply)
    if not isinstance(data, dict) or "resultType" not in data:
        raise InputError(
            "The file is JSON, but not the reply to a Prometheus range query. Export it as CSV "
            "or xlsx."
        )
    kind = data["resultType"]
    if kind != "matrix":
        what = "an instant vector" if kind == "vector" else f"a result of type {_said(kind)}"
        raise InputError(f"The reply holds {what}, not values over time. {ASK_FOR_A_RANGE}")
    if not data["result"]:
        raise InputError("The query matched no series. Check its labels, its start and its end.")
    remarks = [*(reply.get("warnings") or []), *(reply.get("infos") or [])]
    return data["result"], [f"Prometheus said: {_said(one)}." for one in remarks[:LONGEST_LIST]]


def _said(text: object) -> str:
    return quote(str(text), LONGEST_MESSAGE)


def _names(metrics: list[dict[str, str]]) -> list[str]:
    """The values of the labels that differ; with their keys too, where values alone would clash."""
    if len(metrics) == 1:
        return [metrics[0].get("__name__") or " ".join(metrics[0].values()) or "value"]
    first, *others = (set(metric.items()) for metric in metrics)
    shared = first.intersection(*others)
    own = [sorted(set(metric.items()) - shared, key=_name_first) for metric in metrics]
    names = [" ".join(value for _, value in labels).strip() for labels in own]
    if len(set(names)) < len(names):
        names = [" ".join(map("=".join, labels)) for labels in own]
    return [name or "(no label)" for name in names]


def _name_first(label: tuple[str, str]) -> tuple[bool, str]:
    return label[0] != "__name__", label[0]


def _tabulate(samples: dict[str, list[list[Any]]]) -> Grid:
    pairs = [pair for series in samples.values() for pair in series]
    rows, times = pd.factorize(np.array([float(time) for time, _ in pairs]), sort=True)
    columns = np.repeat(np.arange(len(samples)), [len(series) for series in samples.values()])
    if (rows < 0).any() or pd.Index(rows * len(samples) + columns).has_duplicates:
        raise ValueError("A series has a time twice, or a sample with no time.")
    height, width = len(times) + 1, len(samples) + 1
    limits.check_shape("The reply, with a column per series,", height, width, limits.MAX_CELLS)

    figures = [*map(repr, times.tolist()), *(str(value) for _, value in pairs)]
    words = ["", "time", *samples, *(STORED + text.removesuffix(".0") for text in figures)]
    places = np.zeros((height, width), np.int32)
    places[0] = 1 + np.arange(width)
    places[1:, 0] = 1 + width + np.arange(len(times))
    places[rows + 1, columns + 1] = width + height + np.arange(len(pairs))
    cells = pc.take(pa.array(words, pa.large_string()), places.ravel())
    grid = Grid.from_cells(cells, np.full(height, width), 1 + np.arange(height), None)
    return replace(grid, is_tidy=True)
