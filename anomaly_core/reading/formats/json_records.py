"""JSON and JSON Lines, as a table with a row for each record and nested fields flattened."""

import json
import re
from collections.abc import Iterator
from typing import Any

from anomaly_core.common import InputError, format_count, format_list
from anomaly_core.reading import limits
from anomaly_core.reading.formats import prometheus
from anomaly_core.reading.formats.delimited import unify_line_ends
from anomaly_core.reading.formats.frames import Record, grid_of_records
from anomaly_core.reading.formats.grid import Grid

_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{\]])')
# A Prometheus reply below the headers that curl -i prints, a comment or a code fence.
_WRAPPED = re.compile(r'^\{\s*"(?:status|data|resultType)"\s*:', re.MULTILINE)
_PREAMBLE = re.compile(r"\s*(?:(?:#|//|```)[^\n]*\n\s*)+")  # comments, or the start of a code fence
_BETWEEN_DOCUMENTS = re.compile(r"[\s,\x1e]*")
_TOP = 4_000  # characters
_LONGEST_VECTOR = 64  # numbers in a list that is one field, such as the load of each CPU
_MOST_BROKEN_LINES = 1_000


def is_json(text: str) -> bool:
    """Return whether a text looks like JSON."""
    return bool(_START.match(_unwrapped(text[:_TOP])))


def read_json(text: str) -> tuple[Grid, str, list[str]]:
    """Return the cells of a JSON text, a few words on its format, and notices."""
    text = _unwrapped(unify_line_ends(text))
    limits.check_json(text)
    try:
        documents, notices = _parse(text)
        if prometheus.is_reply(documents[0]):
            if len(documents) > 1:
                raise InputError(
                    "The file holds several JSON documents that are Prometheus replies. Save each "
                    "reply in a file of its own, and read the files together."
                )
            grid, remarks = prometheus.read_range_query(documents[0])
            return grid, "Prometheus range query", notices + remarks
        if len(documents) > 1:
            return grid_of_records(_records(documents, {})), "JSON Lines", notices
        return grid_of_records(_records(_table_in(documents[0]), {})), "JSON", notices
    except RecursionError:
        raise InputError("The JSON is nested too deeply.") from None


def _unwrapped(text: str) -> str:
    """Remove comments, HTTP headers or a code fence from around JSON, and keep its line numbers."""
    start = found.end() if (found := _PREAMBLE.match(text)) else 0
    if not _START.match(text, start) and (reply := _WRAPPED.search(text, 0, _TOP)):
        start = reply.start()
    return "\n" * text.count("\n", 0, start) + text[start:].rstrip("`\r\n ") if start else text


def _parse(text: str) -> tuple[list[Any], list[str]]:
    """Parse one document after another. In JSON Lines, a line that is not JSON is left out."""
    decoder, documents, broken, at = json.JSONDecoder(), list[Any](), list[int](), 0
    is_line_by_line = False
    while (at := _BETWEEN_DOCUMENTS.match(text, at).end()) < len(text):  # type: ignore[union-attr]
        line_end = text.find("\n", at) if is_line_by_line else -1
        end = line_end if line_end >= 0 else len(text)
        try:
            if is_line_by_line:
                document, at = json.loads(text[at:end].rstrip(", \r")), end
            else:
                document, end = decoder.raw_decode(text, at)
                is_line_by_line = "\n" not in text[at:end] and text[end : end + 1] in ("\n", "\r")
                at = end
            documents.append(document)
        except json.JSONDecodeError as error:
            if not is_line_by_line or len(broken) >= _MOST_BROKEN_LINES:
                line = error.lineno + (text.count("\n", 0, at) if is_line_by_line else 0)
                raise InputError(
                    f"The JSON is damaged or cut short at line {line}, character {error.colno}. "
                    "Save it again."
                ) from None
            broken.append(at)
            at = end
        except ValueError:
            raise InputError("The JSON has a number with too many digits.") from None
    if not broken:
        return documents, []
    lines = [text.count("\n", 0, at) + 1 for at in broken[:3]]
    return documents, [
        f"Left out {format_count(len(broken), 'line')} of damaged JSON, starting with line "
        f"{format_list(lines)}."
    ]


def _table_in(document: Any) -> Any:
    """Find the table in a single document, without the fields that only describe the reply."""
    if not isinstance(document, dict) or not document:
        return document
    if isinstance(columns := document.get("columns"), list):  # as from pandas or a database
        rows = next((document[key] for key in ("data", "values", "rows") if key in document), None)
        if isinstance(rows, list) and all(isinstance(row, list) for row in rows):
            names = [
                str(c.get("name", c.get("text")) if isinstance(c, dict) else c) for c in columns
            ]
            records = [dict(zip(names, row, strict=False)) for row in rows]
            index = document.get("index")
            return {"index": index, "": records} if isinstance(index, list) else records
    if all(isinstance(part, dict) and not _lists_in(part) for part in document.values()):
        if all(key[:1].isdigit() for key in document):  # a record for each time
            return [{"": key, **part} for key, part in document.items()]
        by_time: dict[str, Record] = {}  # a series for each key, as pandas writes by default
        for name, series in document.items():
            for time, value in series.items():
                by_time.setdefault(time, {"": time})[name] = value
        if all(key[:1].isdigit() for key in by_time):
            return list(by_time.values())
    if not (lists := _lists_in(document)):
        return document
    longest = max(lists.values(), key=_size)
    if all(isinstance(item, dict) for item in longest):
        return longest
    columns = {key: part for key, part in lists.items() if len(part) == len(longest)}
    if len(columns) == 1 and isinstance(longest[0], list):
        return longest
    names = [key.rpartition(".")[2] for key in columns]
    names = names if len(set(names)) == len(names) else list(columns)
    return [dict(zip(names, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _records(node: Any, context: Record) -> Iterator[Record]:
    """Yield a flat record for each row in `node`. Each also gets the fields of `context`."""
    if isinstance(node, list):
        for item in node:
            is_row = isinstance(item, list) and not any(isinstance(x, dict | list) for x in item)
            yield from [context | _numbered("column ", item)] if is_row else _records(item, context)
        return
    if not isinstance(node, dict):
        return
    fields, lists = dict(context), {}
    for key, value in _flattened(node):
        if not isinstance(value, list):
            fields[key] = value
        elif value:
            lists[key] = value
    if not (rows := _row_lists(lists)):
        for key, value in lists.items():
            is_vector = len(value) <= _LONGEST_VECTOR and all(
                type(x) in (int, float) for x in value
            )
            fields |= _numbered(f"{key}.", value) if is_vector else {}
        yield fields
    elif len(rows) == 1:
        yield from _records(next(iter(rows.values())), fields)
    else:
        for items in zip(*rows.values(), strict=True):
            yield from _records(dict(zip(rows, items, strict=True)), fields)


def _row_lists(lists: dict[str, list[Any]]) -> dict[str, list[Any]]:
    """Choose the lists that hold rows: one of records or pairs, or parallel ones with times."""
    if not lists:
        return {}
    longest = max(lists.values(), key=_size)
    parallel = {key: part for key, part in lists.items() if len(part) == len(longest)}
    if len(parallel) > 1 and any(re.search("time|date|^ts?$|index", k.lower()) for k in parallel):
        return parallel
    if isinstance(longest[0], dict | list):
        return {"": longest}
    return parallel if len(longest) > _LONGEST_VECTOR else {}


def _flattened(node: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in node.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key[:100]}." if key else prefix)
        else:
            yield prefix + key[:100], value


def _lists_in(node: dict[str, Any]) -> dict[str, list[Any]]:
    return {key: value for key, value in _flattened(node) if isinstance(value, list) and value}


def _numbered(prefix: str, values: list[Any]) -> Record:
    return {f"{prefix}{place}": value for place, value in enumerate(values, 1)}


def _size(items: list[Any]) -> int:
    """Estimate how many values a list holds, from its first item."""
    first = items[0]
    inner = _lists_in(first).values() if isinstance(first, dict) else []
    return len(items) * max(map(_size, inner), default=len(first) if isinstance(first, dict) else 1)
