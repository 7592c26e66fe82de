"""Silences in a log: those that betray a mistyped year, or a stretch that was cut off."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core import Caveat, Context, Coverage, InputError, counted, format_value
from telrel_outages.inputs.period_parameters import Span

_UNLIKELY = 0.01
_DECADE_DAYS = 3600
_IMPLAUSIBLE = 0.001
_FEW = 0.05


def too_many_periods(
    starts: pd.Series,
    first: pd.Timestamp,
    last: pd.Timestamp,
    length: str,
    span: Span,
    context: Context,
) -> InputError:
    """Blame the end that lies farther from the bulk of the log."""
    middle = starts.median()
    early = pd.isna(middle) or middle - first > last - middle
    message = (
        f"From {first.date()} to {last.date()} there are {length}, and limits.periods is "
        f"{context.limits.periods:,}."
    )
    if span.from_ if early else span.to:
        return InputError(f"{message} Shorten the span, or raise the limit.", parameter="span")
    stray = first if early else last
    return InputError(
        f"{message} If the year {stray.year} is mistyped, mend it; otherwise set `span`, choose a "
        "longer period or raise the limit.",
        rows=starts.index[starts == stray][:1],
        column="start",
    )


def check_silence(
    starts: pd.Series, periods: pd.PeriodIndex, position: NDArray[np.intp], span: Span
) -> list[str]:
    """Look for a few outages at one end, parted from the rest by a silence longer than the rest.

    They would pad the series with empty periods. An implausible decade is refused, and a shorter
    silence gets a caveat.
    """
    counts = np.bincount(position, minlength=len(periods) + 1)[:-1]
    # The ends of the whole log count too, for the stray row may not be among those selected.
    busy = np.union1d(np.flatnonzero(counts), [0, len(periods) - 1])
    if len(busy) < 2 or not counts.any():
        return []
    before, after = busy[(gap := np.argmax(np.diff(busy))) : gap + 2]
    early = counts[:after].sum() < counts[after:].sum()
    strays, others = sorted((counts[:after].sum(), counts[after:].sum()))
    silence = after - before - 1
    rest = len(periods) - after if early else before + 1
    is_stated = span.from_ if early else span.to
    if is_stated or silence < max(4, len(periods) - silence) or strays > max(1, _FEW * others):
        return []

    is_decade = (periods[after].end_time - periods[before].start_time).days >= _DECADE_DAYS
    is_implausible = Coverage.chance_of_silence(silence, rest, others) < _IMPLAUSIBLE
    between = f"between {format_value(periods[before])} and {format_value(periods[after])}"
    stray = starts[position == (0 if early else len(periods) - 1)]
    if len(stray) and is_decade and is_implausible:
        raise InputError(
            f"The start {format_value(stray.iloc[0])} lies far from the rest, with no outage "
            f"{between}. If its year is mistyped, mend it; otherwise state the log's `span`.",
            rows=stray.index,
            column="start",
        )
    if not (is_decade or (len(stray) and is_implausible)):
        return []
    suspect = f"the start {format_value(stray.iloc[0])}" if len(stray) else "the log"
    return [
        Caveat(
            f"No outage falls {between}, so {suspect} may have a mistyped year.",
            "Mend the mistyped year, or state the log's `span`.",
        )
    ]


def quiet_end_notes(counts: NDArray[np.intp], noun: str, untried: bool) -> list[str]:
    """A `where` on text, such as a fiscal year, may pick a stretch of time that cannot be seen.

    Where it is known to test a time and was ``untried``, any empty end is suspect.
    """
    busy = np.flatnonzero(counts)
    if not len(busy):
        return []
    quiet = {"first": busy[0], "last": len(counts) - 1 - busy[-1]}
    length, below = busy[-1] - busy[0] + 1, 1 if untried else _UNLIKELY
    ends = [
        f"the {end} {counted(periods, noun)}"
        for end, periods in quiet.items()
        if Coverage.chance_of_silence(periods, length, counts.sum() + 1) < below
    ]
    if not ends:
        return []
    return [
        Caveat(
            f"The rows picked have no outage in {' and '.join(ends)}, which count as 0.",
            "If `where` picks a stretch of time, set `span` to that stretch.",
        )
    ]
