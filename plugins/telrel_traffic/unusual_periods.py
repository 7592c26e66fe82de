"""What becomes of paid minutes that are out of line, and what the reader is told of them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import format_value, listing
from telrel_traffic.erlang import Array
from telrel_traffic.growth import MOST_PERIODS
from telrel_traffic.outliers import find_outliers
from telrel_traffic.route_history import find_cohorts
from telrel_traffic.streams import Streams, stream_names
from telrel_traffic.working_days import months_in

LEFT_OUT, KEPT, NEW_LEVEL = "left out", "kept", "new level"
ADVICE = {
    LEFT_OUT: "Far out of line with the route's history, and left out of the forecast and its "
    "backtest: {}. Mend a figure that is mistyped or incomplete; if it is right, set "
    "outliers: keep.",
    KEPT: "Far out of line with the route's history, and kept in the forecast: {}. Mend a figure "
    "that is mistyped or incomplete, or leave it blank, because it pulls the forecast with it.",
    NEW_LEVEL: "Paid minutes move to a new level, and the forecast follows them: {}. If those "
    "periods are not yet billed, leave them blank.",
}


def treatments(
    periods: pd.PeriodIndex, minutes: Array, streams: Streams, keep: bool
) -> NDArray[np.object_]:
    """What becomes of each input row: one of the keys of ``ADVICE``, or "" for an ordinary row."""
    treatment = np.full(len(periods), "", object)
    for cohort in find_cohorts(periods, np.isfinite(minutes) & periods.notna(), streams, 0):
        rows = cohort.rows[:, -MOST_PERIODS:]
        found = find_outliers(cohort.take(minutes)[:, -MOST_PERIODS:], 12 // months_in(periods))
        treatment[rows[found.new_level]] = NEW_LEVEL
        treatment[rows[found.odd]] = KEPT
        treatment[rows[found.doubted]] = KEPT if keep else LEFT_OUT
    return treatment


def unusual_notes(unusual: pd.DataFrame, keys: list[str]) -> Iterator[str]:
    for treatment, advice in ADVICE.items():
        if names := _names(unusual[unusual["treatment"] == treatment], keys):
            yield advice.format(listing(names, 10))


def reservations(unusual: pd.DataFrame, keys: list[str]) -> str:
    """The clauses that a headline must carry."""
    clauses = {
        LEFT_OUT: "; this leaves out unusual minutes ({})",
        KEPT: "; this rests on unusual minutes ({})",
        NEW_LEVEL: "; this follows a change of level ({})",
    }
    return "".join(
        clause.format(listing(names, 2))
        for treatment, clause in clauses.items()
        if (names := _names(unusual[unusual["treatment"] == treatment], keys))
    )


def _names(rows: pd.DataFrame, keys: list[str]) -> list[str]:
    months = map(format_value, rows["month"])
    pairs = zip(stream_names(rows, keys), months, strict=True)
    return [f"{name} in {month}" if name else month for name, month in pairs]
