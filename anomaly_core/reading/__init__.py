"""One reader for logs, labels and component tables, as CSV, TSV or xlsx.

A file passes through these stages:

    source                      bytes and text
    delimited, workbook, grid   a rectangle of cells, each of a kind that `cells` recognises
    table                       the header and the rows of data
    time_column, dates          each row's time
    layout, series              each cell's component
    numbers, units              each cell's value
    clock, alignment, repeats   a row per time step

`log`, `labels` and `components` put the stages together.
"""

from anomaly_core.reading.cells import guard
from anomaly_core.reading.components import read_component_rows
from anomaly_core.reading.labels import read_labels
from anomaly_core.reading.log import Log, read_log
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.source import Source, decode, read_bytes
from anomaly_core.reading.typed import read_pasted_rows, read_typed_numbers, write_typed_number

__all__ = [
    "Log",
    "ReadOptions",
    "Source",
    "decode",
    "guard",
    "read_bytes",
    "read_component_rows",
    "read_labels",
    "read_log",
    "read_pasted_rows",
    "read_typed_numbers",
    "write_typed_number",
]
