"""What a log says of each outage, beyond when it was."""

import pandas as pd

from telrel_core import Caveat, Draft, counted
from telrel_outages.inputs.log_columns import SIZE_COLUMNS, USER_FIELDS
from telrel_outages.recipes import vocabulary as words

_CODE = r"(?=.*\d)(?=.*[^\W\d])[\w./:-]{3,30}"
_FEW = 40


def pick_names(draft: Draft) -> None:
    """The element that was down, and the ticket."""
    labels = [n for n in draft.spare("text", "number", filled=0.5) if _could_name(draft.frame[n])]
    labels = [n for n in labels if not words.DURATION.are_in(draft.label(n))]
    for tier in (None, *words.ELEMENTS):
        found = draft.named(tier, labels, words.ABOUT_ELEMENTS) if tier else draft.known("element")
        found = [name for name in found if name in labels]
        if found and "element" not in draft.taken:
            _take_element(draft, found)
    nearly_keys = [n for n in labels if draft.frame[n].nunique() > len(draft.frame) / 50]
    nearly_keys.sort(key=lambda name: -draft.frame[name].nunique())
    other_things = words.ABOUT_ELEMENTS | words.ELEMENTS[0] | words.ELEMENTS[1] | words.OWNERS
    known = [name for name in draft.known("id") if name in draft.spare()]
    tickets = draft.named(words.TICKETS[0], nearly_keys, other_things)
    tickets += draft.named(words.TICKETS[1], nearly_keys, other_things | words.REGIONS)
    tickets = [name for name in tickets if _is_a_code(draft.frame[name])]
    if "id" not in draft.taken and (found := known or tickets):
        draft.take("id", found[0], f"{draft.quoted(found[0])} is the ticket, by its header.")


def _could_name(cells: pd.Series) -> bool:
    return cells.dtype == "str" or bool((cells.dropna() % 1 == 0).all())


def _is_a_code(cells: pd.Series) -> bool:
    return cells.dtype != "str" or cells.dropna().head(200).str.contains(r"\d").mean() > 0.8


def _take_element(draft: Draft, found: list[str]) -> None:
    """A site's code and its name are one choice. A site and its cell are two."""
    first, frame = found[0], draft.frame
    sizes = {name: frame[name].nunique() for name in found}
    rivals = [name for name in found if abs(sizes[name] - sizes[first]) > 0.05 * sizes[first]]
    reason: str = f"{draft.quoted(first)} is what was down, by its header."
    if rivals:
        doubt = f"{draft.quoted(first)} is taken as what was down, and not {draft.quoted(*rivals)}."
        reason = Caveat(doubt, f"To change it, write {draft.line('element', rivals[0])}.")
    draft.take("element", first, reason)


def guess_element(draft: Draft) -> None:
    """Under headers in an unknown language, the one column of codes that come up again."""
    frame, start = draft.frame, draft.taken["start"]
    codes = [
        name
        for name in draft.spare("text", filled=0.9)
        if frame[name].dropna().head(200).str.fullmatch(_CODE).all()
        and 5 < frame[name].nunique() < 0.8 * len(frame[[name, start]].drop_duplicates())
    ]
    if len(codes) == 1 and "element" not in draft.taken:
        doubt = f"{draft.quoted(*codes)} is taken as what was down, as it holds codes that recur."
        draft.take("element", codes[0], Caveat(doubt, "If it is not, remove this line."))


def pick_size(draft: Draft) -> bool:
    """Whether the log has sizes, from which there can be an index."""
    if not any(draft.known(name) for name in USER_FIELDS[1:]):
        counts = [*draft.spare("number"), *draft.known("users")]
        draft.pick("users", words.USERS, among=counts, but=words.NOT_A_COUNT)
    known = (name for column in (*SIZE_COLUMNS, *USER_FIELDS) for name in draft.known(column))
    sizes = [*known, *filter(None, [draft.taken.get("users")])]
    return "users" in draft.sample.stated.get("defaults", ()) or draft.frame[sizes].count().any()


def pick_cause(draft: Draft) -> str | None:
    """Take the cause. Failing that, gives a column of categories by which to rank."""
    frame = draft.frame
    labels = draft.spare("text", filled=0.3)
    labels = [name for name in labels if frame[name].nunique() <= max(_FEW, len(frame) / 5)]
    found = [*draft.known("cause"), *draft.named(words.CAUSES, labels)]
    if found and "cause" not in draft.taken:
        draft.take("cause", found[0], f"{draft.quoted(found[0])} is the cause, by its header.")
    categories = [] if "cause" in draft.taken else draft.named(words.CATEGORIES, labels)
    return next(iter(categories), None)


def pick_planned(draft: Draft) -> None:
    """A flag, or a column of a few kinds, one of which is planned work."""
    flags = [n for n in draft.spare("flag", "text", "number") if _is_a_flag(draft, n)]
    if draft.pick("planned", words.PLANNED, among=flags, but=words.NEGATED):
        return
    cause = draft.taken.get("cause")
    for name in [*draft.spare("text", filled=0.5), *filter(None, [cause])]:
        cells = draft.frame[name].astype("str").str.lower()
        kinds = cells.value_counts()
        planned = [k for k in kinds.index[:_FEW] if words.PLANNED.are_in(k)]
        planned = [kind for kind in planned if not words.NEGATED.are_in(kind)]
        if not planned or (name != cause and len(kinds) > 3):
            continue
        test = f"coalesce({is_one_of(_ours(draft, name), planned)}, false)"
        rows = (
            f'{counted(kinds[planned].sum(), "row")} with "{planned[0]}" under {draft.quoted(name)}'
        )
        if name != cause:
            draft.transform("derive", f"Planned work: the {rows}.", columns={"planned": test})
            return
        draft.reasons[f"data.{draft.data}.path"] = (
            f"A cause excuses nothing, so the {rows} count as downtime. To excuse them, begin the "
            f'transforms with {{use: derive, columns: {{planned: "{test}"}}}}.'
        )


def _is_a_flag(draft: Draft, name: str) -> bool:
    if draft.frame[name].nunique() > 4 or not words.PLANNED.are_in(draft.label(name)):
        return name in draft.known("planned")
    mapping = {"planned": draft.sample.headers[name]}
    return draft.sample.read([draft.declared["planned"]], columns=mapping).problems.empty


def pick_ongoing(draft: Draft) -> None:
    """A status that says which of the rows with no end are still going on."""
    if "end" not in draft.taken or draft.known("ongoing"):
        return
    endless = draft.frame[draft.taken["end"]].isna()
    for name in draft.named(words.STATUS, draft.spare("text")):
        cells = draft.frame[name].str.lower()
        if states := [s for s in cells[endless].dropna().unique() if words.STILL_OPEN.spell(s)]:
            test = f'"end" is null and coalesce({is_one_of(name, states)}, false)'
            why = f'A row with no end and "{states[0]}" under {draft.quoted(name)} is still down.'
            draft.transform("derive", why, columns={"ongoing": test})
            return


def _ours(draft: Draft, name: str) -> str:
    return next((ours for ours, each in draft.taken.items() if each == name), name)


def is_one_of(column: str, values: list[str]) -> str:
    quoted = ", ".join("'" + value.replace("'", "''") + "'" for value in values)
    name = column if column == "cause" else f'"{column}"'
    return f"lower({name}) in ({quoted})"
