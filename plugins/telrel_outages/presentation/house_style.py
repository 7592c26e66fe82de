"""What the methods word, cite and order alike."""

from collections.abc import Iterable
from typing import Literal

import numpy as np

from telrel_core import Caveat, KeyFigure, Label, format_value
from telrel_outages.formulas.arrays import Floats

Role = Literal["model", "reference", "good", "warning", "alert"]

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


def notes_and_caveats(remarks: Iterable[str]) -> tuple[list[str], list[Caveat]]:
    said = list(remarks)
    return [r for r in said if not isinstance(r, Caveat)], [
        r for r in said if isinstance(r, Caveat)
    ]
