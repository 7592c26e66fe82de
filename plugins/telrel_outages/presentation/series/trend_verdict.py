"""What a trend says of one group: its headline, its model, and what could make it wrong."""

from collections.abc import Iterator

import numpy as np

from telrel_core import Caveat, counted
from telrel_outages.formulas.series.clustering import SHOWN
from telrel_outages.formulas.series.seasons import LEAST_YEARS
from telrel_outages.inputs.series.tally import PERIODS_A_YEAR
from telrel_outages.inputs.timeline import undated_clause
from telrel_outages.presentation.house_style import about
from telrel_outages.presentation.series.groups import Verdict
from telrel_outages.presentation.series.periods import (
    allowances,
    data_remarks,
    roughly,
    sentence,
)
from telrel_outages.presentation.series.trend_tables import DIRECTIONS, Fitted

_FEW_OUTAGES = 10
_FEW_PERIODS = 4
_STRIKING_Z = 3
_MANY_FOLD = 5


def verdict_of(fitted: Fitted, group: int) -> Verdict:
    tally, model = fitted.tally, fitted.model
    undated, remarks = tally.undated[group], data_remarks(tally, group)
    aside = f" {undated_clause(undated)}, which may change this." if undated else ""
    tested = tally.sample.length[group] - model.left_out[group].sum()
    length = counted(tested, f"whole {tally.noun}")
    if np.isnan(model.direction[group]):
        headline = f"With {length} of known figures, there is too little to test for a trend."
        return Verdict(headline + aside, remarks, is_judged=False)
    remarks += _reach(fitted, group)
    if np.isnan(model.test.z[group]):
        headline = f"The {tally.measure.noun} was 0 in all {length}, so there is no trend."
        return Verdict(headline + aside, remarks)
    model_of = _chosen_model if fitted.parameters.distribution == "auto" else _stated_model
    remarks += [*model_of(fitted, group), *_doubts(fitted, group)]
    headline = _finding(fitted, group, length) + _forecast(fitted, group) + aside
    if model.direction[group] > 0 and _step(fitted, group) >= 0:
        return Verdict(headline, remarks, model.test.z[group], model.test.p_value[group])
    return Verdict(headline, remarks)


def _step(fitted: Fitted, group: int) -> float:
    """By how much the rate last stepped up, or 0 where it has no step."""
    since, rates = fitted.model.since[group], fitted.model.rates[group]
    return float(rates[since] - rates[since - 1]) if since >= 0 else 0


def _finding(fitted: Fitted, group: int, length: str) -> str:
    tally, model = fitted.tally, fitted.model
    direction, p_value = int(model.direction[group]), model.test.p_value[group]
    subject = f"The {tally.measure.noun}"
    if tally.sizes is not None:
        subject += ", for the size of the network,"
    evidence = "p < 0.001" if p_value < 0.001 else f"p = {p_value:.2g}"
    if step := _step(fitted, group):
        since, rates = model.since[group], model.rates[group]
        change = abs(step) / rates[since - 1] if rates[since - 1] else np.inf
        size = f" by {about(100 * change)}%" if change < _MANY_FOLD else " many times over"
        moved = f"its level {'rose' if step > 0 else 'fell'}{size} in {fitted.names[since]}"
        if not direction:
            return f"{subject} shows no steady trend over {length} ({evidence}), but {moved}."
        way = "risen" if direction > 0 else "fallen"
        return f"{subject} has {way} over {length} ({evidence}), but not steadily: {moved}."
    if not direction:
        kind = "a possible season" if model.test.is_cautious[group] else "the time of year"
        season = f", once {kind} is allowed for" if model.test.season.found[group] else ""
        return f"{subject} shows no significant trend over {length}{season} ({evidence})."
    change = abs(model.theta[group] - 1)
    pace = "" if np.isnan(change) else f" by {about(100 * change)}% a {tally.noun}"
    return f"{subject} is {DIRECTIONS[direction]}{pace} ({evidence})."


def _forecast(fitted: Fitted, group: int) -> str:
    cell = group, fitted.last[group] + 1
    if np.isnan(fitted.upper[cell]):
        return ""
    return (
        f" Expect {roughly(fitted.expected[cell])} in {fitted.names[cell[1]]} "
        f"({fitted.coverage}: {roughly(fitted.lower[cell])} to {roughly(fitted.upper[cell])})."
    )


def _chosen_model(fitted: Fitted, group: int) -> Iterator[str]:
    tally, model, test = fitted.tally, fitted.model, fitted.model.test
    if reasons := allowances(tally, test.season, test.clustering, group):
        hinted = " The data only hints at that, but a trend would rest on ruling it out."
        allowed = f"The test and the intervals allow for {reasons}."
        yield allowed + hinted * bool(test.is_cautious[group])
    else:
        kind = "the published Poisson one" if tally.is_count else "for outages that come singly"
        yield f"No clustering or season is significant, so the test is {kind}."
    if model.since[group] >= 0:
        yield f"Predictions follow the level since {fitted.names[model.since[group]]}."
    for period in np.flatnonzero(model.left_out[group]):
        doubt = (
            f"{fitted.names[period]}, at {about(tally.total[group, period])}, is so far above the "
            "rest that it is left out of the test and the forecast."
        )
        yield Caveat(sentence(doubt), "To keep it in, set `distribution: negative_binomial`.")
    change = model.apparent_change[group]
    is_striking = abs(model.apparent_z[group]) > _STRIKING_Z and not 0.5 < change < 2
    if is_striking and not model.direction[group] and model.since[group] < 0:
        way = "more than double" if model.apparent_z[group] > 0 else "fall by over half"
        yield Caveat(
            f"The figures {way} in this time, but are too few or too uneven to tell that from "
            "chance.",
            "Give more history, or a shorter `period`.",
        )


def _stated_model(fitted: Fitted, group: int) -> Iterator[str]:
    observed = fitted.model.observed[group]
    scatter = f"the counts' variance about the trend is {observed.ratio:,.1f} times their mean"
    if fitted.parameters.distribution != "poisson":
        if observed.ratio > 1:
            yield f"The test and the intervals allow for clustering: {scatter}."
    elif observed.chance() < SHOWN:
        yield Caveat(
            f"Outages cluster: {scatter}, where the test assumes 1. So it finds a trend too "
            "readily, and the intervals are too narrow.",
            "Set `distribution: auto`.",
        )
    else:
        yield "The test is the published Poisson one, as the config asks."


def _doubts(fitted: Fitted, group: int) -> Iterator[str]:
    """What could have made a trend out of nothing, and what a prediction assumes."""
    tally, model = fitted.tally, fitted.model
    length, outages = tally.sample.length[group], tally.sample.measured[group].sum()
    is_found = bool(model.direction[group])
    if outages < _FEW_OUTAGES:
        doubt = f"With fewer than {_FEW_OUTAGES} outages, the p-value is rough."
        yield Caveat(doubt, "Give more history.") if is_found else doubt
    elif is_found and length < LEAST_YEARS * PERIODS_A_YEAR.get(tally.noun, 0):
        yield Caveat(
            "With under a year and a half of data, a trend cannot be told from a season.",
            "Give more history.",
        )
    elif is_found and length < _FEW_PERIODS and tally.weekly is None:
        yield Caveat(
            f"{counted(length, tally.noun)} are too few to show whether outages cluster. If they "
            "do, this may be chance.",
            "Give more history, or the log itself.",
        )
    following = fitted.last[group] + 1
    if is_found and fitted.expected[group, following] > 2 * tally.sample.total[group].max():
        yield Caveat(
            f"The forecast is over twice any {tally.noun} so far, and rests on a steep rise.",
            "Look at the chart before you plan on it.",
        )
    if np.isnan(model.theta[group]):
        yield "All of the total falls in one period at an end, so no rate can be fitted."
    if np.isnan(fitted.exposure[group, following]):
        yield "Predictions take the network to stay at its last known size."


def _reach(fitted: Fitted, group: int) -> Iterator[str]:
    tally, last = fitted.tally, fitted.last[group]
    if tally.reporting_period and not tally.reported[last]:
        yield Caveat(
            f"The last whole {tally.noun} is {tally.names[last]}, so this says nothing of "
            f"{tally.reporting_period.label}.",
            "Give data up to the end of the reporting period, or a shorter `period`.",
        )
