"""`merge_outages`: rows that overlap or nearly touch become one outage."""

from dataclasses import replace

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, Prepared, Transform
from telrel_outages.formulas.arrays import Mask
from telrel_outages.formulas.episodes import Integers, chained
from telrel_outages.inputs.cells import microseconds, numbers
from telrel_outages.inputs.log import settled
from telrel_outages.inputs.log.durations import CENTURY_MINUTES
from telrel_outages.inputs.log.outage_parts import Parts, combined
from telrel_outages.inputs.log_columns import ELEMENT_LOG_COLUMNS, SIZE_COLUMNS
from telrel_outages.inputs.row_keys import key_codes
from telrel_outages.inputs.transform_parameters import MergeParameters
from telrel_outages.presentation import transforms as wording

_TIMING = ["end", "duration_minutes", "rows"]


def apply(frame: pd.DataFrame, parameters: MergeParameters, context: Context) -> Prepared:
    if "start" not in frame:
        raise InputError('no column gives a start. Name yours, as in columns: {start: "Opened"}.')
    tidy = settled(frame, context)
    log = _flagged_open(tidy.frame, context)
    if "rows" not in log or log["rows"].dtype != "int64":
        log = log.assign(rows=1)
    is_one_element = "by" not in parameters.model_fields_set and "element" not in log
    by = [] if is_one_element else [context.column(log, name, "by") for name in parameters.by]

    keys = key_codes((log[name] for name in by), len(log))
    starts, ends, is_open, is_timed = _seconds(log)
    placed = np.flatnonzero((keys >= 0) & is_timed)
    # One element cannot go down while it is down. Across elements, that would take in all the log.
    reach = np.where(is_open & ("element" in by), ends.max(initial=0), ends)
    keys = keys * 3 + _planned(log)
    order, begins = chained(keys[placed], starts[placed], reach[placed], parameters.gap_seconds)
    shared = ~(begins & np.roll(begins, -1))
    rows = placed[order[shared]]

    notes, caveats = list(tidy.notes), list(tidy.caveats)
    if len(placed) < len(log):
        notes.append(wording.unplaced(len(log) - len(placed), by))
    if not len(rows):
        return replace(tidy, frame=log, notes=notes)

    parts = Parts(log.take(rows), begins[shared])
    lengths = np.where(is_open[rows], np.finfo(float).max, (ends - starts)[rows])
    untimed = replace(parts, rows=parts.rows.drop(columns=_TIMING, errors="ignore"))
    merged = combined(untimed, lengths, {**context.unknown, **tidy.unknown})
    outages = _timed(merged.frame, parts, ends[rows], is_open[rows])

    notes.append(wording.merged(len(rows), len(outages), by, parameters.gap))
    caveats += [wording.ONE_ELEMENT] * is_one_element
    if is_open[rows].any():
        apart = chained(parts.outage, starts[rows], ends[rows], parameters.gap_seconds)[1]
        if later := int((apart & ~parts.begins & ~is_open[rows]).sum()):
            caveats.append(wording.taken_in(later))
    sizes = [name for name in SIZE_COLUMNS if name in log]
    lost = [parts.any(parts.rows[n].notna().to_numpy()) & outages[n].isna() for n in sizes]
    if count := int(np.sum(np.any(lost, axis=0))):
        caveats.append(wording.sizes_lost(count))

    alone = np.ones(len(log), bool)
    alone[rows] = False
    whole = pd.concat([log[alone], outages[log.columns]]).sort_index()
    unknown = dict(tidy.unknown)
    for name, labels in merged.unknown.items():
        unknown[name] = labels.union(unknown.get(name, labels))
    return Prepared(
        whole, tidy.issues, notes, caveats=caveats, merged_into=merged.merged_into, unknown=unknown
    )


def _flagged_open(log: pd.DataFrame, context: Context) -> pd.DataFrame:
    """An end that says "ongoing" becomes a flag, which a merged outage can inherit."""
    said = [log.index.isin(context.ongoing.get(name, ())) for name in ("end", "duration_minutes")]
    if not np.any(said):
        return log
    return log.assign(ongoing=pd.array(np.any(said, axis=0), "boolean") | log.get("ongoing", False))


def _seconds(log: pd.DataFrame) -> tuple[Integers, Integers, Mask, Mask]:
    """Starts, and how far each row is known to reach; the open rows; and those that can be placed.

    Times are rounded to the second, since a worksheet's 1,314 minutes may be 1,313.99999.
    """
    minutes = numbers(log, "duration_minutes")
    has_start, has_length = log["start"].notna().to_numpy(), minutes < CENTURY_MINUTES
    starts = np.where(has_start, microseconds(log["start"]), 0) / 1e6
    ends = starts + np.where(has_length, minutes, 0) * 60
    is_open = np.zeros(len(log), bool)
    if "ongoing" in log:
        is_open = log["ongoing"].to_numpy(bool, na_value=False)
        is_open = is_open & (log["end"].isna().to_numpy() if "end" in log else True)
    first, last = (np.rint(each).astype(np.int64) for each in (starts, ends))
    return first, last, is_open, has_start & (has_length | is_open)


def _planned(log: pd.DataFrame) -> Integers | int:
    """No, yes or unknown. Rows that differ in this stay apart, so that neither hides the other."""
    return log["planned"].astype("Int64").to_numpy(np.int64, na_value=2) if "planned" in log else 0


def _timed(outages: pd.DataFrame, parts: Parts, ends: Integers, is_open: Mask) -> pd.DataFrame:
    """An outage lasts from its first start to its last end, breaks included.

    An open one has no end, and a length so far only if its open rows state one.
    """
    last = np.maximum.reduceat(ends, parts.firsts) * 10**6
    length = np.maximum(last - microseconds(outages["start"]), 0)
    still_open = parts.any(is_open)
    unmeasured = parts.any(np.isnan(numbers(parts.rows, "duration_minutes")))
    return outages.assign(
        end=(outages["start"] + length.astype("timedelta64[us]")).mask(still_open),
        duration_minutes=np.where(unmeasured, np.nan, length / 60e6),
        rows=np.add.reduceat(parts.rows["rows"].to_numpy(), parts.firsts),
    )


MERGE_OUTAGES = Transform(
    name="merge_outages",
    title="Parts of one outage merged",
    description="Makes one outage of the rows of an element that overlap or nearly touch.",
    parameters=MergeParameters,
    columns=ELEMENT_LOG_COLUMNS,
    apply=apply,
)
