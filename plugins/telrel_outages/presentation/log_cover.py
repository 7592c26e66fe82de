"""What the summary and availability both say of the time that a log covers."""

import numpy as np
import pandas as pd

from telrel_core import Caveat, Context, counted
from telrel_outages.formulas.series.gaps import DAY, implausible_gaps
from telrel_outages.inputs.cells import microseconds
from telrel_outages.inputs.period_parameters import Span
from telrel_outages.inputs.uptime.covered_time import REPORTED, CoveredTime

_COUNTS_AS_QUIET = "which looks like missing data, yet counts as a time with no outage."
_MUCH = 0.25
_ENOUGH_FOR_A_RATE = 20
_LONG = pd.Timedelta(days=7)
_MEND = "Set span to the time that the log covers."


def part_of_period(time: CoveredTime, context: Context) -> list[Caveat]:
    """That a reporting period is not yet over is said of the data set already."""
    period, (opens, closes) = time.reporting_period, time.stages[REPORTED:]
    if period is None or opens == closes or time.label == period.label:
        return []
    if context.as_of < period.closes and time.opens <= period.opens:
        return []
    return [Caveat(f"The log covers only {time.label}, and not all of {period.label}.", _MEND)]


def silences(log: pd.DataFrame, time: CoveredTime, opens: int, closes: int) -> list[str]:
    """A stretch in which the log was not kept passes for one in which nothing failed.

    It is a caveat if it lies between ``opens`` and ``closes``.
    """
    if time.holed.any():
        return []  # `where` made the silence, and its periods are marked.
    # Only days with an outage tell, and they are far fewer than the outages.
    days = np.sort(pd.unique(microseconds(log["start"].dropna()) // DAY)) * DAY
    gaps = implausible_gaps(days, np.zeros(len(days), np.intp))
    first, last = (
        pd.to_datetime(each, unit="us", utc=True) for each in (gaps.opens + DAY, gaps.closes)
    )
    for low, high, is_doubt in ((opens, closes, True), (0, time.length, False)):
        inside = time.offsets(last).clip(low, high) - time.offsets(first).clip(low, high)
        if inside.any():
            gap = int(inside.argmax())
            said = (
                f"The log is silent for {counted((last - first).days[gap], 'day')} from "
                f"{first[gap]:%Y-%m-%d}, {_COUNTS_AS_QUIET}"
            )
            mend = "Add the missing rows, or leave those days out with where."
            return [Caveat(said, mend) if is_doubt else said]
    return []


def empty_ends(time: CoveredTime, span: Span, context: Context) -> list[Caveat]:
    """An export that stops short of the stated span would pass for a time with no outage."""
    (opens, closes), seen = (
        time.moments(time.stages[REPORTED:]),
        context.coverage.whole.get("start"),
    )
    mend = "Bring the log up to date, or set span to the time that it covers."
    if opens == closes:
        return []
    if seen is None:
        return [Caveat("The log has no dated outage at all, so it may be incomplete.", mend)]
    ends = {f"before {seen.first:%Y-%m-%d}": seen.first - opens} if span.from_ else {}
    if span.to and not context.coverage.runs_on:
        ends[f"after {seen.last:%Y-%m-%d}"] = closes - seen.last
    return [
        Caveat(f"The log has nothing {when}, {_COUNTS_AS_QUIET}", mend)
        for when, silence in ends.items()
        if seen.rows >= _ENOUGH_FOR_A_RATE and silence > _LONG and not seen.allows(silence)
    ]


def guessed_span(time: CoveredTime, span: Span, context: Context) -> list[Caveat]:
    """Availability rests on the time covered, which a few rows say little about."""
    seen = context.coverage.whole.get("start")
    if seen is None or not time.length or time.reporting_period or (span.from_ and span.to):
        return []
    first, last = time.offsets(pd.DatetimeIndex([seen.first, seen.last]))
    unseen = (0 if span.from_ else max(first, 0)) + (0 if span.to else max(time.length - last, 0))
    if unseen < _MUCH * time.length and seen.rows >= 1 / _MUCH:
        return []
    said = f"Nothing says what time the log covers, so availability is taken over {time.label}."
    return [Caveat(said, _MEND)]
