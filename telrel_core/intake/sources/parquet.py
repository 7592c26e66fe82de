"""Parquet files, sized before they are unpacked."""

import os
import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any, BinaryIO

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
    stream: BinaryIO, name: str, partition: Mapping[str, str], limits: Limits
) -> RawTable:
    """``partition`` holds the columns that folder names such as ``site=north`` stand for."""
    most = limits.unpacked_mb * 2**20
    if "unpacked_mb" not in limits.model_fields_set:
        most = max(most, _USUAL_EXPANSION * stream.seek(0, os.SEEK_END))
    columns, rows = [], 0
    try:
        for part in _parts(stream, most, too_large(name, limits)):
            part.validate(full=True)
            rows = len(part)
            columns += [
                from_arrow("" if header.startswith("__index_level_") else header, values)
                for header, values in zip(part.column_names, part.columns, strict=True)
            ]
            del part  # Its memory serves for the next.
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(f"{name}: not a readable Parquet file: {str(error)[:150]}") from None
    if any(len(cells) != rows for cells in columns):
        raise InputError(f"{name}: not a readable Parquet file: its columns differ in length.")
    own = {cells.header for cells in columns}
    columns += [
        Cells(key, pa.repeat(text, rows)) for key, text in partition.items() if key not in own
    ]
    return RawTable(name, columns, np.arange(1, rows + 1), {"format": "Parquet"})


def _parts(stream: BinaryIO, most: int, refusal: InputError) -> Iterator[pa.Table]:
    """A column at a time, so that the whole table is never held twice.

    Text is read as a dictionary, so that one long value in many rows is counted, not copied.
    """
    from pyarrow import parquet

    about = parquet.read_metadata(stream)
    groups = range(about.num_row_groups)
    chunks = [(n, g.column(n)) for g in map(about.row_group, groups) for n in range(g.num_columns)]
    stated = (
        max(c.total_uncompressed_size, c.num_values * max(about.schema.column(n).length or 0, 8))
        for n, c in chunks
    )
    if sum(stated) > most:
        raise refusal
    # Text that is stored as the difference from the row above cannot be read in that way.
    stepwise = {c.path_in_schema for _, c in chunks if any("DELTA_" in e for e in c.encodings)}
    texts = {c.path_in_schema for _, c in chunks if c.physical_type == "BYTE_ARRAY"}
    file = parquet.ParquetFile(
        stream, metadata=about, read_dictionary=list(texts - stepwise), pre_buffer=False
    )
    if not about.num_rows:
        yield file.schema_arrow.empty_table()
        return
    paths, size = file.reader.column_paths, 256 if texts & stepwise else 2**20
    for _, column in groupby(range(len(paths)), lambda leaf: paths[leaf][0]):
        leaves, batches = list(column), []
        # Each row group has its own dictionary, and Arrow cannot join two in a nested column.
        for group in groups:
            for batch in file.reader.iter_batches(size, [group], leaves, use_threads=False):
                batches.append(batch)
                if (most := most - sum(map(_size, batch.columns))) < 0:
                    raise refusal
        yield pa.Table.from_batches(batches)


def _size(values: Any) -> int:
    if re.match(r"dictionary<values=\w*(string|binary)", str(values.type)):
        return pc.sum(pc.binary_length(values.dictionary).take(values.indices)).as_py() or 0
    if pa.types.is_struct(values.type):
        return sum(map(_size, values.flatten()))
    return _size(values.values) if pa.types.is_nested(values.type) else values.nbytes
