"""The pages' fonts, which come with dependencies, and how much room text takes in them."""

import re
import unicodedata
from base64 import b64encode
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.resources import files
from io import BytesIO

import pymupdf_fonts
from fontTools.ttLib import TTFont

# By their names in pymupdf-fonts, which has no serif. The mono also supplies signs such as ≥.
SANS, BOLD, MONO, SERIF = "notos", "notosbo", "fimo", "serif"
FACES = {
    SANS: "font-family: 'Telrel Sans'; font-weight: 400",
    BOLD: "font-family: 'Telrel Sans'; font-weight: 700",
    "notosit": "font-family: 'Telrel Sans'; font-weight: 400; font-style: italic",
    "notosbi": "font-family: 'Telrel Sans'; font-weight: 700; font-style: italic",
    MONO: "font-family: 'Telrel Mono'",
    SERIF: "font-family: 'Telrel Serif'",
}
# Latin, Greek, Cyrillic and signs read well without the tables that are slow to cut down.
_BEYOND_ASCII = re.compile("[\xa0-\u02ff\u0370-\u052f\u1e00-\u25ff\ufffd]")
_SLOW_TABLES = ["GPOS", "GSUB", "GDEF", "fvar", "gvar", "avar", "HVAR", "MVAR", "STAT"]
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@cache
def font_file(face: str) -> bytes:
    if face == SERIF:
        return (files("fontpkg_noto_serif") / "files" / "NotoSerif[wdth,wght].ttf").read_bytes()
    return pymupdf_fonts.myfont(face)


@cache
def advances(face: str) -> dict[str, float]:
    """The width in ems of each character that a face has."""
    font = TTFont(BytesIO(font_file(face)))
    metrics, em = font["hmtx"], font["head"].unitsPerEm
    return {chr(code): metrics[glyph][0] / em for code, glyph in font.getBestCmap().items()}


def printable(text: str) -> str:
    """The text with a visible stand-in for each character that XML or UTF-8 cannot carry."""
    return _CONTROLS.sub("\ufffd", text)


def ems(text: str, face: str = SANS) -> float:
    """The width of one line, in multiples of the font size.

    >>> ems("東京") > ems("AB") > ems("il")
    True
    """
    widths = advances(face)
    return sum(widths[each] if each in widths else _fallback_ems(each) for each in text)


def wrap(text: str, width: float, most_lines: int) -> list[str]:
    """Lines of at most ``width`` ems. The last ends in an ellipsis if text is left over.

    >>> wrap("Fibre cut by a third party at work", 6, 2)
    ['Fibre cut by', 'a third…']
    """
    rest = " ".join(printable(text).split())
    lines: list[str] = []
    while rest and len(lines) < most_lines:
        end = _line_end(rest, width)
        lines.append(rest[:end])
        rest = rest[end:].lstrip()
    if rest:
        lines[-1] = lines[-1][: _line_end(lines[-1], width - 1)] + "…"
    return lines


def _line_end(text: str, width: float) -> int:
    used = 0.0
    for index, character in enumerate(text):
        used += ems(character)
        if used > width + 1e-9:
            space = text.rfind(" ", 0, index + 1)
            return space if space > index / 3 else max(index, 1)
    return len(text)


def _fallback_ems(character: str) -> float:
    """Exact for the mono's signs. For other scripts a guess, the same whatever font prints them."""
    return 1 if unicodedata.east_asian_width(character) in "WF" else 0.6


def font_rule(face: str, url: str) -> str:
    return f"@font-face {{ {FACES[face]}; src: url({url}); }}"


def embedded(faces: Iterable[str], text: str) -> str:
    """CSS that carries as much of some faces as a text needs."""
    characters = frozenset(map(ord, _BEYOND_ASCII.findall(text))).union(range(32, 127))
    return "\n".join(font_rule(face, _cut_down(face, characters)) for face in faces)


@lru_cache
def _cut_down(face: str, characters: frozenset[int]) -> str:
    from fontTools import subset

    font, file = TTFont(BytesIO(font_file(face)), lazy=True, recalcTimestamp=False), BytesIO()
    # The names that are kept include the copyright and the licence.
    options = subset.Options(hinting=False, name_IDs=[0, 1, 2, 13, 14])
    options.drop_tables = [*options.drop_tables, *_SLOW_TABLES, "TTFA"]
    cutter = subset.Subsetter(options)
    cutter.populate(unicodes=characters)
    cutter.subset(font)
    font["OS/2"].fsSelection &= 0x7F  # Fira Mono sets later bits, of which fontTools would warn.
    font.flavor = "woff"
    font.save(file)
    return f"data:font/woff;base64,{b64encode(file.getvalue()).decode()}"
