"""The report format `markdown`, for a wiki or a ticket."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from telrel_core import ReportFormat, RuleOutcome, Run, Step, Table, counted

ROWS_SHOWN = 25
CHART_FOLDER = "report-markdown"

_MARKUP = re.compile(
    r"""
    [\\`*_\[\]<>|~&#$@]     # inline markup, HTML, table cells, entities, maths and mentions
    | ^[-+=]                # a list or a rule
    | :(?=//) | (?<=www)\.  # a bare link
    """,
    re.VERBOSE | re.IGNORECASE,
)
_LIST_NUMBER = re.compile(r"^\d+(?=[.)]( |$))")


def escape(text: object) -> str:
    """Text on one line, with nothing left in it that Markdown would act on."""
    line = _MARKUP.sub(r"\\\g<0>", " ".join(str(text).split()))
    return _LIST_NUMBER.sub(r"\g<0>\\", line)


def write(run: Run, folder: Path) -> None:
    blocks = [*_opening(run), *_findings(run), *_sections(run, folder), *_inputs(run)]
    (folder / "report.md").write_text("\n\n".join(filter(None, blocks)) + "\n", "utf-8")


def _opening(run: Run) -> Iterator[str]:
    yield f"# {escape(run.title)}"
    facts = [run.operator, *run.scope.values(), run.period, run.report.confidentiality]
    yield escape(" · ".join(filter(None, facts)))
    assessed = run.failures or any(rule.checked and rule.tested for rule in run.rules.values())
    yield f"**Status: {run.status if assessed else 'not assessed'}**"
    yield _bullets(run.failures)
    yield from _paragraphs(run.report.commentary)


def _findings(run: Run) -> Iterator[str]:
    found = [rule for rule in run.rules.values() if len(rule)]
    yield "## Findings"
    yield from (block for rule in found for block in _rule(rule))
    yield "" if found else "There are none."
    yield _bullets(f"Not tested: {rule.title}" for rule in run.rules.values() if not rule.tested)
    yield _bullets(f"{heading}: {text}" for heading, text in run.notices.items())


def _rule(rule: RuleOutcome) -> Iterator[str]:
    yield f"### {escape(rule.title)} ({rule.severity})"
    counts = f"{rule.matched:,} matched, {rule.undetermined:,} undetermined, {rule.waived:,} waived"
    yield escape(f"{counts}. {rule.citation}")
    yield from _table(rule.table(ROWS_SHOWN), len(rule))


def _sections(run: Run, folder: Path) -> Iterator[str]:
    names = [name for name in dict.fromkeys([*run.report.order, *run.steps]) if name in run.steps]
    for number, name in enumerate(names, 1):
        step, choices = run.steps[name], run.report.sections.get(name)
        if choices and choices.hide:
            continue
        yield f"## {escape((choices and choices.title) or step.title)}"
        yield escape(step.error or step.headline)
        yield _bullets(f"Caveat: {caveat}" for caveat in step.caveats)
        yield from _paragraphs(choices.commentary if choices else "")
        yield from _charts(step, number, folder)
        chosen = choices.tables if choices else None
        for key, table in step.tables.items():
            if table.in_pages if chosen is None else key in chosen:
                yield from _titled(table, key)
        yield _bullets(step.result.notes)
        yield from _titled(step.left_out)
        yield escape(f"Method: {step.method.description}")


def _charts(step: Step, section: int, folder: Path) -> Iterator[str]:
    for number, chart in enumerate(step.result.charts, 1):
        name = f"{CHART_FOLDER}/{section}-{number}.svg"
        (folder / CHART_FOLDER).mkdir(exist_ok=True)
        (folder / name).write_text(chart.to_svg(), "utf-8")
        yield f"### {escape(chart.title)}"
        yield f"![{escape(chart.description)}]({name})"


def _inputs(run: Run) -> Iterator[str]:
    for data in run.inputs.values():
        yield f"## Input: {escape(data.name)}"
        files = (f"{f.path}: {counted(f.rows, 'row')}, SHA-256 {f.sha256}" for f in data.files)
        yield _bullets([*files, *data.caveats, *data.notes])
        yield from _titled(data.problems)
        yield from _titled(data.left_out)


def _titled(table: Table, name: str = "") -> Iterator[str]:
    if len(table):
        yield f"### {escape(table.title or name)}"
        yield from _table(table, len(table))


def _table(table: Table, length: int) -> Iterator[str]:
    text = table.as_text(ROWS_SHOWN)
    heading = [escape(table.label(column)) for column in text]
    body = [[escape(cell) for cell in row] for row in text.to_numpy()]
    yield "\n".join(f"| {' | '.join(row)} |" for row in [heading, ["---"] * len(heading), *body])
    if length > len(text):
        yield f"{len(text)} of {length:,} rows are shown. The json and xlsx formats hold them all."


def _bullets(items: Iterable[object]) -> str:
    return "\n".join(f"- {escape(item)}" for item in items)


def _paragraphs(text: str) -> Iterator[str]:
    return map(escape, re.split(r"\n\s*\n", text))


MARKDOWN = ReportFormat(
    name="markdown",
    description="report.md, with its charts in report-markdown/.",
    write=write,
)
