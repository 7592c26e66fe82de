"""What a plugin hands to the core: methods, transforms, and kinds of data source."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic, TypeVar

import pandas as pd
from pydantic import ConfigDict

from telrel_core.model.columns import Column, column_key
from telrel_core.model.coverage import Coverage
from telrel_core.model.errors import InputError, require_lists, suggest
from telrel_core.model.parameters import Limits, Names, Parameters, Sql
from telrel_core.model.reporting_period import ReportingPeriod
from telrel_core.model.results import Prepared, Result

P = TypeVar("P", bound=Parameters)


def _usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True, kw_only=True)
class Context:
    """What a method may know beyond its rows and its parameters."""

    timezone: str = "UTC"
    limits: Limits = field(default_factory=Limits)
    method_parameters: Mapping[str, Parameters] = field(default_factory=dict)
    """What the config sets under ``methods``, for a method that calls on another's formula."""
    by: tuple[str, ...] = ()
    """The columns that tell groups apart, if the step is grouped."""
    scope: Mapping[str, str] = field(default_factory=dict)
    """In a ``for_each`` report, the column and the value to which the rows are confined."""
    headers: Mapping[str, str] = field(default_factory=dict)
    """What the user's file calls each column."""
    inputs: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """The ``side_inputs`` that the user named, cut by ``where`` and ``by`` on shared columns."""
    coverage: Coverage = field(default_factory=Coverage)
    """The time that the rows cover, which is more than their first and last can tell."""
    unknown: Mapping[str, pd.Index] = field(default_factory=dict)
    """By column, the rows whose cell said "Unknown" or could not be read, and was not blank.

    A default may stand in for a blank, but never for one of these.
    """
    ongoing: Mapping[str, pd.Index] = field(default_factory=dict)
    """By time or duration column, those of ``unknown`` that said "ongoing" or "still open"."""
    bare_dates: Mapping[str, pd.Index] = field(default_factory=dict)
    """By time column, the values that were dates with no time of day, in microseconds of UTC."""
    as_of: pd.Timestamp = field(default_factory=lambda: pd.Timestamp.now("UTC"))
    """The moment for which the run speaks."""
    reporting_period: ReportingPeriod | None = None
    """What headlines and key figures are about. Later rows of the step's data are already out."""
    units: Mapping[str, str] = field(default_factory=dict)
    """By column, the unit that the file or the config stated, from which it was converted."""
    transforms: tuple[str, ...] = ()
    """For ``prepare``: the transforms that the rows have come through."""
    readers: Sequence[Parameters] = ()
    """For ``prepare``: the parameters of each step that reads the rows."""
    evaluate: Callable[[str, pd.DataFrame], pd.Series] | None = None
    """For a transform: SQL over a frame, with the names that a rule has. Raises ValueError."""
    cores: int = field(default_factory=_usable_cores)
    """How many threads ``compute`` may keep busy: 1 where other processes have the other cores."""

    # Parts of ``coverage``, under the names by which earlier plugins know them.
    where: str | None = None
    spans: Mapping[str, tuple[pd.Timestamp, pd.Timestamp]] = field(default_factory=dict)
    span_rows: Mapping[str, int] = field(default_factory=dict)
    whole_spans: Mapping[str, tuple[pd.Timestamp, pd.Timestamp]] = field(default_factory=dict)
    whole_span_rows: Mapping[str, int] = field(default_factory=dict)

    def __post_init__(self) -> None:
        whole, picked = self.coverage.whole, self.coverage.picked
        shown = {"": whole} if picked is None else {"": picked, "whole_": whole}
        for prefix, extents in shown.items() if whole else ():
            vars(self)[f"{prefix}spans"] = {name: each[:2] for name, each in extents.items()}
            vars(self)[f"{prefix}span_rows"] = {name: each.rows for name, each in extents.items()}
        vars(self)["where"] = self.coverage.where or self.where

    def column(self, frame: pd.DataFrame, name: str, parameter: str) -> str:
        """The frame's column that a parameter names, in any spelling or by the file's header."""
        names = {column_key(theirs): ours for ours, theirs in self.headers.items() if ours in frame}
        names |= {column_key(own): own for own in frame}
        if column_key(name) not in names:
            message = f'there is no column "{name}". {suggest(name, frame.columns)}'
            raise InputError(message, parameter=parameter)
        return names[column_key(name)]


Prepare = Callable[[pd.DataFrame, Context], Prepared]


@dataclass(frozen=True, kw_only=True, eq=False)
class Declared(Generic[P]):
    """What methods and transforms both declare, from which checks, schema and docs follow."""

    name: str
    title: str
    description: str
    """A short note, which reports print under a method's results."""
    parameters: type[P] = Parameters  # type: ignore[assignment]
    columns: Sequence[Column] = ()
    references: Sequence[str] = ()
    extra_columns: Callable[[P], Sequence[Column]] | None = None
    """Further columns that the parameters name. They arrive spelt as declared."""

    def __post_init__(self) -> None:
        require_lists(self, "references", "columns")
        if not self.name.replace("-", "_").isidentifier():
            raise ValueError(f'the method name "{self.name}" is not one plain word')
        if not (isinstance(self.parameters, type) and issubclass(self.parameters, Parameters)):
            raise TypeError(f"the parameters of {self.name} must be a subclass of Parameters")
        if not all(isinstance(column, Column) for column in self.columns):
            raise TypeError(f"the columns of {self.name} must be a list of Column")
        if strays := vars(self)["side_inputs"].keys() - self.parameters.model_fields.keys():
            raise ValueError(f"side_inputs of {self.name} are no parameters: {sorted(strays)}")

    def columns_for(self, parameters: P) -> list[Column]:
        """All the columns that it reads with these parameters."""
        extra = self.extra_columns(parameters) if self.extra_columns else ()
        return [*self.columns, *extra]


@dataclass(frozen=True, kw_only=True, eq=False)
class Method(Declared[P]):
    """A metric or an analysis; the hook that returns it decides which."""

    compute: Callable[[pd.DataFrame, P, Context], Result]
    side_inputs: Mapping[str, Sequence[Column]] = field(default_factory=dict)
    """Parameters that, when text, name a second data set; and the columns to read from it.

    Text that names no data set is refused, unless ``extra_columns`` declares it as a column.
    """
    prepare: Prepare | None = None
    """Tidies a data set once, as it is read, before any ``where``, ``by`` or rule sees it."""
    takes_groups: bool = False
    """``compute`` takes a block of many groups and puts the ``by`` columns in its own tables.

    Without ``conclude``, the one block holds every group.
    """
    conclude: Callable[[Result, P, Context], Result] | None = None
    """Gives the headline, ranking and counts once the groups or blocks have been joined.

    It is called on every result of ``compute``, grouped or not. In the joined result, tables are
    stacked, notes stand once each, and charts are those of the highest ``concern``. Read
    ``summary`` freely; other tables may be ``stored``.
    """
    heavy: bool = False
    """Its blocks are slow and depend on the arguments alone, so other processes may take some."""
    plans: Callable[[pd.DataFrame], Any] | None = None
    """Marks the rows that are plans and not records, which outlive the reporting period's cut."""
    as_recorded: Callable[[dict[str, Any]], dict[str, Any]] | None = None
    """From a step's parameters in an earlier release's record, to those that give its figures.

    Needed once a new parameter's default changes a result. ``verify --any-version`` calls it.
    """


@dataclass(frozen=True, kw_only=True, eq=False)
class Transform(Declared[P]):
    """A change to a data set's rows, made after reading and before any step or rule."""

    apply: Callable[[pd.DataFrame, P, Context], Prepared]
    side_inputs: Mapping[str, Callable[[P], Sequence[Column]]] = field(default_factory=dict)
    """Parameters that name a second data set; and, from all parameters, the columns to read.

    A column also answers there to the other names that it has in the data set being transformed.
    """
    makes: Callable[[P], Sequence[str]] = lambda _: ()
    """Columns that it may overwrite. These and new ones are checked as a file's would be."""


@dataclass(frozen=True, kw_only=True)
class SourceKind:
    """A place that rows can come from, chosen with a data set's ``kind``.

    ``read`` gets the data set's ``options``, with each ``${NAME}`` filled from the environment,
    and the config's folder, to which any path among them is relative. What it returns goes
    through the same reader as a file.
    """

    name: str
    description: str
    read: Callable[[Mapping[str, Any], Path], pd.DataFrame]


class StepSettings(Parameters):
    """One use of a method. Any other key is one of the method's parameters."""

    model_config = ConfigDict(extra="allow")

    use: str
    """The method."""
    data: str | None = None
    """A data set, a metric step, or `step.table`. May be left out if there is one data set."""
    where: Sql | None = None
    """A SQL expression that picks the rows."""
    by: Names = []
    """Columns to group on."""
    title: str | None = None
    """The heading of its section."""
