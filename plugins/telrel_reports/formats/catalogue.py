"""Every table of a run under one name each, for the formats that hold data and no pages."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from telrel_core import Label, Run, Step, Table, format_value
from telrel_reports.pages import filings
from telrel_reports.pages.appendices import exact
from telrel_reports.pages.row_accounts import caveat_table, row_lists

_FINDING_COLUMNS = ["rule", "severity", "outcome", "id", "message", "waiver"]
_RULE_FIELDS = ["title", "severity", "citation", "data", "when", "in_force"]
_RULE_COUNTS = ["checked", "matched", "undetermined", "waived", "earlier", "tested"]


def catalogue(run: Run) -> dict[str, Table]:
    """The steps, their tables, findings, problems and parameters, by the names the pages cite."""
    found = {f"findings.{name}": rule.table() for name, rule in run.rules.items() if len(rule)}
    entries = [
        ("steps", _steps(run)),
        *_if_any("caveats", caveat_table(run)),
        ("findings", _findings(run, found)),
        *_deadlines(run),
        *((f"{s.name}.{name}", t) for s in run.steps.values() for name, t in s.tables.items()),
        ("rules", _rules(run)),
        *found.items(),
        *((name, t) for t, name, *_ in row_lists(run) if len(t) or name.endswith(".problems")),
        *((f"inputs.{name}.flow", d.flow) for name, d in run.inputs.items() if len(d.flow) > 1),
        *((f"inputs.{name}.merged", d.merged) for name, d in run.inputs.items() if len(d.merged)),
        ("parameters", _parameters(run)),
        ("inputs", _inputs(run)),
    ]
    tables: dict[str, Table] = {}
    for name, table in entries:
        tables[distinct(name, tables) if name in tables else name] = table
    return {**tables, "columns": _columns(tables)}


def distinct(name: str, taken: Iterable[str], longest: int = 200) -> str:
    """The name, numbered if need be. Case does not count, as in a workbook or on many disks.

    >>> distinct("impact.rows", ["Impact.Rows"]), distinct("availability.by_region", [], 15)
    ('impact.rows~2', 'availab~_region')
    """
    used = {other.casefold() for other in taken}

    def fitted(text: str) -> str:
        half = (longest - 1) // 2
        return text if len(text) <= longest else f"{text[:half]}~{text[-half:]}"

    names = (fitted(f"{name}~{n}" if n > 1 else name) for n in range(1, len(used) + 2))
    return next(candidate for candidate in names if candidate.casefold() not in used)


def file_name(name: str) -> str:
    """A table's name, less what a file system would refuse or take for a folder."""
    return re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", name)


def files_for(tables: dict[str, Table], folder: Path, suffix: str) -> Iterator[tuple[Path, Table]]:
    """Each table with a path of its own, in a new folder for this format."""
    (folder := folder / f"report-{suffix}").mkdir()
    taken: list[str] = []
    for name, table in tables.items():
        taken.append(distinct(file_name(name), taken))
        yield folder / f"{taken[-1]}.{suffix}", table


def typed(values: pd.Series) -> pa.Array:
    """A column in a type that any reader knows: periods by their labels, mixtures as text."""
    if isinstance(values.dtype, pd.CategoricalDtype):
        codes = values.cat.codes.to_numpy()
        return typed(pd.Series(values.cat.categories)).take(pa.array(codes, mask=codes < 0))
    if isinstance(values.dtype, pd.PeriodDtype):
        codes, periods = pd.factorize(values)
        labels = pa.array(map(format_value, periods), pa.string())
        return labels.take(pa.array(codes, mask=codes < 0))
    if values.dtype == object and pd.api.types.infer_dtype(values).startswith(("mixed", "period")):
        return pa.array(values.map(as_text, na_action="ignore"), pa.string(), from_pandas=True)
    return pa.array(values, from_pandas=True)


def as_text(value: object) -> str:
    return format_value(value) if isinstance(value, pd.Period) else exact(value)


def _table(title: str, columns: list[str], rows: Iterable[Iterable[Any]]) -> Table:
    return Table(pd.DataFrame(map(tuple, rows), columns=columns), title, {"id": Label("ID")})


def _if_any(name: str, table: Table) -> list[tuple[str, Table]]:
    return [(name, table)] if len(table) else []


def _steps(run: Run) -> Table:
    def row(step: Step) -> list[str | None]:
        said = [step.headline, " ".join(step.caveats), " ".join(step.result.notes), step.error]
        return [step.name, step.title, step.method.name, step.data, *said]

    columns = ["step", "title", "method", "data", "headline", "caveats", "notes", "error"]
    return _table("Each step's headline", columns, map(row, run.steps.values()))


def _deadlines(run: Run) -> list[tuple[str, Table]]:
    every = filings.deadlines(run)
    items = (
        (duty.rule, duty.id, duty.deadline, duty.due, item, filings.item_text(value) or None)
        for duty in filings.with_items(filings.outstanding(every)).itertuples()
        for item, value in duty.items.items()
    )
    columns = ["rule", "id", "deadline", "due", "item", "value"]
    deadlines = Table(every.drop(columns=["items", "standing"]), "Deadlines, soonest first")
    worksheets = _table("What each filing still owed must hold", columns, items)
    return [*_if_any("deadlines", deadlines), *_if_any("worksheets", worksheets)]


def _findings(run: Run, found: dict[str, Table]) -> Table:
    frames = [
        table.frame.assign(rule=name, severity=rule.severity)[_FINDING_COLUMNS]
        for name, rule in run.rules.items()
        if (table := found.get(f"findings.{name}"))
    ]
    frame = pd.concat(frames) if frames else pd.DataFrame(columns=_FINDING_COLUMNS)
    return Table(frame, "The findings of all rules", {"id": Label("ID")})


def _rules(run: Run) -> Table:
    fields = [*_RULE_FIELDS, *_RULE_COUNTS, "error"]
    rows = (
        (name, *(getattr(rule, field) for field in fields), exact(rule.thresholds))
        for name, rule in run.rules.items()
    )
    return _table("The rules, and how many rows each found", ["rule", *fields, "thresholds"], rows)


def _parameters(run: Run) -> Table:
    def cell(value: Any) -> Any:
        return value if isinstance(value, int | float | None) else exact(value)

    rows = ((s.name, cell(s.value), cell(s.default), s.changed, s.origin) for s in run.settings)
    columns = ["parameter", "value", "default", "changed", "origin"]
    return _table("Parameters and thresholds, and where each was set", columns, rows)


def _inputs(run: Run) -> Table:
    rows = (
        (name, file.path, file.rows, file.sha256, exact(file.layout))
        for name, data in run.inputs.items()
        for file in data.files
    )
    return _table("The files that were read", ["data", "path", "rows", "sha256", "layout"], rows)


def _columns(tables: dict[str, Table]) -> Table:
    rows = (
        (name, column, table.label(column).text, table.label(column).unit)
        for name, table in tables.items()
        for column in table.columns
    )
    return _table("The label and unit of each column", ["table", "column", "label", "unit"], rows)
