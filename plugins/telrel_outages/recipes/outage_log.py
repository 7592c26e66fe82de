"""The recipe for a log, whether its rows are outages, updates of tickets, events or polls."""

from collections.abc import Sequence

from telrel_core import Draft, Proposal, Recipe, Sample
from telrel_outages.inputs.log_columns import ELEMENT_LOG_COLUMNS
from telrel_outages.recipes import companions, details, repeats
from telrel_outages.recipes import vocabulary as words
from telrel_outages.recipes.doubts import add_doubts
from telrel_outages.recipes.events import EVENT_COLUMNS, Events, find_events, pair
from telrel_outages.recipes.steps import Log, add_steps
from telrel_outages.recipes.timing import has_duration, pick_timing


def propose(sample: Sample, others: Sequence[Sample]) -> Proposal | None:
    draft = Draft("outages", sample, ELEMENT_LOG_COLUMNS)
    pick_timing(draft)
    events = None
    if not _has_stated_length(draft):
        rival = Draft("outages", sample, (*ELEMENT_LOG_COLUMNS, *EVENT_COLUMNS))
        inventory = companions.find_inventory(rival, others)
        details.pick_names(rival)
        if events := find_events(rival):
            draft = rival
            pair(draft, events)
    if events is None:
        if "start" not in draft.taken:
            return None
        if not _is_about_outages(draft):
            return _ask_for_lengths(draft)
        inventory = companions.find_inventory(draft, others)
        details.pick_names(draft)
        if not words.ANY_START.are_in(draft.label(draft.taken["start"])):
            details.guess_element(draft)
        repeats.keep_latest(draft)

    add_doubts(draft)
    is_sized = details.pick_size(draft)
    category = details.pick_cause(draft)
    details.pick_planned(draft)
    details.pick_ongoing(draft)
    is_timed = bool(events) or "end" in draft.taken or has_duration(draft)
    score, kind = (0.7, "events of going down and up") if events else (0.6, "an outage log")
    score = score if is_timed else 0.3
    if draft.refusals or (read := draft.read()) is None:
        return draft.proposal(score, kind, "")
    if inventory:
        is_sized = companions.look_up(draft, inventory, not is_sized) or is_sized
    if events and "element" in draft.taken and events.key != [draft.taken["element"]]:
        draft.transform("merge_outages", "Alarms of one element at once are one outage.")
    elif not events and is_timed:
        repeats.merge_parts(draft, read.frame)

    has_elements = is_timed and "element" in draft.taken
    windows = companions.find_windows(others) if has_elements else None
    sizes = companions.find_sizes([o for o in others if not inventory or o is not inventory.sample])
    log = Log(
        starts=read.frame["time" if events else "start"].dropna(),
        is_timed=is_timed,
        is_sized=is_sized,
        is_polled=bool(events and events.are_polls),
        elements=inventory.data if inventory else _polled(draft, events),
        category=category,
        region=companions.region_of(inventory or draft),
        windows=windows.data if windows else None,
        network_size=sizes.data if sizes else None,
    )
    add_steps(draft, log)
    title = "Availability and outages" if has_elements else "Outages"
    return draft.proposal(score, kind, title, *filter(None, (inventory, windows, sizes)))


def _has_stated_length(draft: Draft) -> bool:
    """An end that its header names, or a duration on nearly every row. Events have neither."""
    if {"time", "state"} & draft.sample.stated["columns"].keys():
        return False
    end, length = draft.taken.get("end"), draft.taken.get("duration_minutes")
    is_named = end and (words.ANY_END.are_in(draft.label(end)) or draft.sample.stated["columns"])
    return bool(is_named or (length and (draft.frame[length].notna()).mean() > 0.7))


def _is_about_outages(draft: Draft) -> bool:
    """Any table has a time. A log has lengths as well, or names tickets, causes or outages."""
    if "end" in draft.taken or has_duration(draft):
        return companions.lasts_like_outages(draft)
    labels = [*draft.spare("text"), draft.taken["start"]]
    is_named = draft.named(words.OUTAGES | words.CAUSES, labels) or draft.known("start")
    return bool(is_named or "start" in draft.sample.stated["columns"])


def _ask_for_lengths(draft: Draft) -> Proposal | None:
    numbers = draft.spare("number")
    if not numbers or "end" in draft.taken or not draft.has_time_of_day(draft.taken["start"]):
        return None
    draft.ask("duration_minutes", "No header says which column has the lengths.", numbers[0])
    return draft.proposal(0.2, "an outage log", "")


def _polled(draft: Draft, events: Events | None) -> int | None:
    """Polls name the elements that never failed too."""
    if events and events.are_polls and "element" in draft.taken:
        return int(draft.frame[draft.taken["element"]].dropna().astype("str").str.lower().nunique())
    return None


OUTAGE_LOG = Recipe(
    name="outage_log",
    description=(
        "an outage log or a ticket history, with a start, and an end or a duration; or raises and "
        "clears, or polls, with a time and a state"
    ),
    propose=propose,
)
