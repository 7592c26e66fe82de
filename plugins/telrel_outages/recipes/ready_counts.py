"""The recipe for outages that are already counted, period by period."""

from collections.abc import Sequence

import pandas as pd

from telrel_core import Caveat, Draft, Proposal, Recipe, Sample, Words
from telrel_outages.inputs.period_tables import COUNT, PERIOD
from telrel_outages.recipes import vocabulary as words
from telrel_outages.recipes.companions import find_sizes
from telrel_outages.recipes.steps import add_verdicts

_KIND = "counts of outages by period"
_BASES = Words("exposure lines lines_in_service subscribers sites")
_MEASURES = words.DURATION | words.USERS | Words("rate id min minutes hours")


def propose(sample: Sample, others: Sequence[Sample]) -> Proposal | None:
    draft = Draft("counts", sample, (PERIOD, COUNT))
    if not (draft.spare("number") or draft.taken) or any(map(draft.has_time_of_day, draft.times())):
        return None
    # Above a log, which a date and a column of downtime would also make.
    score = 0.62
    if (turned := draft.turned("period")) is not None:
        if "count" not in turned or not turned["count"].count():
            return None
        periods, score = turned["period"], 0.35
        doubt = "The figures under each period are taken as counts of outages."
        draft.set("periods_across", "count", Caveat(doubt, "No header says what they are."))
    elif (periods := draft.pick_period("period")) is None:
        return None
    elif not _pick_count(draft):
        if not (whole := _whole_numbers(draft)):
            return None
        draft.ask("count", "No header says which column counts them.", whole[-1])
        score = 0.2

    keys: dict[str, object] = {}
    if str(periods.dtype) == "period[D]":
        keys["period"] = "month" if periods.nunique() > 200 else "week"
    if sizes := find_sizes(others):
        keys["exposure"] = sizes.data
    elif bases := [name for name in draft.spare("number") if _BASES.spell(draft.label(name))]:
        keys["exposure"] = bases[0]
    why = "Each period is judged against the others."
    why += f" The network's size is in {keys['exposure']}." if "exposure" in keys else ""
    add_verdicts(draft, why, **keys)
    return draft.proposal(score, _KIND, "Outage frequency", *filter(None, [sizes]))


def _pick_count(draft: Draft) -> str | None:
    whole = _whole_numbers(draft)
    # "Error count" counts something else.
    plain = [name for name in whole if words.COUNTS.spell(draft.label(name))]
    by_outages = draft.pick("count", words.OUTAGES, among=whole)
    return by_outages or draft.pick("count", words.COUNTS, among=plain)


def _whole_numbers(draft: Draft) -> list[str]:
    names = [name for name in draft.spare("number") if not _MEASURES.are_in(draft.label(name))]
    return [name for name in names if _could_count(draft.frame[name].dropna())]


def _could_count(cells: pd.Series) -> bool:
    """Ticket numbers are whole too, but large and never the same twice."""
    are_tickets = cells.is_unique and (cells.min() > 9999 or (cells.diff()[1:] == 1).all())
    return bool((cells % 1 == 0).all() and not are_tickets)


READY_COUNTS = Recipe(name="ready_counts", description=_KIND, propose=propose)
