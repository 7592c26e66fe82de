"""Numbers, however they are grouped and whichever the decimal mark."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from telrel_core.intake.arrays import Distinct, floats, mask, matches, normalised, try_cast
from telrel_core.intake.cells import AmbiguousError, Cells, Parsed

INFINITY = "(?i:inf|infinity|∞)"
_CURRENCY = r"[$€£¥₹]|USD|EUR|GBP"
_ORNAMENTS = (
    (r"^='?\"?|^'|\"$", ""),
    (rf"^([-+(]?)(?:{_CURRENCY}) ?| ?(?:{_CURRENCY})$| ?%$", r"\1"),
    (r"^[−–] ?", "-"),
    (r"^\((.*)\)$", r"-\1"),
    (r"^([\d.,]+)-$", r"-\1"),
)


@dataclass(frozen=True)
class NumberStyle:
    """What is known about a file's numbers before a column is looked at."""

    decimal: str | None = None
    separator: str = ""
    of_other_columns: Callable[[], str | None] = lambda: None


@dataclass(frozen=True)
class _Forms:
    """Which distinct texts are valid with a decimal point, and which with a decimal comma."""

    text: pa.Array
    point: np.ndarray
    comma: np.ndarray
    percent: np.ndarray

    @classmethod
    def of(cls, text: pa.Array) -> "_Forms":
        text = normalised(text)
        percent = mask(pc.ends_with(text, "%"))
        point, comma = matches(text, _form(".", ",")), matches(text, _form(",", "."))
        if (odd := ~(point | comma)).any():
            bare = text.filter(odd)
            for pattern, replacement in _ORNAMENTS:
                bare = pc.replace_substring_regex(bare, pattern, replacement)
            text = pc.replace_with_mask(text, odd, bare)
            point[odd], comma[odd] = matches(bare, _form(".", ",")), matches(bare, _form(",", "."))
        return cls(text, point, comma, percent)

    def evidence(self) -> tuple[int, int]:
        return int((self.point & ~self.comma).sum()), int((self.comma & ~self.point).sum())

    def holding(self, mark: str) -> np.ndarray:
        return mask(pc.match_substring(self.text, mark))


def read_numbers(
    cells: Cells, style: NumberStyle, whole: bool, percent: float | None = None
) -> Parsed:
    """``whole`` says that the column is a count. ``percent`` is what 1% is worth, if anything."""
    if cells.is_numeric:
        return Parsed(cells.floats())
    text = cells.text
    if cells.numbers is not None:
        text = pc.if_else(np.isnan(cells.numbers), text, None)
    parsed = _clean(text, style, whole) or _messy(text, style, whole, percent)
    if cells.numbers is not None:
        parsed.values = np.where(np.isnan(cells.numbers), parsed.values, cells.numbers)
    if cells.percent is not None and cells.percent.any():
        shown = parsed.values[cells.percent] * (100 * percent if percent else np.nan)
        parsed.values[cells.percent] = shown if percent == 0.01 else np.round(shown, 12)
        parsed.detail, parsed.unit = f"1% is {percent}" * bool(percent), _percent_unit(percent)
    return parsed


def percent_cells(cells: Cells) -> np.ndarray:
    return mask(pc.ends_with(cells.text, "%"))


def _percent_unit(percent: float | None) -> str:
    return "" if percent is None else "%" if percent == 1 else "fraction"


def decimal_mark(cells: Cells) -> str | None:
    """The mark that a column's own text proves, if it does."""
    if not cells.is_text or cells.numbers is not None:
        return None
    points, commas = _Forms.of(pc.unique(cells.text[:5000]).drop_null()).evidence()
    return None if bool(points) == bool(commas) else ".,"[bool(commas)]


def _clean(text: pa.Array, style: NumberStyle, whole: bool) -> Parsed | None:
    numbers = try_cast(text, pa.float64())
    if numbers is None:
        return None
    point_is_certain = style.decimal == "." or (
        style.decimal is None and style.separator == "," and not whole
    )
    if point_is_certain or not pc.any(pc.match_substring(text, ".")).as_py():
        return Parsed(floats(numbers))
    return None


def _messy(text: pa.Array, style: NumberStyle, whole: bool, percent: float | None) -> Parsed:
    distinct = Distinct.of(text)
    forms = _Forms.of(distinct.values)
    mark = style.decimal or _decide_mark(forms, distinct, style, whole)
    digits = pc.if_else(forms.point if mark == "." else forms.comma, forms.text, None)
    for grouping in ("," if mark == "." else ".", " ", "'", "’"):
        digits = pc.replace_substring(digits, grouping, "")
    numbers = floats(pc.replace_substring(digits, ",", "."))
    numbers[forms.percent] /= 1 / percent if percent else np.nan
    if len(odd := np.flatnonzero(~(forms.point | forms.comma))):
        for sign, value in ((r"\+?", np.inf), ("-", -np.inf)):
            numbers[odd[matches(forms.text.take(odd), sign + INFINITY)]] = value
    details = [
        "decimal comma" * bool(mark == "," and (forms.holding(",") & forms.comma).any()),
        "point groups thousands" * bool(mark == "," and (forms.holding(".") & forms.comma).any()),
        "comma groups thousands" * bool(mark == "." and (forms.holding(",") & forms.point).any()),
        f"1% is {percent}" * bool(percent and forms.percent.any()),
    ]
    unit = _percent_unit(percent) if forms.percent.any() else ""
    detail, is_inferred = ", ".join(filter(None, details)), _mark_matters(forms, style, whole)
    return Parsed(distinct.spread(numbers), detail, unit=unit, is_inferred=is_inferred)


def _mark_matters(forms: _Forms, style: NumberStyle, whole: bool) -> bool:
    """Whether a part of the column, by itself, might be read with the other mark."""
    points, commas = forms.holding("."), forms.holding(",")
    if style.decimal or (style.separator == "," and not whole and not commas.any()):
        return False
    return all(forms.evidence()) or bool((forms.point & forms.comma & (points | commas)).any())


def _decide_mark(forms: _Forms, distinct: Distinct, style: NumberStyle, whole: bool) -> str:
    points, commas = forms.evidence()
    either = forms.point & forms.comma
    with_point, with_comma = either & forms.holding("."), either & forms.holding(",")
    doubtful = with_point | with_comma
    if not doubtful.any():
        return "," if commas > points else "."
    if bool(points) != bool(commas):
        proven, fractions = (",", with_comma) if commas else (".", with_point)
        proofs = distinct.spread(forms.point != forms.comma, False, bool).sum()
        # One slip, 12,00 among many such as 12,000, must not divide all the others by 1,000.
        outvoted = distinct.spread(fractions, False, bool).sum() > proofs
        unusual = proven == style.separator
        if not (outvoted and (whole or unusual)):
            return proven
        if whole and unusual:
            return "."
        raise _either(distinct, fractions)
    if not points and with_point.any() != with_comma.any():
        seen, other = (".", ",") if with_point.any() else (",", ".")
        # A count has no fraction, and one written 12.000 would not stand beside a plain 900.
        has_fraction = (doubtful & ~mask(pc.ends_with(forms.text, "000"))).any()
        if whole and (has_fraction or (either & ~doubtful).any()):
            return other
        if mark := style.of_other_columns():
            return mark
        if style.separator == "," or (style.separator != ";" and (seen == "." or whole)):
            return "."
    raise _either(distinct, doubtful)


def _either(distinct: Distinct, doubtful: np.ndarray) -> AmbiguousError:
    value = distinct.values[int(doubtful.argmax())].as_py()
    grouped, fraction = value.replace(",", "").replace(".", ""), value.replace(",", ".")
    return AmbiguousError(value, f'could be {grouped} or {fraction}. Set decimal: "." or ",".')


def _form(decimal: str, grouping: str) -> str:
    groups = [rf"[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+" for mark in (grouping, " '’")]
    lakhs = [r"[1-9]\d?(?:,\d\d)+,\d{3}"] if grouping == "," else []
    whole = "|".join([r"\d+", *groups, *lakhs])
    plain = rf"(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d{{1,3}})?"
    return rf"[-+]?(?:{plain}|(?:{whole})(?:[{decimal}]\d*)?)"
