"""How much room text takes, estimated without a font so that layout is the same everywhere."""

import re
import unicodedata

_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_THIN = frozenset(" .,:;'|!iljI()[]/-")
_BROAD = frozenset("mwMW%@")


def printable(text: str) -> str:
    """The text with a visible stand-in for each character that XML or UTF-8 cannot carry."""
    return _CONTROLS.sub("\ufffd", text)


def ems(text: str) -> float:
    """A generous width for one line, in multiples of the font size.

    >>> ems("東京") > ems("AB") > ems("il")
    True
    """
    return sum(map(_character_ems, text))


def wrap(text: str, width: float, most_lines: int) -> list[str]:
    """Lines of at most ``width`` ems. The last ends in an ellipsis if text is left over.

    >>> wrap("Fibre cut by a third party", 6.5, 2)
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
        used += _character_ems(character)
        if used > width + 1e-9:
            space = text.rfind(" ", 0, index + 1)
            return space if space > index / 3 else max(index, 1)
    return len(text)


def _character_ems(character: str) -> float:
    if character in _THIN:
        return 0.33
    if character in _BROAD or unicodedata.east_asian_width(character) in "WF":
        return 1.0
    return 0.7 if character.isupper() else 0.58
