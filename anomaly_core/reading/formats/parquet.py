"""Parquet files, whose size is checked from their metadata before any column is read."""

import pyarrow as pa
import pyarrow.compute as pc

from anomaly_core.common import InputError
from anomaly_core.reading import limits
from anomaly_core.reading.formats.frames import grid_of_columns
from anomaly_core.reading.formats.grid import Grid
from anomaly_core.reading.messages import left_out

_PANDAS_INDEX = "__index_level_"


def is_parquet(data: bytes) -> bool:
    """Return whether the data starts like a Parquet file."""
    return data.startswith(b"PAR1\x15")


def read_parquet(data: bytes) -> tuple[Grid, list[str]]:
    """Return the cells of a Parquet file, with nested fields flattened, and notices."""
    try:
        table, lists = _read_table(data)
        while any(pa.types.is_struct(kind) for kind in table.schema.types):
            table = table.flatten()
        limits.check_text("the Parquet file", sum(map(_text_size, table.columns)))
        names, columns = [], []
        for name, column in zip(table.column_names, table.columns, strict=True):
            if name.startswith(_PANDAS_INDEX):
                if pa.types.is_integer(column.type):
                    continue
                name = "time" if pa.types.is_temporal(column.type) else ""
            names.append(name)
            columns.append(column.combine_chunks())
        return grid_of_columns(names, columns), left_out("list column", lists)
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        if isinstance(error, MemoryError):
            raise
        raise InputError("The Parquet file is damaged or cut short. Save it again.") from None


def _read_table(data: bytes) -> tuple[pa.Table, list[str]]:
    """Read the columns that hold one value per row, and name those that hold lists."""
    import pyarrow.parquet as pq  # slow to import, and seldom needed

    metadata = pq.read_metadata(pa.BufferReader(data))
    groups = [metadata.row_group(i) for i in range(metadata.num_row_groups)]
    rows = max(metadata.num_rows, sum(group.num_rows for group in groups))
    limits.check_shape("The Parquet file", rows, metadata.num_columns, limits.MAX_CELLS)
    unpacked = sum(group.total_byte_size for group in groups)
    limits.check_bytes("The unpacked Parquet file", unpacked, limits.MAX_UNPACKED_BYTES)
    leaves = [metadata.schema.column(i) for i in range(metadata.num_columns)]
    limits.check_text("the Parquet file", rows * sum(leaf.length for leaf in leaves))
    plain = [leaf.path for leaf in leaves if not leaf.max_repetition_level]
    lists = {leaf.path.split(".")[0]: None for leaf in leaves if leaf.max_repetition_level}
    # Text stays in dictionaries, so that one long string is not copied into every row.
    file = pq.ParquetFile(pa.BufferReader(data), metadata=metadata, read_dictionary=plain)
    return file.read(plain, use_threads=False), list(lists)


def _text_size(column: pa.ChunkedArray) -> int:
    """Return how many bytes of text a column of dictionaries would expand to."""
    kind = column.type
    if not pa.types.is_dictionary(kind) or pa.types.is_primitive(kind.value_type):
        return 0
    sizes = (pc.binary_length(chunk.dictionary).take(chunk.indices) for chunk in column.chunks)
    return sum(pc.sum(size).as_py() or 0 for size in sizes)
