"""A CSV file for each table."""

import codecs
import re
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet

from telrel_core import Run, Table
from telrel_reports.formats.catalogue import catalogue, files_for, typed

# What a spreadsheet would take for a formula on opening the file.
_FORMULA = r"^([\t\r]|\s*[=+\-@])"


def write(run: Run, folder: Path) -> None:
    for path, table in files_for(catalogue(run), folder, "csv"):
        write_table(table, path)


def write_table(table: Table, path: Path) -> None:
    """A table as UTF-8, with the mark by which Excel knows that."""
    with path.open("wb") as file:
        file.write(codecs.BOM_UTF8)
        for number, batch in enumerate(table.batches()):
            names = [re.sub(_FORMULA, r"'\1", str(name)) for name in batch.columns]
            columns = [_for_csv(typed(values)) for _, values in batch.items()]
            options = pyarrow.csv.WriteOptions(include_header=number == 0)
            pyarrow.csv.write_csv(pa.table(columns, names), file, options)


def _for_csv(column: pa.Array) -> pa.Array:
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type):
        return pc.replace_substring_regex(column, _FORMULA, r"'\1", max_replacements=1)
    if pa.types.is_duration(column.type):
        return pa.array(column.to_pandas().dt.total_seconds() / 60, from_pandas=True)
    if pa.types.is_timestamp(column.type):
        seconds = column.cast(pa.timestamp("s", column.type.tz), safe=False)
        column = seconds if seconds.cast(column.type).equals(column) else column
        return pc.strftime(column, "%Y-%m-%dT%H:%M:%S" + ("%Ez" if column.type.tz else ""))
    return column
