"""What the summary and availability both say of the time that a log covers."""

import pandas as pd

from telrel_core import Caveat, Context
from telrel_outages.inputs.period_parameters import Span
from telrel_outages.inputs.uptime.covered_time import REPORTED, CoveredTime

_MUCH = 0.25


def guessed_span(time: CoveredTime, span: Span, context: Context) -> list[Caveat]:
    """Availability rests on the time covered, which a few rows say little about."""
    period, seen = time.reporting_period, context.coverage.whole.get("start")
    opens, closes = time.stages[REPORTED:]
    if seen is None or opens == closes:
        return []
    mend = "Set span to the time that the log covers."
    if period and time.label != period.label:
        said = f"The log covers only {time.label}, and not all of {period.label}."
        return [Caveat(said, mend)] * (context.as_of >= period.closes or opens == 0)
    first, last = time.offsets(pd.DatetimeIndex([seen.first, seen.last]))
    unseen = 0 if span.from_ else max(first - opens, 0)
    unseen += 0 if span.to or context.coverage.runs_on else max(closes - last, 0)
    if period or (unseen < _MUCH * (closes - opens) and seen.rows >= 1 / _MUCH):
        return []
    said = f"Nothing says what time the log covers, so availability is taken over {time.label}."
    return [Caveat(said, mend)] * (not (span.from_ and span.to))
