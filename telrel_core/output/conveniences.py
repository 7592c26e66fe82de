"""What the model asks for through its door: writing a run, and showing results in Jupyter."""

from collections.abc import Iterator
from html import escape

from telrel_core.model.charts import Chart
from telrel_core.model.errors import TelrelError
from telrel_core.model.results import Result
from telrel_core.model.runs import Run
from telrel_core.model.tables import Table
from telrel_core.output.publishing import write_reports
from telrel_core.output.record import json_chunks, run_record
from telrel_core.plugins.registry import load_plugins

__all__ = ["chart_svg", "record_chunks", "result_html", "run_html", "table_html", "write_reports"]

ROWS_SHOWN = 20


def chart_svg(chart: Chart) -> str:
    return load_plugins().draw(chart)


def record_chunks(run: Run) -> Iterator[bytes]:
    return json_chunks(run_record(run))


def table_html(table: Table) -> str:
    text = table.as_text(ROWS_SHOWN).rename(columns=lambda name: str(table.label(name)))
    cut = f"<p>{ROWS_SHOWN} of {len(table):,} rows.</p>" if len(table) > ROWS_SHOWN else ""
    title = f"<h4>{escape(table.title)}</h4>" if table.title else ""
    return title + text.to_html(index=False, border=0) + cut


def result_html(result: Result) -> str:
    try:
        charts = [f"<h4>{escape(chart.title)}</h4>{chart.to_svg()}" for chart in result.charts]
    except TelrelError as error:
        charts = [f"<p>{escape(str(error))}</p>"]
    tables = [table_html(table) for table in result.tables.values() if table.in_pages]
    notes = [f"<p>{escape(note)}</p>" for note in result.notes]
    caveats = [f"<p><em>Caveat:</em> {escape(caveat)}</p>" for caveat in result.caveats]
    return "".join(
        [f"<p><strong>{escape(result.headline)}</strong></p>", *caveats, *charts, *tables, *notes]
    )


def run_html(run: Run) -> str:
    problems = [each.problems for each in run.inputs.values() if len(each.problems)]
    return "".join(
        [
            f"<h2>{escape(run.title)}: {run.status}</h2>",
            *(f"<p>{escape(str(failure))}</p>" for failure in run.failures),
            *(table_html(rule.table(ROWS_SHOWN)) for rule in run.rules.values() if len(rule)),
            *(f"<h3>{escape(s.title)}</h3>{s._repr_html_()}" for s in run.steps.values()),
            *map(table_html, problems),
        ]
    )
