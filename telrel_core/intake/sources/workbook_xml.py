"""What the workbook reader does not say, read from the XML inside an xlsx or ods file."""

import html
import io
import posixpath
import re
import zipfile
from xml.etree import ElementTree

from telrel_core.model.errors import InputError
from telrel_core.model.parameters import Limits

# A cell that is only formatted closes its own tag, and takes no room.
_FILLED_CELL = rb'c [^>]*?\br="%s"[^>/]*>'
_ERROR_CELL = re.compile(rb'<c ([^>]*?\bt="e"[^>/]*)>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)')
_UNCALCULATED_CELL = re.compile(rb"<c ([^>]*)><f[^>/]*>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>")


def check_size(content: bytes, name: str, limits: Limits) -> None:
    """The reader holds a sheet as a full rectangle, so one far-off cell could fill the memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.unpacked_mb * 2**20:
            raise too_large(name, limits)
        for member in archive.infolist():
            xml = archive.read(member)  # This also proves the stated size.
            area = _ods_area(xml) if member.filename == "content.xml" else _xlsx_area(xml)
            if area > limits.sheet_cells:
                raise InputError(
                    f"{name}: a sheet spans {area:,} cells. Delete any stray cell far from the "
                    "table, or raise limits.sheet_cells."
                )


def too_large(name: str, limits: Limits) -> InputError:
    return InputError(
        f"{name}: over {limits.unpacked_mb:,} MB unpacked. Raise limits.unpacked_mb to read it."
    )


def valueless_cells(content: bytes, sheet: str) -> dict[tuple[int, int], str]:
    """An xlsx sheet's errors and uncalculated formulas, which the reader gives as blanks.

    They are keyed by row and column, counted from 0.
    """
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return {}
        xml = archive.read(_sheet_part(archive, sheet))
    found = _ERROR_CELL.findall(xml) if b't="e"' in xml else []
    if b"</f>" in xml:
        formulas = _UNCALCULATED_CELL.findall(xml)
        found += [(cell, b"=" + text) for cell, text in formulas if b't="str"' not in cell]
    places = ((re.search(rb'\br="([A-Z]+)(\d+)"', cell), text) for cell, text in found)
    return {
        (int(place[2]) - 1, _column_number(place[1]) - 1): html.unescape(text.decode())
        for place, text in places
        if place
    }


def _sheet_part(archive: zipfile.ZipFile, sheet: str) -> str:
    book, links = (
        ElementTree.fromstring(archive.read(part))
        for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
    )
    entry = next(each for each in book.iterfind(".//{*}sheet") if each.get("name") == sheet)
    link = next(value for key, value in entry.attrib.items() if key.endswith("}id"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    return posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**n for n, letter in enumerate(letters.upper()[::-1]))


def _xlsx_area(xml: bytes) -> int:
    letters = set(re.findall(_FILLED_CELL % rb"([A-Za-z]{1,7})\d+", xml))
    numbers = set(re.findall(_FILLED_CELL % rb"[A-Za-z]+(\d{1,12})", xml))
    return max(map(_column_number, letters), default=0) * max(map(int, numbers), default=0)


def _ods_area(xml: bytes) -> int:
    row = column = height = width = 0
    for kind, attributes in re.findall(rb"<table:(table|table-row|table-cell)\b(?!-)([^>]*)", xml):
        repeated = re.search(rb'-repeated="(\d{1,12})"', attributes)
        count = int(repeated[1]) if repeated else 1
        if kind == b"table-cell":
            column += count
            if b"value-type" in attributes:
                height, width = max(height, row), max(width, column)
        else:
            row, column = row + count if kind == b"table-row" else 0, 0
    return height * width
