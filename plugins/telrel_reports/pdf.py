"""The pages as a PDF, laid out by WeasyPrint with no access to the network."""

import io
import logging
from collections.abc import Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from telrel_core import Run, TelrelError
from telrel_reports.pages import document
from telrel_reports.templating import MEDIA_TYPES, is_within

_NO_PANGO = """The PDF needs the Pango library, which could not be loaded. Install it with:
  Debian, Ubuntu: sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
  macOS:          brew install pango
  Windows:        pacman -S mingw-w64-ucrt-x86_64-pango (in MSYS2)"""


def write_pdf(run: Run, folder: Path) -> None:
    weasyprint = _load_weasyprint()
    folders = run.template_folders
    page = weasyprint.HTML(
        string=document(run, "pdf"),
        base_url=f"{folders[0].resolve().as_uri()}/" if folders else None,
        url_fetcher=_fetcher(weasyprint, folders),
    )
    page.write_pdf(folder / "report.pdf", presentational_hints=True)


def _load_weasyprint() -> Any:
    try:
        # Without its libraries, WeasyPrint prints a banner of its own before it raises.
        with redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError as error:
        raise TelrelError(_NO_PANGO) from error
    return weasyprint


def _fetcher(weasyprint: Any, folders: Sequence[Path]) -> Any:
    """A fetcher of data URIs, which is how the logo comes, and of files in the template folders."""

    class Confined(weasyprint.urls.URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            parts = urlsplit(url)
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
