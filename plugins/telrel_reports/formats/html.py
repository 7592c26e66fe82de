"""The pages as one offline file, which carries the letters that it uses."""

from html import unescape
from pathlib import Path

from telrel_core import Run
from telrel_reports.charts.fonts import BOLD, MONO, SANS, SERIF, embedded, font_file
from telrel_reports.pages.document import FONTS_PLACE, document

# A browser slants upright letters itself.
_FACES = SANS, BOLD, SERIF, MONO


def load_fonts() -> None:
    for face in _FACES:
        font_file(face)


def write(run: Run, folder: Path) -> None:
    page = document(run, "html")
    fonts = embedded(_FACES, unescape(page))
    (folder / "report.html").write_bytes(page.replace(FONTS_PLACE, fonts, 1).encode())
