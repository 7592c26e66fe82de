"""The table that rules are applied to, and what its rows are called."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from telrel_core.model.formatting import format_value, period_labels
from telrel_core.model.tables import Label
from telrel_core.sql.expressions import Evaluator


@dataclass(frozen=True)
class Subject:
    """The table that rules are applied to."""

    frame: pd.DataFrame
    evaluator: Evaluator
    row_names: Callable[[pd.Index], pd.Series]
    id_columns: list[str]
    dated_by: str | None
    labels: Mapping[str, Label] = field(default_factory=dict)
    history_by: str | None = None
    """The column by which a row lies before the reporting period, if one surely says so."""
    unjudged: str | None = None
    """As a ``Table`` has it."""


def row_ids(subject: Subject, columns: list[str], rows: np.ndarray) -> pd.Series:
    """What each row is called: by its id columns, or where those are blank by its place."""
    index = subject.frame.index[rows]
    if not columns:
        return subject.row_names(index)
    parts = [_as_names(subject.frame[column].iloc[rows]) for column in columns]
    if len(parts) > 1:
        return parts[0].str.cat([part.array for part in parts[1:]], sep=", ", na_rep="(blank)")
    blank = parts[0].isna().to_numpy()
    if blank.any():
        parts[0][blank] = subject.row_names(index[blank]).to_numpy()
    return parts[0]


def _as_names(values: pd.Series) -> pd.Series:
    if isinstance(values.dtype, pd.PeriodDtype):
        return period_labels(values)
    if isinstance(values.dtype, pd.DatetimeTZDtype):
        return values.map(format_value, na_action="ignore").astype("str")
    names = values.astype("str")
    return names.str.removesuffix(".0") if values.dtype.kind == "f" else names
