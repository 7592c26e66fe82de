"""A result table: its rows, and how to present them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from telrel_core.model.door import upstairs
from telrel_core.model.errors import require_lists
from telrel_core.model.formatting import format_value, period_labels

BATCH_ROWS = 50_000


@dataclass(frozen=True)
class Label:
    """A column's heading, its unit, and a Python format for its numbers, such as ``,.1f``."""

    text: str
    unit: str = ""
    format: str = ""

    def __post_init__(self) -> None:
        format_value(1.0, self.format)  # A bad format fails here, in the plugin that made it.

    def __str__(self) -> str:
        return f"{self.text} ({self.unit})" if self.unit else self.text


@dataclass(frozen=True)
class StoredRows:
    """Rows that the engine keeps in Parquet files, because they are too many for memory."""

    files: Sequence[Path]
    length: int
    columns: Sequence[str]
    owner: object = None
    """Keeps the files' temporary folder alive for as long as the rows are."""

    def __len__(self) -> int:
        return self.length


@dataclass(frozen=True, eq=False)
class Table:
    """A DataFrame with labels. Its index is output as columns, unless it is just row numbers."""

    data: pd.DataFrame | StoredRows
    title: str = ""
    labels: Mapping[str, Label] = field(default_factory=dict)
    _: KW_ONLY
    show: Sequence[str] | None = None
    """The columns that pages show, where present; data outputs always hold them all."""
    rank_by: str | None = None
    """Pages list the largest values of this column first, so that a cut keeps what matters."""
    in_pages: bool = True
    """False for working detail that belongs only in the data outputs."""
    unjudged: str | None = None
    """A flag column. A rule that cannot decide a flagged row passes over it."""

    def __post_init__(self) -> None:
        require_lists(self, "show")
        labels = {k: Label(v) if isinstance(v, str) else v for k, v in self.labels.items()}
        object.__setattr__(self, "labels", labels)
        if isinstance(self.data, pd.DataFrame):
            # A groupby leaves its keys in the index, where no output would show them.
            rows, index = self.data, self.data.index
            if index.names == [None] and index.dtype.kind not in "iu" and len(index) > 1:
                rows = rows.rename_axis("index")
            keys = [name for name in rows.index.names if name and name not in rows]
            object.__setattr__(self, "data", rows.reset_index(keys) if keys else self.data)

    def __len__(self) -> int:
        return len(self.data)

    @property
    def columns(self) -> list[str]:
        return list(self.data.columns)

    @property
    def stored(self) -> bool:
        """Whether the rows are on disk, so that ``batches`` is the way to read them."""
        return isinstance(self.data, StoredRows)

    @property
    def frame(self) -> pd.DataFrame:
        """All rows and columns."""
        if isinstance(self.data, StoredRows):
            return pd.concat(self.batches(), ignore_index=True)
        return self.data

    def batches(self) -> Iterator[pd.DataFrame]:
        """All rows in order, a part at a time. An empty table gives one empty part."""
        if isinstance(self.data, StoredRows):
            for file in self.data.files:
                yield pd.read_parquet(file).reindex(columns=self.columns)
        else:
            for start in range(0, max(len(self.data), 1), BATCH_ROWS):
                yield self.data.iloc[start : start + BATCH_ROWS]

    def label(self, column: str) -> Label:
        """A column's label, or one made from its name."""
        words = column.replace("_", " ")
        return self.labels.get(column) or Label(words[:1].upper() + words[1:])

    def excerpt(self, max_rows: int) -> pd.DataFrame:
        """What a page shows: the ``show`` columns of at most ``max_rows`` rows."""
        kept = None
        for part in self.batches() if self.stored else [self.frame]:
            kept = self._top(part if kept is None else pd.concat([kept, part]), max_rows)
            if self.rank_by is None and len(kept) == max_rows:
                break
        assert kept is not None
        return kept if self.show is None else kept[[c for c in self.show if c in kept]]

    def as_text(self, max_rows: int) -> pd.DataFrame:
        """The ``excerpt`` with each value formatted for reading."""
        return pd.DataFrame(
            {
                name: [format_value(value, self._format(name)) for value in values]
                for name, values in self.excerpt(max_rows).items()
            },
            dtype=object,
        )

    def _format(self, column: str) -> str:
        spec = self.label(column).format
        return spec or (".0f" if column == "year" else "")

    def _top(self, rows: pd.DataFrame, count: int) -> pd.DataFrame:
        if self.rank_by is None or self.rank_by not in rows:
            return rows.head(count)
        key = rows[self.rank_by].reset_index(drop=True)
        if pd.api.types.is_float_dtype(key):
            return rows.iloc[key.fillna(float("-inf")).nlargest(count).index]
        return rows.iloc[key.sort_values(ascending=False, kind="stable").index[:count]]

    def _repr_html_(self) -> str:
        return upstairs().table_html(self)


def plain_rows(frame: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Rows of Python values, with None for unknown and a label for a period."""
    names = list(frame.columns)
    columns = [_plain_values(values) for _, values in frame.items()]
    rows = zip(*columns, strict=True) if columns else [()] * len(frame)
    return (dict(zip(names, row, strict=True)) for row in rows)


def _plain_values(values: pd.Series) -> list[Any]:
    if isinstance(values.dtype, pd.PeriodDtype):
        values = period_labels(values)
    is_time = pd.api.types.is_datetime64_any_dtype(values)
    plain = values.array.to_pydatetime() if is_time else values.to_numpy(object, copy=True)
    plain[values.isna().to_numpy()] = None
    return plain.tolist()
