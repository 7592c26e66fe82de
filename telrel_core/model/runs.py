"""A finished run: everything that a report may show."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from pathlib import Path
from typing import Any, Literal

import pandas as pd

from telrel_core.model.door import upstairs
from telrel_core.model.findings import DEADLINE_COLUMNS, Finding, RuleOutcome
from telrel_core.model.methods import Method
from telrel_core.model.report_settings import ReportSettings
from telrel_core.model.reporting_period import ReportingPeriod
from telrel_core.model.results import Caveat, Result, distinct_caveats
from telrel_core.model.tables import Label, Table

Status = Literal["pass", "warn", "fail", "incomplete"]


@dataclass(frozen=True, kw_only=True)
class ColumnReading:
    """Which header became which column, and how its cells were understood."""

    header: str
    column: str
    type: str
    declared: bool
    detail: str = ""
    """The unit, date order, time zone or decimal mark."""


@dataclass(frozen=True, kw_only=True)
class InputFile:
    """One file, query or DataFrame of a data set."""

    path: str
    sha256: str
    rows: int
    layout: Mapping[str, str]
    """Format, encoding, separator, sheet and header row, as far as they apply."""
    columns: Sequence[ColumnReading]


@dataclass(frozen=True, kw_only=True, eq=False)
class Input:
    """A data set as it was read."""

    name: str
    files: Sequence[InputFile]
    rows: int
    problems: Table
    """Cells that could not be read or cannot be true: file, row, column, value, reason."""
    left_out: Table
    """Rows that are not data, such as totals or superseded records, in the same columns."""
    notes: Sequence[str] = ()
    span: tuple[datetime, datetime] | None = None
    """The first and last value of its leading time column."""
    caveats: Sequence[Caveat] = ()
    """Doubts that could change the headline of any step that reads it."""
    flow: Table = field(default_factory=lambda: Table(pd.DataFrame()))
    """From rows read to rows used, a row for each stage: stage, merged, left_out, rows."""
    merged: Table = field(default_factory=lambda: Table(pd.DataFrame()))
    """Rows that became part of another: file, row, into_file, into_row."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Step:
    """One use of a method. A step that failed has an ``error`` and an empty result."""

    name: str
    title: str
    method: Method[Any]
    plugin: str
    data: str
    where: str | None
    by: Sequence[str]
    parameters: Mapping[str, Any]
    result: Result
    left_out: Table
    """Rows that this step could not use: file, row, column, value, reason."""
    error: str | None = None
    data_caveats: Sequence[Caveat] = ()
    """Those of the data sets that it reads."""

    @property
    def caveats(self) -> list[Caveat]:
        """All that must stand beside the headline: its own caveats, then those of its data."""
        return distinct_caveats([*self.result.caveats, *self.data_caveats])

    @property
    def headline(self) -> str:
        return self.result.headline

    @property
    def tables(self) -> Mapping[str, Table]:
        return self.result.tables

    def _repr_html_(self) -> str:
        return replace(self.result, caveats=self.caveats)._repr_html_()


@dataclass(frozen=True, kw_only=True)
class Setting:
    """A resolved parameter or threshold, such as ``steps.impact.service_weights.e911``."""

    name: str
    value: Any
    default: Any
    """The method's default, or the threshold as first defined."""
    origin: str
    """``file:line``, ``--set`` or ``default``."""
    changed: bool


@dataclass(frozen=True, kw_only=True)
class Failure:
    """A step, rule or format that broke while the rest of the run went on."""

    kind: Literal["step", "rule", "format"]
    name: str
    message: str
    traceback: str = ""

    def __str__(self) -> str:
        return f'The {self.kind} "{self.name}" failed. {self.message}'


@dataclass(frozen=True, kw_only=True, eq=False)
class Run:
    """Inputs, results and findings, with what is needed to trace and repeat them."""

    title: str
    operator: str
    period: str
    """As the config states it, or else the dates that the first data set spans."""
    timezone: str
    created: datetime
    as_of: datetime
    inputs: Mapping[str, Input]
    steps: Mapping[str, Step]
    rules: Mapping[str, RuleOutcome]
    notices: Mapping[str, str]
    """Statements that must be printed with the findings, such as a rule pack's edition."""
    settings: Sequence[Setting]
    versions: Mapping[str, str]
    config: Mapping[str, Any]
    """The merged layers, with paths relative to the config's own folder."""
    config_path: Path
    report: ReportSettings
    template_folders: Sequence[Path]
    """The user's template folder, if any, and then those of plugins."""
    failures: Sequence[Failure] = ()
    scope: Mapping[str, str] = field(default_factory=dict)
    """The column and value to which a ``for_each`` report is confined."""
    parts: Sequence[Run] = ()
    """The runs that ``report.for_each`` asks for."""
    reporting_period: ReportingPeriod | None = None
    proposed: bool = False
    """Whether telrel proposed the config from the files, and nobody has said that it is right."""
    outputs: Mapping[str, str] = field(default_factory=dict)
    """For a format that is written ``last``: the SHA-256 of each other file, by its path."""
    _registry: Any = field(repr=False)
    """The run's plugins, which only the floors above look into."""
    _input_paths: Sequence[Path] = field(repr=False, default=())

    @property
    def status(self) -> Status:
        """``incomplete`` if something broke, or if a failing rule could not be decided."""
        rules = self.rules.values()
        if self.failures:
            return "incomplete"
        if any(rule.weight("fail")[0] for rule in rules):
            return "fail"
        if any(rule.weight("fail")[1] for rule in rules):
            return "incomplete"
        if any(sum(rule.weight("warn")) for rule in rules):
            return "warn"
        return "pass"

    @property
    def findings(self) -> list[Finding]:
        """Every rule's findings. Where there may be many, use each rule's ``table``."""
        return [finding for rule in self.rules.values() for finding in rule.findings()]

    @property
    def deadlines(self) -> Table:
        """Every rule's deadlines, soonest first.

        ``state`` is on time, late, overdue, not yet due, not recorded, or unknown. ``owed`` is
        unknown where the rule is undetermined. ``open`` marks what someone may still have to do,
        and only those have ``items``: what the filing must hold, by heading, with None for a blank.
        """
        parts = [rule._deadlines for rule in self.rules.values() if len(rule._deadlines)]
        rows = pd.concat(parts) if parts else pd.DataFrame(columns=DEADLINE_COLUMNS)
        rows = rows.sort_values("due", kind="stable", ignore_index=True)
        return Table(rows, "Deadlines", {"id": Label("ID")}, show=["due", "id", "title", "state"])

    def json_chunks(self) -> Iterator[bytes]:
        """The text of report.json, in parts that can be written as they come."""
        return upstairs().record_chunks(self)

    def to_dict(self) -> dict[str, Any]:
        """What report.json holds."""
        return json.loads(b"".join(self.json_chunks()))

    def write(self, folder: str | Path, formats: Sequence[str] | None = None) -> Written:
        """Write the reports. Each file appears whole or not at all."""
        return upstairs().write_reports(self, Path(folder), formats or self.report.formats)

    def _repr_html_(self) -> str:
        return upstairs().run_html(self)


@dataclass(frozen=True)
class Written:
    """The files that a run wrote, and the formats that it could not."""

    paths: Sequence[Path]
    failures: Sequence[Failure]


@dataclass(frozen=True, kw_only=True)
class ReportFormat:
    """A way to write a finished run.

    ``write`` gets an empty folder and puts ``report.<suffix>`` in it, with any further files. The
    core moves them into place only when they are whole. To fail with a plain message and no
    traceback, raise ``TelrelError``.
    """

    name: str
    description: str
    write: Callable[[Run, Path], None]
    last: bool = False
    """Write it after the others, so that it can hold their hashes, from ``Run.outputs``."""
    warm_up: Callable[[], None] | None = None
    """``telrel run`` calls it once the config is read, so that it can start another process."""
    preload: Callable[[], None] | None = None
    """``telrel run`` calls it in a thread while the run is computed, to load what it will need."""
