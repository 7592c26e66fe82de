"""The built-in report formats, and the drawing of charts."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from threading import Thread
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
_loading: list[Thread] = []


@hookimpl
def telrel_reports() -> list[ReportFormat]:
    from telrel_core import ReportFormat

    return [
        ReportFormat(
            name=name,
            description=about,
            write=partial(_write, name),
            last=name == "json",
            warm_up={"html": _start_loading_pages, "pdf": _start_typesetter}.get(name),
        )
        for name, about in _FORMATS.items()
    ]


@hookimpl(trylast=True)
def telrel_draw_chart(chart: Chart) -> str:
    from telrel_reports.charts.layout import standalone_svg

    return standalone_svg(chart)


def _load_pages() -> None:
    with suppress(Exception):  # It is raised again when the format is written.
        import_module(f"{__name__}.formats.html").load_fonts()


def _start_loading_pages() -> None:
    """Reading a long file leaves the interpreter free."""
    _loading.append(Thread(target=_load_pages))
    _loading[-1].start()


def _start_typesetter() -> None:
    from telrel_reports.formats import typesetter

    typesetter.start()


def _write(name: str, run: Run, folder: Path) -> None:
    """A format's file, and so its libraries, load only when it is written."""
    while _loading:
        _loading.pop().join()
    import_module(f"{__name__}.formats.{name}").write(run, folder)
