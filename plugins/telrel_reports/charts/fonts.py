"""The pages' fonts, which come with dependencies, and how much room text takes in them."""

import re
import struct
import unicodedata
import zlib
from base64 import b64encode
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.resources import files

import pymupdf_fonts
import uharfbuzz

# By their names in pymupdf-fonts, which has no serif. The mono also supplies signs such as ≥.
SANS, BOLD, MONO, SERIF = "notos", "notosbo", "fimo", "serif"
ITALIC, BOLD_ITALIC = "notosit", "notosbi"
FACES = {
    SANS: "font-family: 'Telrel Sans'; font-weight: 400",
    BOLD: "font-family: 'Telrel Sans'; font-weight: 700",
    ITALIC: "font-family: 'Telrel Sans'; font-weight: 400; font-style: italic",
    BOLD_ITALIC: "font-family: 'Telrel Sans'; font-weight: 700; font-style: italic",
    MONO: "font-family: 'Telrel Mono'",
    SERIF: "font-family: 'Telrel Serif'",
}
# Latin, Greek, Cyrillic and signs read well without the tables for shaping, which take room.
_BEYOND_ASCII = re.compile("[\xa0-\u052f\u1e00-\u25ff\ufffd]")
_DATA_URI = "data:font/woff;base64,"
_COPYRIGHT_AND_LICENCE = (0, 13, 14)
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@cache
def font_file(face: str) -> bytes:
    if face == SERIF:
        return (files("fontpkg_noto_serif") / "files" / "NotoSerif[wdth,wght].ttf").read_bytes()
    return pymupdf_fonts.myfont(face)


@cache
def advances(face: str) -> dict[str, float]:
    """The width in ems of each character that a face has."""
    typeface = uharfbuzz.Face(font_file(face))
    font, em = uharfbuzz.Font(typeface), typeface.upem
    glyphs = ((code, font.get_nominal_glyph(code)) for code in typeface.unicodes)
    return {chr(code): font.get_glyph_h_advance(glyph) / em for code, glyph in glyphs}


def printable(text: str) -> str:
    """The text with a visible stand-in for each character that XML or UTF-8 cannot carry."""
    return _CONTROLS.sub("\ufffd", text)


@lru_cache(4096)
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
    cut = ((face, b64encode(_woff(cut_down(face, characters, shaped=False)))) for face in faces)
    return "\n".join(font_rule(face, _DATA_URI + file.decode()) for face, file in cut)


def cut_down(face: str, characters: Iterable[int], *, shaped: bool = True) -> bytes:
    """A font file with only these characters, and of a variable font only its regular form."""
    typeface, wanted = uharfbuzz.Face(font_file(face)), uharfbuzz.SubsetInput()
    wanted.unicode_set.update(set(characters))
    wanted.name_id_set.update(set(_COPYRIGHT_AND_LICENCE))
    wanted.flags = uharfbuzz.SubsetFlags.NO_HINTING | uharfbuzz.SubsetFlags.NOTDEF_OUTLINE
    if not shaped:
        wanted.layout_feature_tag_set.clear()
    if typeface.has_var_data:
        wanted.pin_all_axes_to_default(typeface)
    return uharfbuzz.subset(typeface, wanted).blob.data


def _woff(font: bytes) -> bytes:
    """A font with its tables compressed, as WOFF 1.0. fontTools takes far longer just to load."""
    flavour, count = struct.unpack_from(">4sH", font)
    directory, tables, first = b"", b"", 44 + 20 * count
    for tag, checksum, start, length in struct.iter_unpack(">4s3I", font[12 : 12 + 16 * count]):
        table = font[start : start + length]
        packed = min(table, zlib.compress(table), key=len)
        directory += struct.pack(">4s4I", tag, first + len(tables), len(packed), length, checksum)
        tables += packed + bytes(-len(packed) % 4)
    header = struct.pack(">4s4sIH2xI24x", b"wOFF", flavour, first + len(tables), count, len(font))
    return header + directory + tables
