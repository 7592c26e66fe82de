"""The other files that a log can use: an inventory, maintenance windows, the network's size."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from telrel_core import Caveat, Draft, Proposal, Recipe, Sample, counted
from telrel_outages.inputs.log_columns import ELEMENT, ELEMENT_LOG_COLUMNS
from telrel_outages.inputs.period_tables import NETWORK_SIZE_COLUMNS
from telrel_outages.inputs.row_keys import folded
from telrel_outages.inputs.uptime.parameters import INVENTORY_COLUMNS, WINDOW_COLUMNS
from telrel_outages.recipes import vocabulary as words
from telrel_outages.recipes.timing import has_duration, pick_timing

_MOST_REGIONS = 12
_VALUES_TRIED = 20_000
_LONGEST_OUTAGE = pd.Timedelta(days=90)


def find_inventory(log: Draft, others: Sequence[Sample]) -> Draft | None:
    """The table with a row for each value of a column of the log. That column is the element."""
    lists = [Draft("inventory", each, INVENTORY_COLUMNS) for each in others if not is_log(each)]
    best = max(_matches(log, lists), key=lambda match: match[0], default=None) if lists else None
    if best is None or best[0] <= 0.5:
        return None
    share, ours, theirs, listed = best
    in_log, in_list = log.quoted(ours), listed.quoted(theirs)
    why = (
        f"{in_log} is what was down: {share:.0%} of its rows are under {in_list} in the inventory."
    )
    log.take("element", ours, why)
    listed.take("element", theirs, f"{in_list} matches {in_log} in the log.")
    for column, said in reversed(words.IN_SERVICE.items()):
        listed.pick(column, said, among=listed.times())
    count = counted(listed.frame[theirs].nunique(), "element")
    listed.reasons["data.inventory"] = f"Taken for the inventory, of {count}."
    return listed


def _matches(log: Draft, lists: Sequence[Draft]) -> Iterator[tuple[float, str, str, Draft]]:
    """For each column of the log and each key of a list, the share of rows that it lists."""
    for ours in _possible_elements(log):
        # The commonest values tell as well as all, and a log may have a million tickets.
        rows = log.frame[ours].value_counts().head(_VALUES_TRIED)
        values, filled = folded(rows.index), log.frame[ours].notna().mean()
        for listed in lists:
            for theirs in _keys_of(listed):
                keys = folded(pd.Index(listed.frame[theirs].dropna())).unique()
                found = rows[keys.get_indexer(values) >= 0].sum() / max(rows.sum(), 1)
                yield filled * found, ours, theirs, listed


def _possible_elements(log: Draft) -> list[str]:
    """Small numbers meet by chance. And beside a site, a region is not what was down."""
    if "element" in log.taken:
        return [log.taken["element"]]
    labels = log.spare("text", "number", filled=0.5)
    named = log.named(words.ANY_ELEMENT, labels, but=words.ABOUT_ELEMENTS)
    fewest = 0.8 * min((log.frame[name].nunique() for name in named), default=0)
    texts = [name for name in log.spare("text") if name not in named]
    return named + [name for name in texts if log.frame[name].nunique() >= fewest]


def _keys_of(draft: Draft) -> list[str]:
    if "element" in draft.taken:
        return [draft.taken["element"]]
    names = draft.spare("text", "number", filled=0.5)
    return [n for n in names if draft.frame[n].nunique() > 0.8 * draft.frame[n].count()]


def is_log(sample: Sample) -> bool:
    draft = Draft("log", sample, ELEMENT_LOG_COLUMNS)
    pick_timing(draft)
    return lasts_like_outages(draft)


def lasts_like_outages(draft: Draft) -> bool:
    """Contracts have starts and ends too, but years apart; and counters, but back to back."""
    if "start" not in draft.taken or "end" not in draft.taken:
        return "start" in draft.taken and has_duration(draft)
    start, end = (draft.frame[draft.taken[ours]] for ours in ("start", "end"))
    lengths = end - start
    are_intervals = len(start) > 20 and (lengths == lengths.median()).mean() > 0.9
    return not (
        lengths.quantile(0.2, "lower") > _LONGEST_OUTAGE
        or (are_intervals and end.isin(start).mean() > 0.8)
    )


def look_up(log: Draft, inventory: Draft, wants_sizes: bool) -> bool:
    """Give each outage its element's region and users. Whether there were users to give."""
    sizes = inventory.named(words.USERS, inventory.spare("number"), but=words.NOT_A_COUNT)
    sizes = sizes if wants_sizes and len(sizes) == 1 and sizes[0] not in log.frame else []
    regions = [name for name in [region_of(inventory)] if name and name not in log.frame]
    if wanted := regions + sizes:
        reason: str = f"Each outage gets the {inventory.quoted(*wanted)} of its element."
        if sizes:
            doubt = f"An outage is taken to hit all the {inventory.quoted(*sizes)} of its element."
            reason = Caveat(doubt, "If it does not, remove them from this, and the index.")
        log.transform("lookup", reason, **{"from": inventory.data}, key="element", columns=wanted)
    if sizes and sizes != ["users"]:
        log.transform("derive", "", columns={"users": f'"{sizes[0]}"'})
    return bool(sizes)


def find_windows(others: Sequence[Sample]) -> Draft | None:
    """A table of starts and ends whose name, or the header of its start, says maintenance."""
    for sample in others:
        draft = Draft("windows", sample, WINDOW_COLUMNS)
        pick_timing(draft)
        if not {"start", "end"} <= draft.taken.keys():
            continue
        if words.WINDOWS.are_in(f"{Path(sample.name).name} {draft.label(draft.taken['start'])}"):
            draft.pick("element", *words.ELEMENTS, but=words.ABOUT_ELEMENTS)
            whose = "of its element" if "element" in draft.taken else "of every element"
            doubt = f"Each row of {Path(sample.name).name} excuses the downtime {whose} within it."
            mend = "If they are no agreed maintenance windows, leave that file out."
            draft.reasons["data.windows"] = Caveat(doubt, mend)
            return draft
    return None


def region_of(draft: Draft) -> str | None:
    regions = draft.named(words.REGIONS, draft.spare("text", filled=0.9))
    return next((n for n in regions if 1 < draft.frame[n].nunique() <= _MOST_REGIONS), None)


def find_sizes(others: Sequence[Sample]) -> Draft | None:
    """A table of nothing but periods and the lines or subscribers in each."""
    for sample in others:
        draft = Draft("network_size", sample, NETWORK_SIZE_COLUMNS)
        if len(sample.frame.columns) <= 3 and draft.pick("exposure", words.USERS):
            draft.reasons["data.network_size"] = "Taken for the size of the network by period."
            if draft.pick_period("period") is not None and not draft.spare("number"):
                return draft
    return None


def _propose_alone(sample: Sample, others: Sequence[Sample]) -> Proposal | None:
    draft = Draft("inventory", sample, [ELEMENT])
    keys = draft.named(
        words.ELEMENTS[0] | words.ELEMENTS[1], _keys_of(draft), but=words.ABOUT_ELEMENTS
    )
    if not keys:
        return None
    found = f"It may be an inventory, with a row for each {draft.quoted(keys[0])}."
    mend = (
        "But it lists most rows of no column of a log. Name the log's as columns.element."
        if others
        else f"It has no outages, so give it with the log: telrel run LOG {sample.name}."
    )
    return Proposal(score=0.25, refusal=f"{found} {mend}")


INVENTORY = Recipe(
    name="inventory",
    description="an inventory of sites or links, given with their outage log",
    propose=_propose_alone,
)
