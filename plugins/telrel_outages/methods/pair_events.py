"""`pair_events`: raises and clears, or polled states, become outages."""

import numpy as np
import pandas as pd

from telrel_core import Column, Context, InputError, Prepared, Transform, column_key, listing
from telrel_outages.formulas.arrays import Mask
from telrel_outages.formulas.episodes import in_time_order, transitions
from telrel_outages.inputs.cells import microseconds, row_issues
from telrel_outages.inputs.log.outage_parts import Parts, combined
from telrel_outages.inputs.log_columns import ELEMENT_LOG_COLUMNS
from telrel_outages.inputs.row_keys import folded, key_codes
from telrel_outages.inputs.transform_parameters import PairParameters
from telrel_outages.presentation import transforms as wording

_MADE = ["start", "end", "duration_minutes", "duration_hours", "ongoing", "rows"]
_OTHER_NAMES = {"time": ("timestamp", "event time"), "state": ("status",)}


def apply(frame: pd.DataFrame, parameters: PairParameters, context: Context) -> Prepared:
    time = context.column(frame, parameters.time, "time")
    state = context.column(frame, parameters.state, "state")
    if not isinstance(frame[time].dtype, pd.DatetimeTZDtype):
        raise InputError(f'"{parameters.time}" is not a column of times.', parameter="time")
    named = parameters.key
    if named is None:
        named = [name for name in ("element", "id") if name in frame][:1] or ["element"]
    key = [context.column(frame, name, "key") for name in named]

    keys, times = key_codes((frame[name] for name in key), len(frame)), microseconds(frame[time])
    is_down, is_up, other_words = _states(frame[state], parameters)
    is_event = is_down | is_up
    untimed, unkeyed = is_event & frame[time].isna().to_numpy(), is_event & (keys < 0)
    events = np.flatnonzero(is_event & ~untimed & ~unkeyed)
    events = events[in_time_order(keys[events], times[events])]
    begins, ends = transitions(keys[events], is_down[events])
    used = is_down[events] | ends

    rows = events[used]
    details = frame.drop(columns=[time, state, *_MADE], errors="ignore")
    parts = Parts(details.take(rows), begins[used])
    # The first raise says best what went wrong, and a clear fills in what no raise says.
    paired = combined(parts, np.zeros(len(rows)), context.unknown)
    lasts = rows[np.roll(parts.begins, -1)]
    outages = paired.frame.assign(
        start=frame[time].array.take(rows[parts.firsts]),
        end=frame[time].array.take(np.where(is_up[lasts], lasts, -1), allow_fill=True),
        ongoing=pd.array(is_down[lasts], "boolean"),
        rows=np.bincount(parts.outage),
    )
    if "planned" in outages:
        # It is planned work only if every raise is.
        unplanned = is_down[rows] & ~parts.rows["planned"].to_numpy(bool, na_value=True)
        outages["planned"] &= ~parts.any(unplanned)

    stray = np.zeros(len(frame), bool)
    stray[events[~used]] = True
    issues = [
        *row_issues(frame, ~is_event, "is neither down nor up", state),
        *row_issues(frame, untimed, "is no time to pair the event by", time, invalid=True),
        *row_issues(frame, stray, "has no raise before it", state),
    ]
    if key:
        reason = "is no key to pair the event by"
        issues += row_issues(frame, unkeyed, reason, key[0], invalid=True)
    notes = [wording.paired(len(frame), len(outages), is_down[lasts].sum())]
    notes += [wording.unraised(stray.sum())] if stray.any() else []
    caveats = [] if is_event.all() else [wording.other_states((~is_event).sum(), other_words)]
    caveats += [wording.unpairable(count)] if (count := (untimed | unkeyed).sum()) else []
    return Prepared(
        outages.sort_index(),
        issues,
        notes,
        caveats=caveats,
        merged_into=paired.merged_into,
        unknown=paired.unknown,
    )


def _states(states: pd.Series, parameters: PairParameters) -> tuple[Mask, Mask, list[str]]:
    """The rows that are down, those that are up, and what the others say."""
    codes, words = pd.factorize(states, use_na_sentinel=False)
    down, up = (folded(words).isin(folded(pd.Index(w))) for w in (parameters.down, parameters.up))
    others = words[~down & ~up].astype("str").fillna("blank").tolist()
    for name, found, stated in (("down", down, parameters.down), ("up", up, parameters.up)):
        if others and not found.any():
            raise InputError(
                f"no row's state is {listing(stated, 3)}. Say which of these mean {name}: "
                f"{listing(others, 12)}.",
                parameter=name,
            )
    return down[codes], up[codes], others


def _event_columns(parameters: PairParameters) -> list[Column]:
    own = {column.name for column in ELEMENT_LOG_COLUMNS}
    time, state = (_OTHER_NAMES.get(name, ()) for name in (parameters.time, parameters.state))
    columns = [
        Column(parameters.time, "time", "When the state was raised or polled.", aliases=time),
        Column(parameters.state, "text", "Whether it is down or up.", aliases=state),
    ]
    return [column for column in columns if column_key(column.name) not in own]


PAIR_EVENTS = Transform(
    name="pair_events",
    title="Raises paired with clears",
    description="Makes outages, each with a start and an end, of raises and clears or of polls.",
    parameters=PairParameters,
    columns=ELEMENT_LOG_COLUMNS,
    extra_columns=_event_columns,
    apply=apply,
)
