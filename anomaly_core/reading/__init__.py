"""One reader for logs, labels and component tables.

A file passes through these stages, each of which is a folder:

    formats/     from bytes to a grid of cells: text, xlsx, JSON, Parquet, archives, DataFrames
    structure/   which rows are the header and the data, and which columns are names and values
    values/      from cells to numbers: decimal marks, units and running totals
    times/       from cells to times, and from times to steps

`pipeline` chains the stages for one table, `one_table` reads it as measurements or as events, and
`log_reader` unpacks the files and has `joining` put several together.
"""

from anomaly_core.reading.component_table import read_component_rows
from anomaly_core.reading.formats.detection import can_expand, single_file
from anomaly_core.reading.formats.source import Source, decode, read_bytes
from anomaly_core.reading.labels import read_labels
from anomaly_core.reading.limits import check_json
from anomaly_core.reading.log import Log
from anomaly_core.reading.log_reader import Sources, as_log, read_log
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
    "Sources",
    "as_log",
    "can_expand",
    "check_json",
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
    "single_file",
    "times_from_numbers",
    "write_typed_number",
]
