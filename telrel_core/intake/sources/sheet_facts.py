"""What a workbook says about its cells beyond their values, which the workbook reader drops.

That is: errors, formulas that were never calculated, number formats, what is hidden, the date
system, and how large the sheets would be in memory.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element, iterparse, parse

from telrel_core.intake.cells import Percent, too_large
from telrel_core.model.errors import InputError
from telrel_core.model.parameters import Limits

_BUILT_IN = {9: "0%", 10: "0.00%", 45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss.0"}
_BUILT_IN |= dict.fromkeys(range(18, 22), "h:mm")
_TRUE = ("1", "true")
# Under a format with no year, a smaller number is a length of time, and a larger one a date.
_MOST_DAYS = 10_000


@dataclass
class SheetFacts:
    """Rows and columns count from 0."""

    cells: dict[tuple[int, int], Any] = field(default_factory=dict)
    """What stands in place of the reader's value."""
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)


@dataclass
class BookFacts:
    name: str
    limits: Limits
    sheets: dict[str, SheetFacts] = field(default_factory=dict)
    counts_from_1904: bool = False
    is_known: bool = True
    """False for xlsb, of which nothing more can be read."""
    _text: int = 0

    def spend(self, characters: int) -> None:
        """One long text that many cells share is small in the file, and not in memory."""
        self._text += characters
        if self._text > self.limits.unpacked_mb * 2**20:
            raise too_large(self.name, self.limits)

    def spans(self, height: int, width: int) -> None:
        """The reader holds a sheet as a full rectangle, so one far cell could fill the memory."""
        if height * width > self.limits.sheet_cells:
            raise InputError(
                f"{self.name}: a sheet spans {height * width:,} cells. Delete any stray cell far "
                "from the table, or raise limits.sheet_cells."
            )


def facts_of(content: bytes, name: str, limits: Limits, wanted: list[str]) -> BookFacts:
    """For the ``wanted`` sheets or, if there are none, for those that are visible."""
    book = BookFacts(name, limits)
    if not content.startswith(b"PK"):
        _read_xls(content, book)
        return book
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.unpacked_mb * 2**20:
            raise too_large(name, limits)
        parts = {part.lower().replace("\\", "/"): part for part in archive.namelist()}
        for part in parts.values():
            with archive.open(part) as member:  # Reading to the end proves the stated size.
                while member.read(2**24):
                    pass
        if "content.xml" in parts:
            _read_ods(archive.open(parts["content.xml"]), book)
        elif "xl/workbook.xml" in parts:
            _read_xlsx(lambda part: part in parts and archive.open(parts[part]), book, wanted)
        else:
            book.is_known = False
    return book


@lru_cache(maxsize=1024)
def _meaning(code: str) -> str:
    """What a number format makes of a number: percent, elapsed, clock, or nothing."""
    bare = re.sub(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]', "", code.lower()).split(";")[0]
    if re.search(r"\[[hms]+\]", bare):
        return "elapsed"
    if "%" in bare:
        return "percent"
    return "clock" if re.search("[hs]", bare) and "y" not in bare else ""


def _as_shown(number: float, meaning: str) -> Any:
    """The value that a formatted number stands for, or None if the reader's own is right."""
    if meaning == "percent":
        return Percent(number)
    is_length = meaning == "elapsed" or not 0 <= number < 1
    return timedelta(days=number) if meaning and is_length and abs(number) < _MOST_DAYS else None


def _ended(source: Any) -> Iterator[tuple[str, Element]]:
    """Each element as it closes, by its name without any namespace."""
    names: dict[str, str] = {}
    for _, element in iterparse(source):
        if (name := names.get(element.tag)) is None:
            name = names[element.tag] = element.tag.rpartition("}")[2]
        yield name, element


def _attributes(element: Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.attrib.items()}


def _read_xlsx(opened: Any, book: BookFacts, wanted: list[str]) -> None:
    root = parse(opened("xl/workbook.xml"))
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.attrib["Target"]))[1:].lower()
        for link in parse(opened("xl/_rels/workbook.xml.rels")).getroot()
    }
    book.counts_from_1904, is_stale = (
        any(each.get(key) in _TRUE for each in root.iterfind(f"{{*}}{tag}"))
        for tag, key in (("workbookPr", "date1904"), ("calcPr", "fullCalcOnLoad"))
    )
    meanings: dict[str | None, str] = {}
    if styles := opened("xl/styles.xml"):
        tree = parse(styles)
        own = tree.iterfind("{*}numFmts/{*}numFmt")
        codes = _BUILT_IN | {int(e.attrib["numFmtId"]): e.get("formatCode", "") for e in own}
        for number, style in enumerate(tree.iterfind("{*}cellXfs/{*}xf")):
            meanings[str(number)] = _meaning(codes.get(int(style.get("numFmtId", 0)), ""))
    lengths = []
    for tag, element in _ended(shared) if (shared := opened("xl/sharedstrings.xml")) else ():
        if tag == "si":
            lengths.append(sum(map(len, element.itertext())))
            element.clear()
    for sheet in map(_attributes, root.iterfind("{*}sheets/{*}sheet")):
        if sheet["name"] in wanted or (not wanted and sheet.get("state", "visible") == "visible"):
            source = opened(targets[sheet["id"]])
            book.sheets[sheet["name"]] = _xlsx_sheet(source, book, meanings, lengths, is_stale)


def _xlsx_sheet(
    source: Any, book: BookFacts, meanings: dict[str | None, str], lengths: list[int], stale: bool
) -> SheetFacts:
    """``stale`` says that the program that wrote it calculated nothing, and left 0 for a result."""
    facts, found = SheetFacts(), dict[int, Any]()
    row = column = height = width = text = 0
    value = formula = None
    is_filled = False
    for tag, element in _ended(source):
        if tag == "v":
            value = element.text
        elif tag == "f":
            formula = element.text or ""
        elif tag == "c":
            letters = (place := element.get("r", "")).rstrip("0123456789")
            column = _column_number(letters) if letters else column + 1
            kind = element.get("t", "n")
            if len(element):
                width, is_filled = max(width, column), True
                height = max(height, int(place[len(letters) :] or 0))
            no_result = (not value and kind not in ("str", "inlineStr")) or (stale and value == "0")
            if formula is not None and no_result:
                found[column] = f"={formula}"
            elif kind == "e":
                found[column] = value or "#VALUE!"
            elif value and kind == "s":
                text += lengths[int(value)]
            elif value and kind == "n" and (meaning := meanings.get(element.get("s", "0"))):
                found[column] = _as_shown(float(value), meaning)
            value = formula = None
            element.clear()
        elif tag == "row":
            row = int(element.get("r", row + 1))
            height = max(height, row) if is_filled else height
            facts.cells |= {(row - 1, n - 1): v for n, v in found.items() if v is not None}
            if element.get("hidden") in _TRUE:
                facts.hidden_rows.append(range(row - 1, row))
            book.spend(text)
            found, column, text, is_filled = {}, 0, 0, False
            element.clear()
        elif tag == "col" and element.get("hidden") in _TRUE:
            first, last = int(element.attrib["min"]), int(element.attrib["max"])
            facts.hidden_columns.append(range(first - 1, last))
    book.spans(height, width)
    return facts


@lru_cache(maxsize=1024)
def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**n for n, letter in enumerate(letters.upper()[:8][::-1]))


def _read_ods(source: Any, book: BookFacts) -> None:
    facts, found = SheetFacts(), list[tuple[range, Any]]()
    row = column = columns = height = width = filled = text = 0
    for tag, element in _ended(source):
        if tag not in ("table", "table-column", "table-row", "table-cell", "covered-table-cell"):
            continue
        said = _attributes(element)
        count = int(said.get("number-columns-repeated") or said.get("number-rows-repeated") or 1)
        is_hidden = said.get("visibility", "visible") != "visible"
        if tag.endswith("cell"):
            kinds = {value for key, value in element.attrib.items() if key.endswith("value-type")}
            shown = "".join(element.itertext())
            spaces = sum(int(_attributes(gap).get("c", 1)) for gap in element.iterfind(".//{*}s"))
            text += count * (len(shown) + len(said.get("string-value", "")) + spaces)
            places, column = range(column, column + count), column + count
            filled = column if kinds or "formula" in said else filled
            if "error" in kinds:
                found.append((places, shown or "#VALUE!"))
            elif "formula" in said and not kinds and not len(element):
                found.append((places, "=" + said["formula"].partition("=")[2]))
            elif "percentage" in kinds:
                found.append((places, Percent(said["value"])))
        elif tag == "table-row":
            rows, row = range(row, row + count), row + count
            height, width = (row, max(width, filled)) if filled else (height, width)
            book.spans(height, width)
            book.spend(text * count)
            facts.cells |= {(r, c): value for places, value in found for r in rows for c in places}
            facts.hidden_rows += [rows] * is_hidden
            found, column, filled, text = [], 0, 0, 0
        elif tag == "table-column":
            facts.hidden_columns += [range(columns, columns + count)] * is_hidden
            columns += count
        else:
            book.sheets[said.get("name", "")], facts = facts, SheetFacts()
            row = columns = height = width = 0
        element.clear()


def _read_xls(content: bytes, book: BookFacts) -> None:
    import xlrd

    opened = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
        logfile=io.StringIO(),
    )
    book.counts_from_1904 = bool(opened.datemode)
    codes = {key: each.format_str or "" for key, each in opened.format_map.items()}
    meanings = [_meaning(codes.get(style.format_key, "")) for style in opened.xf_list]
    for sheet in opened.sheets():
        facts = book.sheets[sheet.name] = SheetFacts()
        facts.hidden_rows = [range(n, n + 1) for n, r in sheet.rowinfo_map.items() if r.hidden]
        facts.hidden_columns = [range(n, n + 1) for n, c in sheet.colinfo_map.items() if c.hidden]
        for row in range(sheet.nrows):
            for column, cell in enumerate(sheet.row(row)):
                if cell.ctype == xlrd.XL_CELL_TEXT:
                    book.spend(len(cell.value))
                elif cell.ctype == xlrd.XL_CELL_ERROR:
                    facts.cells[row, column] = xlrd.error_text_from_code.get(cell.value, "#VALUE!")
                elif cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                    shown = _as_shown(cell.value, meanings[cell.xf_index])
                    facts.cells |= {} if shown is None else {(row, column): shown}
