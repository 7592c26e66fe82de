"""The ``report`` section of a config."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from telrel_core.model.parameters import Names, Parameters

Colour = Annotated[str, Field(pattern=r"^#([0-9a-fA-F]{3}){1,2}$")]


class Section(Parameters):
    """How one step appears in the pages."""

    title: str | None = None
    """Replaces the step's title."""
    commentary: str = ""
    """The author's own words, as plain text. A blank line starts a paragraph."""
    hide: bool = False
    """Leave the section out of the pages. The data outputs keep it."""
    tables: Names | None = None
    """The tables to show, in order. By default the method chooses."""


class Colours(Parameters):
    """Brand colours. Status colours are fixed, so that they always mean the same."""

    primary: Colour = "#17405c"
    """Headings, rules and the first series of a chart."""
    accent: Colour = "#0072b2"
    """Links and fitted lines."""


class ReportSettings(Parameters):
    """What is written, and how the pages look."""

    formats: Names = Field(default=["html", "pdf", "json"], min_length=1)
    """The formats to write."""
    templates: Path | None = None
    """A folder whose templates override single blocks or whole templates."""
    paper: Literal["A4", "Letter"] = "A4"
    """The PDF's page size."""
    pdf_a: bool = False
    """Write the PDF as PDF/A-2a, for an archive."""
    logo: Path | None = None
    """A PNG, JPEG or SVG file for the first page."""
    colours: Colours = Colours()
    """Brand colours: `primary` and `accent`."""
    confidentiality: str = "Confidential"
    """The mark on every page; empty for none."""
    commentary: str = ""
    """The author's own words for the first page, as plain text."""
    order: Names = []
    """Steps whose sections come first, in this order."""
    sections: dict[str, Section] = {}
    """By step: `title`, `commentary`, `hide` and `tables`."""
    sign_off: Names = ["Prepared by", "Approved by"]
    """The lines of the sign-off block; empty for none."""
    pdf_rows: int = Field(25, gt=0)
    """Rows of a table that the PDF shows before it cuts, and says so."""
    html_rows: int = Field(200, gt=0)
    """The same for HTML."""
    for_each: str | None = None
    """A column, such as `region`. Each of its values also gets a report, in its own folder."""
