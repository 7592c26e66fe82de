"""What a template sees: plain text, numbers and lists, ready to print.

These records are the template API, which docs/templates.md describes. They hold no run, path or
DataFrame, so a template can reach nothing but what the pages show.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from telrel_reports.charts.layout import Drawing

Level = Literal[
    "incomplete", "overdue", "fail", "due", "check", "undetermined", "warn", "review",
    "data", "untested", "info", "note", "more",
]  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class Fact:
    label: str
    value: str


@dataclass(frozen=True, kw_only=True)
class Heading:
    text: str
    unit: str
    numeric: bool


@dataclass(frozen=True, kw_only=True)
class Cell:
    text: str
    sort: str | None
    """A number by which to sort; empty if unknown, and ``None`` in a column of text."""
    whole: bool
    """A number, time or short word, which should stay on one line."""


@dataclass(frozen=True, kw_only=True)
class Part:
    """Columns to print together, by position, and for the PDF their widths in percent."""

    columns: Sequence[int]
    widths: Sequence[float]


@dataclass(frozen=True, kw_only=True)
class PageTable:
    title: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Cell]]
    parts: Sequence[Part]
    """A table too wide for paper has several."""
    note: str = ""
    """Says that the table was cut, and where the whole stands."""
    facts: Sequence[Fact] = ()
    """The same content as a list, for a summary of one row."""


@dataclass(frozen=True, kw_only=True)
class PageChart:
    title: str
    description: str
    drawing: Drawing
    """For the PDF, where the words must be HTML: WeasyPrint does not shape text in an SVG."""
    svg: str
    narrow_svg: str
    """For a phone; empty in the PDF."""


@dataclass(frozen=True, kw_only=True)
class Verdict:
    status: str
    """As in report.json: pass, warn, fail or incomplete."""
    label: str
    reason: str
    assessed: bool
    """False if nothing was tested, so that a pass would say nothing."""
    caveats: str = ""
    """Which of the first page's caveats bear on it, as "Caveats 1, 2"."""


@dataclass(frozen=True, kw_only=True)
class Figure:
    label: str
    value: str
    unit: str
    period: str
    change: str
    judgement: Literal["better", "worse", ""]
    source: str
    anchor: str
    caveats: str = ""


@dataclass(frozen=True, kw_only=True)
class Action:
    level: Level
    title: str
    detail: str
    anchor: str
    caveats: str = ""
    doubts: Sequence[str] = ()
    """Its caveats that are not in the first page's list."""


@dataclass(frozen=True, kw_only=True)
class Worksheet:
    title: str
    anchor: str
    due: str
    citation: str
    entries: Sequence[Fact]
    """What the filing must hold. A blank has an empty value."""
    blanks: int


@dataclass(frozen=True, kw_only=True)
class Section:
    name: str
    anchor: str
    number: int
    title: str
    headline: str
    caveats: Sequence[str]
    concern: bool
    commentary: Sequence[str]
    charts: Sequence[PageChart]
    tables: Sequence[PageTable]
    notes: Sequence[str]
    left_out: str
    method: str
    method_title: str
    method_note: str
    plugin: str
    basis: str
    """The data set, and any ``where`` and ``by``."""
    error: str


@dataclass(frozen=True, kw_only=True)
class Rule:
    name: str
    anchor: str
    title: str
    severity: str
    citation: str
    data: str
    when: str
    thresholds: str
    in_force: str
    checked: int
    matched: int
    undetermined: int
    waived: int
    notes: Sequence[str]
    error: str
    findings: Sequence[PageTable]
    """Matched, undetermined and waived, as far as there are any."""
    missed: str
    """Its missed deadlines, where they count beside its findings."""
    deadlines: Sequence[PageTable]
    """Those that the calendar does not hold."""
    untested: str
    """Why it could not have matched; empty if it could."""
    caveats: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class File:
    path: str
    sha256: str
    rows: int
    layout: str
    columns: PageTable
    """Those that a method found under another header than their name."""
    other_columns: str


@dataclass(frozen=True, kw_only=True)
class DataSet:
    name: str
    rows: int
    span: str
    notes: Sequence[str]
    files: Sequence[File]


@dataclass(frozen=True, kw_only=True)
class Report:
    medium: Literal["html", "pdf"]
    title: str
    operator: str
    period: str
    reporting_period: str
    proposed: bool
    scope: str
    timezone: str
    created: str
    created_iso: str
    as_of: str
    paper: str
    logo: str
    """A data URI, or empty."""
    primary: str
    accent: str
    confidentiality: str
    verdict: Verdict
    figures: Sequence[Figure]
    caveats: Sequence[Fact]
    """The first page's numbered list: what each is about, and the doubt."""
    actions: Sequence[Action]
    remarks: Sequence[Action]
    """What the first page says that calls for no action."""
    calendar: Sequence[PageTable]
    worksheets: Sequence[Worksheet]
    worksheets_note: str
    commentary: Sequence[str]
    sections: Sequence[Section]
    hidden: Sequence[str]
    failures: Sequence[str]
    notices: Sequence[Fact]
    shared_thresholds: str
    rules: Sequence[Rule]
    """Those with something to report, worst first."""
    quiet_rules: Sequence[Rule]
    untested_rules: Sequence[Rule]
    caveat_table: PageTable
    flows: Sequence[PageTable]
    problems: Sequence[PageTable]
    changed_parameters: PageTable
    default_parameters: Sequence[Fact]
    inputs: Sequence[DataSet]
    versions: Sequence[Fact]
    references: Sequence[str]
    sign_off: Sequence[str]
