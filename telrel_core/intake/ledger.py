"""Lists of rows with something to be said about them: problems, and rows left out."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from telrel_core.model.tables import Label, Table

_DTYPES = {"file": "str", "row": "int64", "column": "str", "value": "str", "reason": "str"}
_EMPTY = pd.DataFrame(columns=list(_DTYPES)).astype(_DTYPES)


def entries(
    file: Any = (), rows: Any = (), column: Any = (), values: Any = (), reason: Any = ()
) -> pd.DataFrame:
    """Each argument is one value for all rows, or one for each."""
    if not len(rows):
        return _EMPTY.copy(deep=False)
    cells = (file, rows, column, values, reason)
    return pd.DataFrame(dict(zip(_DTYPES, cells, strict=True))).astype(_DTYPES)


def joined(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """In the order of the files' rows, each entry once."""
    filled = [part for part in parts if len(part)]
    if not filled:
        return entries()
    ledger = pd.concat(filled, ignore_index=True).drop_duplicates()
    return ledger.sort_values(["file", "row"], kind="stable", ignore_index=True)


def as_table(parts: Iterable[pd.DataFrame], title: str) -> Table:
    return Table(joined(parts), title, {"row": Label("Row", format="d")})


def flow_table(read: int, stages: Sequence[tuple[str, int, int]]) -> Table:
    """Rows read, less those merged and those left out at each stage, are the rows used."""
    flow = pd.DataFrame([("Read", 0, 0), *stages], columns=["stage", "merged", "left_out"])
    flow["rows"] = read - (flow["merged"] + flow["left_out"]).cumsum()
    labels = {"merged": Label("Merged into another"), "rows": Label("Rows that remain")}
    return Table(flow, "From rows read to rows counted", labels)


def describe(entry: Any) -> str:
    """An entry as a line of a message."""
    column = f', "{entry.column}"' if pd.notna(entry.column) else ""
    value = f"{entry.value} " if pd.notna(entry.value) else ""
    return f"{entry.file}, row {entry.row}{column}: {value}{entry.reason}".rstrip(".") + "."
