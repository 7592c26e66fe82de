"""The analysis `control_chart`: was a period worse than the past gives reason to expect?"""

from typing import Any

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, Method, Result
from telrel_outages.formulas.arrays import Ints, Mask, last_of
from telrel_outages.formulas.series.baseline import LEAST_PERIODS, Rules
from telrel_outages.formulas.series.chart_model import ControlChart
from telrel_outages.formulas.series.count_limits import ControlLimits
from telrel_outages.inputs.log import prepare
from telrel_outages.inputs.log_columns import untidied
from telrel_outages.inputs.period_tables import NETWORK_SIZE_COLUMNS, overlapping
from telrel_outages.inputs.series.parameters import BaselinePeriods, ChartParameters
from telrel_outages.inputs.series.reading import SERIES_COLUMNS, exposure_column, tally_periods
from telrel_outages.inputs.series.tally import Tally, calendar_of
from telrel_outages.presentation.house_style import ATIS_REPORT
from telrel_outages.presentation.series.chart_tables import Judged, chart_of, figures_of, tables_of
from telrel_outages.presentation.series.chart_verdict import verdict_of
from telrel_outages.presentation.series.groups import result_of


def _compute(frame: pd.DataFrame, parameters: ChartParameters, context: Context) -> Result:
    tally = tally_periods(frame, parameters, context)
    alphas, rules = np.unique(parameters.alpha)[::-1], _rules(tally, parameters)
    values = None if tally.is_count else tally.values_by_cell()
    chart = ControlChart(tally.sample, tally.exposure, rules, alphas, values)
    subject = tally.usable & tally.reported
    if tally.reporting_period is None:
        subject &= np.arange(len(tally.periods)) == last_of(subject)[:, None]
    chosen = _chosen_periods(tally, parameters.baseline, context) & tally.usable
    if parameters.baseline.periods == "earlier" and not rules.rolling:
        chosen = chart.without_its_own(chosen, subject)

    laws = chart.laws(chosen)
    limits = laws.limits(alphas)
    status = _statuses(tally, limits)
    focus = _worst(status, subject & ~np.isnan(limits.ucl[..., 0]))
    is_high = (tally.total > limits.ucl[..., 0]) & (subject | tally.partial)
    judged = Judged(
        tally=tally,
        parameters=parameters,
        alphas=alphas,
        norm=laws.norm,
        limits=limits,
        status=status,
        chance=chart.chance(laws, chosen, tally.total, is_high),
        beyond_record=laws.beyond_record(is_high),
        subject=subject,
        focus=focus,
        grounds=chart.grounds(chosen, focus),
        power=laws.power(focus, limits),
    )
    return result_of(
        tally,
        [verdict_of(judged, group) for group in range(len(tally.groups))],
        alphas[0],
        tables_of(judged),
        lambda group, headline: chart_of(judged, group, headline),
        lambda: figures_of(judged),
    )


def _rules(tally: Tally, parameters: ChartParameters) -> Rules:
    rolling = parameters.baseline.periods == "earlier" and parameters.baseline.to is None
    return Rules(
        distribution=parameters.distribution,
        rolling=rolling,
        least_periods=LEAST_PERIODS if rolling or parameters.distribution == "auto" else 1,
        is_count=tally.is_count,
        calendar=calendar_of(tally.periods),
        mean=parameters.mean,
    )


def _chosen_periods(tally: Tally, baseline: BaselinePeriods, context: Context) -> Mask:
    periods = tally.periods
    chosen = overlapping(periods, baseline.from_, baseline.to, "baseline")
    # A group, or an early reporting period, may lack the baseline without the config being wrong.
    if len(periods) and not chosen.any() and not (context.by or context.coverage.runs_on):
        raise InputError(
            f"The baseline lies outside the data, which runs from {tally.names[0]} to "
            f"{tally.names[-1]}.",
            parameter="baseline",
        )
    for text in baseline.exclude:
        excluded = overlapping(periods, text, text, "baseline.exclude")
        if len(periods) and not excluded.any():
            tally.remarks.append(f"The baseline excludes {text}, which is not in the data.")
        chosen &= ~excluded
    return chosen


def _statuses(tally: Tally, limits: ControlLimits) -> np.ndarray:
    """Each period's status, which is empty where it cannot be judged."""
    undated = tally.undated if tally.is_count else np.where(tally.undated > 0, np.inf, 0)
    tests = {
        "partial": tally.partial,
        "": np.isnan(tally.total) | np.isnan(limits.ucl[..., 0]),
        "act": tally.total > limits.ucl[..., -1],
        "watch": tally.total > limits.ucl[..., 0],
        # A total that lacks some outages may be low for that reason alone.
        "better": (tally.total + undated[:, None] < limits.lcl[..., 0])
        & (tally.measured == tally.count),
    }
    return np.select(list(tests.values()), list(tests), "normal")


def _worst(status: np.ndarray, candidates: Mask) -> Ints:
    """The period that each headline is about: the latest of those with the gravest signal."""
    gravity = np.where(candidates, 2 * (status == "act") + (status == "watch"), -1)
    return last_of(candidates & (gravity == gravity.max(axis=1, keepdims=True, initial=0)))


def _as_recorded(recorded: dict[str, Any]) -> dict[str, Any]:
    return untidied(recorded) | {"baseline": {"periods": "all"} | recorded.get("baseline", {})}


CONTROL_CHART = Method(
    name="control_chart",
    title="Control chart",
    description=(
        "Each period is compared with limits that chance alone would seldom pass, worked out from "
        "a baseline of typical periods. A period above the watch limit deserves scrutiny, and one "
        "above the action limit an investigation. Allowing for clusters, seasons, shifts and the "
        "size of the network, and limits for a total, are telrel's own additions to the published "
        "method."
    ),
    compute=_compute,
    takes_groups=True,
    as_recorded=_as_recorded,
    parameters=ChartParameters,
    columns=SERIES_COLUMNS,
    extra_columns=exposure_column,
    side_inputs={"exposure": NETWORK_SIZE_COLUMNS},
    prepare=prepare,
    references=[f"{ATIS_REPORT}, section 8"],
)
