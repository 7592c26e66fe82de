"""A data set in memory: its files joined, with every row traceable to its file and row number."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from telrel_core.intake import ledger
from telrel_core.intake.cells import Batch, RawTable
from telrel_core.intake.request import Request
from telrel_core.intake.typed_table import TypedTable, type_tables
from telrel_core.model.columns import Column
from telrel_core.model.errors import InputError, listing
from telrel_core.model.formatting import format_value
from telrel_core.model.methods import Context
from telrel_core.model.results import Caveat, RowIssue
from telrel_core.model.runs import InputFile
from telrel_core.model.tables import Label, Table


@dataclass(frozen=True, eq=False)
class Dataset:
    """The frame's index is each row's position among all rows read, and is never renumbered."""

    name: str
    frame: pd.DataFrame
    declared: Sequence[Column]
    files: Sequence[InputFile]
    row_numbers: np.ndarray = field(default_factory=lambda: np.zeros(0, int))
    problems: pd.DataFrame = field(default_factory=ledger.entries)
    left_out: pd.DataFrame = field(default_factory=ledger.entries)
    notes: Sequence[str] = ()
    step_notes: Sequence[str] = ()
    """What bears on the figures, so that the steps that read this data set repeat it."""
    unknown: Mapping[str, pd.Index] = field(default_factory=dict)
    ongoing: Mapping[str, pd.Index] = field(default_factory=dict)
    caveats: Sequence[str] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    """By column, the unit that was stated for it."""
    bare_dates: Mapping[str, pd.Index] = field(default_factory=dict)
    """By time column, the values that stand for a whole day. They hold wherever a value moves."""
    stages: Sequence[tuple[str, int, int]] = ()
    """What the rows have come through: a title, and how many it merged and left out."""
    merged_into: pd.Series | None = None
    dated_by: str | None = None
    """The column that places a row before, in or after the reporting period."""

    @property
    def headers(self) -> dict[str, str]:
        """What the files call each column."""
        readings = {id(file.columns): file.columns for file in self.files[::-1]}.values()
        return {c.column: c.header for columns in readings for c in columns if c.header}

    def told(self, context: Context, spellings: Mapping[str, str] = {}) -> Context:
        """The context, with what the cells said beyond their values. ``spellings`` is by key."""
        said = {
            part: {spellings.get(key, key): value for key, value in getattr(self, part).items()}
            for part in ("unknown", "ongoing", "bare_dates", "units")
        }
        return replace(context, headers=self.headers, **said)  # type: ignore[arg-type]

    def locate(self, rows: pd.Index) -> tuple[pd.Categorical, np.ndarray]:
        """The file and the row number of each index label."""
        positions = np.asarray(rows, np.int64)
        ends = np.cumsum([file.rows for file in self.files])
        files = np.searchsorted(ends, positions, side="right")
        paths = pd.Categorical.from_codes(files, [file.path for file in self.files])
        return paths, self.row_numbers[positions]

    def row_names(self, rows: pd.Index) -> pd.Series:
        paths, numbers = self.locate(rows)
        names = "row " + pd.Series(numbers, index=rows).astype("str")
        return names if len(self.files) == 1 else pd.Series(paths, rows, "str") + ", " + names

    def listed(self, issue: RowIssue, frame: pd.DataFrame) -> pd.DataFrame:
        """An issue with the rows of ``frame``, as ledger entries."""
        paths, numbers = self.locate(issue.rows)
        values = None
        if issue.column in frame:
            codes, distinct = pd.factorize(frame.loc[issue.rows, issue.column])
            shown = pd.array([format_value(value) for value in distinct], dtype="str")
            values = shown.take(codes, allow_fill=True)
        header = self.headers.get(issue.column or "", issue.column)
        return ledger.entries(paths, numbers, header, values, issue.reason)

    def refusal(self, error: InputError, frame: pd.DataFrame) -> InputError:
        """A method's refusal, with the file and the rows that it is about."""
        rows = pd.Index(error.rows).intersection(frame.index)
        header = self.headers.get(error.column or "", error.column)
        where = [listing(file.path for file in self.files)]
        if len(rows):
            names = self.row_names(rows[:5]).tolist()
            more = f" and {len(rows) - 5:,} more" if len(rows) > 5 else ""
            where = [*where[: len(self.files) == 1], ", ".join(names) + more]
        where += [f'"{header}"'] if header else []
        return InputError(f"{', '.join(where)}: {error}")

    def merging(self, merged: pd.Series, stage: str, left_out: int) -> "Dataset":
        """With one more stage in the account. A row merged earlier follows the one it went into."""
        into = self.merged_into
        if len(merged):
            target = np.arange(len(self.row_numbers))
            target[merged.index] = merged
            earlier = [] if into is None else [pd.Series(target[into], into.index)]
            into = pd.concat([*earlier, merged]).sort_index()
        return replace(
            self, merged_into=into, stages=[*self.stages, (stage, len(merged), left_out)]
        )

    def source_rows(self) -> pd.Series:
        """For each row, the numbers of the file rows that it came from, as text."""
        merged = pd.Series([], dtype="int64") if self.merged_into is None else self.merged_into
        owner = np.full(len(self.row_numbers), -1)
        owner[merged.index] = self.frame.index.get_indexer(merged)
        owner[self.frame.index] = np.arange(len(self.frame))
        rows = np.flatnonzero(owner >= 0)
        rows = rows[np.argsort(owner[rows], kind="stable")]
        paths, numbers = self.locate(pd.Index(rows))
        names = pa.array(numbers).cast(pa.string())
        if len(self.files) > 1:
            names = pc.binary_join_element_wise(pa.array(paths).cast(pa.string()), names, ":")
        offsets = np.append(0, np.cumsum(np.bincount(owner[rows], minlength=len(self.frame))))
        joined = pc.binary_join(pa.ListArray.from_arrays(offsets.astype(np.int32), names), ", ")
        return pd.Series(pd.array(joined, dtype="str"), self.frame.index)

    def merged_table(self) -> Table:
        merged = pd.Series([], dtype="int64") if self.merged_into is None else self.merged_into
        cells = (*self.locate(merged.index), *self.locate(pd.Index(merged)))
        frame = pd.DataFrame(
            dict(zip(("file", "row", "into_file", "into_row"), cells, strict=True))
        )
        labels = {"row": Label("Row", format="d"), "into_row": Label("Into row", format="d")}
        return Table(frame, "Rows merged into another", labels)


def read_dataset(raws: Iterable[RawTable | Batch], request: Request) -> Dataset:
    tables = [table for raw in raws for table in type_tables(raw, request)]
    files = [file for table in tables for file in table.files]
    starts = np.cumsum([0, *(len(table.frame) for table in tables)])
    notes = [
        f"{table.name}: {note}" if len(tables) > 1 else note
        for table in tables
        for note in table.notes
    ]
    mend = f"Once it is settled, remove it from {request.origin('caveats')}."
    stated = [Caveat(doubt, mend) for doubt in request.settings.caveats]
    return Dataset(
        request.name,
        _stacked(tables, request),
        list(request.columns.values()),
        files,
        tables[0].rows if len(tables) == 1 else np.concatenate([table.rows for table in tables]),
        ledger.joined(table.problems for table in tables),
        ledger.joined(table.left_out for table in tables),
        [*notes, *_twin_notes(files), *_lacking_notes(files)],
        unknown=_by_column([table.unknown for table in tables], starts),
        ongoing=_by_column([table.ongoing for table in tables], starts),
        caveats=[*stated, *(caveat for table in tables for caveat in table.caveats)],
        units={key: unit for table in tables for key, unit in table.units.items()},
        bare_dates=_by_column([table.bare_dates for table in tables], 0 * starts),
    )


def _by_column(files: list[dict[str, np.ndarray]], shifts: np.ndarray) -> dict[str, pd.Index]:
    joined: dict[str, list[np.ndarray]] = {}
    for columns, shift in zip(files, shifts, strict=False):
        for key, values in columns.items():
            joined.setdefault(key, []).append(values + shift)
    return {key: pd.Index(np.concatenate(parts)) for key, parts in joined.items()}


def _stacked(tables: list[TypedTable], request: Request) -> pd.DataFrame:
    if len(tables) == 1:
        return tables[0].frame
    frames = [table.frame for table in tables]
    for name in dict.fromkeys(name for frame in frames for name in frame):
        filled = [frame[name] for frame in frames if name in frame and frame[name].notna().any()]
        kinds = {"float64" if values.dtype.kind in "iuf" else values.dtype for values in filled}
        if len(kinds) > 1 and name in request.columns:
            raise InputError(
                f'{listing(table.name for table in tables)}: "{name}" has periods of '
                "different lengths. Give each length a data set of its own."
            )
        kind = kinds.pop() if len(kinds) == 1 else "str"
        for frame in frames if filled else ():
            if name not in frame or frame[name].isna().all():
                blank = False if kind == "boolean" and name not in frame else None
                frame[name] = pd.Series(blank, frame.index, kind)
            elif kind == "str":
                frame[name] = frame[name].astype("str")
    return pd.concat(frames, ignore_index=True)


def _twin_notes(files: list[InputFile]) -> list[str]:
    by_content: dict[tuple[str, str | None], list[str]] = {}
    for file in files:
        by_content.setdefault((file.sha256, file.layout.get("sheet")), []).append(file.path)
    return [
        f"{listing(paths)} are identical, so their rows count more than once."
        for paths in by_content.values()
        if len(paths) > 1
    ]


def _lacking_notes(files: list[InputFile]) -> list[str]:
    """A column under another header in one file would otherwise pass for blank there."""
    read = {file.path: [c.column for c in file.columns if c.declared] for file in files}
    return [
        f'There is no column "{name}" in {listing(lacking)}, so it is taken as blank there.'
        for name in dict.fromkeys(name for names in read.values() for name in names)
        if (lacking := [path for path, names in read.items() if name not in names])
    ]
