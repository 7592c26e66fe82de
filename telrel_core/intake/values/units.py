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
_MULTIPLES |= dict.fromkeys(["hundred", "hundreds", "00s", "100s"], 1e2)
PERCENT = ("%", "percent", "pct", "per cent")
# Units of one dimension, each as a multiple of the first.
_TRAFFIC = dict.fromkeys(["erlangs", "erlang", "erl", "e"], 1.0) | {"ccs": 1 / 36, "merl": 1e-3}
_PER_BILLION_HOURS = {"fit": 1.0, "fits": 1.0, "fpmh": 1e3, "afr": 1e9 / 8760}
_RATE = re.compile(r"(?P<what>.*?) ?(?:/|\bper\b) ?(?P<count>.*?) ?(?P<time>[a-z]+)")
YEARLY_PERCENT = re.compile(r"(?i)(%|per ?cent|pct) ?(p\.?a\.?|(/|per |a ) ?(y|yr|year|annum))?")
_SCALED = re.compile(
    r"%|00|hundred|thousand|illion|dozen|lakh|crore|(/|per )(quarter|qtr)|^(ppm|cents|pence)$"
    r"|^[kmt] ?([$€£]|eur|usd|gbp)$|^([$€£]|eur|usd|gbp) ?([km]|bn)$"
)
_POWER = re.compile(r"10\^?(\d)|1e(\d)")
_CLOCKS = re.compile(r"\[?h{1,2}\]?:mm?(:ss?)?|mm?:ss?")
_BRACKETED = re.compile(r"(.*\S)\s*[(\[（]([^()\[\]（）]+)[)\]）]\W*")


@dataclass(frozen=True)
class Conversion:
    factor: float = 1.0
    detail: str = ""
    inverse: bool = False
    """Whether the factor is divided by the number, as for a time between failures."""
    percent: float | None = None
    """What 1% in a cell is worth before the factor, if the unit says."""
    ignored: bool = False
    """Whether the words were no unit at all."""


def split_unit(header: str) -> tuple[str, str]:
    """A header less the unit that it states, and that unit.

    >>> split_unit("Duration (h)"), split_unit("duration_secs"), split_unit("Users")
    (('Duration', 'h'), ('duration', 'secs'), ('Users', ''))
    >>> split_unit("MTBF（years）")
    ('MTBF', 'years')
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


def unit_within(description: str) -> str:
    """The unit in a column's description.

    >>> unit_within("How long it lasted, in hours"), unit_within("Month Day, Year")
    ('hours', '')
    """
    if is_unit(description):
        return description.strip("()[] ")
    found = re.search(r"(?i)(?:\bin |\()([a-z%]+)", description)
    return found[1] if found and is_unit(found[1]) else ""


def unit_in_words(header: str, unit: str, column: Column) -> str:
    """What a failure rate's header says of its unit in words, with any ``unit`` in brackets."""
    if own_unit(column) != "FIT":
        return unit
    if re.search(r"(?i)\bmt[bt]f\b", header := header.replace("_", " ")):
        return f"MTBF {unit}".strip()
    if re.search(r"(?i)\b(annual\w*|yearly|afr)\b", header):
        return f"{unit}/year" if _word(unit) in ("", *PERCENT) else unit
    found = re.search(r"(?i)\bfpmh\b|(\bper\b|/).*", header)
    return found[0] if found and not _BRACKETED.fullmatch(header) else unit


def own_unit(column: Column) -> str:
    return column.unit or ("minutes" if column.type == "duration" else "")


def takes_percent(column: Column) -> bool:
    return column.type == "number" and column.unit in ("", "fraction", *PERCENT)


def conversion(stated: str, column: Column) -> Conversion | None:
    """How to get from the stated unit to the column's own; None if that cannot be known."""
    word, own = _word(stated), own_unit(column)
    if not word or word == own.lower() or _CLOCKS.fullmatch(word):
        return Conversion()
    if own == "FIT":
        return _to_fit(word, stated)
    factor = 1.0
    count, _, rest = word.replace(" of ", " ").partition(" ")
    if count in _MULTIPLES:
        factor, word = _MULTIPLES[count], rest
    ours, theirs = _RATE.fullmatch(own), _RATE.fullmatch(word)
    if word in SECONDS and own in SECONDS and (stated != "M" or column.type == "duration"):
        factor *= SECONDS[word] / SECONDS[own]
    elif word in _TRAFFIC and own in _TRAFFIC:
        factor *= _TRAFFIC[word] / _TRAFFIC[own]
    elif (word in PERCENT or YEARLY_PERCENT.fullmatch(word)) and own == "fraction":
        factor /= 100
    elif ours and theirs and (seconds := _seconds(theirs)) and theirs["what"] in ("", ours["what"]):
        factor *= SECONDS[ours["time"]] / seconds
    elif word in (own, ours and ours["what"]) or (word in PERCENT and takes_percent(column)):
        pass
    elif _implies_scale(word, column):
        return None
    elif word:
        detail = f'"{stated}" in the header changes nothing' * (factor == 1)
        return Conversion(factor, detail, ignored=True)
    return Conversion(factor, f"from {stated}, times {factor:g}" * (factor != 1))


def known_units(column: Column) -> str:
    """Those that can be converted to the column's own, for a message."""
    own = own_unit(column)
    if own in SECONDS:
        return "seconds, minutes, hours, days, weeks, months or years"
    if own == "FIT":
        return 'FIT, FPMH, "per year", "%/year", "MTBF hours" or "MTBF years"'
    if own == "fraction":
        return 'fraction or "%"'
    return "erlangs or CCS" if own in _TRAFFIC else f"{own or 'count'} or thousands"


def _to_fit(word: str, stated: str) -> Conversion | None:
    """Failures in a billion hours."""
    if between := re.fullmatch(r"mt[bt]f\W*(?:in )?(\w+)", word):
        hours = SECONDS.get(between[1], 0) / 3600 * (between[1] != "m")
        return Conversion(1e9 / hours, f"from {stated}", inverse=True) if hours else None
    factor, percent = _PER_BILLION_HOURS.get(word), 0.01
    if (rate := _RATE.fullmatch(word)) and (seconds := _seconds(rate)):
        in_percent = rate["what"] in PERCENT
        factor, percent = 3600e9 / seconds / (100 if in_percent else 1), 1 if in_percent else 0.01
        factor = factor if in_percent or re.fullmatch(r"(fail\w*|f|1)?", rate["what"]) else None
    if factor is None:
        return None
    detail = f"from {stated}, times {factor:g}" * (factor != 1)
    return Conversion(factor, detail, percent=percent if factor > 1e3 else None)


def _seconds(rate: re.Match[str]) -> float | None:
    """The length of the "million hours" in "per million hours"."""
    words, power = rate["count"], _POWER.fullmatch(rate["count"])
    count = float(words) if re.fullmatch(r"10*", words) else None
    count = count or (10 ** int(power[1] or power[2]) if power else _MULTIPLES.get(words))
    seconds = SECONDS.get("year" if rate["time"] in ("a", "annum") else rate["time"])
    return seconds * (count or 1) if seconds and (count or not words) else None


def _implies_scale(word: str, column: Column) -> bool:
    """Whether a unit that was not understood may change what the numbers mean."""
    own, rate = own_unit(column), _RATE.fullmatch(word)
    if word in PERCENT or word == "m" or _SCALED.search(word):
        return True
    is_known = word in SECONDS or word in _TRAFFIC or word in _PER_BILLION_HOURS
    is_known = is_known or bool(rate and _seconds(rate))
    # A plain number may be in any unit, such as a delay in ms. A count or a measure may not.
    is_plain = not own and column.type == "number"
    return bool(word) and (own in SECONDS or own in _TRAFFIC or (is_known and not is_plain))


def _word(text: str) -> str:
    word = text.lower().strip(" ()[].").removeprefix("in ").removeprefix("decimal ")
    return re.sub(r"^[x×*]\s*|['’,]", "", word)
