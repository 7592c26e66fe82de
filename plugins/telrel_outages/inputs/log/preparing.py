"""The stages through which a log goes, in their order."""

from collections.abc import Callable
from dataclasses import replace
from functools import reduce

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, Prepared, column_key, listing
from telrel_outages.inputs.cells import numbers
from telrel_outages.inputs.log.durations import with_duration, with_end, without_length
from telrel_outages.inputs.log.look_alikes import PAIR_THEM, parts_of_outages, state_column
from telrel_outages.inputs.log.standing_reports import standing_reports
from telrel_outages.inputs.log.tidying import (
    is_tidied,
    with_e911_from_services,
    with_one_spelling,
    without_repeats,
    without_zero_dates,
)
from telrel_outages.inputs.log_columns import ELEMENT_COLUMNS, SIZE_COLUMNS, USER_FIELDS

Stage = Callable[[pd.DataFrame, Context], Prepared]


def prepare(frame: pd.DataFrame, context: Context) -> Prepared:
    """Settle the rows, give each label one spelling, and say what is doubtful about the rest."""
    spelling = [with_one_spelling] * is_tidied(context)
    return _through(frame, context, settled, *spelling, parts_of_outages, without_length)


def settled(frame: pd.DataFrame, context: Context) -> Prepared:
    """Leave out superseded and repeated rows, then fill `duration_minutes`, `end` and `users`."""
    tidy = is_tidied(context)
    return _through(
        frame,
        context,
        _with_element_columns,
        *[without_zero_dates, with_e911_from_services] * tidy,
        standing_reports,
        *[without_repeats] * tidy,
        with_duration,
        with_end,
        _with_users,
    )


def require_log(frame: pd.DataFrame) -> None:
    """Refuse a table in which nothing describes an outage."""
    if any(name in frame for name in ("start", "duration_minutes", *SIZE_COLUMNS)):
        return
    mend = f"Name yours, as in `{time_mapping(frame)}`."
    raise InputError(
        "This is not a log of outages: no column gives a start, a duration or a size. Its "
        f"columns are {listing(frame.columns, 12)}. {PAIR_THEM if state_column(frame) else mend}"
    )


def time_mapping(log: pd.DataFrame) -> str:
    """What to write to name the start and the end: the log's own times, the earliest first."""
    times = log.head(1000).select_dtypes("datetimetz").drop(columns="end", errors="ignore")
    theirs = sorted(times.dropna(axis=1, how="all"), key=lambda name: times[name].mean())
    ours = ["start"] if "end" in log else ["start", "end"]
    pairs = zip(ours, theirs[:1] + theirs[1:][-1:] or ['"Opened"', '"Closed"'], strict=False)
    return f"columns: {{{', '.join(map(': '.join, pairs))}}}"


def _through(frame: pd.DataFrame, context: Context, *stages: Stage) -> Prepared:
    done = Prepared(frame)
    for stage in stages:
        new = stage(done.frame, context)
        unknown = {
            name: rows.union(context.unknown.get(name, rows)) for name, rows in new.unknown.items()
        }
        context = replace(context, unknown={**context.unknown, **unknown})
        done = Prepared(
            new.frame,
            [*done.issues, *new.issues],
            [*done.notes, *new.notes],
            caveats=[*done.caveats, *new.caveats],
            unknown={**done.unknown, **unknown},
        )
    return done


def _with_element_columns(log: pd.DataFrame, _: Context) -> Prepared:
    """`element`, `planned` and `ongoing`, each from the one column that has another name of it."""
    for column in ELEMENT_COLUMNS:
        found = [key for key in map(column_key, column.aliases) if key in log]
        if column.name not in log and len(found) == 1:
            log = log.assign(**{column.name: log[found[0]]})
    return Prepared(log)


def _with_users(log: pd.DataFrame, _: Context) -> Prepared:
    if fields := [name for name in USER_FIELDS[1:] if name in log]:
        counts = (numbers(log, name) for name in ("users", *fields))
        log = log.assign(users=reduce(np.fmax, counts))
    return Prepared(log)
