"""The answer of `locate` in words."""

import math

import pandas as pd

from anomaly_core.common import format_count, format_list

CAUTION = (
    "A suspect is a changed component, not a proven cause: a fault disturbs its neighbours too."
)
LEVEL_ONLY = (
    "Only the level was tested. A stuck sensor or extra noise around the usual "
    "level is not detected."
)
_MOST_LISTED = 30


def accusation(suspect: pd.Series, known_at: str, rows: int) -> str:
    """Say which column changed, by how much, and when that was known."""
    subject = suspect["name"]
    if suspect["metric"]:
        subject = f"{suspect['group']} changed: its {suspect['metric']}"
    return (
        f"{subject} went {suspect['direction']} {amount(suspect['level'], suspect['usual'])}. "
        f"That was known at {known_at}, {format_count(rows, 'row')} into the search."
    )


def no_accusation(ranking: pd.DataFrame, columns: int, cleared: int, period: str) -> str:
    """Say that no column changed for sure, and which ones stand out most."""
    if cleared == columns:
        return f"Nobody changed from {period}: every column kept its usual level."
    said = f"Nobody changed enough to tell from {period}: {columns - cleared:,} of {columns:,}"
    candidates = ranking[(ranking["verdict"] == "undecided") & (ranking["size"] > 0)]
    if candidates.empty:
        return f"{said} remain undecided."
    leaders = candidates.drop_duplicates("group")["name"][:3].tolist()
    stand = "this stands" if len(leaders) == 1 else "these stand"
    return f"{said} remain undecided. Not sure, but {stand} out most: {format_list(leaders)}."


def listed(names: list[str]) -> str:
    """List the names in full if they are few, and count them otherwise."""
    return format_list(names, _MOST_LISTED) if len(names) <= _MOST_LISTED else format_list(names, 3)


def amount(level: float, usual: float) -> str:
    """Describe a change from `usual` to `level` as a factor, a percentage or the two values."""
    if usual > 0 and level >= 2 * usual:
        return f"to {_rounded(level / usual, 2)} times its usual level"
    if usual > 0 and level > 0 and abs(level / usual - 1) >= 1e-3:
        return f"by {_rounded(min(100 * abs(level / usual - 1), 99), 2)}%"
    apart = abs(level - usual) / max(abs(level), abs(usual), 1e-300)
    digits = 3 - math.floor(math.log10(min(max(apart, 1e-12), 1)))
    return f"from {_rounded(usual, digits)} to {_rounded(level, digits)}"


def _rounded(value: float, digits: int) -> str:
    return f"{float(f'{value:.{digits}g}'):,.15g}"
