"""What the methods word, cite and order alike."""

from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from telrel_core import Context, KeyFigure, Label, column_key, format_value
from telrel_outages.formulas.arrays import Floats
from telrel_outages.inputs.cells import numbers
from telrel_outages.inputs.log_columns import OUTAGE_LABELS

Role = Literal["model", "reference", "good", "warning", "alert"]

_NOUNS = ("site", "link", "circuit", "node", "host", "cell", "tower", "mast", "service", "device")

ATIS_REPORT = "ATIS, draft technical report on the analysis of FCC-reportable service outage data"


def about(number: float) -> str:
    """A number to the precision of speech.

    >>> about(51.0), about(17.889), about(0.4167), about(12345.6)
    ('51', '17.9', '0.42', '12,346')
    """
    if not np.isfinite(number) or abs(number) < 1:
        return format_value(float(f"{number:.2g}"))
    return format_value(round(number, 1 if abs(number) < 1000 else 0))


def period_order(periods: int, groups: bool) -> str | None:
    """The ``rank_by`` of a table of periods: pages cut a long one, and must keep the latest."""
    return "period" if periods > 24 or groups else None


def latest_figure(
    label: Label, values: Floats, periods: list[str], better: Literal["lower", "higher"] = "lower"
) -> KeyFigure:
    """The last period's value, beside the one before it."""
    has_previous = len(values) > 1
    return KeyFigure(
        label,
        float(values[-1]),
        period=periods[-1],
        previous=float(values[-2]) if has_previous and not np.isnan(values[-2]) else None,
        previous_period=periods[-2] if has_previous else "",
        better=better,
    )


def spoken(minutes: float) -> str:
    return format_value(minutes, "duration")


def unit_for(minutes: float) -> tuple[str, float]:
    """The unit for an axis that reaches this far, and its minutes."""
    if minutes >= 7200:
        return "days", 1440
    return ("hours", 60) if minutes >= 180 else ("minutes", 1)


def element_noun(context: Context) -> str:
    """What the log calls the things that go down."""
    header = context.headers.get("element") or " ".join(context.headers)
    return next((noun for noun in _NOUNS if noun in column_key(header).split("_")), "element")


def index_labels(rows: pd.DataFrame) -> dict[str, Label]:
    """Small outages have indexes that two decimals would show as 0."""
    return {
        name: replace(OUTAGE_LABELS[name], format=".2g")
        for name in ("outage_index", "total_index")
        if 0 < np.nanmax(numbers(rows, name), initial=0) < 1
    }


def share_text(share: float) -> str:
    """A part reads as neither nothing nor the whole.

    >>> share_text(0.571), share_text(0.9967), share_text(0.00021), share_text(0)
    ('57%', '99.7%', '0.02%', '0%')
    """
    nearer_the_whole = max(share, 1 - share)
    return format(share, percent_format(np.array([round(nearer_the_whole, 9)]), least=0))


def percent_format(shares: Floats, targets: Floats | float = np.nan, least: int = 4) -> str:
    """Enough decimals that no share below 1 reads as 100%, and none below its target as that.

    >>> percent_format(np.array([0.9992, 1])), percent_format(np.array([0.99999996]))
    ('.4%', '.6%')
    """
    for digits in range(least, 12):
        shown = np.round(shares, digits + 2)
        if not any(((shares < bar) & (shown >= bar)).any() for bar in (1, targets)):
            break
    return f".{digits}%"
