"""The appendices: what is needed to check the figures, and to repeat them."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from telrel_core import Input, Label, RuleOutcome, Run, Table, counted, format_value
from telrel_reports.pages import filings
from telrel_reports.pages.caveats import behind
from telrel_reports.pages.sections import anchor
from telrel_reports.pages.tables import Pages, filled_columns
from telrel_reports.pages.view import DataSet, Fact, File, PageTable, Rule
from telrel_reports.pages.wording import quoted

_FILES_ON_PAPER = 8
_SEVERITIES = ("fail", "warn", "info")


def exact(value: Any) -> str:
    """A parameter as it was set: unlike a result, it is never rounded.

    >>> exact({"alpha": [0.025, 0.0000125], "limit": 900000.0, "frozen": None})
    '{alpha: [0.025, 1.25e-05], limit: 900000, frozen: not set}'
    """
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{key}: {exact(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(exact, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return "not set" if value is None else str(value)


def rules(pages: Pages, deadlines: pd.DataFrame) -> list[Rule]:
    """Every rule, worst first."""

    def rank(rule: RuleOutcome) -> tuple[bool, bool, int, bool]:
        settled = not rule.matched + rule.undetermined
        worst = min(map(_SEVERITIES.index, [rule.severity, *rule.missed]))
        return not rule.error, settled, worst, not rule.matched

    return [
        _rule(pages, rule, deadlines[deadlines["rule"] == rule.name])
        for rule in sorted(pages.run.rules.values(), key=rank)
    ]


def shared_thresholds(run: Run) -> str:
    """The config's common thresholds, as far as rules use them. A pack has dozens."""
    used = {key: value for rule in run.rules.values() for key, value in _shared(run, rule).items()}
    return _assignments(dict(sorted(used.items())))


def changed_parameters(pages: Pages) -> PageTable:
    """Never cut: an auditor needs every one."""
    rows = [
        (setting.name, exact(setting.value), exact(setting.default), setting.origin)
        for setting in pages.run.settings
        if setting.changed
    ]
    frame = pd.DataFrame(rows, columns=["parameter", "value", "default", "set_in"])
    return pages.whole(Table(frame, "Parameters that differ from their defaults"))


def default_parameters(run: Run) -> list[Fact]:
    """The steps' other parameters, a line a step. Thresholds stand with their rules."""
    facts = []
    for name in run.steps:
        prefix = f"steps.{name}."
        values = {
            setting.name.removeprefix(prefix): setting.value
            for setting in run.settings
            if setting.name.startswith(prefix) and not setting.changed and setting.value is not None
        }
        facts += [Fact(label=name, value=_assignments(values))] if values else []
    return facts


def data_set(pages: Pages, data: Input) -> DataSet:
    """A data set's files, and how each was understood."""
    files = []
    most = min(pages.max_rows, _FILES_ON_PAPER) if pages.medium == "pdf" else pages.max_rows
    for file in _listed_files(data.files, most):
        # A header that is its column's name needs no row of its own.
        renamed = [c for c in file.columns if c.declared and c.header != c.column]
        readings = [(c.header or "(absent)", c.column, c.type, c.detail) for c in renamed]
        frame = pd.DataFrame(readings, columns=["header", "read_as", "type", "detail"])
        others = (
            ("" if c.header == c.column else f"{c.header} as ")
            + f"{c.column} ({', '.join(filter(None, [c.type, c.detail]))})"
            for c in file.columns
            if c not in renamed
        )
        layout = (f"{key.replace('_', ' ')}: {value}" for key, value in file.layout.items())
        files.append(
            File(
                path=file.path,
                sha256=file.sha256,
                rows=file.rows,
                layout="; ".join(layout),
                columns=pages.whole(Table(frame[filled_columns(frame)])),
                other_columns="; ".join(others),
            )
        )
    span = " to ".join(map(format_value, data.span)) if data.span else ""
    notes = list(data.notes)
    if len(files) < len(data.files):
        shown = f"Shows {len(files):,} of {len(data.files):,} files."
        notes.append(f"{shown} {pages.whereabouts('inputs')}")
    return DataSet(name=data.name, rows=data.rows, span=span, notes=notes, files=files)


def _listed_files(files: Sequence[Any], most: int) -> list[Any]:
    """The first file of each way of reading, and then the first of the rest."""
    ways = pd.Series([(*file.layout.items(), *file.columns) for file in files])
    return [files[at] for at in sorted(ways.duplicated().sort_values(kind="stable").index[:most])]


def _findings(pages: Pages, rule: RuleOutcome) -> list[PageTable]:
    """A table for each outcome, so that a long list of one kind cannot push out the others."""
    layout = rule.table(0)
    own = ["id", "message", "waiver"]
    picked = [column for column in layout.show or () if column not in (*own, "outcome")]
    labels = {**layout.labels, "waiver": Label("Reason for the waiver")}
    tables, start = [], 0
    for title, count, columns in (
        ("Matched", rule.matched, picked),
        ("Undetermined", rule.undetermined, picked),
        ("Waived", rule.waived, []),
    ):
        if count:
            found = list(rule.findings(start, start + min(count, pages.max_rows)))
            frame = pd.DataFrame([(f.id, f.message, f.waiver) for f in found], columns=own)
            frame = frame[filled_columns(frame)]
            for column in columns:
                # A value whose name the findings' own columns have taken gets a suffix there.
                key = column if column in found[0].values else column.removesuffix("_value")
                frame[column] = [finding.values.get(key) for finding in found]
            tables.append(
                pages.table(Table(frame, title, labels), f"findings.{rule.name}", total=count)
            )
        start += count
    return tables


def _shared(run: Run, rule: RuleOutcome) -> dict[str, Any]:
    common = run.config.get("thresholds") or {}
    return {key: value for key, value in rule.thresholds.items() if common.get(key) == value}


def _assignments(values: Mapping[str, Any]) -> str:
    """Names and values, with spaces that keep each pair on one line."""
    return "; ".join(f"{name}\N{NBSP}=\N{NBSP}{exact(value)}" for name, value in values.items())


def _deadlines(pages: Pages, duties: pd.DataFrame) -> list[PageTable]:
    """Those that were met come last, so that a cut keeps the others."""
    rows = duties[duties["standing"] == filings.SETTLED]
    rows = rows.iloc[(rows["state"] == "on time").to_numpy().argsort(kind="stable")]
    columns = ["id", "title", "due", "done", "remark"]
    return (
        [filings.listed(pages, rows, "Deadlines met, late or waived", columns)] if len(rows) else []
    )


def _missed(rule: RuleOutcome) -> str:
    kinds = (("fail", "failing the report"), ("warn", "as a warning"))
    told = [f"{rule.missed[key]:,} missed, {what}" for key, what in kinds if key in rule.missed]
    undecided = sum(rule.maybe_missed.values())
    return "; ".join(told + [f"{undecided:,} undetermined"] * bool(undecided))


def _notes(rule: RuleOutcome) -> list[str]:
    earlier = counted(rule.earlier, "earlier case is", "earlier cases are")
    return [*rule.notes, *[f"{earlier} outside the reporting period."] * bool(rule.earlier)]


def _rule(pages: Pages, rule: RuleOutcome, duties: pd.DataFrame) -> Rule:
    shared = _shared(pages.run, rule)
    # The appendix states as_of once, like the thresholds that rules share.
    own = {key: value for key, value in rule.thresholds.items() if key not in (*shared, "as_of")}
    return Rule(
        name=rule.name,
        anchor=anchor("rule", rule.name),
        title=rule.title or rule.name,
        severity=rule.severity,
        citation=rule.citation,
        data=rule.data,
        when=" ".join(rule.when.split()),
        thresholds=_assignments(own),
        in_force=rule.in_force,
        checked=int(rule.checked),
        matched=int(rule.matched),
        undetermined=int(rule.undetermined),
        waived=int(rule.waived),
        notes=_notes(rule),
        error=rule.error or "",
        findings=_findings(pages, rule) if len(rule) else [],
        missed=_missed(rule),
        deadlines=_deadlines(pages, duties),
        untested="" if rule.tested else f"The data has no column {quoted(rule.lacks, 'or')}.",
        caveats=list(map(str, behind(pages.run, rule))),
    )
