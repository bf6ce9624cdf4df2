"""Finding the service that each column belongs to, from the columns' names."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from anomaly_core.common import InputError

_MOST_PATTERN_LENGTH = 200
# A slash, unless it is part of a unit such as "kB/s".
_SLASH = r"\s*/(?!(?:s|sec|second|min|h|op|req)\b)\s*"
# Other separators count only if the metrics repeat from one service to the next.
_WEAK_SEPARATORS = (" · ", ": ", ":", r"\.", "_", " ")


class ColumnName(NamedTuple):
    """A column's name in two parts. With no grouping, the group is the whole name."""

    group: str
    metric: str = ""


def split_names(
    names: Sequence[str], pattern: str | None = None, known: Mapping[str, str] | None = None
) -> list[ColumnName]:
    """Split each name into its group and its metric.

    The group is what `pattern` matches, or the pattern's first bracketed part. With no pattern,
    the groups that the reader has `known` are used. Failing that, each separator is tried at its
    first and at its last place in the names. The split that needs the fewest distinct groups and
    metrics wins.
    """
    if pattern is not None:
        return _by_pattern(names, pattern)
    if known and all(name in known for name in names):
        return [ColumnName(known[n], n.replace(known[n], "", 1).strip(" /")) for n in names]
    if 2 * sum(bool(re.search(_SLASH, name)) for name in names) >= len(names):
        return min(_splits(names, _SLASH), key=_distinct_parts)
    candidates = [split for mark in _WEAK_SEPARATORS for split in _splits(names, mark)]
    grids = [split for split in candidates if _is_grid(split)]
    return min(grids, key=_distinct_parts, default=[ColumnName(name) for name in names])


def _splits(names: Sequence[str], separator: str) -> list[list[ColumnName]]:
    patterns = [re.compile(f"(.+{lazy}){separator}(.+)", re.DOTALL) for lazy in ("", "?")]
    return [
        [
            ColumnName(found[1].strip(), found[2])
            if (found := pattern.fullmatch(name))
            else ColumnName(name)
            for name in names
        ]
        for pattern in patterns
    ]


def _distinct_parts(split: list[ColumnName]) -> int:
    return len({name.group for name in split}) + len({name.metric for name in split})


def _is_grid(split: list[ColumnName]) -> bool:
    """Whether several groups share several metrics. The numbers in "web_1" are not metrics."""
    groups, metrics = ({name[part] for name in split} - {""} for part in (0, 1))
    worded = sum(any(map(str.isalpha, metric)) for metric in metrics)
    return min(len(groups), worded) > 1 and _distinct_parts(split) <= len(split)


def _by_pattern(names: Sequence[str], pattern: str) -> list[ColumnName]:
    if not isinstance(pattern, str) or not 0 < len(pattern) <= _MOST_PATTERN_LENGTH:
        raise InputError(f"group must be a pattern of 1 to {_MOST_PATTERN_LENGTH} characters.")
    try:
        compiled = re.compile(pattern)
    except (re.error, OverflowError) as error:
        raise InputError(
            f'group is "{pattern}", which is not a regular expression: {error}.'
        ) from None
    split: list[ColumnName | None] = []
    part = min(1, compiled.groups)
    for name in names:
        if (found := compiled.search(name)) and found[part]:
            rest = name[: found.start(part)] + name[found.end(part) :]
            split.append(ColumnName(found[part], rest.strip(" /_.:·-")))
        else:
            split.append(None)
    if not any(split):
        raise InputError(f'group is "{pattern}", which matches no name, such as "{names[0]}".')
    return [own or ColumnName(name) for own, name in zip(split, names, strict=True)]
