"""Of several reports of one outage, the one that stands."""

import numpy as np
import pandas as pd

from telrel_core import Context, Prepared, counted, listing
from telrel_outages.cells import row_issues
from telrel_outages.ids import Codes, outage_codes, repeated_ids, some_ids

_STAGES = ["notification", "initial", "final", "withdrawn"]


def standing_reports(frame: pd.DataFrame, context: Context) -> Prepared:
    """Keep, for each outage, its latest stage; of two at one stage, the later row."""
    if "report_type" not in frame:
        return Prepared(frame, notes=repeated_ids(frame["id"]) if "id" in frame else [])
    stage = pd.Index(_STAGES).get_indexer(frame["report_type"])
    outage, reused = outage_codes(frame)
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
            f"The reports of {counted(len(ids), 'id')} ({some_ids(ids)}) start over a week apart, "
            "so they are taken as different outages. If one corrects another, mend its start."
        )
    if (named & (stage < 0)).any():
        notes += repeated_ids(frame["id"][stands & ~reused])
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
