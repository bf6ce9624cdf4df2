"""Joining the logs of several files on time."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from anomaly_core.common import InputError, format_count, shorten
from anomaly_core.reading import limits
from anomaly_core.reading.log import Log
from anomaly_core.reading.messages import LONGEST_BUILT_NAME, quote, quoted
from anomaly_core.reading.structure.layout import tell_apart
from anomaly_core.reading.times.alignment import align

_EXTENSIONS = re.compile(r"(?<=[^/])\.(?:[a-z]{2,5}|parquet|ndjson)$", re.IGNORECASE)


class Part(NamedTuple):
    """One file's log, with the tick of each row and whether a time column gave those."""

    name: str
    log: Log
    ticks: np.ndarray
    is_timed: bool


def join_on_time(parts: Sequence[Part]) -> tuple[Log, np.ndarray]:
    """Return one log with the columns of all the parts, and the tick of each of its rows."""
    stems, notices = _short_names([part.name for part in parts]), _clock_notices(parts)
    own_ticks = [_ticks(part) for part in parts]
    files = np.repeat(np.arange(len(parts)), [len(ticks) for ticks in own_ticks])
    ticks = np.concatenate(own_ticks)
    aligned = align(ticks, files)
    if aligned is not None and not pd.DataFrame({"f": files, "t": aligned}).duplicated().any():
        ticks = aligned
        notices.append("The files' clocks are offset, so they were aligned to a common step.")
    rows, ticks = pd.factorize(ticks, sort=True)
    pairs = [(s, name) for s, part in zip(stems, parts, strict=True) for name in part.log.values]
    limits.check_shape("The joined log", len(ticks), len(pairs), limits.MAX_CELLS)
    names = tell_apart([shorten(f"{s}/{name}", LONGEST_BUILT_NAME) for s, name in pairs], notices)

    matrix, marks = (
        np.full((len(ticks), len(names)), np.nan),
        np.zeros((len(ticks), len(names)), bool),
    )
    first = 0
    for k, part in enumerate(parts):
        cells = rows[files == k], slice(first, first := first + len(part.log.values.columns))
        matrix[cells] = part.log.values
        if part.log.labels is not None:
            marks[cells] = part.log.labels
    if len(ticks) == len(files) and len(ticks) > len(parts):
        notices.append("The files have no time in common, so each row has values from one only.")
    elif absent := [s for s, own in zip(stems, own_ticks, strict=True) if len(own) < len(ticks)]:
        notices.append(f"Some times have no row in {quoted(absent)}; those values are missing.")
    index, has_labels = (
        pd.RangeIndex(1, len(ticks) + 1),
        any(p.log.labels is not None for p in parts),
    )
    log = Log(
        pd.DataFrame(matrix, index, names, copy=False),
        _times(parts, ticks),
        (*notices, *_own_notices(parts, stems)),
        f"{format_count(len(parts), 'file')}, joined; the first is {parts[0].log.understood}",
        labels=pd.DataFrame(marks, index, names) if has_labels else None,
        groups={name: stem for name, (stem, _) in zip(names, pairs, strict=True)},
    )
    return log, np.asarray(ticks)


def _short_names(paths: list[str]) -> list[str]:
    """The files' names without extensions, with their folders only if the names would clash."""
    paths = [_EXTENSIONS.sub("", path.replace("\\", "/")) for path in paths]
    names = [path.rpartition("/")[2] for path in paths]
    if len(set(names)) == len(names):
        return names
    while len({path.partition("/")[0] for path in paths}) == 1 and all("/" in p for p in paths):
        paths = [path.partition("/")[2] for path in paths]  # drop a folder that all of them share
    return paths


def _ticks(part: Part) -> np.ndarray:
    if part.log.times is not None:
        return np.asarray(part.log.times.as_unit("us").asi8)
    rows = len(part.log.values)
    return part.ticks if len(part.ticks) == rows else np.arange(rows)


def _clock_notices(parts: Sequence[Part]) -> list[str]:
    """Refuse files whose clocks cannot be compared, and say what is assumed about the others."""
    kinds = {(part.log.times is not None, part.is_timed): part.name for part in parts}
    if len(kinds) > 1:
        raise InputError(
            f"{quote(kinds[max(kinds)])} and {quote(kinds[min(kinds)])} cannot be joined on time, "
            "since the second has no time column, or no dates. Give every file full dates, or "
            "choose no time column to join the files row by row.",
            "time_column",
        )
    if not parts[0].is_timed:
        return ["The files have no time column, so they were joined row by row."]
    has_zone = {part.log.times.tz is not None for part in parts if part.log.times is not None}
    return (
        ["Times with no zone were taken as UTC, since other files have one."]
        if len(has_zone) > 1
        else []
    )


def _times(parts: Sequence[Part], ticks: np.ndarray) -> pd.DatetimeIndex | None:
    if parts[0].log.times is None:
        return None
    times = pd.DatetimeIndex(np.asarray(ticks).astype("int64").astype("datetime64[us]"))
    zones = [
        part.log.times.tz for part in parts if part.log.times is not None and part.log.times.tz
    ]
    return times.tz_localize("UTC").tz_convert(zones[0]) if zones else times


def _own_notices(parts: Sequence[Part], stems: list[str]) -> list[str]:
    """Each distinct notice once, with the files that it is about."""
    files: dict[str, list[str]] = {}
    for stem, part in zip(stems, parts, strict=True):
        for notice in part.log.notices:
            files.setdefault(notice, []).append(stem)
    return [f"{notice} (In {quoted(names)}.)" for notice, names in files.items()]
