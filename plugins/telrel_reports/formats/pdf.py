"""The pages as a PDF, laid out by WeasyPrint with no access to the network."""

import io
import logging
import warnings
from collections.abc import Sequence
from contextlib import redirect_stdout
from html import unescape
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from telrel_core import Run, TelrelError, TelrelWarning
from telrel_reports.charts.fonts import BOLD_ITALIC, FACES, SERIF, cut_down, font_file, font_rule
from telrel_reports.pages.document import FONTS_PLACE, document
from telrel_reports.pages.templating import MEDIA_TYPES, is_within

_NO_PANGO = """The PDF needs the Pango library, which could not be loaded. Install it with:
  Debian, Ubuntu: sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  macOS:          brew install pango
  Windows:        pacman -S mingw-w64-ucrt-x86_64-pango (in MSYS2)"""
_COMMON = [*range(0x20, 0x100), *range(0x2010, 0x2030)]
_FAR = 100_000
_MEND = "Install one that does; on Debian, fonts-noto-core and fonts-noto-cjk cover most scripts."


def write(run: Run, folder: Path) -> None:
    weasyprint = _load_weasyprint()
    folders = run.template_folders
    # Only a user's own template may need bold italics, or attributes such as width.
    faces = [face for face in FACES if folders or face != BOLD_ITALIC]
    fonts = "\n".join(font_rule(face, f"telrel-font:{face}") for face in faces)
    text = document(run, "pdf").replace(FONTS_PLACE, fonts, 1)
    pages = weasyprint.HTML(
        string=text,
        base_url=f"{folders[0].resolve().as_uri()}/" if folders else None,
        url_fetcher=_fetcher(weasyprint, folders, text),
    ).render(presentational_hints=bool(folders))
    variant = "pdf/a-2a" if run.report.pdf_a else None
    pages.write_pdf(folder / "report.pdf", finisher=_unclip, pdf_tags=True, pdf_variant=variant)
    if missing := sorted({code for font in pages.fonts.values() for code in font.missing}):
        named = ", ".join(f"{chr(code)} (U+{code:04X})" for code in missing[:5])
        more = f" and {len(missing) - 5:,} more" if len(missing) > 5 else ""
        harm = "shows a box for each" + " and is not valid PDF/A" * run.report.pdf_a
        message = f"No installed font has {named}{more}, so the PDF {harm}. {_MEND}"
        warnings.warn(message, TelrelWarning, stacklevel=1)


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


def _fetcher(weasyprint: Any, folders: Sequence[Path], text: str) -> Any:
    """A fetcher of our fonts, data URIs such as the logo, and files in the template folders."""

    class Confined(weasyprint.urls.URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            parts = urlsplit(url)
            if parts.scheme == "telrel-font":
                return weasyprint.urls.URLFetcherResponse(url, _font(parts.path, text))
            if parts.scheme == "data":
                return super().fetch(url, headers)
            if parts.scheme == "file" and not parts.netloc:
                path = Path(url2pathname(parts.path))
                if is_within(path, folders) and path.is_file():
                    media = {"Content-Type": MEDIA_TYPES.get(path.suffix.lower(), "text/plain")}
                    return weasyprint.urls.URLFetcherResponse(url, path.read_bytes(), media)
            refusal = f"The PDF leaves out {url}: it is not a file in the template folders."
            logging.getLogger(__name__).warning(refusal)
            raise ValueError(refusal)

    return Confined(allowed_protocols=["data"])
