"""Getting a step's rows ready: its columns, its ``where`` and its ``by``."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from telrel_core.columns import Column, column_key
from telrel_core.engine.coverage import Coverage
from telrel_core.errors import InputError, listing, suggest
from telrel_core.intake.dataset import Dataset
from telrel_core.intake.headers import missing_column
from telrel_core.parameters import Limits
from telrel_core.results import RowIssue
from telrel_core.rules.expressions import Evaluator, Scope


@dataclass(frozen=True)
class Selected:
    frame: pd.DataFrame
    by: tuple[str, ...]
    issues: Sequence[RowIssue] = ()
    coverage: Coverage | None = None
    """Set when ``where`` tests a time, and so narrows the stretch that the rows cover."""


@dataclass(frozen=True)
class Selection:
    columns: Sequence[Column]
    where: str | None
    by: Sequence[str]
    scope: Scope
    timezone: str
    limits: Limits

    def apply(self, dataset: Dataset) -> Selected:
        frame, issues, coverage = dataset.frame, [], None
        if self.where is not None:
            evaluator = evaluator_for(dataset, self.timezone, self.limits)
            try:
                condition = evaluator.expression(self.where, self.scope)
                verdicts = evaluator.verdicts([condition])[0]
            except ValueError as error:
                raise InputError(str(error), parameter="where") from None
            issues = [RowIssue(frame.index[verdicts.isna()], "where cannot be decided for it")]
            frame = frame[verdicts.fillna(False).to_numpy(bool)]
            tested = [term.column for term in condition.with_all_it_uses() if term.column]
            if any(_dates_rows(name, frame[name]) for name in tested):
                coverage = Coverage.of(frame)
        frame = conform(frame, self.columns, dataset)
        by = tuple(dict.fromkeys(find_column(name, frame, dataset, "by") for name in self.by))
        return Selected(frame, by, issues, coverage)


def evaluator_for(dataset: Dataset, timezone: str, limits: Limits) -> Evaluator:
    return Evaluator(
        dataset.frame, dataset.declared, dataset.unknown, timezone, limits, dataset.headers
    )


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
    names = {column_key(theirs): ours for ours, theirs in dataset.headers.items() if ours in frame}
    names |= {column_key(own): own for own in frame}
    if column_key(name) not in names:
        message = f'"{dataset.name}" has no column "{name}". {suggest(name, frame.columns)}'
        raise InputError(message, parameter=parameter)
    return names[column_key(name)]


def blocks(frame: pd.DataFrame, by: Sequence[str], rows: int, groups: int) -> list[np.ndarray]:
    """Positions of whole groups, about ``rows`` rows and at most ``groups`` groups at a time.

    Blocks depend on the data alone, so that the results do not depend on the workers.
    """
    codes = frame.groupby(list(by), dropna=False, observed=True).ngroup().to_numpy()
    sizes = np.bincount(codes)
    starts = np.cumsum(sizes) - sizes
    numbers = starts // rows + np.arange(len(sizes)) // groups
    cuts = starts[np.flatnonzero(np.diff(numbers)) + 1]
    return np.split(np.argsort(codes, kind="stable"), cuts)


def _dates_rows(name: str, values: pd.Series) -> bool:
    calendar = column_key(name) in ("year", "quarter", "month", "week")
    return calendar or isinstance(values.dtype, pd.DatetimeTZDtype | pd.PeriodDtype)
