"""The pages as one offline file, which carries the letters that it uses."""

from html import unescape
from pathlib import Path

from telrel_core import Run
from telrel_reports.charts.fonts import BOLD, MONO, SANS, SERIF, embedded
from telrel_reports.pages.document import FONTS_PLACE, document


def write(run: Run, folder: Path) -> None:
    page = document(run, "html")
    # A browser slants upright letters itself.
    fonts = embedded([SANS, BOLD, SERIF, MONO], unescape(page))
    (folder / "report.html").write_bytes(page.replace(FONTS_PLACE, fonts, 1).encode())
