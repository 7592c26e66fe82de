"""A CSV or a Parquet file for each table."""

import codecs
import re
from collections.abc import Callable
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet

from telrel_core import Run, Table, format_value
from telrel_reports.appendices import exact
from telrel_reports.catalogue import catalogue, distinct

# What a spreadsheet would take for a formula on opening the file.
_FORMULA = r"^([\t\r]|\s*[=+\-@])"


def write_csv(run: Run, folder: Path) -> None:
    _write_each(catalogue(run), folder / "report-csv", "csv", write_csv_file)


def write_parquet(run: Run, folder: Path) -> None:
    # The core writes the stored ones as Parquet already, under report-tables/.
    tables = {name: table for name, table in catalogue(run).items() if not table.stored}
    _write_each(tables, folder / "report-parquet", "parquet", _write_parquet_file)


def write_csv_file(table: Table, path: Path) -> None:
    """A table as UTF-8, with the mark by which Excel knows that."""
    with path.open("wb") as file:
        file.write(codecs.BOM_UTF8)
        for number, batch in enumerate(table.batches()):
            names = [re.sub(_FORMULA, r"'\1", str(name)) for name in batch.columns]
            columns = [_for_csv(_typed(values)) for _, values in batch.items()]
            options = pyarrow.csv.WriteOptions(include_header=number == 0)
            pyarrow.csv.write_csv(pa.table(columns, names), file, options)


def file_name(name: str) -> str:
    """A table's name, less what a file system would refuse or take for a folder."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name)


def _write_each(
    tables: dict[str, Table], folder: Path, suffix: str, write: Callable[[Table, Path], None]
) -> None:
    folder.mkdir()
    taken: list[str] = []
    for name, table in tables.items():
        taken.append(distinct(file_name(name), taken))
        write(table, folder / f"{taken[-1]}.{suffix}")


def _write_parquet_file(table: Table, path: Path) -> None:
    columns = [_typed(values) for _, values in table.frame.items()]
    pyarrow.parquet.write_table(pa.table(columns, list(map(str, table.columns))), path)


def _typed(values: pd.Series) -> pa.Array:
    """A column in a type that any reader knows: periods by their labels, mixtures as text."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        return _typed(pd.Series(values.cat.categories)).take(_positions(values.cat.codes))
    if isinstance(values.dtype, pd.PeriodDtype):
        codes, periods = pd.factorize(values)
        return pa.array(map(format_value, periods), pa.string()).take(_positions(codes))
    if values.dtype == object and pd.api.types.infer_dtype(values).startswith(("mixed", "period")):
        return pa.array(values.map(_text, na_action="ignore"), pa.string(), from_pandas=True)
    return pa.array(values, from_pandas=True)


def _positions(codes: pd.Series) -> pa.Array:
    return pa.array(pd.Series(codes, dtype="Int64").where(codes >= 0))


def _text(value: object) -> str:
    return format_value(value) if isinstance(value, pd.Period) else exact(value)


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
