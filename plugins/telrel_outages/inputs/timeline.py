"""The periods that a log covers, and the period in which each outage began."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import Context, InputError, RowIssue, counted, format_value, listing
from telrel_outages.formulas.arrays import Floats
from telrel_outages.inputs.cells import microseconds, row_issues
from telrel_outages.inputs.clock import TICK, day_of, openings
from telrel_outages.inputs.period_parameters import FREQUENCIES, PeriodParameters, period_or_number
from telrel_outages.inputs.picked_time import quiet_end_notes, within_where
from telrel_outages.inputs.stray_dates import NIGHT, check_silence, is_plausible, too_many_periods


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
    name, zone = parameters.period or "quarter", context.timezone
    starts = log["start"] if "start" in log else pd.Series(pd.NaT, log.index, "datetime64[us, UTC]")
    undated = starts.isna().to_numpy()
    column = "start" if "start" in log else None
    issues = row_issues(log, undated, "in no period (start unknown)", column)

    seen = context.spans.get("start") or (starts.min(), starts.max())
    opens = _stated(parameters.span.from_, "from", zone)
    closes = _stated(parameters.span.to, "to", zone)
    picked, cut_notes = None, []
    outages = context.span_rows.get("start") or int((~undated).sum())
    if context.whole_spans and context.where:
        stated = opens, closes
        picked, opens, closes = within_where(log, context, FREQUENCIES[name], seen, opens, closes)
        if picked and "start" in context.whole_spans:
            # At an end that `where` does not cut, the log runs on past the outages that it picks.
            seen, outages = context.whole_spans["start"], context.whole_span_rows["start"]
        if any(
            given is not None and given != used
            for given, used in zip(stated, (opens, closes), strict=True)
        ):
            cut_notes.append("The periods cover only the part of `span` that `where` picks.")
    first = seen[0] if opens is None else opens
    last = seen[1] if closes is None else closes - TICK
    if pd.isna(first) or pd.isna(last) or first > last:
        issues += row_issues(log, ~undated, "outside the stated span", column)
        periods = pd.PeriodIndex([], freq=FREQUENCIES[name])
        nowhere = np.zeros(len(log), np.intp)
        return Timeline(
            periods,
            np.zeros(0, bool),
            np.zeros(1, np.int64),
            nowhere,
            issues,
            undated=int(undated.sum()),
        )

    first, last = first.tz_convert(zone), last.tz_convert(zone)
    ends = [pd.Period(time.tz_localize(None), FREQUENCIES[name]) for time in (first, last)]
    if (length := ends[1].ordinal - ends[0].ordinal + 1) > context.limits.periods:
        raise too_many_periods(starts, first, last, counted(length, name), parameters.span, context)
    periods = pd.period_range(*ends)
    bounds = openings(pd.period_range(ends[0], ends[1] + 1), zone)

    # A bare date stands for its whole day.
    until = (
        last + pd.Timedelta(days=1) if last == last.replace(hour=0, minute=0, second=0) else last
    )
    judged = []
    if opens is None:
        whole = is_plausible(first - bounds[0], seen, outages)
        opens = bounds[0] if whole else first
        if first - bounds[0] > NIGHT:
            judged.append(_Edge(ends[0], "begins", first, whole))
    if closes is None:
        whole = is_plausible(bounds[-1] - until, seen, outages)
        closes = bounds[-1] if whole else until + TICK
        if bounds[-1] - until > NIGHT:
            judged.append(_Edge(ends[1], "ends", last, whole))

    covered = microseconds(pd.DatetimeIndex([opens, closes]))
    calendar = microseconds(bounds)
    edges = calendar.clip(*covered)
    partial = np.diff(edges) < np.diff(calendar)
    position = np.searchsorted(edges, microseconds(starts), side="right")
    position -= 1
    position[position < 0] = len(periods)
    outside = (position == len(periods)) & ~undated
    issues += row_issues(log, outside, "outside the stated span", column)

    notes = [*_assumptions(judged), *check_silence(starts, periods, position, parameters.span)]
    holed = (
        picked.touching(periods, day_of(first), day_of(last)) if picked else np.zeros_like(partial)
    )
    if holed.any():
        cut_notes.append(
            f"`where` cuts off all or part of {listing(map(format_value, periods[holed]))}, which "
            f"{'is' if holed.sum() == 1 else 'are'} taken as partial."
        )
    if context.where:
        counts = np.bincount(position, minlength=len(periods) + 1)[:-1]
        cut_notes += quiet_end_notes(counts, name, bool(context.whole_spans) and picked is None)
    notes += cut_notes
    return Timeline(
        periods, partial | holed, edges, position, issues, notes, int(undated.sum()), holed
    )


def undated_clause(outages: float) -> str:
    """The subject and verb of a sentence on outages that are in no period."""
    return f"{counted(outages, 'outage')} could not be placed in a period"


def undated_notes(outages: float, effect: str, column: str = "start") -> list[str]:
    """What outages in no period do to a step's figures."""
    mend = f"Mend the {column} of the rows that are listed as left out."
    return [f"{undated_clause(outages)}, so {effect}. {mend}"] if outages else []


def _stated(text: str | None, key: str, zone: str) -> pd.Timestamp | None:
    """The instant at which a stated span opens, or closes."""
    if text is None:
        return None
    period = period_or_number(text)
    if isinstance(period, int):
        raise InputError(
            f'"{text}" is not a date. Write one like 2025-12-31.', parameter=f"span.{key}"
        )
    return openings(pd.PeriodIndex([period if key == "from" else period + 1]), zone)[0]


@dataclass(frozen=True)
class _Edge:
    period: pd.Period
    verb: str
    time: pd.Timestamp
    whole: bool


def _assumptions(edges: list[_Edge]) -> list[str]:
    if not edges:
        return []
    verdicts = {
        True: "a gap usual at its rate, so {} is taken as whole",
        False: "too long a gap for its rate, so {} is taken as partial",
    }
    clauses = [
        f"{edge.verb} on {edge.time:%Y-%m-%d}, "
        + verdicts[edge.whole].format(format_value(edge.period))
        for edge in edges
    ]
    return [f"The log {'; it '.join(clauses)}. Set `span` to state what it covers."]
