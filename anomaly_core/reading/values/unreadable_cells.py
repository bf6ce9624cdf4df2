"""Say what became of the cells that are not plain numbers, loudly where a verdict hangs on it."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from anomaly_core.common import format_count
from anomaly_core.reading.formats.grid import Grid
from anomaly_core.reading.messages import LONGEST_LIST, WARNING
from anomaly_core.reading.values.cell_kinds import BOUND, OFF_THE_SCALE, CellKind, matches

NAME_OR_MILLIONS = r"\d{1,3}(?:[. ]\d{3}){2,}"
TOP_CELLS = 2000
FIGURE = r"(?P<figure>-?\d{1,300}(?:\.\d+)?(?:[eE][+-]?\d{1,4})?)"


def describe_unreadable_cells(
    grid: Grid,
    codes: np.ndarray,
    groups: np.ndarray,
    values: np.ndarray,
    cite: Callable[[int], str],
) -> list[str]:
    """Write notices about the cells that could not be read. `cite` describes a cell by its
    position.
    """

    def cited(cells: np.ndarray) -> str:
        more = "; and more" if len(cells) > LONGEST_LIST else ""
        return "; ".join(map(cite, cells[:LONGEST_LIST])) + more

    kinds, is_lost = grid.kinds[codes], np.isnan(values)
    lost = np.flatnonzero(is_lost & (kinds > CellKind.EMPTY))
    is_extreme = _matching(grid, codes[lost], OFF_THE_SCALE)
    is_stray = (kinds[lost] > CellKind.NULL) & ~is_extreme
    if is_stray.any():
        is_extreme[is_stray] = _lie_outside(grid, codes, groups, values, lost[is_stray])
    notices = []
    if len(extreme := lost[is_extreme]):
        notices.append(
            f"{WARNING}{format_count(len(extreme), 'cell')} with no usable number "
            "may hold the highest or "
            f"lowest values of a component: {cited(extreme)}. They count as missing, which can "
            "hide an anomaly and change the verdict. Write numbers there, in the column's unit."
        )
    if len(stray := lost[is_stray & ~is_extreme]):
        notices.append(
            f"{format_count(len(stray), 'cell')} could not be read as a number "
            "and counted as missing: "
            f"{cited(stray)}."
        )
    dressed = np.flatnonzero(~is_lost & (kinds == CellKind.QUANTITY))
    if len(bounds := dressed[_matching(grid, codes[dressed], f"{BOUND}.*")]):
        notices.append(
            f"Read {format_count(len(bounds), 'bound')}, such as "
            f"{cite(bounds[0])}: one like <1 as half "
            "of it, and one like >100 as the bound itself."
        )
    top = np.flatnonzero(~is_lost[:TOP_CELLS])
    if len(grouped := top[_matching(grid, codes[top], NAME_OR_MILLIONS)]):
        notices.append(
            f"Read {cite(grouped[0])} as {values[grouped[0]]:,.0f}. If it is a version or a phone "
            "number, choose the columns without it."
        )
    return notices


def _matching(grid: Grid, codes: np.ndarray, pattern: str) -> np.ndarray:
    places, distinct = pd.factorize(codes)
    return matches(grid.plain.take(distinct), pattern)[places]


def _lie_outside(
    grid: Grid, codes: np.ndarray, groups: np.ndarray, values: np.ndarray, cells: np.ndarray
) -> np.ndarray:
    """Find the unread cells that have another unit, or a number outside their group's range."""
    ranges = pd.Series(values).groupby(groups).agg(["min", "max"]).loc[groups[cells]]
    found = pc.extract_regex(grid.plain.take(codes[cells]), FIGURE)
    figures = pc.cast(pc.struct_field(found, "figure"), "float64").to_numpy(zero_copy_only=False)
    is_beyond = (figures < ranges["min"].to_numpy()) | (figures > ranges["max"].to_numpy())
    return is_beyond | np.isin(grid.kinds[codes[cells]], (CellKind.NUMBER, CellKind.QUANTITY))
