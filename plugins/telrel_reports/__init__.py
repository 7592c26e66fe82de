"""The built-in report formats, and the drawing of charts."""

from __future__ import annotations

from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from telrel_core import hookimpl

# The typesetter's process imports this package, and should not wait for pandas.
if TYPE_CHECKING:
    from telrel_core import Chart, ReportFormat, Run

__all__: list[str] = []

_FORMATS = {
    "html": "One offline web page, with tables that sort and filter.",
    "pdf": "The same pages for print, with contents, bookmarks and a sign-off block.",
    "json": "The whole run, for audit, `telrel diff` and `telrel verify`.",
    "xlsx": "A workbook with a sheet for each table.",
    "csv": "A CSV file for each table, in report-csv/.",
    "parquet": "A Parquet file for each table, in report-parquet/.",
    "ics": "A calendar of the deadlines that are still open.",
}


@hookimpl
def telrel_reports() -> list[ReportFormat]:
    from telrel_core import ReportFormat

    return [
        ReportFormat(
            name=name,
            description=about,
            write=partial(_write, name),
            last=name == "json",
            warm_up=_start_typesetter if name == "pdf" else None,
            preload=_load_pages if name == "html" else None,
        )
        for name, about in _FORMATS.items()
    ]


@hookimpl(trylast=True)
def telrel_draw_chart(chart: Chart) -> str:
    from telrel_reports.charts.layout import standalone_svg

    return standalone_svg(chart)


def _load_pages() -> None:
    from telrel_reports.formats import html

    html.load_fonts()


def _start_typesetter() -> None:
    from telrel_reports.formats import typesetter

    typesetter.start()


def _write(name: str, run: Run, folder: Path) -> None:
    """A format's file, and so its libraries, load only when it is written."""
    # The PDF is set in a second process, so that can go on while the HTML is written.
    if [each for each in run.report.formats if each in (name, "pdf")] == ["html", "pdf"]:
        import_module(f"{__name__}.formats.pdf").begin(run)
    import_module(f"{__name__}.formats.{name}").write(run, folder)
