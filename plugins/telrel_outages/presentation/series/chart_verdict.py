"""What a control chart says of one group: its headline, and how much that should concern."""

import numpy as np

from telrel_core import counted
from telrel_outages.formulas.series.baseline import LEAST_PERIODS, LEAST_VALUES
from telrel_outages.inputs.series.tally import Tally
from telrel_outages.inputs.timeline import undated_clause
from telrel_outages.presentation.house_style import about
from telrel_outages.presentation.series.chart_remarks import remarks_of
from telrel_outages.presentation.series.chart_tables import LIMIT_PASSED, Judged
from telrel_outages.presentation.series.groups import Verdict
from telrel_outages.presentation.series.periods import data_remarks, roughly, sentence

_LEVELS = {"partial": 2, "act": 2, "watch": 1}
_SIGNALS = {
    "act": "above the action limit of {}",
    "watch": "above the watch limit of {}",
    "better": "below the lower limit of {}, so better than usual",
}


def verdict_of(judged: Judged, group: int) -> Verdict:
    """Concern is 1 to 2 for `watch` or a rise in level, and 2 to 3 for `act`, by the excess.

    It is 0.5 where outages in no period could make a signal.
    """
    tally, focus, shift = judged.tally, judged.focus[group], judged.grounds.shift
    remarks, is_auto = data_remarks(tally, group), judged.parameters.distribution == "auto"
    if focus >= 0:
        remarks += remarks_of(judged, group)
        sentences = [_period_verdict(judged, group), *_other_signals(judged, group)]
        concerns = [_concern(judged, group, focus)]
    else:
        sentences, concerns = [_no_verdict(judged, group)], [(0.0, 1.0)]
    if judged.is_shifted[group]:
        sentences.insert(int(concerns[0][0] >= 1), _shift(judged, group))
        if shift.mean[group] > shift.usual[group]:
            concerns.append((2 - shift.usual[group] / shift.mean[group], shift.p_value[group]))

    for last in np.flatnonzero(tally.present[group] & tally.reported)[-1:]:
        is_over = tally.total[group, last] > judged.limits.ucl[group, last, -1]
        if tally.partial[group, last] and is_over and (focus >= 0 or is_auto):
            sentences.insert(
                len(sentences) * (concerns[0][0] >= 1),
                f"Though partial, {tally.names[last]} is already above the action limit, with "
                f"{_amount(tally, tally.total[group, last])}.",
            )
            concern, chance = _concern(judged, group, last)
            concerns[0] = concern, min(chance, concerns[0][1])
        elif focus >= 0 and not judged.status[group, last]:
            sentences.append(f"Figures are missing to judge {tally.names[last]}.")
    concern, chance = max(each[0] for each in concerns), min(each[1] for each in concerns)
    return Verdict(" ".join(sentences), remarks, float(concern), float(chance), focus >= 0)


def _concern(judged: Judged, group: int, period: int) -> tuple[float, float]:
    if not (level := _LEVELS.get(judged.status[group, period], 0)):
        return 0.5 * _undated_may_signal(judged, group), 1
    share = judged.norm.expected[group, period] / judged.tally.total[group, period]
    return level + 1 - share, judged.chance[group, period]


def _amount(tally: Tally, total: float) -> str:
    if tally.is_count:
        return f"{roughly(total)} outage{'' if roughly(total) == '1' else 's'}"
    return f"a {tally.measure.noun} of {about(total)}"


def _no_verdict(judged: Judged, group: int) -> str:
    tally, subject = judged.tally, np.flatnonzero(judged.subject[group])
    undated = f" {undated_clause(tally.undated[group])}." if tally.undated[group] else ""
    if not len(subject):
        within = f" in {tally.reporting_period.label}" if tally.reporting_period else ""
        lack = f"no whole {tally.noun} with known figures{within}"
        return f"There is {lack}, so nothing can be judged.{undated}"
    last = subject[-1]
    needed = counted(LEAST_PERIODS, f"whole {tally.noun}")
    if not tally.is_count:
        needed += f" and {LEAST_VALUES} outages of known {tally.measure.label.text.lower()}"
    return sentence(
        f"{tally.names[last]} had {_amount(tally, tally.total[group, last])}. There is too little "
        f"history to judge it: limits need a baseline of {needed}.{undated}"
    )


def _undated_may_signal(judged: Judged, group: int) -> bool:
    """Whether a period that gives no signal might give one, were the undated outages its own."""
    tally, cell = judged.tally, (group, judged.focus[group])
    if not tally.undated[group] or judged.status[cell] not in ("normal", "better"):
        return False
    most = tally.count[cell] + tally.undated[group]
    return not tally.is_count or bool(most > judged.limits.ucl[cell][0])


def _period_verdict(judged: Judged, group: int) -> str:
    tally, cell = judged.tally, (group, judged.focus[group])
    verdict, undated = "within the limits", tally.undated[group]
    if (status := judged.status[cell]) in _SIGNALS:
        verdict = _SIGNALS[status].format(about(judged.lines[LIMIT_PASSED[status]][cell]))
    if _undated_may_signal(judged, group):
        verdict += f", but {undated_clause(undated)} and could put it above the upper limit"
    elif undated:
        verdict += f", not counting {counted(undated, 'outage')} of unknown period"
    had = f"{tally.names[cell[1]]} had {_amount(tally, tally.total[cell])}"
    if judged.is_shifted[group] and status == "normal":
        # What the baseline expects lies between the two levels, and would read as a third.
        return sentence(f"{had}, which taken alone is {verdict}.")
    expected = roughly(judged.norm.expected[cell])
    verb = "were" if tally.is_count and expected != "1" else "was"
    season = " for the time of year" if judged.grounds.baseline.season.found[group] else ""
    return sentence(f"{had} where {expected} {verb} expected{season}: {verdict}.")


def _other_signals(judged: Judged, group: int) -> list[str]:
    tally, focus = judged.tally, judged.focus[group]
    acts = np.flatnonzero((judged.status[group] == "act") & tally.reported)
    if len(others := acts[acts != focus][::-1]):
        also = "also " if focus in acts else ""
        return [f"The action limit was {also}passed in {tally.named(others, 3)}."]
    statuses = judged.status[group, judged.subject[group]]
    if tally.reporting_period and len(statuses) > 1 and set(statuses) <= {"normal", "better"}:
        return [f"No whole {tally.noun} of {tally.reporting_period.label} was above its limits."]
    return []


def _shift(judged: Judged, group: int) -> str:
    tally, shift = judged.tally, judged.grounds.shift
    mean, usual = shift.mean[group], shift.usual[group]
    earlier = "the earlier level" if judged.parameters.mean is None else "the given mean"
    return (
        f"The level has {'risen' if mean > usual else 'fallen'} since "
        f"{tally.names[shift.since[group]]}: {_amount(tally, mean)} a {tally.noun}, against "
        f"{roughly(usual)} at {earlier}."
    )
