"""Stretches in which a log was probably not kept."""

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import Caveat, counted
from telrel_outages.formulas.arrays import chosen_rows
from telrel_outages.formulas.series.gaps import DAY, Gaps, implausible_gaps, thin_periods
from telrel_outages.inputs.series.parameters import SeriesParameters
from telrel_outages.inputs.series.tally import Tally
from telrel_outages.inputs.timeline import Timeline

# One site's outages come in bursts, so it must be busy on both sides of a silence of its own.
_BUSY_DAYS_OF_A_GROUP = 30


def with_holes(
    tally: Tally,
    timeline: Timeline,
    times: NDArray[np.int64],
    parameters: SeriesParameters,
    zone: str,
) -> Tally:
    """Look for silences in the whole log, and then in each group, and act on `silences`."""
    if parameters.silences == "quiet":
        return tally
    is_missing = parameters.silences == "missing" or parameters.distribution == "auto"
    placed = chosen_rows(timeline.position < len(timeline.periods))
    times, of_row = times[placed], tally.groups.codes[placed]
    # What `where` cuts off is partial already, and for a known reason.
    open_ = ~np.broadcast_to(timeline.holed, timeline.partial.shape)

    def said(gaps: Gaps, lost: np.ndarray) -> list[str]:
        return [_caveat(tally, gaps, lost, zone, is_missing)] if lost.any() else []

    shared = implausible_gaps(times, np.zeros_like(of_row))
    everywhere = shared.spoil(timeline.edges) & open_
    missing = np.tile(everywhere.any(axis=0), (len(tally.groups), 1))
    own_remarks = {}
    if len(tally.groups) > 1:
        own = implausible_gaps(times, of_row, _BUSY_DAYS_OF_A_GROUP)
        spoilt = own.spoil(timeline.edges) & open_ & ~everywhere.any(axis=0)
        for group in np.unique(own.series).tolist():
            its = own.series == group
            missing[group] |= spoilt[its].any(axis=0)
            own_remarks[group] = said(own[its], spoilt[its])
    remarks = [*tally.remarks, *said(shared, everywhere)]
    tally = replace(tally, remarks=remarks, own_remarks=own_remarks)
    if not is_missing:
        return tally
    # Where the whole log has a hole, all groups have the same status.
    counts = np.where(everywhere.any(axis=0), tally.count.sum(axis=0), tally.count)
    is_empty = missing & (counts == 0)
    return replace(
        tally,
        missing=missing,
        partial=(tally.partial | missing) & ~is_empty,
        count=np.where(is_empty, np.nan, tally.count),
        total=np.where(is_empty, np.nan, tally.total),
    )


def _caveat(tally: Tally, gaps: Gaps, lost: np.ndarray, zone: str, is_missing: bool) -> Caveat:
    gaps = gaps[lost.any(axis=1)]
    longest = np.argmax(gaps.closes - gaps.opens)
    opens, closes = (
        f"{pd.Timestamp(each[longest], unit='us', tz=zone):%Y-%m-%d}"
        for each in (gaps.opens, gaps.closes)
    )
    days = counted(round((gaps.closes - gaps.opens)[longest] / DAY), "day")
    others = f", and in {counted(len(gaps.opens) - 1, 'other stretch', 'other stretches')}"
    silence = (
        f"The log is silent for {days}, from {opens} to {closes}"
        f"{others if len(gaps.opens) > 1 else ''}, which looks like missing data"
    )
    periods = np.flatnonzero(lost.any(axis=0))
    verb = "is" if len(periods) == 1 else "are"
    if not is_missing:
        return Caveat(
            f"{silence}, yet counts as a time with no outage.",
            "Set `silences: missing` to leave it out, or `silences: quiet` if it is real.",
        )
    return Caveat(
        f"{silence}, so {tally.named(periods, 3)} {verb} left out.",
        "Add the missing rows; or, if there really was no outage, set `silences: quiet`.",
    )


def thin_start(tally: Tally) -> list[str]:
    """An export of what is open or lately closed trails off into the past."""
    counts = tally.count.sum(axis=0)
    thin = thin_periods(counts)
    if not thin or any("mistyped" in getattr(each, "mend", "") for each in tally.remarks):
        return []
    return [
        Caveat(
            f"Only {counts[:thin].sum():,.0f} of {counted(counts.sum(), 'outage')} began before "
            f"{tally.names[thin]}, so the log may not have been kept in full until then.",
            "Set `span.from` to the day from which the log is complete.",
        )
    ]
