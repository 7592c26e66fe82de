"""Which rows of a log report the same outage, and which of those reports stands."""

import numpy as np
import pandas as pd

from telrel_core import Context, Prepared, counted, listing
from telrel_outages.formulas.arrays import Mask
from telrel_outages.formulas.episodes import Integers
from telrel_outages.inputs.cells import microseconds, row_issues
from telrel_outages.inputs.log.doubts import doubt, notes_and_caveats, reported_rows
from telrel_outages.inputs.log.ids import id_codes, some_ids
from telrel_outages.inputs.log.tidying import is_tidied
from telrel_outages.inputs.log_columns import REPORT_TYPES

_WEEK = 7 * 86_400 * 10**6
_STAGES = list(REPORT_TYPES)


def standing_reports(frame: pd.DataFrame, context: Context) -> Prepared:
    """Keep, for each outage, its latest stage; of two at one stage, the later row."""
    if "report_type" not in frame:
        return Prepared(frame)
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

    remarks = []
    if not stands.all():
        remarks.append(
            f"Left out: {counted(replaced.sum(), 'report')} replaced by a later one of the same "
            f"id, and {counted(withdrawn.sum(), 'report')} withdrawn."
        )
    earlier = np.flatnonzero(replaced)
    inherited = _inherited_times(
        frame, earlier, latest[outage[earlier]] % len(frame), stage, context
    )
    reported = reported_rows(frame, context)
    remarks += doubt(
        ~named & np.isin(stage, [0, 1]),
        reported,
        "With no id to match to a final report, {} stayed in the log, so an outage may be counted "
        "twice.",
        "Fill in the id." if "id" in frame else "Name the id under `columns`.",
        noun="early report",
    )
    if reused.any():
        ids = pd.Index(frame["id"][reused].unique())
        words = (
            f"The reports of {counted(len(ids), 'id')} ({some_ids(ids)}) start over a week "
            "apart, so they are taken as different outages."
        )
        remarks += doubt(reused, reported, words, "If one corrects another, mend its start.")
    issues = [
        *row_issues(frame, replaced, "is replaced by a later report of the same id", "report_type"),
        *row_issues(frame, withdrawn, "belongs to a report that was withdrawn", "report_type"),
    ]
    notes, caveats = notes_and_caveats([*remarks, *inherited.notes])
    log = inherited.frame[stands] if issues else frame
    return Prepared(log, issues, notes, caveats=caveats, unknown=inherited.unknown)


def _inherited_times(
    frame: pd.DataFrame, earlier: Integers, heirs: Integers, stage: Integers, context: Context
) -> Prepared:
    """Each blank time of the ``heirs`` is what the latest report to speak of it said.

    A final report seldom repeats when the first was filed. "Unknown" is passed on like a time,
    since a blank would say that nothing was filed. Start and end are the heir's own to state.
    """
    times, unknown = {}, {}
    for name in frame.select_dtypes("datetimetz").columns.difference(["start", "end"], sort=False):
        known = frame[name].notna().to_numpy()
        is_unknown = ~known & frame.index.isin(context.unknown.get(name, ()))
        speaks = known | (is_unknown & is_tidied(context))
        fills = speaks[earlier] & ~(known | is_unknown)[heirs]
        if fills.any():
            donors, takers = earlier[fills], heirs[fills]
            source = np.arange(len(frame))
            source[takers] = 0
            np.maximum.at(source, takers, stage[donors] * len(frame) + donors)
            source %= len(frame)
            times[name] = frame[name].take(source).set_axis(frame.index)
            unknown[name] = frame.index[is_unknown[source]]
    note = (
        f"Where the report that stands leaves {listing(times, 12)} blank, the time is taken from "
        "the latest of the reports that it replaces."
    )
    return Prepared(frame.assign(**times), notes=[note] * bool(times), unknown=unknown)


def _outage_codes(log: pd.DataFrame) -> tuple[Integers, Mask]:
    """A number for each row's outage, or -1 without an id; and the rows whose id was reused.

    Reports are of one outage when they have one id and start within a week. A set that spreads
    wider is cut, first where it is silent for a week, and failing that wherever its starts differ.
    """
    codes = id_codes(log)
    if "start" not in log:
        return codes, np.zeros(len(log), bool)
    starts = np.where(log["start"].isna(), np.nan, microseconds(log["start"]))

    def too_wide() -> Mask:
        times = pd.Series(starts).groupby(codes)
        return (codes >= 0) & (times.transform("max") - times.transform("min") > _WEEK).to_numpy()

    reused = wide = too_wide()
    for silence in (_WEEK, 0):
        rows = np.flatnonzero(wide)
        rows = rows[np.lexsort((starts[rows], codes[rows]))]
        follows = np.diff(starts[rows], prepend=np.nan) <= silence
        follows &= np.diff(codes[rows], prepend=-1) == 0
        codes[rows] = codes.max(initial=0) + np.cumsum(~follows)
        wide = too_wide() if len(rows) else wide
    return codes, reused
