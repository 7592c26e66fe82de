"""The notes and caveats of `availability`. A caveat is about the time that is reported on."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from telrel_core import Caveat, Context, counted, format_value, listing
from telrel_outages.formulas.arrays import Mask
from telrel_outages.formulas.spells import union
from telrel_outages.inputs.cells import numbers
from telrel_outages.inputs.log.doubts import doubt
from telrel_outages.inputs.row_keys import key_codes, positions_in
from telrel_outages.inputs.timeline import Timeline
from telrel_outages.inputs.uptime.covered_time import MINUTE, REPORTED
from telrel_outages.inputs.uptime.downtime_rows import DowntimeRows
from telrel_outages.inputs.uptime.estate import is_for_all
from telrel_outages.inputs.uptime.parameters import AvailabilityParameters
from telrel_outages.presentation.availability.statement import Statement
from telrel_outages.presentation.house_style import spoken
from telrel_outages.presentation.log_cover import empty_ends, guessed_span, part_of_period, silences

_MUCH = 0.1


def remarks_on(
    statement: Statement,
    rows: DowntimeRows,
    timeline: Timeline,
    parameters: AvailabilityParameters,
    context: Context,
) -> Iterator[str]:
    yield from _on_the_base(statement, rows, parameters, context)
    yield from _on_rows_left_out(statement, rows, parameters)
    yield from _on_rows_counted(statement, rows, context.as_of.tz_convert(context.timezone))
    yield from _on_the_terms(statement, rows, parameters, context)
    yield from guessed_span(rows.time, parameters.span, context)
    yield from empty_ends(rows.time, parameters.span, context)
    yield from part_of_period(rows.time, context)
    yield from silences(rows.log, rows.time, *rows.time.stages[REPORTED:])
    yield from timeline.notes
    if rows.time.length < (timeline.edges[-1] - timeline.edges[0]) // 1000:
        yield f"Time after {format_value(rows.time.closes)} is yet to come, and does not count."


def _on_the_base(
    statement: Statement, rows: DowntimeRows, parameters: AvailabilityParameters, context: Context
) -> Iterator[str]:
    noun, listed, shown = statement.noun, rows.estate.listed, statement.shown.estate
    if "element" not in rows.log:
        spells = rows.spells(rows.counted & rows.reported)
        if len(union(spells).keys) < len(spells.keys) or not statement.is_one:
            yield Caveat(
                "The log does not say what was down, so it is taken as one element, which is down "
                "whenever any outage is going on.",
                'Name the site or link, as in columns: {element: "Site"}.',
            )
    elif parameters.elements is None:
        yield Caveat(
            f"Only the {noun}s that are in the log count, so availability is too low if any other "
            "never failed.",
            "Set elements to their number, or to a data set that lists them.",
        )
    if "weight" in listed:
        yield f"Availability weighs each {noun} by its weight. Downtime and times do not."
        if blank := listed["weight"].isna().sum():
            yield Caveat(
                f"The weight is unknown for {counted(blank, noun)}, so the mean is used.",
                f"Fill in the weights in {parameters.elements}.",
            )
    if "elements" in context.inputs and (spare := len(context.inputs["elements"]) - len(listed)):
        yield (
            f"Of {parameters.elements}, {counted(spare, 'row')} named no {noun} or one that is "
            "already listed. Each counts once, with the details of its first row."
        )
    if context.scope and isinstance(parameters.elements, int | float):
        column = next(iter(context.scope))
        yield Caveat(
            f"This {column} is set against all the {noun}s, which makes it look better.",
            f"Give elements as a data set that has the column {column}.",
        )
    if shown.crossed and parameters.elements is not None:
        columns = " and ".join(shown.crossed)
        said = f"Each {columns.replace('_', ' ')} is set against all the {noun}s"
        pairs = np.unique(shown.of_row[shown.of_row >= 0])
        # No element is under two values, so these are likely to be places and not causes.
        if len(shown.groups) > 1 and not shown.listed["element"].take(pairs).duplicated().any():
            mend = f"Give elements as a data set that has the column {columns}."
            yield Caveat(f"{said}, and not just its own, which makes it look better.", mend)
        else:
            yield f"{said}."


def _on_rows_left_out(
    statement: Statement, rows: DowntimeRows, parameters: AvailabilityParameters
) -> Iterator[str]:
    log, noun = rows.log, statement.noun

    reported = rows.reported | rows.undated
    if rows.unlisted.any():
        told = (
            rows.unlisted & rows.reported if rows.reported[rows.unlisted].any() else rows.unlisted
        )
        names = log["element"][told]
        codes = key_codes([names], len(names))
        strangers = names[(codes >= 0) & ~pd.Index(codes).duplicated()]
        whose = [f"at {counted(len(strangers), noun)} not in the inventory"] * bool(len(strangers))
        whose += [f"with no {noun} named"] * bool((codes < 0).any())
        minutes = np.nansum(numbers(log, "duration_minutes")[told])
        words = f"Left out: {{}} {' or '.join(whose)}, with {spoken(minutes)} of downtime."
        mend = f"Add {listing(strangers, 3)} to {parameters.elements}, or mend the log."
        yield from doubt(
            rows.unlisted, reported, words, mend if len(strangers) else "Fill in the element."
        )
    yield from doubt(
        rows.unended,
        reported,
        "Availability may be too high: it leaves out {} of unknown length.",
        'Fill in the end, or write "ongoing" where the outage is still open.',
    )
    yield from doubt(
        rows.undated,
        reported,
        "Availability may be too high: it leaves out {} with no known start.",
        "Mend the start of the rows that are listed as left out.",
    )
    yield from doubt(
        rows.out_of_service,
        reported,
        f"Left out: {{}} from a time when the inventory does not have the {noun} in service.",
        f"Check the dates in {parameters.elements}.",
    )


def _on_rows_counted(
    statement: Statement, rows: DowntimeRows, as_of: pd.Timestamp
) -> Iterator[str]:
    time, accounts = rows.time, statement.whole
    opens = time.stages[REPORTED]

    def cost(marked: Mask) -> float:
        spells = rows.spells(marked)
        spells = union(spells._replace(starts=spells.starts.clip(min=opens)))
        return float(accounts.terms.liable(spells).sum() / MINUTE)

    reported = rows.counted & rows.reported
    if (carried := reported & (rows.placed.starts < opens)).any():
        yield (
            f"Carried over from before {format_value(time.moments(time.stages)[REPORTED])}: "
            f"{spoken(cost(carried))} of the downtime, from {counted(carried.sum(), 'outage')}."
        )
    if (still_open := reported & rows.placed.is_open).any():
        minutes = cost(still_open)
        said = (
            f"Still open, and so counted up to {min(time.closes, as_of):%Y-%m-%d %H:%M}: "
            f"{counted(still_open.sum(), 'outage')}, with {spoken(minutes)} of the downtime."
        )
        is_much = minutes > _MUCH * statement.overall["downtime_minutes"]
        yield Caveat(said, "Give each outage that is over its end.") if is_much else said


def _on_the_terms(
    statement: Statement, rows: DowntimeRows, parameters: AvailabilityParameters, context: Context
) -> Iterator[str]:
    if hours := parameters.service_hours:
        off = f", except public holidays in {hours.country}" if hours.country else ""
        yield (
            f"Only service hours count: {hours.from_} to {hours.to} ({context.timezone}) on "
            f"{', '.join(map(str.title, hours.days))}{off}."
        )
    if "planned_minutes" in statement.summary:
        flagged = int(np.sum(rows.planned & rows.reported))
        which = f" ({counted(flagged, 'row')} of the log)" * bool(flagged)
        yield f"Planned work{which} is not downtime, and stays in the time in service."
    if (windows := context.inputs.get("maintenance")) is None or parameters.planned == "include":
        return
    if untimed := (windows["start"].isna() | windows["end"].isna()).sum():
        yield Caveat(
            f"Downtime may be too high: the times of {counted(untimed, 'maintenance window')} "
            "are unknown.",
            f"Mend the start and end in {parameters.maintenance}.",
        )
    if len(own := windows[~is_for_all(windows)]):
        strangers = own["element"][positions_in(rows.estate.listed["element"], own["element"]) < 0]
        if len(strangers):
            yield (
                f"Maintenance windows for {listing(strangers.unique(), 3)} are not used: no such "
                f"{statement.noun} is counted."
            )
