"""Tables whose rows are raises and clears, or polled states."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from telrel_core import Caveat, Column, Draft, listing
from telrel_outages.formulas.arrays import Mask
from telrel_outages.formulas.episodes import Integers, in_time_order, transitions
from telrel_outages.inputs.cells import microseconds
from telrel_outages.inputs.row_keys import folded, key_codes
from telrel_outages.recipes import vocabulary as words

EVENT_COLUMNS = (
    Column("time", "time", "When.", aliases=("timestamp", "event time")),
    Column("state", "text", "Down or up.", aliases=("status",)),
)
_MOST_STATES = 12
_MOST_STRAYS = 0.35


@dataclass(frozen=True)
class Events:
    """One reading of a table as events."""

    time: str
    state: str
    key: list[str]
    down: list[str]
    up: list[str]
    is_worded: bool
    """Whether the states are known by their words, or only by which of two lasts less."""
    are_polls: bool
    unpaired: float


def find_events(draft: Draft) -> Events | None:
    """The state and the key under which the most rows pair up. The element and id are picked."""
    times = [draft.taken["time"]] if "time" in draft.taken else draft.times()
    if not times:
        return None
    time = max(times, key=lambda name: draft.frame[name].nunique())
    states = [draft.taken["state"]] if "state" in draft.taken else draft.spare(filled=0.5)
    states = [n for n in states if n != time and 2 <= draft.frame[n].nunique() <= _MOST_STATES]
    readings = [
        reading
        for state in states
        for key in _keys(draft, time, state)
        if (reading := _reading(draft, time, state, key, len(times) > 1))
    ]
    return min(readings, key=lambda r: (not r.is_worded, round(r.unpaired, 1)), default=None)


def _keys(draft: Draft, time: str, state: str) -> list[list[str]]:
    """The simplest first. One site may have several alarms up at once, told apart by name."""
    named = [[draft.taken[ours]] for ours in ("id", "element") if ours in draft.taken]
    others = [name for name in draft.spare("text", filled=0.9) if name not in (time, state)][:8]
    if "element" in draft.taken:
        return [*named, *([draft.taken["element"], name] for name in others)]
    return [*named, *([name] for name in others), *([[]] if not named + others else [])]


def _reading(draft: Draft, time: str, state: str, key: list[str], has_rival: bool) -> Events | None:
    frame = draft.frame[[time, state, *key]].dropna()
    keys, times = key_codes((frame[name] for name in key), len(frame)), microseconds(frame[time])
    order = in_time_order(keys, times)
    codes, cells = pd.factorize(frame[state])
    codes, keys, labels = codes[order], keys[order], folded(pd.Index(cells))
    follows = np.diff(keys) == 0
    waits = np.diff(times[order])[follows]
    if not len(waits) or not waits.any():
        return None
    steady = (np.abs(waits - np.median(waits)) <= 0.1 * np.median(waits)).mean() > 0.8
    are_polls = bool(steady and (np.diff(codes)[follows] == 0).mean() > 0.5)

    down, up = _by_words(labels, is_ticket=key == [draft.taken.get("id")])
    is_worded = bool(down.any() and up.any())
    if not is_worded:
        is_state = state == draft.taken.get("state") or words.ALIVE.are_in(draft.label(state))
        if labels.nunique() != 2 or ((has_rival or are_polls) and not is_state):
            return None
        lasting = pd.Series(waits).groupby(labels[codes[:-1][follows]]).sum()
        down = np.asarray(labels == lasting.reindex(labels.unique()).fillna(np.inf).idxmin())
        up = ~down
    strays, repeats = _unpaired(keys, down[codes], up[codes])
    is_proven = is_worded or state == draft.taken.get("state")
    is_proven = is_proven or (len(frame) >= 20 and strays + repeats < 0.15)
    if not are_polls and (strays > _MOST_STRAYS or not is_proven):
        return None
    down_words, up_words = (labels[marked].unique().tolist() for marked in (down, up))
    unpaired = 0 if are_polls else strays + repeats
    return Events(time, state, key, down_words, up_words, is_worded, are_polls, unpaired)


def _by_words(labels: pd.Index, is_ticket: bool) -> tuple[Mask, Mask]:
    """ "Alarm cleared" is up, and "not OK" is down."""
    downs = words.DOWN | words.OPENED if is_ticket else words.DOWN
    ups = words.UP | words.CLOSED if is_ticket else words.UP
    down, up, negated = (
        np.array([each.are_in(label) for label in labels]) for each in (downs, ups, words.NEGATED)
    )
    return np.where(negated, up, down & ~up), np.where(negated, down & ~up, up)


def _unpaired(keys: Integers, down: Mask, up: Mask) -> tuple[float, float]:
    """The share of clears that end nothing, and that of raises that begin nothing."""
    keys, down = keys[down | up], down[down | up]
    begins, ends = transitions(keys, down)
    # A ticket is resolved and then closed, so a last clear after another is no stray.
    is_second = ~down & np.roll(ends, 1) & (np.diff(keys, prepend=-1) == 0)
    is_second &= np.diff(keys, append=-1) != 0
    return 1 - ends.sum() / max((~down & ~is_second).sum(), 1), 1 - begins.sum() / down.sum()


def pair(draft: Draft, events: Events) -> None:
    """Write the reading into the draft."""
    time, state = events.time, events.state
    draft.take("time", time, f"{draft.quoted(time)} is the time of each row.")
    draft.take("state", state, f"{draft.quoted(state)} says whether it is down or up.")
    if len(events.key) == 1 and not {"element", events.key[0]} & {
        *draft.taken,
        *draft.taken.values(),
    }:
        (key,) = events.key
        is_element = events.are_polls or draft.frame[key].value_counts().mean() > 3
        why = f"{draft.quoted(key)} is what the rows pair up by."
        draft.take("element" if is_element else "id", key, why)
    ours = {name: column for column, name in draft.taken.items()}
    kind = "polls" if events.are_polls else "raises and clears"
    reason: str = f"The rows are {kind}: an outage runs from {listing(events.down)} to the next "
    reason += f"{listing(events.up)} of the same {draft.quoted(*events.key) or 'table'}."
    if not events.is_worded:
        doubt = f'"{events.down[0]}" under {draft.quoted(state)} is taken to mean down'
        reason = Caveat(f"{doubt}, as it lasts the less.", "If it means up, swap down and up.")
    key_names = [ours.get(name, name) for name in events.key]
    draft.transform("pair_events", reason, key=key_names, down=events.down, up=events.up)
