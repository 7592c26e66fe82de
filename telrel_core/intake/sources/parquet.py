"""Parquet files, sized before they are unpacked."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from telrel_core.intake.cells import Cells, RawTable, too_large
from telrel_core.intake.sources.typed_formats import from_arrow
from telrel_core.model.errors import InputError
from telrel_core.model.parameters import Limits

PARQUET_MARK = b"PAR1"
# A fleet's readings rightly fill many gigabytes, but do not shrink by more than this.
_USUAL_EXPANSION = 100


def read_parquet(
    content: bytes, name: str, partition: Mapping[str, str], limits: Limits
) -> RawTable:
    """``partition`` holds the columns that folder names such as ``site=north`` stand for."""
    most = limits.unpacked_mb * 2**20
    if "unpacked_mb" not in limits.model_fields_set:
        most = max(most, _USUAL_EXPANSION * len(content))
    try:
        if (table := _table_within(content, most)) is None:
            raise too_large(name, limits)
        table.validate(full=True)
        columns = [
            from_arrow("" if header.startswith("__index_level_") else header, values)
            for header, values in zip(table.column_names, table.columns, strict=True)
        ]
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"{name}: not a readable Parquet file: {str(error)[:150]}") from None
    for header, value in partition.items():
        if header not in table.column_names:
            columns.append(Cells(header, pa.repeat(value, len(table))))
    return RawTable(name, columns, np.arange(len(table)) + 1, {"format": "Parquet"})


def _table_within(content: bytes, most: int) -> pa.Table | None:
    """Text is read as a dictionary, so that one long value in many rows is counted, not copied."""
    from pyarrow import parquet

    about = parquet.read_metadata(pa.BufferReader(content))
    groups = map(about.row_group, range(about.num_row_groups))
    chunks = [(n, group.column(n)) for group in groups for n in range(about.num_columns)]
    stated = (
        max(c.total_uncompressed_size, c.num_values * max(about.schema.column(n).length or 0, 8))
        for n, c in chunks
    )
    if sum(stated) > most:
        return None
    # Text that is stored as the difference from the row above cannot be read in that way.
    stepwise = {c.path_in_schema for _, c in chunks if any("DELTA_" in e for e in c.encodings)}
    texts = {c.path_in_schema for _, c in chunks if c.physical_type == "BYTE_ARRAY"}
    file = parquet.ParquetFile(pa.BufferReader(content), read_dictionary=list(texts - stepwise))
    batches = []
    for batch in file.iter_batches(256 if texts & stepwise else 2**20):
        batches.append(batch)
        if (most := most - sum(map(_size, batch.columns))) < 0:
            return None
    return pa.Table.from_batches(batches, file.schema_arrow)


def _size(values: Any) -> int:
    if re.match(r"dictionary<values=\w*(string|binary)", str(values.type)):
        return pc.sum(pc.binary_length(values.dictionary).take(values.indices)).as_py() or 0
    if pa.types.is_struct(values.type):
        return sum(map(_size, values.flatten()))
    return _size(values.values) if pa.types.is_nested(values.type) else values.nbytes
