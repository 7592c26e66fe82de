"""The built-in report formats, and the drawing of charts."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from telrel_core import Chart, ReportFormat, Run, hookimpl

__all__: list[str] = []

# A format's libraries load only when it is written.
_FORMATS = {
    "html": ("pages", "One offline web page, with tables that sort and filter."),
    "pdf": ("pdf", "The same pages for print, with contents, bookmarks and a sign-off block."),
    "json": ("record", "The whole run, for audit, `telrel diff` and `telrel verify`."),
    "xlsx": ("workbook", "A workbook with a sheet for each table."),
    "csv": ("table_files", "A CSV file for each table, in report-csv/."),
    "parquet": ("table_files", "A Parquet file for each table, in report-parquet/."),
}


@hookimpl
def telrel_reports() -> list[ReportFormat]:
    return [
        ReportFormat(name=name, description=description, write=_writer(name, module))
        for name, (module, description) in _FORMATS.items()
    ]


@hookimpl(trylast=True)
def telrel_draw_chart(chart: Chart) -> str:
    from telrel_reports.drawing import standalone_svg

    return standalone_svg(chart)


def _writer(name: str, module: str) -> Callable[[Run, Path], None]:
    def write(run: Run, folder: Path) -> None:
        getattr(import_module(f"{__name__}.{module}"), f"write_{name}")(run, folder)

    return write
