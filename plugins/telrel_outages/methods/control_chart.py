"""The analysis `control_chart`: was a period worse than the past gives reason to expect?"""

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, Method, Result
from telrel_outages.formulas.arrays import Mask
from telrel_outages.formulas.baseline import norm_of
from telrel_outages.formulas.count_limits import ControlLimits
from telrel_outages.inputs.log import prepare
from telrel_outages.inputs.period_tables import NETWORK_SIZE_COLUMNS, overlapping
from telrel_outages.inputs.series_parameters import Baseline, ChartParameters
from telrel_outages.inputs.tally import (
    SERIES_COLUMNS,
    Tally,
    exposure_column,
    period_text,
    tally_periods,
)
from telrel_outages.presentation.control_chart import (
    chart_of,
    concern_of,
    figures_of,
    headline_of,
    notes_of,
    tables_of,
)
from telrel_outages.presentation.house_style import ATIS_REPORT


def _compute(frame: pd.DataFrame, parameters: ChartParameters, context: Context) -> Result:
    tally = tally_periods(frame, parameters, context)
    alphas = np.unique(parameters.alpha)[::-1]
    baseline = _chosen_periods(tally, parameters.baseline, context) & tally.usable
    clustered = parameters.distribution != "poisson"
    norm = norm_of(tally.sample(baseline), tally.exposure(), parameters.mean, clustered)
    limits = norm.limits(alphas)
    periods = tally.table().assign(
        expected=norm.mean * norm.scale,
        lower_limit=limits.lcl[:, 0],
        watch_limit=limits.ucl[:, 0] if len(alphas) > 1 else np.nan,
        action_limit=limits.ucl[:, -1],
        status=_statuses(tally, limits),
        in_baseline=baseline & (parameters.mean is None),
    )
    judged = np.flatnonzero(tally.usable & ~np.isnan(limits.ucl[:, 0]))
    limit_rows = {
        "period": tally.periods.repeat(len(alphas)),
        "alpha": np.tile(alphas, len(periods)),
        "lcl": limits.lcl.ravel(),
        "ucl": limits.ucl.ravel(),
    }
    power = pd.DataFrame(norm.power(alphas, limits, judged[-1] if len(judged) else None))
    headline = headline_of(tally, periods, judged)
    return Result(
        headline,
        tables_of(tally, norm, periods, pd.DataFrame(limit_rows), power, bool(context.by)),
        [chart_of(tally, periods, headline)] if len(judged) else [],
        notes_of(tally, parameters, norm, baseline),
        figures=figures_of(tally, judged),
        issues=tally.issues,
        concern=concern_of(tally, periods, judged),
    )


def _chosen_periods(tally: Tally, baseline: Baseline, context: Context) -> Mask:
    periods = tally.periods
    chosen = overlapping(periods, baseline.from_, baseline.to, "baseline")
    # One group may be younger than the baseline without the config being wrong.
    if len(periods) and not chosen.any() and not context.by:
        raise InputError(
            f"The baseline lies outside the data, which runs from {period_text(periods[0])} to "
            f"{period_text(periods[-1])}.",
            parameter="baseline",
        )
    for text in baseline.exclude:
        excluded = overlapping(periods, text, text, "baseline.exclude")
        if len(periods) and not excluded.any():
            tally.notes.append(f"The baseline excludes {text}, which is not in the data.")
        chosen &= ~excluded
    return chosen


def _statuses(tally: Tally, limits: ControlLimits) -> pd.api.extensions.ExtensionArray:
    undated = np.inf if tally.undated and tally.measure.values is not None else tally.undated
    tests = {
        "partial": tally.partial,
        None: np.isnan(tally.total) | np.isnan(limits.ucl[:, 0]),
        "act": tally.total > limits.ucl[:, -1],
        "watch": tally.total > limits.ucl[:, 0],
        # A total that lacks some outages may be low for that reason alone.
        "better": (tally.total + undated < limits.lcl[:, 0]) & (tally.measured == tally.count),
        "normal": np.ones(len(tally.total), dtype=bool),
    }
    first_met = np.argmax(list(tests.values()), axis=0)
    return pd.array(list(tests), dtype="str").take(first_met)


CONTROL_CHART = Method(
    name="control_chart",
    title="Control chart",
    description=(
        "Each period is compared with limits that chance alone would seldom pass, worked out from "
        "a baseline of typical periods. A period above the watch limit deserves scrutiny, and one "
        "above the action limit an investigation. Limits for a total, and scaling by the size of "
        "the network, are telrel's own additions to the published method."
    ),
    compute=_compute,
    parameters=ChartParameters,
    columns=SERIES_COLUMNS,
    extra_columns=exposure_column,
    side_inputs={"exposure": NETWORK_SIZE_COLUMNS},
    prepare=prepare,
    references=[f"{ATIS_REPORT}, section 8"],
)
