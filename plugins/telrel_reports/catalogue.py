"""Every table of a run under one name each, for the formats that hold data and no pages."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from telrel_core import Label, Run, Table
from telrel_reports.appendices import exact

_FINDING_COLUMNS = ["rule", "severity", "outcome", "id", "message", "waiver"]
_RULE_FIELDS = ["title", "severity", "citation", "data", "when", "in_force"]
_RULE_COUNTS = ["checked", "matched", "undetermined", "waived"]


def catalogue(run: Run) -> dict[str, Table]:
    """The steps, their tables, findings, problems and parameters, by the names the pages cite."""
    found = {f"findings.{name}": rule.table() for name, rule in run.rules.items() if len(rule)}
    entries = [
        ("steps", _steps(run)),
        ("findings", _findings(run, found)),
        *_results(run),
        ("rules", _rules(run)),
        *found.items(),
        *_row_lists(run),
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


def _results(run: Run) -> Iterator[tuple[str, Table]]:
    for step in run.steps.values():
        yield from ((f"{step.name}.{name}", table) for name, table in step.tables.items())


def _row_lists(run: Run) -> Iterator[tuple[str, Table]]:
    for name, data in run.inputs.items():
        yield f"inputs.{name}.problems", data.problems
        if len(data.left_out):
            yield f"inputs.{name}.left_out", data.left_out
    for name, step in run.steps.items():
        if len(step.left_out):
            yield f"{name}.left_out", step.left_out


def _table(title: str, columns: list[str], rows: Iterable[Iterable[Any]]) -> Table:
    return Table(pd.DataFrame(map(tuple, rows), columns=columns), title, {"id": Label("ID")})


def _steps(run: Run) -> Table:
    rows = (
        (s.name, s.title, s.method.name, s.data, s.headline, " ".join(s.result.notes), s.error)
        for s in run.steps.values()
    )
    columns = ["step", "title", "method", "data", "headline", "notes", "error"]
    return _table("Each step's headline", columns, rows)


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
