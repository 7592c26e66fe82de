"""Which rows of a log report the same outage, and which of those reports stands."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from telrel_core import Context, Prepared, counted, listing
from telrel_outages.formulas.arrays import Mask
from telrel_outages.inputs.cells import microseconds, row_issues
from telrel_outages.inputs.log_columns import REPORT_TYPES

Codes = NDArray[np.intp]

_PLACEHOLDER = (
    r"\W*(n\W?a|nan|nil|null|none|tb[acd]|unk|unknown|pending|missing|blank|x{2,}"
    r"|no (id|number|ticket)|(not |un)(applicable|assigned|available|known))?\W*"
).replace(r"\W", r"[^\pL\pN]")
_WEEK = 7 * 86_400 * 10**6
_NO_TIME = np.iinfo(np.int64).min
_BLOCK = 2**16
_STAGES = list(REPORT_TYPES)


def standing_reports(frame: pd.DataFrame, context: Context) -> Prepared:
    """Keep, for each outage, its latest stage; of two at one stage, the later row."""
    if "report_type" not in frame:
        return Prepared(frame, notes=_repeated_ids(frame["id"]) if "id" in frame else [])
    stage = pd.Index(_STAGES).get_indexer(frame["report_type"])
    outage, reused = _outage_codes(frame)
    named = outage >= 0

    withdrawn = stage == _STAGES.index("withdrawn")
    withdrawn |= named & np.isin(outage, outage[withdrawn])
    staged = np.flatnonzero(named & (stage >= 0) & ~withdrawn)
    precedence = stage[staged] * len(frame) + staged
    latest = np.zeros(outage.max(initial=-1) + 1, dtype=np.int64)
    np.maximum.at(latest, outage[staged], precedence)
    replaced = np.zeros(len(frame), dtype=bool)
    replaced[staged] = precedence < latest[outage[staged]]
    stands = ~(replaced | withdrawn)

    notes = []
    if not stands.all():
        notes.append(
            f"Left out: {counted(replaced.sum(), 'report')} replaced by a later one of the same "
            f"id, and {counted(withdrawn.sum(), 'report')} withdrawn."
        )
    earlier = np.flatnonzero(replaced)
    heirs = latest[outage[earlier]] % len(frame)
    if inherited := _inherited_times(frame, earlier, heirs, stage, context):
        frame = frame.assign(**inherited)
        notes.append(
            f"Where the report that stands leaves {listing(inherited, 12)} blank, the time is "
            "taken from the latest of the reports that it replaces."
        )
    if unmatched := (~named & np.isin(stage, [0, 1])).sum():
        mend = "Fill in the id." if "id" in frame else "Name the id under `columns`."
        notes.append(
            f"With no id to match to a final report, {counted(unmatched, 'early report')} stayed "
            f"in the log, so an outage may be counted twice. {mend}"
        )
    if reused.any():
        ids = pd.Index(frame["id"][reused].unique())
        notes.append(
            f"The reports of {counted(len(ids), 'id')} ({_some_ids(ids)}) start over a week apart, "
            "so they are taken as different outages. If one corrects another, mend its start."
        )
    if (named & (stage < 0)).any():
        notes += _repeated_ids(frame["id"][stands & ~reused])
    issues = [
        *row_issues(frame, replaced, "is replaced by a later report of the same id", "report_type"),
        *row_issues(frame, withdrawn, "belongs to a report that was withdrawn", "report_type"),
    ]
    return Prepared(frame[stands] if issues else frame, issues, notes)


def _inherited_times(
    frame: pd.DataFrame, earlier: Codes, heirs: Codes, stage: Codes, context: Context
) -> dict[str, pd.Series]:
    """The time columns in which rows of ``earlier`` fill blanks of the ``heirs`` that replace them.

    A final report seldom repeats when the first was filed. Start and end are its own to state.
    """
    inherited = {}
    for name in frame.select_dtypes("datetimetz").columns.difference(["start", "end"], sort=False):
        known = frame[name].notna().to_numpy()
        blank = ~known & ~frame.index.isin(context.unknown.get(name, ()))
        fills = known[earlier] & blank[heirs]
        if fills.any():
            donors, takers = earlier[fills], heirs[fills]
            source = np.arange(len(frame))
            source[takers] = 0
            np.maximum.at(source, takers, stage[donors] * len(frame) + donors)
            inherited[name] = frame[name].take(source % len(frame)).set_axis(frame.index)
    return inherited


def _outage_codes(log: pd.DataFrame) -> tuple[Codes, Mask]:
    """A number for each row's outage, or -1 without an id; and the rows whose id was reused."""
    reused = np.zeros(len(log), dtype=bool)
    if "id" not in log:
        return np.full(len(log), -1), reused
    codes, ids = pd.factorize(log["id"])
    codes[np.append(_are_placeholders(ids), False)[codes]] = -1
    if "start" not in log:
        return codes, reused
    starts = microseconds(log["start"])
    reused = (codes >= 0) & _spread_over_a_week(codes, starts)
    rows = np.flatnonzero(reused)
    rows = rows[np.lexsort((starts[rows], codes[rows]))]
    times = starts[rows]
    gaps = np.diff(times.astype(float), prepend=0)
    is_new = (np.diff(codes[rows], prepend=-1) != 0) | (gaps > _WEEK) | (times == _NO_TIME)
    # An id that is in use week after week tells nothing, so only equal starts match.
    is_new |= _spread_over_a_week(np.cumsum(is_new), times) & (gaps > 0)
    codes[rows] = len(ids) + np.cumsum(is_new)
    return codes, reused


def _spread_over_a_week(codes: Codes, times: NDArray[np.int64]) -> Mask:
    last = np.full(codes.max(initial=0) + 2, _NO_TIME)
    np.maximum.at(last, codes, times)
    first = last.copy()
    known = times != _NO_TIME
    np.minimum.at(first, codes[known], times[known])
    return (last - first > _WEEK)[codes]


def _are_placeholders(ids: pd.Index) -> Mask:
    text = pa.chunked_array(pa.array(ids.astype("str"))).combine_chunks()
    # Nearly every id ends in a digit, which is far quicker to test than the pattern.
    endings = pc.binary_slice(text.cast(pa.large_binary()), -1, 2**30).view(pa.large_string())
    found = ~np.asarray(pc.ascii_is_decimal(endings))
    found[found] = pc.match_substring_regex(
        text.filter(found), f"^{_PLACEHOLDER}$", ignore_case=True
    )
    return found


def _some_ids(ids: pd.Index) -> str:
    """The first few, for a sentence."""
    return listing(ids[:3]) + (", ..." if len(ids) > 3 else "")


def _repeated_ids(ids: pd.Series) -> list[str]:
    """A note on the ids that stand on several rows."""
    if _endings_differ(ids):
        return []
    repeated = pd.Index(ids[ids.duplicated()].dropna().unique())
    repeated = repeated[~_are_placeholders(repeated)]
    if not len(repeated):
        return []
    return [
        f"{counted(len(repeated), 'id')} on more than one row ({_some_ids(repeated)}): with no "
        "report_type to tell which row stands, each counts as an outage."
    ]


def _endings_differ(ids: pd.Series) -> bool:
    """Whether the last eight bytes alone tell all ids apart.

    They usually do, and sorting them as integers is ten times faster than hashing the text.
    """
    text = pa.chunked_array(pa.array(ids.dropna().astype("str"))).cast(pa.large_binary())
    endings = np.empty(len(text), np.uint64)
    for first in range(0, len(text), _BLOCK):
        part = pc.binary_slice(text.slice(first, _BLOCK).combine_chunks(), -8, 2**30)
        padded = pc.ascii_lpad(part.view(pa.large_string()), 8)
        endings[first : first + _BLOCK] = np.frombuffer(padded.buffers()[2], np.uint64, len(part))
    endings.sort()
    return bool((endings[1:] != endings[:-1]).all())
