"""Getting a step's rows ready: its columns, its ``where`` and its ``by``."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from telrel_core.engine.where import Where
from telrel_core.intake.dataset import Dataset
from telrel_core.intake.layout.headers import missing_column
from telrel_core.model.columns import Column, column_key
from telrel_core.model.coverage import Extents
from telrel_core.model.errors import InputError, listing, suggest
from telrel_core.model.formatting import counted
from telrel_core.model.methods import Context
from telrel_core.model.reporting_period import ReportingPeriod
from telrel_core.model.results import Caveat, RowIssue
from telrel_core.sql.expressions import Language


@dataclass(frozen=True)
class Selected:
    frame: pd.DataFrame
    by: tuple[str, ...]
    issues: Sequence[RowIssue] = ()
    where: Where | None = None
    extents: Extents | None = None
    """Set when ``where`` tests a time, and so narrows the stretch that the rows cover."""


@dataclass(frozen=True)
class Selection:
    columns: Sequence[Column]
    where: str | None
    by: Sequence[str]
    language: Language

    def apply(self, dataset: Dataset) -> Selected:
        frame, issues, where, extents = dataset.frame, [], None, None
        if self.where is not None:
            try:
                where = Where.of(self.where, self.language, dataset)
                verdicts = where.verdicts(dataset)
            except ValueError as error:
                raise InputError(str(error), parameter="where") from None
            issues = [RowIssue(frame.index[verdicts.isna()], "where cannot be decided for it")]
            frame = frame[verdicts.fillna(False).to_numpy(bool)]
            extents = where.extents(frame)
        frame = conform(frame, self.columns, dataset)
        by = tuple(dict.fromkeys(find_column(name, frame, dataset, "by") for name in self.by))
        return Selected(frame, by, issues, where, extents)


def undecided_doubts(
    selected: Selected, dataset: Dataset, period: ReportingPeriod | None
) -> list[Caveat]:
    """A row that ``where`` cannot decide may be the worst: an open outage has no length yet."""
    rows = selected.issues[0].rows if selected.issues else pd.Index([], "int64")
    if period and dataset.dated_by:
        rows = rows[~period.before(dataset.frame.loc[rows, dataset.dated_by])]
    if not len(rows):
        return []
    doubt = f"Left out: {counted(len(rows), 'row')} that may belong here, but for an unknown value."
    return [Caveat(doubt, "Decide them in where, as with coalesce(..., true).")]


def conform(frame: pd.DataFrame, columns: Sequence[Column], dataset: Dataset) -> pd.DataFrame:
    """The frame with the declared columns spelt, and typed, as this method declared them."""
    present = {column_key(name): name for name in frame}
    frame = frame.rename(
        columns={present[key]: c.name for c in columns if (key := column_key(c.name)) in present}
    )
    for column in columns:
        if column.name not in frame and column.required:
            files, names = listing(file.path for file in dataset.files), list(frame.columns)
            raise InputError(missing_column(files, column, names, names))
        if column.name in frame and column.type in ("number", "integer", "duration"):
            if not pd.api.types.is_numeric_dtype(frame[column.name]):
                raise InputError("is not a column of numbers.", column=column.name)
            frame[column.name] = frame[column.name].astype("float64")
    return frame


def find_column(name: str, frame: pd.DataFrame, dataset: Dataset, parameter: str) -> str:
    """A column by its own name, in any spelling, or by the header that it came from."""
    try:
        return Context(headers=dataset.headers).column(frame, name, parameter)
    except InputError:
        message = f'"{dataset.name}" has no column "{name}". {suggest(name, frame.columns)}'
        raise InputError(message, parameter=parameter) from None
