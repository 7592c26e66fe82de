"""The summary's notes and caveats, and the rows that it lists."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from telrel_core import Caveat, Context, RowIssue, Table, counted, format_value, listing
from telrel_outages.formulas.arrays import Mask, sums
from telrel_outages.inputs.cells import numbers, row_issues
from telrel_outages.inputs.log import time_mapping
from telrel_outages.inputs.log.doubts import doubt
from telrel_outages.inputs.review.figures import Review
from telrel_outages.inputs.review.user_time import costed
from telrel_outages.inputs.timeline import undated_clause
from telrel_outages.inputs.uptime.covered_time import MINUTE
from telrel_outages.presentation.log_cover import empty_ends, guessed_span, part_of_period, silences
from telrel_outages.presentation.summary.statement import Statement

_MUCH = 0.1


def remarks_on(statement: Statement, shown: Review, context: Context) -> Iterator[str]:
    review, log = statement.review, statement.review.log
    yield from review.timeline.notes
    if "start" not in log:
        mend = f"Name the column, as in {time_mapping(log)}."
        yield Caveat("No column says when the outages began, so nothing is shown by period.", mend)
        headlined = review.reported
    else:
        headlined = (review.placed.starts >= statement.focus.opens) & (
            review.placed.starts < statement.focus.closes
        )
        yield from part_of_period(review.time, review.context)
        yield from empty_ends(review.time, review.parameters.span, review.context)
        yield from silences(log, review.time, statement.focus.opens, statement.focus.closes)
        if undated := review.timeline.undated:
            also = "" if review.subscribers is None else ", and every availability too high"
            yield Caveat(
                f"{undated_clause(undated)}, so the figures by period may be too low{also}.",
                "Mend the start of the rows that are listed as left out.",
            )
    yield from _on_unknowns(statement, headlined)
    if review.subscribers is not None:
        yield from _on_availability(statement, headlined)
    if context.scope and shown.subscribers and "subscribers" not in context.inputs:
        column = next(iter(context.scope))
        yield Caveat(
            f"This {column} is set against all the subscribers, which makes it look better.",
            f"Give subscribers as a data set that has the column {column}.",
        )
    if shown.subscribers and shown.subscribers.are_shared:
        yield (
            "Each group's availability is set against all the subscribers. For its own, give "
            "subscribers as a data set with the by columns."
        )


def _on_unknowns(statement: Statement, headlined: Mask) -> Iterator[str]:
    review, period = statement.review, statement.focus.name
    in_log = review.reported | (review.timeline.position < len(review.partial))
    untimed, unsized = (
        np.isnan(numbers(review.log, n)) for n in ("duration_minutes", "user_minutes")
    )
    if len(untimed) and untimed.all() and "end" not in review.log:
        yield "No outage has a length. If the log has one, name it as end or duration_minutes."
    else:
        yield from doubt(
            untimed & in_log,
            headlined,
            "Times to restore leave out {} of unknown duration.",
            "Fill in the end of each that is over.",
            share=_MUCH,
            period=period,
        )
    if not unsized.all():
        also = "" if review.subscribers is None else ", and availability too high"
        if "start" in review.log and review.subscribers is not None:
            unsized &= ~costed(review.log, review.placed, review.time)
        words = f"User-minutes may be too low{also}: they leave out {{}} of unknown size or length."
        unsized, mend = unsized & in_log, "Fill in the rows that are listed."
        if statement.ranks_whole_log and not unsized[headlined].any():
            yield from doubt(unsized, in_log, f"{words} None is in {period}.", mend, share=_MUCH)
        else:
            yield from doubt(unsized, headlined, words, mend, period=period)


def _on_availability(statement: Statement, headlined: Mask) -> Iterator[str]:
    review, focus = statement.review, statement.focus
    assert review.subscribers is not None
    subscribers, users = review.subscribers.counts[0], numbers(review.log, "users")
    yield from guessed_span(review.time, review.parameters.span, review.context)
    if (lacking := np.isnan(subscribers)).any():
        missing = listing(map(format_value, review.timeline.periods[lacking]))
        yield f"There is no availability for {missing}: the subscribers are not given."
    if not lacking.all():
        words = "The log gives more users than there are subscribers for {}."
        too_many = users > np.nanmax(subscribers)
        yield from doubt(too_many, headlined, words, "Check both figures.", period=focus.name)

    starts, ends, opens = review.placed.starts, review.placed.ends, focus.opens
    minutes = (ends.clip(opens, focus.closes) - starts.clip(opens, focus.closes)) / MINUTE
    lost = np.nan_to_num(users * minutes)
    since = format_value(review.time.moments(np.array([opens]))[0])
    for marked, what in (
        (starts < opens, f"carried over from {{}} that began before {since}"),
        (review.placed.is_open, "so far for {} still open"),
    ):
        if (marked := marked & (lost > 0)).any():
            outages = what.format(counted(int(marked.sum()), "outage"))
            said = f"Availability also counts {lost[marked].sum():,.0f} user-minutes {outages}."
            yield Caveat(said) if lost[marked].sum() > _MUCH * lost.sum() else said


def issues_of(review: Review) -> list[RowIssue]:
    """What no row of the log has is said once, and is no fault of each."""
    log, timeline = review.log, review.timeline
    unsized = np.isnan(numbers(log, "user_minutes"))
    issues = []
    if "start" in log:
        undated = log["start"].isna().to_numpy()
        outside = (timeline.position == len(timeline.periods)) & ~undated
        carried = outside & costed(log, review.placed, review.time) & bool(review.subscribers)
        issues = [
            *row_issues(log, undated, "in no period (start unknown)", "start"),
            *row_issues(log, outside & ~carried, "outside the stated span", "start"),
            *row_issues(
                log, carried, "began before the span, and counts only in availability", "start"
            ),
        ]
        unsized = unsized & ~outside if not unsized.all() else ~unsized
    reason = "not in the user-minutes (users or duration unknown)"
    return issues if unsized.all() else [*issues, *row_issues(log, unsized, reason)]


def group_tables(statement: Statement) -> dict[str, Table]:
    """The two tables that the engine makes for a method whose groups it goes through."""
    review, groups = statement.review, statement.review.groups
    each = pd.DataFrame({"headline": pd.array(list(statement.headlines()), "str"), "concern": 0.0})
    untimed = review.reported & np.isnan(numbers(review.log, "duration_minutes"))
    counts = sums(groups.codes, untimed, len(groups))
    noted = np.flatnonzero(counts)
    words = "Times to restore leave out {} of unknown duration."
    notes = pd.DataFrame(
        {"note": [words.format(counted(n, "outage")) for n in counts[noted]]}, dtype="str"
    )
    return {
        "groups": Table(groups.keyed(each, np.arange(len(groups))), "Each group", in_pages=False),
        "group_notes": Table(groups.keyed(notes, noted), "Notes by group", in_pages=False),
    }
