"""Units that a header, a units row or a setting may state."""

import re
from dataclasses import dataclass

from telrel_core.model.columns import Column

_SPELLINGS = {
    0.001: "ms msec millisecond milliseconds",
    1: "s sec secs second seconds",
    60: "m min mins minute minutes",
    3600: "h hr hrs hour hours",
    86_400: "d day days",
    604_800: "w wk week weeks",
    730 * 3600: "mo month months",
    8760 * 3600: "y yr yrs year years",
}
SECONDS = {word: float(size) for size, words in _SPELLINGS.items() for word in words.split()}
_MULTIPLES = dict.fromkeys(["k", "thousand", "thousands", "000", "000s", "1000", "1000s"], 1e3)
_MULTIPLES |= dict.fromkeys(["million", "millions", "mio", "mn"], 1e6)
_MULTIPLES |= dict.fromkeys(["billion", "billions", "bn"], 1e9)
PERCENT = ("%", "percent", "pct", "per cent")
_CLOCKS = re.compile(r"\[?h{1,2}\]?:mm?(:ss?)?|mm?:ss?")
_BRACKETED = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]+)[)\]]\W*")


@dataclass(frozen=True)
class Conversion:
    factor: float = 1.0
    detail: str = ""


def split_unit(header: str) -> tuple[str, str]:
    """A header less the unit that it states, and that unit.

    >>> split_unit("Duration (h)"), split_unit("duration_secs"), split_unit("Users")
    (('Duration', 'h'), ('duration', 'secs'), ('Users', ''))
    """
    if match := _BRACKETED.fullmatch(header):
        return match[1], match[2].strip()
    match = re.fullmatch(r"(?i)(.+?)(?:[\s_.,/-]+(?:in[\s_])?([a-z]+)|\s*(%))", header)
    unit = (match[2] or match[3]).lower() if match else ""
    is_unit = unit in SECONDS or unit in _MULTIPLES or unit in PERCENT or unit in ("utc", "gmt")
    return (match[1], unit) if match and is_unit else (header, "")


def is_unit(text: str) -> bool:
    """Whether a cell below a header reads as a unit, rather than as data."""
    word = _word(text)
    plain = word in SECONDS or word in PERCENT or (word in _MULTIPLES and not word.isdigit())
    named = r"count|number|#|utc|local( time)?|y/n|yes/no|text|date|time|fit|erlangs?|[$€£]|°[cf]"
    form = r"[dmy]{1,4}[-/.][dmy]{1,4}[-/.][dmy]{1,4}.*|\(.*[^\d.,].*\)|\[[^\"]*\]"
    return plain or bool(_CLOCKS.fullmatch(word) or re.fullmatch(f"{named}|{form}", text.lower()))


def own_unit(column: Column) -> str:
    return column.unit or ("minutes" if column.type == "duration" else "")


def takes_percent(column: Column) -> bool:
    return column.type == "number" and column.unit in ("", "fraction", *PERCENT)


def conversion(stated: str, column: Column) -> Conversion | None:
    """How to get from the stated unit to the column's own; None if that cannot be known."""
    word, own = _word(stated), own_unit(column)
    if not word or word == own.lower() or _CLOCKS.fullmatch(word):
        return Conversion()
    factor = 1.0
    count, _, rest = word.replace(" of ", " ").partition(" ")
    if count in _MULTIPLES:
        factor, word = _MULTIPLES[count], rest
    if word in SECONDS and own in SECONDS and (stated != "M" or column.type == "duration"):
        factor *= SECONDS[word] / SECONDS[own]
    elif word in PERCENT and own == "fraction":
        factor /= 100
    elif _implies_scale(word, column):
        return None
    elif word:
        return Conversion(factor, f'"{stated}" in the header changes nothing' * (factor == 1))
    return Conversion(factor, f"from {stated}, times {factor:g}" * (factor != 1))


def _implies_scale(word: str, column: Column) -> bool:
    """Whether a unit that was not understood may change what the numbers mean."""
    if word in PERCENT:
        return not takes_percent(column)
    is_time = own_unit(column) in SECONDS
    return word == "m" or bool(word and is_time) or bool(re.search("00|thousand|illion", word))


def _word(text: str) -> str:
    word = text.lower().strip(" ()[].").removeprefix("in ").removeprefix("decimal ")
    return re.sub(r"^[x×*]\s*|['’,]", "", word)
