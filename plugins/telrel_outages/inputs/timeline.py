"""The periods that a log covers, and the period in which each outage began."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import Context, InputError, RowIssue, counted, format_value, listing
from telrel_outages.formulas.arrays import Floats
from telrel_outages.inputs.cells import microseconds, row_issues
from telrel_outages.inputs.period_parameters import FREQUENCIES, PeriodParameters, period_or_number
from telrel_outages.inputs.silences import check_silence, quiet_end_notes, too_many_periods

_JUDGED = {
    True: "a gap usual at its rate, so {} is taken as whole",
    False: "too long a gap for its rate, so {} is taken as partial",
}


@dataclass(frozen=True)
class Timeline:
    """Consecutive periods, and where the rows of a log fall among them."""

    periods: pd.PeriodIndex
    partial: NDArray[np.bool_]
    edges: NDArray[np.int64]
    """Where the covered part of each period begins, and the last one ends, in microseconds."""
    position: NDArray[np.intp]
    """Each row's period. A row that has none is placed one past the last."""
    issues: list[RowIssue] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    undated: int = 0
    """The outages that are in no period because their start is unknown."""
    holed: NDArray[np.bool_] | bool = False
    """The periods from which `where` cuts time that lies between the ``edges``."""

    def add_up(self, values: Floats | NDArray[np.bool_] | None = None) -> Floats:
        """The number of rows in each period, or the sum of their values."""
        return np.bincount(self.position, values, len(self.periods) + 1)[:-1].astype(float)


def place_outages(log: pd.DataFrame, parameters: PeriodParameters, context: Context) -> Timeline:
    """Divide the time that the log covers into periods of the config's time zone."""
    name, span = parameters.period or usual_length(context), parameters.span
    column = "start" if "start" in log else None
    never = f"datetime64[us, {context.timezone}]"
    starts = log["start"] if column else pd.Series(pd.NaT, log.index, never, "start")
    undated = starts.isna().to_numpy()
    issues = row_issues(log, undated, "in no period (start unknown)", column)

    stated = _stated(span.from_, "from"), _stated(span.to, "to")
    stretch = context.coverage.stretch(starts, FREQUENCIES[name], *stated)
    if stretch is None:
        issues += row_issues(log, ~undated, "outside the stated span", column)
        periods, nowhere = pd.PeriodIndex([], freq=FREQUENCIES[name]), np.zeros(len(log), np.intp)
        edges = np.zeros(1, np.int64)
        return Timeline(periods, np.zeros(0, bool), edges, nowhere, issues, [], int(undated.sum()))
    if len(stretch) > context.limits.periods:
        length = counted(len(stretch), name)
        raise too_many_periods(starts, stretch.begins, stretch.ends, length, span, context)

    periods, edges, holed = stretch.periods, microseconds(stretch.edges), stretch.holed
    position = np.searchsorted(edges, microseconds(starts), side="right") - 1
    position[position < 0] = len(periods)
    outside = (position == len(periods)) & ~undated
    issues += row_issues(log, outside, "outside the stated span", column)

    ends = [
        f"{'begins' if end.is_first else 'ends'} on {end.row_time:%Y-%m-%d}, "
        + _JUDGED[end.whole].format(format_value(end.period))
        for end in stretch.judged
    ]
    notes = [f"The log {'; it '.join(ends)}. Set `span` to state what it covers."] if ends else []
    notes += check_silence(starts, periods, position, span)
    if stretch.narrowed:
        notes.append("The periods cover only the part of `span` that `where` picks.")
    if holed.any():
        notes.append(
            f"`where` cuts off all or part of {listing(map(format_value, periods[holed]))}, which "
            f"{'is' if holed.sum() == 1 else 'are'} taken as partial."
        )
    if context.coverage.where:
        counts = np.bincount(position, minlength=len(periods) + 1)[:-1]
        notes += quiet_end_notes(counts, name, stretch.untried)
    return Timeline(
        periods, stretch.partial, edges, position, issues, notes, int(undated.sum()), holed
    )


def usual_length(context: Context) -> str:
    """Quarters, unless the reporting period is not made of them, and is made of shorter periods."""
    period = context.reporting_period
    edges = (period.first.start_time, (period.last + 1).start_time) if period else ()
    for name in ("quarter", "month", "week"):
        if all(pd.Period(edge, FREQUENCIES[name]).start_time == edge for edge in edges):
            return name
    return "quarter"


def undated_clause(outages: float) -> str:
    """The subject and verb of a sentence on outages that are in no period."""
    return f"{counted(outages, 'outage')} could not be placed in a period"


def undated_notes(outages: float, effect: str, column: str = "start") -> list[str]:
    """What outages in no period do to a step's figures."""
    mend = f"Mend the {column} of the rows that are listed as left out."
    return [f"{undated_clause(outages)}, so {effect}. {mend}"] if outages else []


def _stated(text: str | None, key: str) -> pd.Period | None:
    if text is None:
        return None
    period = period_or_number(text)
    if isinstance(period, int):
        raise InputError(
            f'"{text}" is not a date. Write one like 2025-12-31.', parameter=f"span.{key}"
        )
    return period
