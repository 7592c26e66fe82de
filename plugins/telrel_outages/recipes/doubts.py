"""Signs that a table has the columns of a log, and yet not all of its rows are outages."""

from collections.abc import Iterator
from pathlib import Path

from telrel_core import Caveat, Draft, counted, listing
from telrel_outages.recipes import vocabulary as words

_OF_A_LOG = words.OUTAGES | words.CAUSES | words.ANY_START | words.ANY_END | words.ANY_ELEMENT
_SEVERAL = r"\w\s*[;|]\s*\w|\d,\s*[A-Z]+-?\d"
_WHERE = "To leave them out, give each step a where."


def add_doubts(draft: Draft) -> None:
    for doubt in (*(_on_times(draft) if "start" in draft.taken else ()), *_on_rows(draft)):
        draft.doubt(doubt)


def _on_times(draft: Draft) -> Iterator[Caveat]:
    start, frame = draft.taken["start"], draft.frame
    quoted, element = draft.quoted(start), draft.taken.get("element")
    named = " ".join([Path(draft.sample.name).name, *draft.sample.headers.values()])
    if not _OF_A_LOG.are_in(named) and not draft.sample.stated["columns"]:
        yield Caveat("The rows are taken as outages by their times alone: no header says so.")
    if words.FORESEEN.are_in(draft.label(start)):
        yield Caveat(f"{quoted} may be only a plan, but is taken as when service was lost.")
    if draft.has_time_of_day(start):
        return
    days = frame[start].dropna().drop_duplicates().sort_values()
    if len(days) > 3 and (days.diff().nunique() == 1 or days.dt.day.nunique() == 1):
        mend = "If the rows are totals, their counts and times to restore are wrong."
        yield Caveat(f"Each row counts as one outage, though {quoted} looks like periods.", mend)
    elif element and (count := frame.drop_duplicates().duplicated([element, start]).sum()):
        yield Caveat(
            f"{quoted} has no time of day, so {counted(count, 'row')} may overlap another of the "
            "same day only on paper, and downtime may be too low."
        )


def _on_rows(draft: Draft) -> Iterator[Caveat]:
    texts = draft.spare("text")
    for header, said in ((words.STATUS, words.VOID), (words.SEVERITY, words.SLIGHT)):
        for name in draft.named(header, texts):
            rows = draft.frame[name].value_counts().head(50)
            if found := [value for value in rows.index if said.are_in(value)]:
                what = f"{counted(rows[found].sum(), 'row')} with {listing(found, 3)}"
                yield Caveat(f"Counted as outages: {what} under {draft.quoted(name)}.", _WHERE)
    for name in draft.named(words.AFFECTING, draft.spare("flag"), but=words.NEGATED):
        if count := (~draft.frame[name]).sum():
            what = f"{counted(count, 'row')} not marked {draft.quoted(name)}"
            yield Caveat(f"Counted as outages: {what}.", _WHERE)
    if not (element := draft.taken.get("element")):
        return
    rows = draft.frame[element].value_counts()
    if count := rows[rows.index.astype("str").str.contains(_SEVERAL)].sum():
        what = f"In {counted(count, 'row')}, {draft.quoted(element)} seems to list several"
        yield Caveat(f"{what}, which count as one.", "Give each a row of its own.")
