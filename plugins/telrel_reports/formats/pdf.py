"""The pages as a tagged PDF."""

import logging
import warnings
from contextlib import suppress
from pathlib import Path

from telrel_core import Run, TelrelWarning
from telrel_reports.formats import typesetter
from telrel_reports.formats.typesetting import Job, font_rules, typeset
from telrel_reports.pages.document import FONTS_PLACE, document

_MEND = "Install one that does; on Debian, fonts-noto-core and fonts-noto-cjk cover most scripts."


def begin(run: Run) -> None:
    """Put the second process to work, if there is one."""
    if typesetter.is_running():
        with suppress(Exception):  # It is raised again by ``write``, as the PDF's own failure.
            typesetter.send(_job(run))


def write(run: Run, folder: Path) -> None:
    job = _job(run)
    pdf, missing, refused = typesetter.ask(job) or typeset(job)
    (folder / "report.pdf").write_bytes(pdf)
    for url in refused:
        refusal = f"The PDF leaves out {url}: it is not a file in the template folders."
        logging.getLogger(__name__).warning(refusal)
    if missing:
        named = ", ".join(f"{chr(code)} (U+{code:04X})" for code in missing[:5])
        more = f" and {len(missing) - 5:,} more" if len(missing) > 5 else ""
        harm = "shows a box for each" + " and is not valid PDF/A" * run.report.pdf_a
        message = f"No installed font has {named}{more}, so the PDF {harm}. {_MEND}"
        warnings.warn(message, TelrelWarning, stacklevel=1)


def _job(run: Run) -> Job:
    folders = [each.resolve() for each in run.template_folders]
    html = document(run, "pdf").replace(FONTS_PLACE, font_rules(every=bool(folders)), 1)
    return Job(html, folders, run.report.pdf_a)
