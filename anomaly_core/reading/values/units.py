"""Units in cells: which are the same but for a prefix, and by what factor they differ."""

import re
from collections import Counter

from anomaly_core.reading.values.durations import SYMBOLS, unit_seconds

MULTIPLES = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "P": 1e15}
BINARY = {f"{letter}i": 1024.0**power for power, letter in enumerate("KMGTP", 1)}
FRACTIONS = {"m": 1e-3, "µ": 1e-6, "u": 1e-6, "n": 1e-9}
BARE = MULTIPLES | BINARY | {"": 1.0, "Mil": 1e6, "Bil": 1e9, "Tri": 1e12}
COUNTED = re.compile(r"B|b|bits?|bytes?|[bBpr]ps|ops|Hz|(?:[Bbpc]|bit|req|ops|io|pkt)/s")
_DAY = 86_400


def resolve(units: list[str]) -> list[tuple[str, float]]:
    """Express each distinct unit of a file as a base unit and a factor.

    A prefix on a count always scales, so 1.2 kp/s is 1200 p/s. Any other prefix scales only if the
    file has the same unit with another prefix, so 24 ms stays 24 unless 1.2 s is there too.

    Mixed durations are converted to seconds. If they include days or longer units, they are
    converted to the smallest unit present, but to none below a second.
    """
    splits = [_split(unit, units) for unit in units]
    sizes = Counter(base for base, _ in splits)
    lengths = {factor for base, factor in splits if base == "s"} & SYMBOLS.keys() or {1}
    length = min(lengths)
    if len(lengths) > 1:
        length = max(length, 1) if max(lengths) >= _DAY else 1

    def resolved(unit: str, base: str, factor: float) -> tuple[str, float]:
        if base == "s":
            return SYMBOLS[length], factor / length
        scales = sizes[base] > 1 or not base or (factor > 1 and COUNTED.fullmatch(base))
        return (base, factor) if scales else (unit, 1.0)

    return [resolved(unit, *split) for unit, split in zip(units, splits, strict=True)]


def _split(unit: str, units: list[str]) -> tuple[str, float]:
    if unit in BARE:
        return "", BARE[unit]
    if length := unit_seconds(unit):
        return "s", length
    for prefix, factor in (BINARY | MULTIPLES | FRACTIONS).items():
        base = unit.removeprefix(prefix).strip()
        if (
            base
            and base != unit
            and not unit_seconds(base)
            and (base in units or COUNTED.fullmatch(base))
        ):
            return base, factor
    return unit, 1.0
