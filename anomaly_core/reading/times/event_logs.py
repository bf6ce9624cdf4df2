"""Event logs, with a line per packet, request or failure: recognising them, and making steps."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from anomaly_core.common import InputError, LimitError, format_count, shorten
from anomaly_core.reading import limits
from anomaly_core.reading.messages import LONGEST_BUILT_NAME, quote, quoted
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.series_names import is_identifier, is_measurement
from anomaly_core.reading.structure import keywords
from anomaly_core.reading.structure.layout import tell_apart
from anomaly_core.reading.structure.name_columns import is_remark, number_series
from anomaly_core.reading.structure.table import Table
from anomaly_core.reading.times.alignment import SECOND
from anomaly_core.reading.times.dates import irregular_share
from anomaly_core.reading.times.time_column import TimeColumn
from anomaly_core.reading.times.time_steps import TimeSteps
from anomaly_core.reading.values import durations
from anomaly_core.reading.values.cell_kinds import CellKind, fold

STEPS = (
    *("1ms", "10ms", "100ms", "1s", "5s", "10s", "30s", "1min", "5min", "10min", "30min"),
    *("1h", "6h", "1d", "1w"),
)
# A suggested step gives each component a few events, and the log enough steps for a baseline.
EVENTS_PER_COUNT, FEWEST_STEPS, MOST_STEPS = 2.5, 6, 1000
MOST_UNHEADED_NAMES = 50
TOTAL = "events"


class Measured(NamedTuple):
    """Columns of numbers with a row for each event, and how to combine those of one step."""

    values: pd.DataFrame
    rule: str


def could_be_events(table: Table, time: TimeColumn) -> bool:
    """Return whether the rows come at irregular times, as events do."""
    others = [i for i in range(len(table.headers)) if i not in time.columns]
    if table.headed(f"{keywords.VALUE}|state", table.numeric(others)):
        return False
    # Beside nothing but a status, numbers with decimals are the readings of a logger.
    texts = [i for i in others if table.kinds[i] == CellKind.TEXT]
    has_decimals = any("." in "".join(table.sample(i)) for i in table.numeric(others)[:20])
    if has_decimals and all(is_remark(table, i) or len(table.sample(i)) == 1 for i in texts):
        return False
    ticks = _clock(table, time, []).ticks
    rows_per_tick = np.bincount(pd.factorize(ticks)[0])
    by_chance = irregular_share(ticks) > 0.3 or rows_per_tick.std() > 0.3 * rows_per_tick.mean()
    # Text that starts with a digit is more likely a value that could not be read.
    is_wordy = not any(re.match(r"[-+]?\d", table.body.text(0, i)) for i in others[:20])
    return by_chance or (is_wordy and not table.numeric(others) and len(ticks) > 1)


def suggest_step(table: Table, time: TimeColumn, options: ReadOptions) -> str:
    """Suggest a round time step in which each component would have several events."""
    span = np.ptp(_clock(table, time, []).ticks) / SECOND
    components = len(number_series(table, name_columns(table, time, options), blank=TOTAL)[1])
    wanted = np.clip(len(time.stamps) / components / EVENTS_PER_COUNT, FEWEST_STEPS, MOST_STEPS)
    return next((step for step in STEPS if span / _seconds(step) <= wanted), STEPS[-1])


def name_columns(table: Table, time: TimeColumn, options: ReadOptions) -> list[int]:
    """Return the columns to count by: the chosen ones, or else the one that looks like names."""
    if options.count_by:
        is_total = fold(str(options.count_by)) == "none"
        return [] if is_total else table.find(options.listed("count_by"), "count_by")
    codes = table.body.codes
    words = [
        i for i, kind in enumerate(table.kinds) if kind == CellKind.TEXT and i not in time.columns
    ]
    # A line that is cut off must not make a constant column look like names.
    whole = codes[table.body.widths == np.bincount(table.body.widths).argmax()]
    sizes = {i: len(pd.unique(whole[:, i])) for i in words}
    words = [i for i in words if not is_measurement(table.sample(i))]
    words.sort(key=lambda i: is_identifier(table.headers[i], table.sample(i)))
    named = table.headed(f"{keywords.SERIES}|source|src", words)
    few = [i for i in words if sizes[i] <= min(MOST_UNHEADED_NAMES, len(codes) / 2)]
    remarks = [i for i in few if is_remark(table, i)]
    likeliest_first = [*named, *(i for i in few if i not in remarks), *remarks]
    return ([i for i in likeliest_first if sizes[i] > 1] or named)[:1]


def count_events(
    table: Table,
    time: TimeColumn,
    columns: list[int],
    step: str,
    notices: list[str],
    measured: Measured | None = None,
) -> tuple[pd.DataFrame, pd.DatetimeIndex | None, str]:
    """Return each component's value in each step, the steps' starts, and a few words on them.

    The value is the number of events, or else the `measured` columns combined by their rule.
    """
    series, names = number_series(table, columns, blank="(blank)" if columns else TOTAL)
    clock, length = _clock(table, time, notices), round(_seconds(step) * SECOND)
    # Steps start on the round times of the log's own clock, and weeks on a Monday.
    offset = getattr(clock.stamps[0], "utcoffset", lambda: None)() or pd.Timedelta(0)
    origin = 4 * 86_400 * SECOND * (length % (7 * 86_400 * SECOND) == 0)
    origin -= round(offset.total_seconds() * SECOND)
    steps = (clock.ticks - origin) // length
    first, height = int(steps.min()), int(steps.max() - steps.min()) + 1
    width = len(names) * (len(measured.values.columns) if measured else 1)
    if height * width > limits.MAX_CELLS or width > limits.MAX_COLUMNS:
        raise LimitError(
            f"Counting every {step} from {clock.moment(clock.ticks.min())} to "
            f"{clock.moment(clock.ticks.max())} would make {format_count(height, 'step')} for "
            f"{format_count(len(names), 'component')}; the limits are "
            f"{limits.MAX_CELLS:,} cells and "
            f"{limits.MAX_COLUMNS:,} components. Choose a longer step, or count by another column.",
            "count_by" if len(names) > limits.MAX_COLUMNS else "count_every",
        )
    rows, starts = (steps - first).astype(np.int64), origin + (first + np.arange(height)) * length
    by = f"by {quoted([table.name(i) for i in columns])}" if columns else "in one total"
    events = format_count(len(series), "event")
    if measured is None:
        matrix, done = np.zeros((height, len(names))), "counted"
        np.add.at(matrix, (rows, series), 1)
        notices.append(
            f"Counted {events} {by}, with zero for a step that has none. The first and the last "
            "step may be covered only in part, and then count too few."
        )
    else:
        matrix = _combined(measured, clock.ticks, rows, series, (height, len(names)))
        headers, done = list(measured.values), f"{measured.rule} of {quoted(list(measured.values))}"
        if not columns or len(headers) > 1:
            names = [f"{name} {h}" if columns else h for name in names for h in headers]
        empty = "zero" if measured.rule == "sum" else "a missing value"
        notices.append(
            f"Took the {done} in each step of {events} {by}, with {empty} for a step that has none."
        )
    names = tell_apart([shorten(name, LONGEST_BUILT_NAME) for name in names], notices)
    values = pd.DataFrame(matrix, pd.RangeIndex(1, height + 1), names, copy=False)
    timing = f"time in {quoted([table.name(i) for i in time.columns])}, step {clock.span(length)}"
    return values, clock.times(starts), f"events, {done} {by}; {timing}"


def _combined(
    measured: Measured,
    ticks: np.ndarray,
    rows: np.ndarray,
    series: np.ndarray,
    shape: tuple[int, int],
) -> np.ndarray:
    in_order = np.argsort(ticks, kind="stable")
    cells = measured.values.iloc[in_order].groupby([rows[in_order], series[in_order]])
    combined = cells.agg(measured.rule).replace([np.inf, -np.inf], np.nan)
    matrix = np.full((*shape, len(combined.columns)), 0.0 if measured.rule == "sum" else np.nan)
    matrix[combined.index.get_level_values(0), combined.index.get_level_values(1)] = combined
    return matrix.reshape(shape[0], -1)


def _clock(table: Table, time: TimeColumn, notices: list[str]) -> TimeSteps:
    """Return the events' times. Plain numbers are seconds, unless their header names a unit."""
    stamps = time.stamps
    if not isinstance(stamps, pd.DatetimeIndex | pd.TimedeltaIndex):
        header = table.name(time.columns[0])
        lengths = map(durations.unit_seconds, re.findall(r"[^\W\d_]+", header))
        length = next(filter(None, lengths), 1)
        notices.append(f"The numbers in {quote(header)} are read as {durations.SYMBOLS[length]}.")
        ticks = np.round(np.clip(stamps.to_numpy(float) * length * SECOND, -1e18, 1e18))
        return TimeSteps(ticks.astype(np.int64), pd.TimedeltaIndex(ticks.astype("timedelta64[us]")))
    return TimeSteps.of(stamps, np.zeros(len(stamps), int), time.has_year)


def _seconds(step: str) -> float:
    if length := durations.seconds(step):
        return length
    raise InputError(f"{quote(step)} is not a length of time.", "count_every")
