"""The built-in report formats, and the drawing of charts."""

from pathlib import Path

from telrel_core import ReportFormat, Run, hookimpl


def _write_json(run: Run, folder: Path) -> None:
    with (folder / "report.json").open("wb") as file:
        file.writelines(run.json_chunks())


def _write_html(run: Run, folder: Path) -> None:
    from html import escape

    parts = [f"<!doctype html><meta charset=utf-8><h1>{escape(run.title)}</h1>"]
    for step in run.steps.values():
        parts.append(f"<h2>{escape(step.title)}</h2><p>{escape(step.error or step.headline)}</p>")
        parts += [t.as_text(25).to_html(index=False) for t in step.tables.values() if t.in_pages]
    (folder / "report.html").write_text("\n".join(parts), encoding="utf-8")


@hookimpl
def telrel_reports() -> list[ReportFormat]:
    return [
        ReportFormat(name="html", description="One offline web page.", write=_write_html),
        ReportFormat(name="json", description="The whole run, for audit.", write=_write_json),
    ]
