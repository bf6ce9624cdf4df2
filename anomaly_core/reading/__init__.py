"""One reader for logs, labels and component tables, as text, xlsx or a Prometheus reply.

A file passes through these stages:

    source, code_pages                        bytes and text
    delimited, spaced, workbook, prometheus   a `grid` of cells, each of a kind that `cells` knows
    header, rows, column_kinds                a `table`: the names and the rows of data
    time_column, dates                        each row's time
    layout, series                            each cell's component
    numbers, units, durations, losses         each cell's value
    clock, alignment, repeats, or events      a row per time step

`readings` chains them for `log`, `labels` and `preview`; `components` needs only a few.
"""

from anomaly_core.reading.component_table import read_component_rows
from anomaly_core.reading.formats.source import Source, decode, read_bytes
from anomaly_core.reading.labels import read_labels
from anomaly_core.reading.log import Log, as_log, read_log
from anomaly_core.reading.messages import WARNING
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.pasted_components import (
    read_pasted_rows,
    read_typed_numbers,
    write_typed_number,
)
from anomaly_core.reading.preview import Preview, preview_log
from anomaly_core.reading.times.dates import parse_times, times_from_numbers
from anomaly_core.reading.values.cell_kinds import escape_formula

__all__ = [
    "WARNING",
    "Log",
    "Preview",
    "ReadOptions",
    "Source",
    "as_log",
    "decode",
    "escape_formula",
    "parse_times",
    "preview_log",
    "read_bytes",
    "read_component_rows",
    "read_labels",
    "read_log",
    "read_pasted_rows",
    "read_typed_numbers",
    "times_from_numbers",
    "write_typed_number",
]
