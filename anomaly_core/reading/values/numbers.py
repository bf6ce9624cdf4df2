"""Turn cells into numbers: decimal marks, thousands marks, units and prefixes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from anomaly_core.common import InputError
from anomaly_core.reading.formats.grid import NO_SEPARATOR, Grid
from anomaly_core.reading.messages import quoted
from anomaly_core.reading.values import durations, units
from anomaly_core.reading.values.cell_kinds import DIGITS, CellKind, matches

# Loose, and so fast: it only meets words already known to be quantities.
PARTS = (
    r"^(?P<bound>[<>≤≥]?)=? ?(?P<sign>[+-]?)(?P<currency>[^\d.,+ -]*) ?"
    r"(?P<digits>[+-]?[\d.,' ]*[\d.,](?:[eE][+-]?\d+)?) ?(?P<unit>.*)$"
)
MAX_UNITS = 200
# How many values it takes for their size to count as evidence about a mark.
ENOUGH_VALUES = 5


@dataclass(frozen=True)
class Spellings:
    """The value of each word of a grid under each decimal mark, or NaN if it is not a number."""

    point: np.ndarray
    comma: np.ndarray
    factor: np.ndarray
    unit: np.ndarray  # an index into `unit_names`, where 0 is no unit
    unit_names: list[str]


def spell_out(
    grid: Grid, codes: np.ndarray, is_setting: bool = False, groups: np.ndarray | None = None
) -> Spellings:
    """Parse the words with these codes under both decimal marks.

    In a component table, unlike a log, 80% is 0.8 and a bound such as <1 is not a number. `groups`
    says which codes belong together, since that can decide what a unit means.
    """
    size = len(grid.words)
    used = np.zeros(size, bool)
    used[codes] = True
    bare = np.flatnonzero(used & (grid.kinds == CellKind.NUMBER))
    dressed = np.flatnonzero(
        used & ((grid.kinds == CellKind.QUANTITY) | (grid.kinds == CellKind.TIME))
    )
    is_compound = matches(grid.plain.take(dressed), f"{durations.COMPOUND}|{durations.STOPWATCH}")
    compound = dressed[is_compound]
    dressed = np.r_[dressed[~is_compound & (grid.kinds[dressed] == CellKind.QUANTITY)], compound]
    texts = grid.plain.take(dressed[: len(dressed) - len(compound)])
    lengths = (durations.seconds(text) for text in grid.plain.take(compound).to_pylist())
    in_seconds = pa.array([f"{length or 0:.15g} s" for length in lengths], texts.type)

    parts = pc.extract_regex(pa.concat_arrays([texts, in_seconds]), PARTS)
    digits = pa.concat_arrays([grid.plain.take(bare), _join(parts, "sign", "digits")])
    point, comma = np.full((2, size), np.nan)
    point[np.r_[bare, dressed]] = _to_floats(digits, ".")
    comma[np.r_[bare, dressed]] = _to_floats(digits, ",")
    comma[grid.stored] = point[grid.stored]
    comma[compound] = point[compound]

    written = _join(parts, "unit", "currency").dictionary_encode()
    # Beyond a few hundred, they are not units but names that start with a digit.
    distinct = written.dictionary.to_pylist()
    if groups is not None and "m" in distinct[:MAX_UNITS]:
        # Beside other lengths of time, m is neither a metre nor a thousandth.
        def groups_with(wanted: list[bool]) -> set[int]:
            return set(
                pd.unique(groups[np.isin(codes, dressed[np.array(wanted)[written.indices]])])
            )

        timed = groups_with([bool(durations.unit_seconds(unit)) for unit in distinct])
        if groups_with([unit == "m" for unit in distinct]) & timed:
            distinct[distinct.index("m")] = "min"
    resolved = units.resolve(distinct[:MAX_UNITS]) + [("", np.nan)] * len(distinct[MAX_UNITS:])
    if is_setting:
        resolved = [("", 0.01) if base == "%" else (base, factor) for base, factor in resolved]
    bases, unit_names = pd.factorize(pd.Series(["", *(base for base, _ in resolved)]))
    factor, unit = np.ones(size), np.zeros(size, np.int16)
    factor[dressed] = np.array([factor for _, factor in resolved])[written.indices]
    # A value below a bound lies between it and zero.
    below = dressed[matches(parts.field("bound"), "[<≤]")]
    factor[below[np.fmax(point[below], comma[below]) > 0]] /= 2
    if is_setting:
        factor[dressed[~matches(parts.field("bound"), "")]] = np.nan
    unit[dressed] = bases[1:][written.indices]
    return Spellings(point, comma, factor, unit, list(unit_names))


def parse_numbers(
    grid: Grid,
    codes: np.ndarray,
    groups: np.ndarray,
    cite: Callable[[int], str],
    decimal: str | None,
    notices: list[str],
    is_setting: bool = False,
) -> np.ndarray:
    """Return the number in each cell of a flat list, or NaN.

    The cells of a group, such as a column, share one decimal mark and one unit. `cite` describes a
    cell of the list for a message.
    """
    spellings = spell_out(grid, codes, is_setting, groups)
    if decimal:
        takes_comma = np.full(groups.max() + 1, decimal == ",")
    else:
        takes_comma = _groups_with_decimal_comma(grid, spellings, codes, groups, cite)
    point, comma = (_scale(bare, spellings.factor) for bare in (spellings.point, spellings.comma))
    values = point[codes]
    in_comma_group = takes_comma[groups]
    values[in_comma_group] = comma[codes[in_comma_group]]

    if len(spellings.unit_names) > 1:
        unit = spellings.unit[codes]
        usual = _usual_units(unit, groups, ~np.isnan(values))
        values[(unit != 0) & (unit != usual[groups])] = np.nan
        if names := [spellings.unit_names[index] for index in np.unique(usual) if index]:
            notices.append(f"The cells have units; values are read in {quoted(names)}.")
        if (bare := (unit == 0) & (usual[groups] != 0) & (np.abs(values) > 0)).any():
            notices.append(
                f"Values with no unit, such as {cite(int(bare.argmax()))}, are taken to be in the "
                "unit of the others in their column."
            )
    return values


def _join(parts: pa.StructArray, first: str, second: str) -> pa.Array:
    nothing = pa.scalar("", pa.large_string())
    return pc.binary_join_element_wise(parts.field(first), parts.field(second), nothing)


def _to_floats(digits: pa.Array, decimal: str) -> np.ndarray:
    valid = matches(digits, rf"[+-]?{DIGITS[decimal]}")
    digits = digits.filter(valid)
    for mark in " '+" + ("," if decimal == "." else "."):
        digits = pc.replace_substring(digits, mark, "")
    values = np.full(len(valid), np.nan)
    values[valid] = pc.cast(pc.replace_substring(digits, ",", "."), pa.float64())
    return values


def _scale(values: np.ndarray, factor: np.ndarray) -> np.ndarray:
    """Multiply values by their units, and round so that 1.014 k is exactly 1014."""
    with np.errstate(over="ignore"):
        scaled = values * factor
    changed = (factor != 1) & np.isfinite(scaled)
    scaled[changed] = [float(f"{value:.15g}") for value in scaled[changed].tolist()]
    return np.where(np.isfinite(scaled), scaled, np.nan)


def _usual_units(unit: np.ndarray, groups: np.ndarray, readable: np.ndarray) -> np.ndarray:
    """Return the most common unit in each group. In a tie, having no unit wins."""
    width = int(unit.max()) + 1
    pairs = groups[readable].astype(np.int64) * width + unit[readable]
    return np.bincount(pairs, minlength=(groups.max() + 1) * width).reshape(-1, width).argmax(1)


def _groups_with_decimal_comma(
    grid: Grid,
    spellings: Spellings,
    codes: np.ndarray,
    groups: np.ndarray,
    cite: Callable[[int], str],
) -> np.ndarray:
    """Decide each group's decimal mark: by its own cells, then by other groups, then by size."""
    as_point, as_comma = ~np.isnan(spellings.point), ~np.isnan(spellings.comma)
    only_point, only_comma = (as_point & ~as_comma)[codes], (as_comma & ~as_point)[codes]
    doubtful = (as_point & as_comma & (spellings.point != spellings.comma))[codes]
    points, commas = (
        np.bincount(groups[votes], minlength=groups.max() + 1) for votes in (only_point, only_comma)
    )
    # A few dissenters are stray cells; more, and the group has no one mark.
    for group in np.flatnonzero(np.minimum(points, commas) > 0.1 * (points + commas))[:1]:
        first, second = (np.argmax(votes & (groups == group)) for votes in (only_point, only_comma))
        raise InputError(
            f"{cite(int(first))} has a decimal point, but {cite(int(second))} has a decimal "
            "comma. Use one mark throughout, or choose the decimal mark.",
            "decimal",
        )
    takes_comma, takes_point = commas > points, points > commas
    undecided = doubtful & ~(takes_comma | takes_point)[groups]
    if not undecided.any():
        return takes_comma

    if takes_comma.any() != takes_point.any():
        mark = "," if takes_comma.any() else "."
    else:
        mark = _mark_by_size(spellings, codes, groups, undecided)
    # Whoever parts cells with commas writes a decimal point.
    only_points = (spellings.point <= spellings.comma) == (spellings.point >= 0)
    if not mark and grid.separator in (",", NO_SEPARATOR) and only_points[codes[undecided]].all():
        mark = "."
    if not mark:
        raise InputError(
            f"The mark in {cite(int(undecided.argmax()))} could start the decimals or group the "
            "thousands, and nothing else in the file tells which. Choose the decimal mark.",
            "decimal",
        )
    return takes_comma | (~takes_point & (mark == ","))


def _mark_by_size(
    spellings: Spellings, codes: np.ndarray, groups: np.ndarray, undecided: np.ndarray
) -> str:
    """Choose the decimal mark that puts a value such as 1.014 near its neighbours, such as 988.

    Small neighbours alone never decide, because among 5s and 7s, 1,200 may well be a spike.
    """
    point, comma = np.abs(spellings.point[codes]), np.abs(spellings.comma[codes])
    cells = pd.DataFrame({"point": point, "comma": comma, "factor": spellings.factor[codes]})
    doubtful, sure = (
        cells[chosen].groupby(groups[chosen]) for chosen in (undecided, point == comma)
    )
    enough = (doubtful.size() >= ENOUGH_VALUES) & (sure.size() >= ENOUGH_VALUES)
    doubtful, sure = (part.median().reindex(enough.index[enough]) for part in (doubtful, sure))
    sure_size = sure.point * sure.factor
    fits = [
        mark
        for mark, reading in ((".", doubtful.point), (",", doubtful.comma))
        if ((sure.point >= 100) & (reading * doubtful.factor / sure_size).between(0.1, 10)).any()
    ]
    return fits[0] if len(fits) == 1 else ""
