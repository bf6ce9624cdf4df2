"""Reading one table of a log: a value for each component at each time step."""

from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd

from anomaly_core.common import InputError, LimitError, format_count, format_list
from anomaly_core.reading.formats.source import Source
from anomaly_core.reading.log import Log
from anomaly_core.reading.messages import left_out, quote
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.pipeline import (
    ReadDecisions,
    Readings,
    find_data_table,
    inner_labels,
    read_cells,
    tabulate,
    take_readings,
)
from anomaly_core.reading.structure.layout import Layout
from anomaly_core.reading.structure.table import Table
from anomaly_core.reading.times import event_logs
from anomaly_core.reading.times.dates import irregular_share
from anomaly_core.reading.times.time_column import TimeColumn
from anomaly_core.reading.values.cell_kinds import CellKind, fold
from anomaly_core.reading.values.unreadable_cells import describe_unreadable_cells

FEWEST_EVENTS = 12  # to tell chance from a clock with a few gaps


def read_one_table(source: Source, options: ReadOptions, found: ReadDecisions) -> Log:
    """Read one file as measurements or as events. `found` keeps what was made out of it."""
    table, time, options = find_data_table(source, options, found)
    read = _count if options.count_every else _measure_or_offer_to_count
    log = read(table, time, options, found)
    if found.name_columns:
        found.notices += _alike_names(log.values.columns.tolist())
    return replace(log, notices=tuple(found.notices), understood=f"{found.form}; {log.understood}")


def _alike_names(names: list[str]) -> list[str]:
    """Warn of names that differ only slightly, since a typing error creates a new component."""
    spellings: dict[str, str] = {}
    for name in names:
        if (other := spellings.setdefault(fold(name).rstrip("."), name)) != name:
            return [f"{quote(other)} and {quote(name)} are read as two components, though alike."]
    return []


def _count(
    table: Table, time: TimeColumn | None, options: ReadOptions, found: ReadDecisions
) -> Log:
    if time is None:
        raise InputError(
            "Counting events needs a column of times, and none was found. Choose it.", "time_column"
        )
    for option in ("layout", "name_columns"):
        if getattr(options, option):
            raise InputError(
                "When events are counted, this option has no effect. Leave it out, and choose the "
                "column to count by instead.",
                option,
            )
    found.name_columns = event_logs.name_columns(table, time, options)
    found.step = options.count_every
    measured = _measured(table, options, found)
    values, times, shape = event_logs.count_events(
        table, time, found.name_columns, str(found.step), found.notices, measured
    )
    return Log(values, times, (), shape)


def _measured(
    table: Table, options: ReadOptions, found: ReadDecisions
) -> event_logs.Measured | None:
    """Read the columns whose values take the place of the count, if any were chosen."""
    if not options.columns and not options.repeats:
        return None
    if not options.repeats:
        raise InputError(
            "A step holds several events, so their values must be combined. Choose the mean or "
            "the sum for repeated times, or leave the columns out to count the events.",
            "repeats",
        )
    if not options.columns:
        raise InputError(
            f"Choose the columns to take the {options.repeats} of in each step, or leave the rule "
            "for repeated times out to count the events.",
            "columns",
        )
    found.value_columns = columns = table.find(options.listed("columns"), "columns")
    headers = [table.name(column) for column in columns]
    layout = Layout([], columns, np.zeros(len(table.body.lines), int), headers, [])
    readings = read_cells(table, None, layout, options.decimal, found.notices)
    _check_cells(readings, found)
    return event_logs.Measured(pd.DataFrame(readings.values, columns=headers), options.repeats)


def _measure_or_offer_to_count(
    table: Table, time: TimeColumn | None, options: ReadOptions, found: ReadDecisions
) -> Log:
    def offer() -> str | None:
        if time is None or table.body.is_tidy or not event_logs.could_be_events(table, time):
            return None
        found.step = event_logs.suggest_step(table, time, options)
        return (
            "The file looks like an event log, with a line per event. To count the events, "
            f"choose a step to count every, such as {found.step}."
        )

    if options.count_by:
        offer()
        raise InputError("Counting by a column needs a step, such as 1min.", "count_every")
    try:
        log = _measure(table, time, options, found)
    except InputError as error:
        is_about_rows = error.option in ("repeats", "layout") or isinstance(error, LimitError)
        has_values = bool(found.value_columns) or error.option != "columns"
        if options.columns or (has_values and not is_about_rows) or not (offered := offer()):
            raise
        if has_values and CellKind.TEXT not in table.kinds:
            raise
        otherwise = f" If its lines are readings: {error}" if has_values else ""
        raise type(error)(offered + otherwise, "count_every") from None
    # Events with a size or a status code can pass for readings, but for sparse or uneven ones.
    is_sparse = found.name_columns and log.values.isna().to_numpy().mean() > 0.3
    is_uneven = time and CellKind.TEXT in table.kinds and irregular_share(found.ticks) > 0.3
    is_in_doubt = (is_sparse or is_uneven) and len(table.body.lines) >= FEWEST_EVENTS
    if is_in_doubt and not options.columns and (offered := offer()):
        found.notices.insert(0, f"Each line was read as measurements. {offered}")
    return log


def _check_cells(readings: Readings, found: ReadDecisions) -> None:
    """Refuse a table with no number at all, and report the cells that are not numbers."""
    if np.isnan(readings.values).all():
        stray = np.flatnonzero(readings.unreadable)
        example = f", such as {readings.cite(stray[0])}," if len(stray) else ""
        hint = "Check the decimal mark." if len(stray) else "All of them are missing."
        raise InputError(f"No cell of values{example} is a number. {hint}")
    cells = (part.ravel() for part in (readings.codes, readings.components, readings.values))
    codes, components, numbers = cells
    found.notices += describe_unreadable_cells(
        readings.table.body, codes, components, numbers, readings.cite
    )


def _measure(
    table: Table, time: TimeColumn | None, options: ReadOptions, found: ReadDecisions
) -> Log:
    readings = take_readings(table, time, options, found)
    _check_cells(readings, found)
    values, times, shape = tabulate(readings, options.repeats, found)
    missing = values.isna().sum()
    empty = missing == len(values)
    found.notices += left_out("empty component", list(compress(values.columns, empty)))
    if len(missing := missing[~empty & (missing > 0)]):
        where = format_list([f"{number:,} in {quote(name)}" for name, number in missing.items()])
        found.notices.append(
            f"{format_count(missing.sum(), 'missing value')}, never read as zero: {where}."
        )
    labels = None
    if (column := readings.layout.label_column) is not None:
        labels = inner_labels(readings, found).loc[:, ~empty]
        found.notices.append(
            f"Column {quote(table.name(column))} holds labels, so it is not tested. To score a "
            "backtest against it, give this same file as the labels."
        )
    groups = readings.layout.groups
    return Log(values.loc[:, ~empty], times, (), shape, labels=labels, groups=groups)
