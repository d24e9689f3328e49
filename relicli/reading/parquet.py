"""A Parquet file's columns. A nested field becomes a column such as `asset.name`."""

import io
from typing import Any

from relicli.reading.columns import Columns
from relicli.reading.findings import Findings
from relicli.reading.options import FileOptions
from relicli.support import limits
from relicli.support.errors import InputError, cause_of
from relicli.support.extras import require_extra

PARQUET_MARK = b"PAR1"
BATCH = 4096  # rows read between checks of the size; the metadata understates it, as repeated text is stored once


def is_parquet(content: bytes, name: str) -> bool:
    return content.startswith(PARQUET_MARK) and (content.endswith(PARQUET_MARK) or name.lower().endswith(".parquet"))


def parquet_columns(content: bytes, name: str, options: FileOptions, findings: Findings) -> Columns:
    """The rows' numbers from 1 serve as line numbers."""
    require_extra("pyarrow", "parquet", f"{name}: reading Parquet")
    import pyarrow as pa

    try:
        table = _read_table(content, name)
        while any(pa.types.is_struct(field.type) for field in table.schema):
            table = table.flatten()
        # Lists and bytes hold nothing to forecast, and pandas stores its row numbers under a private name.
        cells = {
            field.name: _cells_of(column)
            for field, column in zip(table.schema, table.columns)
            if not (pa.types.is_nested(field.type) or "binary" in str(field.type) or _is_row_index(field))
        }
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError) as error:
        raise InputError(f"{name}: cannot be read as Parquet ({cause_of(error)}). Write it again.") from error
    if not cells or table.num_rows == 0:
        raise InputError(f"{name}: has no rows of numbers or dates. Check that this is the right file.")
    return Columns(name, cells, list(range(1, table.num_rows + 1)), options, findings)


def _read_table(content: bytes, name: str) -> Any:
    import pyarrow as pa
    from pyarrow import parquet

    file = parquet.ParquetFile(io.BytesIO(content))
    metadata = file.metadata
    limits.check_table(name, metadata.num_rows, metadata.num_rows * metadata.num_columns)
    _check_size(name, sum(metadata.row_group(group).total_byte_size for group in range(metadata.num_row_groups)))
    batches = []
    size = 0
    for batch in file.iter_batches(BATCH, use_threads=False):
        size += batch.nbytes
        _check_size(name, size)
        batches.append(batch)
    return pa.Table.from_batches(batches, file.schema_arrow)


def _check_size(name: str, size: int) -> None:
    if size > limits.DATA_BYTES:
        raise InputError(f"{name}: may hold {limits.DATA_BYTES // 10**6} MB once unpacked, but holds more. Split it.")


def _is_row_index(field: Any) -> bool:
    return bool(field.name.startswith("__index_level_")) and str(field.type).startswith("int")


def _cells_of(column: Any) -> list[Any]:
    """The column's values, converted to the Python types that a workbook's cells have."""
    import pyarrow as pa

    kind = column.type
    if pa.types.is_timestamp(kind):
        column = column.cast(pa.timestamp("us", kind.tz), safe=False)
    elif pa.types.is_duration(kind):
        column = column.cast(pa.duration("us"), safe=False)
    elif pa.types.is_decimal(kind):
        column = column.cast(pa.float64())
    return [cell.strip() if type(cell) is str else cell for cell in column.to_pylist()]
