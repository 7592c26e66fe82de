"""A section of the pages for each step."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from hashlib import sha256

from telrel_core import Chart, Run, Step, Table, counted
from telrel_reports.charts.layers import plot_of
from telrel_reports.charts.layout import NARROW, WIDE, describe, draw, svg
from telrel_reports.pages.tables import Pages, with_facts
from telrel_reports.pages.view import PageChart, PageTable, Section


def sections(pages: Pages) -> list[Section]:
    """The steps that are not hidden, with those in ``report.order`` first."""
    run = pages.run
    names = dict.fromkeys([*run.report.order, *run.steps])
    shown = [name for name in names if name in run.steps and not is_hidden(run, name)]
    each = [_section(pages, run.steps[name], number) for number, name in enumerate(shown, 1)]
    return list(_with_data_notes_once(each, run))


def is_hidden(run: Run, name: str) -> bool:
    choices = run.report.sections.get(name)
    return choices is not None and choices.hide


def title_of(run: Run, step: Step) -> str:
    choices = run.report.sections.get(step.name)
    return (choices and choices.title) or step.title


def paragraphs(text: str) -> list[str]:
    """Plain text, split at its blank lines."""
    return [" ".join(part.split()) for part in re.split(r"\n\s*\n", text) if part.strip()]


def anchor(kind: str, name: str) -> str:
    """An id for links: readable where the name allows, and distinct for distinct names.

    >>> anchor("step", "impact"), anchor("rule", "a b") == anchor("rule", "a.b")
    ('step-impact', False)
    """
    plain = re.sub(r"[^A-Za-z0-9_-]+", "-", name)
    return f"{kind}-{plain}" + (
        "" if plain == name else f"-{sha256(name.encode()).hexdigest()[:6]}"
    )


def rows_in(listed: Table) -> int:
    """How many input rows a list names. It may name one for each of several reasons."""
    if not len(listed):
        return 0
    return len(listed) - int(listed.frame.dropna(subset="row").duplicated(["file", "row"]).sum())


def _with_data_notes_once(sections: Sequence[Section], run: Run) -> Iterator[Section]:
    """Every step has the notes of its data. Later sections point to the first that gave them."""
    of_data = {note for data in run.inputs.values() for note in data.notes}
    given: dict[str, int] = {}
    for section in sections:
        repeated = [note for note in section.notes if note in given]
        given = {note: section.number for note in section.notes if note in of_data} | given
        if len(repeated) > 1 and len(places := {given[note] for note in repeated}) == 1:
            pointer = f"The data was prepared as the notes of section {places.pop()} say."
            own = [note for note in section.notes if note not in repeated]
            section = replace(section, notes=[*own, pointer])
        yield section


def _section(pages: Pages, step: Step, number: int) -> Section:
    choices = pages.run.report.sections.get(step.name)
    basis = [f"Data: {step.data}"]
    basis += [f"where {step.where}"] if step.where else []
    basis += [f"by {', '.join(step.by)}"] if step.by else []
    return Section(
        name=step.name,
        anchor=anchor("step", step.name),
        number=number,
        title=title_of(pages.run, step),
        headline=step.headline,
        caveats=list(map(str, step.caveats)),
        concern=bool(step.result.concern > 0),
        commentary=paragraphs(choices.commentary) if choices else [],
        charts=[_chart(pages, chart) for chart in step.result.charts],
        tables=[] if step.error else _tables(pages, step, choices.tables if choices else None),
        notes=list(step.result.notes),
        left_out=_left_out(step.left_out),
        method=step.method.name,
        method_title=step.method.title,
        method_note=step.method.description,
        plugin=step.plugin,
        basis=", ".join(basis) + ".",
        error=step.error or "",
    )


def _chart(pages: Pages, chart: Chart) -> PageChart:
    colours = pages.run.report.colours
    plot = plot_of(chart, colours.primary, colours.accent)
    on_screen = pages.medium == "html"
    description, wide = describe(chart), draw(plot, WIDE, pointed=on_screen)
    return PageChart(
        title=chart.title,
        description=description,
        drawing=wide,
        svg=svg(wide, description),
        narrow_svg=svg(draw(plot, NARROW, pointed=True), description) if on_screen else "",
    )


def _tables(pages: Pages, step: Step, chosen: list[str] | None) -> list[PageTable]:
    if chosen is None:
        chosen = [name for name, table in step.tables.items() if table.in_pages and len(table)]
    shown = []
    for name in chosen:
        table = step.tables[name]
        title = table.title or name.replace("_", " ").capitalize()
        page = pages.table(table, f"{step.name}.{name}", title)
        shown.append(with_facts(page) if name == "summary" and len(table) == 1 else page)
    return shown


def _left_out(table: Table) -> str:
    """How many rows a step could not use, and the commonest reasons."""
    if not len(table):
        return ""
    counts = table.frame["reason"].astype(str).value_counts()
    reasons = [
        str(reason).rstrip(".") + (f", {counted(count, 'row')}" if len(counts) > 1 else "")
        for reason, count in counts.head(3).items()
    ]
    reasons += ["and others"] if len(counts) > 3 else []
    why = f"{'Reasons' if len(counts) > 1 else 'Reason'}: {'; '.join(reasons)}"
    return f"{counted(rows_in(table), 'row was', 'rows were')} left out. {why}."
