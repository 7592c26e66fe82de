"""What a rule found."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from telrel_core.model.formatting import format_value
from telrel_core.model.tables import BATCH_ROWS, Label, Table, plain_rows

Severity = Literal["info", "warn", "fail"]

# Deliberately less than str.format, which could reach into a value's attributes.
PLACEHOLDER = re.compile(r"\{([^{}:]+)(?::(,?(?:\.\d)?[f%eg]))?\}")

DEADLINE_COLUMNS = ["rule", "id", "deadline", "due", "done", "state", "title", "citation"]
DEADLINE_COLUMNS += ["owed", "open", "severity", "waiver", "items"]


@dataclass(frozen=True, kw_only=True)
class Finding:
    """One row that a rule matched, or could not decide."""

    rule: str
    severity: Severity
    outcome: Literal["matched", "undetermined"]
    id: str
    message: str
    values: Mapping[str, Any]
    waiver: str | None
    """The reason for which it does not count."""


@dataclass(frozen=True, kw_only=True, eq=False)
class RuleOutcome:
    """A rule as configured, and its findings. The counts leave waived findings apart."""

    name: str
    title: str
    severity: Severity
    citation: str
    data: str
    when: str
    in_force: str
    """Such as "from 2025-04-15"; empty if always."""
    thresholds: Mapping[str, Any]
    checked: int = 0
    matched: int = 0
    undetermined: int = 0
    waived: int = 0
    notes: Sequence[str] = ()
    error: str | None = None
    tested: bool = True
    """False if the data lacks columns without which it could not match."""
    lacks: Sequence[str] = ()
    """The absent columns that it reads, if it is not ``tested``."""
    earlier: int = 0
    """Rows before the reporting period that would have been findings."""
    missed: Mapping[str, int] = field(default_factory=dict)
    """By severity, the missed deadlines that count in the status beside its findings."""
    maybe_missed: Mapping[str, int] = field(default_factory=dict)
    """The same for those that cannot be decided."""
    _deadlines: pd.DataFrame = field(
        repr=False, default_factory=lambda: pd.DataFrame(columns=DEADLINE_COLUMNS)
    )
    _message: str = ""
    _verdicts: pd.DataFrame = field(
        repr=False, default_factory=lambda: pd.DataFrame(columns=["id", "outcome", "waiver"])
    )
    _values: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame)
    _show: Sequence[str] = ()
    _labels: Mapping[str, Label] = field(repr=False, default_factory=dict)

    def __len__(self) -> int:
        return len(self._verdicts)

    def weight(self, severity: str) -> tuple[int, int]:
        """Its findings and missed deadlines of a severity: how many are certain, and not."""
        own = self.severity == severity
        certain = own * self.matched + self.missed.get(severity, 0)
        return certain, own * self.undetermined + self.maybe_missed.get(severity, 0)

    def findings(self, start: int = 0, stop: int | None = None) -> Iterator[Finding]:
        """Findings in order: matched, then undetermined, then waived."""
        for first in range(len(self))[start:stop:BATCH_ROWS]:
            rows = slice(first, min(first + BATCH_ROWS, stop or len(self)))
            verdicts = self._verdicts.iloc[rows].itertuples(index=False)
            values = plain_rows(self._values.iloc[rows])
            for (name, outcome, waiver), cells in zip(verdicts, values, strict=True):
                known = {**self.thresholds, **cells}
                yield Finding(
                    rule=self.name,
                    severity=self.severity,
                    outcome=outcome,
                    id=name,
                    message=self._describe(name, outcome, known),
                    values=known,
                    waiver=None if pd.isna(waiver) else waiver,
                )

    def table(self, max_rows: int | None = None) -> Table:
        """The first findings: id, outcome, message, waiver, and the values behind them.

        Its ``show`` holds the values that the rule's author picked for the pages.
        """
        rows = self._verdicts.iloc[:max_rows].copy()
        rows.insert(2, "message", [finding.message for finding in self.findings(0, len(rows))])
        values = self._values.iloc[:max_rows].drop(columns=["id"], errors="ignore")
        renamed = {name: f"{name}_value" for name in values if name in rows}
        shown = [renamed.get(name, name) for name in self._show if name != "id"]
        return Table(
            rows.join(values.rename(columns=renamed)),
            self.title,
            {**self._labels, "id": Label("ID")},
            show=["id", "outcome", "message", *shown, *(["waiver"] if self.waived else [])],
        )

    def _describe(self, name: str, outcome: str, values: Mapping[str, Any]) -> str:
        def fill(match: re.Match[str]) -> str:
            value = name if match[1] == "id" else values[match[1]]
            return "unknown" if value is None else format_value(value, match[2] or "")

        message = PLACEHOLDER.sub(fill, self._message)
        return f"Cannot be decided. {message}" if outcome == "undetermined" else message
