"""Which model set a control chart's limits and why, and what could make its verdict wrong."""

from collections.abc import Iterator

import numpy as np

from telrel_core import Caveat, counted
from telrel_outages.formulas.series.baseline import SHORT_BASELINE
from telrel_outages.formulas.series.clustering import SHOWN
from telrel_outages.presentation.house_style import about
from telrel_outages.presentation.series.chart_tables import LIMIT_PASSED, Judged
from telrel_outages.presentation.series.periods import allowances, sentence

_BUSY = 10
_SET_BASELINE = "Set `baseline.from` and `baseline.to` to a steady time."


def remarks_of(judged: Judged, group: int) -> list[str]:
    is_auto = judged.parameters.distribution == "auto"
    model = _chosen_model if is_auto else _stated_model
    remarks = list(model(judged, group))
    tally, cell = judged.tally, (group, judged.focus[group])
    if judged.parameters.mean is None:
        remarks += [
            *_baseline_notes(judged, group),
            *_drift(judged, group),
            *_record(judged, group),
        ]
    elif tally.sizes is not None:
        remarks.append(
            "The given mean holds at the first period's exposure, and is scaled from it."
        )
    used = judged.grounds.baseline.used[group]
    usual = tally.count[group, used].sum() / max(used.sum(), 1)
    if judged.status[cell] == "better" and tally.count[cell] == 0 and usual >= _BUSY:
        doubt = f"{tally.names[cell[1]]} has no outage at all, so its data may be missing."
        remarks.append(Caveat(sentence(doubt), "Check that the data runs to the end of it."))
    return remarks


def _is_narrow_signal(judged: Judged, group: int) -> bool:
    """Whether the headline has a signal that limits twice as wide would not give."""
    cell = group, judged.focus[group]
    if not (line := LIMIT_PASSED.get(judged.status[cell])):
        return False
    expected = judged.norm.expected[cell]
    margin = abs(judged.lines[line][cell] - expected)
    return bool(abs(judged.tally.total[cell] - expected) < 2 * margin)


def _chosen_model(judged: Judged, group: int) -> Iterator[str]:
    tally, baseline = judged.tally, judged.grounds.baseline
    if reasons := allowances(tally, baseline.season, baseline.clustering, group):
        yield f"The limits allow for {reasons}."
    elif baseline.is_rough[group] or not tally.is_count:
        yield (
            "No clustering or season is significant, so the limits are "
            f"{'' if tally.is_count else 'compound '}Poisson ones"
            f"{', widened for the error in the mean' if baseline.is_rough[group] else ''}."
        )
    else:
        yield "No clustering or season is significant, so the limits are Poisson, as published."
    cell = group, judged.focus[group]
    total, expected = tally.total[cell], judged.norm.expected[cell]
    is_unsaid = judged.status[cell] == "normal" and not judged.is_shifted[group]
    if is_unsaid and tally.is_count and total > 2 * max(expected, _BUSY):
        yield Caveat(
            f"The baseline varies so widely that up to {about(judged.limits.ucl[cell][0])} "
            f"outages a {tally.noun} are within its limits.",
            f"{_SET_BASELINE} If storms are the cause, count each once with `merge_outages`.",
        )
    length = judged.in_baseline[group].sum()
    is_blind = 0 < length < SHORT_BASELINE and tally.weekly is None and not reasons
    if is_blind and _is_narrow_signal(judged, group):
        yield Caveat(
            f"A baseline of {counted(length, tally.noun)} is too short to show whether outages "
            "cluster. If they do, the limits are too narrow.",
            "Give more history; or the log itself, by month or quarter.",
        )


def _stated_model(judged: Judged, group: int) -> Iterator[str]:
    grounds, tally = judged.grounds, judged.tally
    ratio = f"the counts' variance is {grounds.observed.ratio[group]:,.1f} times their mean"
    status = judged.status[group, judged.focus[group]]
    if grounds.baseline.clustering.ratio[group] > 1:
        yield f"The limits allow for clustering: {ratio}."
    elif judged.parameters.distribution != "poisson":
        yield "The baseline shows no clustering, so the limits are Poisson ones."
    elif grounds.observed[group].chance() < SHOWN:
        doubt = (
            f"Outages cluster, or their rate has shifted: {ratio}, where Poisson limits assume 1. "
            "So they signal too readily."
        )
        yield doubt if status == "normal" else Caveat(doubt, "Set `distribution: auto`.")
    else:
        yield "The limits are the published Poisson ones, as the config asks."
    shift = grounds.shift
    if shift.since[group] >= 0 and shift.mean[group] > shift.usual[group] and status != "act":
        yield Caveat(
            f"The level has risen since {tally.names[shift.since[group]]}, which limits for one "
            f"{tally.noun} at a time do not judge.",
            "Set `distribution: auto`.",
        )
    length = judged.in_baseline[group].sum()
    if 0 < length < SHORT_BASELINE:
        doubt = (
            f"The baseline has only {counted(length, tally.noun)}. With fewer than "
            f"{SHORT_BASELINE}, its mean and the limits are uncertain."
        )
        yield Caveat(doubt, "Give more history.") if _is_narrow_signal(judged, group) else doubt
    if grounds.mean[group] == 0:
        yield "The baseline is all zero, so any figure above 0 is past the action limit."


def _baseline_notes(judged: Judged, group: int) -> Iterator[str]:
    tally, baseline, stated = judged.tally, judged.grounds.baseline, judged.parameters.baseline
    used, focus = baseline.used[group], judged.focus[group]
    if stated.periods == "earlier" and stated.to is None:
        yield f"Each {tally.noun} is judged by those before it, so the first few have no limits."
    elif stated.periods == "all" and used[focus] and judged.status[group, focus] == "normal":
        rates = tally.total[group] / tally.exposure[group]
        if rates[focus] > 2 * np.median(rates[used]) > 0 or used.sum() == 1:
            yield Caveat(
                sentence(f"{tally.names[focus]} helps to set the limits that judge it."),
                "Leave out `baseline: all`.",
            )
    if baseline.since[group] >= 0:
        yield (
            f"The baseline starts at {tally.names[baseline.since[group]]}, when outages moved to "
            "a level that has lasted."
        )
    if baseline.left_out[group].any():
        yield (
            f"The baseline leaves out {tally.named(baseline.left_out[group])}, which was so far "
            "above the rest that it would hide any change."
        )


def _record(judged: Judged, group: int) -> Iterator[str]:
    tally, cell = judged.tally, (group, judged.focus[group])
    excess, length = judged.beyond_record[cell], judged.in_baseline[group].sum()
    if excess and tally.total[cell] - excess <= judged.limits.ucl[cell][-1] < tally.total[cell]:
        doubt = (
            "The signal rests on an outage larger than any in the baseline. By chance alone, "
            f"about one {tally.noun} in {length + 1} would set such a record."
        )
        yield Caveat(doubt, "Give more history.") if length < SHORT_BASELINE else doubt


def _drift(judged: Judged, group: int) -> Iterator[str]:
    tally, drift = judged.tally, judged.grounds.drift
    since, direction = drift.since[group], drift.direction[group]
    is_told = (
        judged.is_shifted[group]
        and judged.grounds.baseline.used[group, judged.grounds.shift.since[group]]
    )
    if since >= 0:
        way = "rose" if drift.rates[group, since] > drift.rates[group, since - 1] else "fell"
        doubt = f"The baseline is not steady: its level {way} in {tally.names[since]}."
        yield doubt if is_told else Caveat(doubt, _SET_BASELINE)
    elif abs(direction) == 1:
        change = abs(drift.theta[group] - 1)
        pace = "" if np.isnan(change) else f" by about {about(100 * change)}% a {tally.noun}"
        doubt = (
            f"The baseline is not steady: it {'rises' if direction > 0 else 'falls'}{pace}, and "
            "the limits do not follow that."
        )
        mend = f"{_SET_BASELINE} If the network grows, give `exposure`."
        yield doubt if is_told else Caveat(doubt, mend)
