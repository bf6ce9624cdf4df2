"""Units in cells: which are the same but for a prefix, and by what factor they differ."""

import re
from collections import Counter

MULTIPLES = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "P": 1e15}
BINARY = {f"{letter}i": 1024.0**power for power, letter in enumerate("KMGTP", 1)}
FRACTIONS = {"m": 1e-3, "µ": 1e-6, "u": 1e-6, "n": 1e-9}
BARE = MULTIPLES | BINARY | {"": 1.0, "Mil": 1e6, "Bil": 1e9, "Tri": 1e12}
SECONDS = {"s": 1, "sec": 1, "min": 60, "mins": 60, "h": 3600, "hour": 3600, "hours": 3600}
COUNTED = re.compile(r"B|b|bits?|bytes?|[bBpr]ps|ops|Hz|(?:[Bbpc]|bit|req|ops|io|pkt)/s")


def resolve(units: list[str]) -> list[tuple[str, float]]:
    """Each of a file's distinct units as a base unit and a factor.

    Multiples of counted things always scale: 1.2 kp/s is 1200 p/s. Any other prefix scales only
    where the file has the same unit at another size, so 24 ms stays 24 unless 1.2 s is there too.
    """
    splits = [_split(unit, units) for unit in units]
    sizes = Counter(base for base, _ in splits)
    return [
        (base, factor)
        if sizes[base] > 1 or not base or (factor > 1 and COUNTED.fullmatch(base))
        else (unit, 1.0)
        for unit, (base, factor) in zip(units, splits, strict=True)
    ]


def _split(unit: str, units: list[str]) -> tuple[str, float]:
    if unit in BARE:
        return "", BARE[unit]
    if unit in SECONDS:
        return "s", SECONDS[unit]
    for prefix, factor in (BINARY | MULTIPLES | FRACTIONS).items():
        base = unit.removeprefix(prefix).strip()
        if base and base != unit and (base == "s" or base in units or COUNTED.fullmatch(base)):
            return base, factor
    return unit, 1.0
