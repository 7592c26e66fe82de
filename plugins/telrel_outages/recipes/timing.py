"""Which columns say when an outage began, and how long it lasted."""

import numpy as np
import pandas as pd

from telrel_core import Caveat, Draft, Words
from telrel_outages.recipes import vocabulary as words

_NEARLY_ALWAYS = 0.8
_SECONDS = {"minutes": 60, "seconds": 1, "hours": 3600, "days": 86_400, "ms": 0.001}
# Typical lengths outside these are likelier to be in hours or in seconds.
_USUAL_MINUTES = (10, 600)
_DAY = pd.Timedelta(days=1)


def pick_timing(draft: Draft) -> None:
    """Take a start, and an end or a duration, as far as the table has them."""
    clocks = draft.named(words.DURATION, draft.sample.dated_by, but=words.STARTS[0] | words.ANY_END)
    clocks += [n for n in draft.known("duration_minutes") if n in draft.sample.dated_by]
    times = [name for name in draft.times() if name not in clocks]
    times += [date for date in map(draft.sample.dated_by.get, clocks) if date and not times]
    times = [n for n in times if not words.CALENDAR.are_in(draft.label(n))] or times
    times = [n for n in times if not words.FORESEEN.are_in(draft.label(n))] or times
    draft.pick("start", *words.STARTS, among=times, but=words.ANY_END | Words("last"))
    is_worded = "start" in draft.taken
    draft.pick("end", *words.ENDS, among=times, but=words.STARTS[0] | words.CLERICAL)
    times = [name for name in times if name not in draft.taken.values()]
    if not is_worded:
        _start_by_content(draft, times)
    if "start" not in draft.taken:
        return
    if "duration_minutes" in draft.declared:
        _pick_duration(draft, clocks)
    if "end" not in draft.taken and not has_duration(draft):
        _end_by_content(draft, [n for n in times if n != draft.taken["start"]], is_worded)
    if "end" in draft.taken:
        _check_end(draft)
    if "duration_minutes" in draft.taken:
        _settle_unit(draft)


def has_duration(draft: Draft) -> bool:
    return "duration_minutes" in draft.taken or bool(draft.known("duration_hours"))


def _is_later(draft: Draft, later: str, earlier: str) -> bool:
    waits = _waits(draft, later, earlier).dropna()
    zero = pd.Timedelta(0)
    return bool((waits >= zero).mean() >= _NEARLY_ALWAYS and (waits > zero).any())


def _waits(draft: Draft, later: str, earlier: str) -> pd.Series:
    return draft.frame[later] - draft.frame[earlier]


def _start_by_content(draft: Draft, times: list[str]) -> None:
    times = [name for name in times if not words.CLERICAL.are_in(draft.label(name))] or times
    if end := draft.taken.get("end"):
        times = [
            name for name in times if _is_later(draft, end, name) or _share_a_date(draft, name)
        ]
    firsts = [a for a in times if all(a == b or _is_later(draft, b, a) for b in times)]
    if firsts:
        why = (
            "the only column that can be" if len(times) == 1 else "nearly always the earliest time"
        )
        draft.take("start", firsts[0], f"{draft.quoted(firsts[0])} is the start: it is {why}.")
    elif times:
        draft.ask("start", f"Any of {draft.quoted(*times)} could be the start.", times[0])
        draft.take("start", times[0], "")


def _end_by_content(draft: Draft, times: list[str], start_is_worded: bool) -> None:
    start = draft.taken["start"]
    times = [name for name in times if not words.CLERICAL.are_in(draft.label(name))]
    later = [name for name in times if _is_later(draft, name, start)]
    if len(later) > 1:
        found = f"Any of {draft.quoted(*later)} could be the end, as each follows the start."
        draft.ask("end", found, later[0])
    if later:
        reason = (
            f"{draft.quoted(later[0])} is taken as the end, being nearly always the later time."
        )
        # Beside a start that was known by its header, a true end would most likely be known too.
        doubt = Caveat(reason, "If it is not when service came back, name the column that is.")
        draft.take("end", later[0], doubt if start_is_worded else reason)


def _share_a_date(draft: Draft, start: str) -> bool:
    dates = draft.sample.dated_by
    return start in dates and dates[start] == dates.get(draft.taken["end"])


def _check_end(draft: Draft) -> None:
    start, end = draft.taken["start"], draft.taken["end"]
    early = _waits(draft, end, start).dropna() < pd.Timedelta(0)
    if "end" in draft.sample.stated["columns"]:
        return
    if early.any() and _share_a_date(draft, start):
        draft.settings.get("columns", {}).pop("end", None)
        headers = [draft.sample.headers[name] for name in (draft.sample.dated_by[end], end)]
        draft.set("columns.end_clock", headers, f"{draft.quoted(end)} has no date of its own.")
        draft.set("declare.end_clock", {"type": "time"}, "")
        next_day = (
            "case when end_clock < start then add_minutes(end_clock, 1440) else end_clock end"
        )
        why = f"Where {draft.quoted(end)} is before {draft.quoted(start)}, it is on the next day."
        draft.transform("derive", why, columns={"end": next_day})
    elif early.mean() > 0.5:
        found = f"{draft.quoted(end)} is mostly before {draft.quoted(start)}, so it is no end."
        draft.ask("end", found)


def _pick_duration(draft: Draft, clocks: list[str]) -> None:
    """Beside an end, a duration is taken only if the reader would take it anyway."""
    lengths = [*draft.spare("number", filled=0.3), *clocks]
    lengths += [
        n for n in draft.spare("text") if draft.frame[n].dropna().str.match(r"P?T?\d").all()
    ]
    lengths += [name for name in draft.known("duration_minutes") if name in draft.spare(filled=0.3)]
    if "end" in draft.taken or draft.known("duration_hours"):
        draft.pick("duration_minutes", among=lengths)
    elif not draft.pick("duration_minutes", words.DURATION, among=lengths, but=words.USERS):
        bare = [n for n in lengths if draft.time_unit(n) and n.isalpha() and len(n) > 2]
        bare += [n for n in draft.named(words.OUTAGES, lengths, words.USERS) if draft.time_unit(n)]
        if len(bare) == 1:
            reason = f"{draft.quoted(*bare)} is taken as the duration, by the unit in its header."
            draft.take("duration_minutes", bare[0], reason)


def _settle_unit(draft: Draft) -> None:
    name = draft.taken["duration_minutes"]
    lengths, quoted = draft.frame[name], draft.quoted(name)
    stated = draft.sample.stated.get("units", {})
    if lengths.dtype.kind not in "if" or "duration_minutes" in stated or not lengths.gt(0).any():
        return
    in_header = draft.time_unit(name)
    if in_header and name in draft.known("duration_minutes"):
        return
    if in_header:
        unit, why = in_header, "as its header says"
    elif (read := draft.read()) is None or "duration_minutes" in read.units:
        return
    elif shown := _unit_shown(draft, lengths):
        unit, why = shown
    else:
        _assume_minutes(draft, lengths[lengths > 0], quoted)
        return
    draft.set("units.duration_minutes", unit, f"{quoted} is in {unit}, {why}.")


def _unit_shown(draft: Draft, lengths: pd.Series) -> tuple[str, str] | None:
    """The unit that the times themselves show, and how."""
    starts = draft.frame[draft.taken["start"]]
    ends = draft.frame.get(draft.taken.get("end"))
    for unit, seconds in _SECONDS.items():
        if ends is not None:
            elapsed = (ends - starts).dt.total_seconds()
            if 0.7 < (lengths * seconds / elapsed.where(elapsed > 0)).median() < 1.3:
                return unit, "since it then matches the time from start to end"
        longest = np.isclose(lengths, lengths.max()) & (starts == starts.dt.normalize())
        if seconds < 86_400 and longest.any() and abs(lengths.max() * seconds - 86_400) <= 60:
            return unit, "since its longest rows then run from one midnight to the next"
    return None


def _assume_minutes(draft: Draft, lengths: pd.Series, quoted: str) -> None:
    typical, is_whole = lengths.median(), np.isclose(lengths, lengths.round()).mean() > 0.5
    short, long = _USUAL_MINUTES
    if typical > long or (typical < short and not is_whole):
        found = (
            f"{quoted} states no unit. Its median of {typical:,g} may be seconds, minutes or hours."
        )
        draft.refuse(found, f"units.duration_minutes={'seconds' if typical > long else 'hours'}")
    doubt = f"{quoted} states no unit, and is taken to be in minutes."
    draft.set("units.duration_minutes", "minutes", Caveat(doubt, "It may be seconds or hours."))
