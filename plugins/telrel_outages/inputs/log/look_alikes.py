"""Rows that look like parts of one outage, and the transform that would make them one."""

import numpy as np
import pandas as pd

from telrel_core import Caveat, Context, Prepared, counted
from telrel_outages.formulas.arrays import Mask
from telrel_outages.formulas.episodes import Integers, chained
from telrel_outages.inputs.cells import flagged, microseconds, numbers
from telrel_outages.inputs.log.doubts import doubt, notes_and_caveats, reported_rows
from telrel_outages.inputs.log.durations import CENTURY_MINUTES, are_bare_dates
from telrel_outages.inputs.log.ids import id_codes, sharing_an_id, some_ids
from telrel_outages.inputs.row_keys import folded, key_codes
from telrel_outages.inputs.transform_parameters import DOWN, UP, MergeParameters

PAIR_THEM = "To make outages of raises and clears, give the data set the transform pair_events."
_MERGE_THEM = "To make one outage of its parts, give the data set the transform merge_outages."
_KEEP_THE_LATEST = "To keep each ticket's last row, give the data set the transform latest."
_MANY = 0.2


def parts_of_outages(log: pd.DataFrame, context: Context) -> Prepared:
    if {"merge_outages", "pair_events"} & set(context.transforms):
        return Prepared(log)
    shared = sharing_an_id(log)
    remarks = []
    unsettled = shared & log["report_type"].isna() if "report_type" in log else shared
    if unsettled.any():
        ids = pd.Index(log["id"][unsettled].unique())
        remarks.append(
            f"{counted(len(ids), 'id')} on more than one row ({some_ids(ids)}): each row counts "
            "as an outage."
        )
    notes, caveats = notes_and_caveats([*remarks, *_doubts(log, shared, context)])
    return Prepared(log, notes=notes, caveats=caveats)


def state_column(log: pd.DataFrame) -> str | None:
    """A column that mostly says down or up, and says both."""
    for name, cells in log.head(1000).items():
        if cells.dtype == "str":
            down, up = (folded(pd.Index(cells)).isin(words) for words in (DOWN, UP))
            if down.any() and up.any() and (down | up).mean() > 0.5:
                return str(name)
    return None


def _doubts(log: pd.DataFrame, shared: Mask, context: Context) -> list[str]:
    has_lengths = not np.isnan(numbers(log, "duration_minutes")).all()
    if not has_lengths and (shared.any() or "element" in log) and state_column(log):
        words = "The rows look like raises and clears, yet each is counted as an outage."
        return [Caveat(words, PAIR_THEM)]

    def too_many(marked: Mask, how: str, mend: str, share: float = 0) -> list[str]:
        words = f"There may be fewer outages: {{}} may be only {how}."
        return doubt(marked, reported_rows(log, context), words, mend, noun="row", share=share)

    updates, parts = np.zeros((2, len(log)), bool)
    if shared.any():
        rows = log[shared]
        updates[shared] = rows.duplicated(rows.columns.intersection(["id", "element", "start"]))
        if "element" not in log:
            parts[shared] = _continuing(rows, id_codes(rows))
    if "element" in log:
        parts = _continuing(log, key_codes([log["element"]], len(log)))
    said = too_many(updates, "a later state of the same ticket", _KEEP_THE_LATEST)
    said += too_many(parts & ~updates, "a further part of the same outage", _MERGE_THEM)
    if "id" not in log and "element" not in log and "start" in log and has_lengths:
        twins = log[["start", "duration_minutes"]].duplicated().to_numpy(copy=True)
        twins[twins] = ~are_bare_dates(log[twins], ["start"])
        mend = f"Name the id or the element under columns. {_KEEP_THE_LATEST}"
        said += too_many(twins, "a repeat of the same start and length", mend, _MANY)
    return said


def _continuing(log: pd.DataFrame, keys: Integers) -> Mask:
    """The rows that `merge_outages`, with its usual gap, would make part of an earlier one."""
    found = np.zeros(len(log), bool)
    if "start" not in log:
        return found
    minutes = numbers(log, "duration_minutes")
    rows = np.flatnonzero((keys >= 0) & (minutes < CENTURY_MINUTES) & log["start"].notna())
    starts = microseconds(log["start"])[rows] // 10**6
    ends = starts + np.rint(minutes[rows] * 60).astype(np.int64)
    keys = (2 * keys + flagged(log, "planned"))[rows]
    order, begins = chained(keys, starts, ends, MergeParameters().gap_seconds)
    found[rows[order[~begins]]] = True
    return found
