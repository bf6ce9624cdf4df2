"""The saved reply to a Prometheus range query, as a table with a column per series."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from anomaly_core.common import InputError
from anomaly_core.reading import limits
from anomaly_core.reading.formats.grid import STORED, Grid
from anomaly_core.reading.messages import LONGEST_LIST, left_out, quote
from anomaly_core.reading.series_names import fewest_labels

ASK_FOR_A_RANGE = "Save the reply of /api/v1/query_range, with a start, an end and a step."
LONGEST_MESSAGE = 300


def is_reply(document: Any) -> bool:
    """Return whether a JSON document comes from Prometheus, be it a result or an error."""
    if isinstance(document, list):
        first = document[0] if document and isinstance(document[0], dict) else {}
        return isinstance(first.get("metric"), dict)
    if not isinstance(document, dict):
        return False
    data = document.get("data", document)
    is_error = document.get("status") == "error" and "errorType" in document
    return is_error or (isinstance(data, dict) and "resultType" in data)


def read_range_query(reply: Any) -> tuple[Grid, list[str]]:
    """Return the cells of a parsed reply, and notices."""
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
    return grid, notices


def _matrix(reply: Any) -> tuple[list[dict[str, Any]], list[str]]:
    """Return the series of a successful range query, and the server's warnings."""
    if isinstance(reply, list):
        # Tools such as promtool print the result alone.
        reply = {"resultType": "vector" if "value" in reply[0] else "matrix", "result": reply}
    if reply.get("status") == "error":
        kind, cause = (_said(reply.get(key, "")) for key in ("errorType", "error"))
        raise InputError(
            f"The file is an error reply from Prometheus, of type {kind}: {cause}. Correct the "
            "query and save its reply again."
        )
    data = reply.get("data", reply)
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
    """Name each series by the fewest labels that tell the series apart."""
    if len(metrics) == 1:
        return [metrics[0].get("__name__") or " ".join(metrics[0].values()) or "value"]
    keys = sorted({key for metric in metrics for key in metric})
    limits.check_shape("The table of labels", len(metrics), len(keys), limits.MAX_JSON_VALUES)
    labels = {key: [str(metric.get(key, "")) for metric in metrics] for key in keys}
    chosen = sorted(fewest_labels(labels), key=lambda key: (key != "__name__", key))
    own = [[(key, metric[key]) for key in chosen if key in metric] for metric in metrics]
    names = [" ".join(value for _, value in pairs).strip() for pairs in own]
    if len(set(names)) < len(names):
        names = [" ".join(map("=".join, pairs)) for pairs in own]
    return [name or "(no label)" for name in names]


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
