"""A Parquet file for each table."""

from pathlib import Path

import pyarrow as pa
import pyarrow.parquet

from telrel_core import Run
from telrel_reports.formats.catalogue import catalogue, files_for, typed


def write(run: Run, folder: Path) -> None:
    # The core writes the stored ones as Parquet already, under report-tables/.
    tables = {name: table for name, table in catalogue(run).items() if not table.stored}
    for path, table in files_for(tables, folder, "parquet"):
        columns = [typed(values) for _, values in table.frame.items()]
        pyarrow.parquet.write_table(pa.table(columns, list(map(str, table.columns))), path)
