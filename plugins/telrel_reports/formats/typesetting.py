"""From HTML to PDF by WeasyPrint, with no access to the network.

The typesetter's process imports this, so it must not import pandas.
"""

import io
from collections.abc import Sequence
from contextlib import redirect_stdout
from html import unescape
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit
from urllib.request import url2pathname

from telrel_core import TelrelError
from telrel_reports.charts.fonts import BOLD_ITALIC, FACES, SERIF, cut_down, font_file, font_rule
from telrel_reports.pages.own_files import MEDIA_TYPES, is_within

_NO_PANGO = """The PDF needs the Pango library, which could not be loaded. Install it with:
  Debian, Ubuntu: sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  macOS:          brew install pango
  Windows:        pacman -S mingw-w64-ucrt-x86_64-pango (in MSYS2)"""
_COMMON = [*range(0x20, 0x100), *range(0x2010, 0x2030)]
_FAR = 100_000


class Job(NamedTuple):
    html: str
    folders: Sequence[Path] = ()
    """Those of the user's templates."""
    pdf_a: bool = False


class Proof(NamedTuple):
    pdf: bytes
    missing: Sequence[int]
    """The characters that no font has."""
    refused: Sequence[str]
    """The addresses that were not fetched."""


def font_rules(*, every: bool) -> str:
    """CSS that names our fonts. Only a user's own template may need bold italics."""
    faces = (face for face in FACES if every or face != BOLD_ITALIC)
    return "\n".join(font_rule(face, f"telrel-font:{face}") for face in faces)


def typeset(job: Job) -> Proof:
    weasyprint = _load_weasyprint()
    refused: list[str] = []
    html = weasyprint.HTML(
        string=job.html,
        base_url=f"{job.folders[0].as_uri()}/" if job.folders else None,
        url_fetcher=_fetcher(weasyprint, job, refused),
    )
    variant = "pdf/a-2a" if job.pdf_a else None
    fonts = weasyprint.text.fonts.FontConfiguration()
    try:
        pages = html.render(font_config=fonts, presentational_hints=bool(job.folders))
        pdf = pages.write_pdf(finisher=_unclip, pdf_tags=True, pdf_variant=variant)
    finally:
        # Only this removes WeasyPrint's copies of the fonts, and a command never collects it.
        fonts.__del__()
    missing = {code for font in pages.fonts.values() for code in font.missing}
    return Proof(pdf, sorted(missing), refused)


def _unclip(_: Any, pdf: Any) -> None:
    """WeasyPrint cuts translucent parts of an SVG to a box that misses centred text."""
    for item in pdf.objects:
        extra = getattr(item, "extra", {})
        if extra.get("Subtype") == "/Form" and "Group" in extra:
            extra["BBox"][:] = -_FAR, -_FAR, _FAR, _FAR


def _load_weasyprint() -> Any:
    try:
        # Without its libraries, WeasyPrint prints a banner of its own before it raises.
        with redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError as error:
        raise TelrelError(_NO_PANGO) from error
    return weasyprint


def _font(face: str, text: str) -> bytes:
    """The serif is a variable font, which WeasyPrint would be slow to fix at one weight."""
    if face != SERIF:
        return font_file(face)
    # A style sheet may change the case of the text, or add signs of its own.
    letters = "".join(set(unescape(text)))
    return cut_down(face, [*map(ord, letters + letters.upper() + letters.lower()), *_COMMON])


def _fetcher(weasyprint: Any, job: Job, refused: list[str]) -> Any:
    """A fetcher of our fonts, data URIs such as the logo, and files in the template folders."""

    class Confined(weasyprint.urls.URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            parts = urlsplit(url)
            if parts.scheme == "telrel-font":
                return weasyprint.urls.URLFetcherResponse(url, _font(parts.path, job.html))
            if parts.scheme == "data":
                return super().fetch(url, headers)
            if parts.scheme == "file" and not parts.netloc:
                path = Path(url2pathname(parts.path))
                if is_within(path, job.folders) and path.is_file():
                    media = {"Content-Type": MEDIA_TYPES.get(path.suffix.lower(), "text/plain")}
                    return weasyprint.urls.URLFetcherResponse(url, path.read_bytes(), media)
            refused.append(url)
            raise ValueError(f"{url} is not a file in the template folders")

    return Confined(allowed_protocols=["data"])
