"""The rule for naming series: use the fewest labels that tell them apart, and names before IDs."""

import re
from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pandas as pd

_SAMPLE = 30
_ID_HEADER = re.compile(r"(?:^|[\W_])(?:[pcu]?id|uuid|guid|hash|sha\d*)$", re.IGNORECASE)
_ID_IN_CAMEL_CASE = re.compile(r"[a-z](?:ID|Id)$")
_HASH = re.compile(r"(?=[a-f]*\d)[0-9a-f]{12}|[0-9a-f]{8}-[0-9a-f]{4}-", re.IGNORECASE)
# Two quantities in one cell, as in the "1.2MB / 300kB" of docker stats.
_PAIR = re.compile(
    r"[\d.,]+ ?[a-zµ%]{0,4} / [\d.,]+ ?[a-zµ%]{0,4}"
    r"|[\d.,]+ ?[a-z%]{1,4}/[\d.,]+ ?[a-z%]{1,4}|-- / --",
    re.I,
)


def is_identifier(header: str, words: Sequence[str]) -> bool:
    """Return whether a label is an ID, which machines assign and which changes on a restart."""
    if _ID_HEADER.search(header) or _ID_IN_CAMEL_CASE.search(header):
        return True
    return _mostly(words, lambda word: _HASH.search(word[:300]))


def is_measurement(words: Sequence[str]) -> bool:
    """Return whether a column of text holds measurements, and so can never name a series."""
    return _mostly(words, lambda word: _PAIR.fullmatch(word[:60]))


def fewest_labels(labels: Mapping[str, Sequence[str]]) -> list[str]:
    """Return the keys of the fewest labels that tell all the series apart.

    `labels` has each label's value for every series. Names come before IDs, then the label that
    tells most series apart, and then the one with the shortest values. A metric's `__name__` is
    kept if it differs.
    """
    codes = {key: pd.factorize(np.array(values, object))[0] for key, values in labels.items()}

    def preference(key: str) -> tuple[bool, bool, int, int]:
        values = labels[key]
        return (
            is_identifier(key, values),
            key != "__name__",
            -codes[key].max(),
            sum(map(len, values)),
        )

    def distinct(keys: Sequence[str]) -> int:
        combined = np.zeros(1, np.int64)
        for key in keys:
            combined = pd.factorize(combined * (codes[key].max() + 1) + codes[key])[0]
        return int(combined.max()) + 1

    chosen: list[str] = []
    for key in sorted((key for key in labels if codes[key].any()), key=preference):
        if distinct([*chosen, key]) > distinct(chosen):
            chosen.append(key)
    # A later label may have made an earlier one needless, but a name stays beside an ID.
    has_identifier = any(preference(key)[0] for key in chosen)
    for key in [key for key in chosen[has_identifier:] if key != "__name__"][::-1]:
        if distinct(others := [k for k in chosen if k != key]) == distinct(chosen):
            chosen = others
    return chosen


def _mostly(words: Sequence[str], holds: Callable[[str], object]) -> bool:
    filled = [word for word in words[:_SAMPLE] if word]
    return 2 * sum(bool(holds(word)) for word in filled) > len(filled)
