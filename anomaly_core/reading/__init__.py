"""One reader for logs, labels and component tables, as CSV, TSV or xlsx.

A file passes through these stages, a module each:

    source -> delimited | workbook -> grid -> table -> time_column, layout -> numbers -> clock
"""

from anomaly_core.reading.components import read_component_rows
from anomaly_core.reading.labels import read_labels
from anomaly_core.reading.log import Log, read_log
from anomaly_core.reading.options import ReadOptions
from anomaly_core.reading.source import Source, decode, read_bytes

__all__ = [
    "Log",
    "ReadOptions",
    "Source",
    "decode",
    "read_bytes",
    "read_component_rows",
    "read_labels",
    "read_log",
]
