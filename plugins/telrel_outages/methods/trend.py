"""The analysis `trend`: are outages becoming more or less frequent, and what comes next?"""

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, Method, Result
from telrel_outages.formulas.arrays import Floats, Ints, last_of
from telrel_outages.formulas.series.trend_model import model_trend
from telrel_outages.inputs.log import prepare
from telrel_outages.inputs.log_columns import untidied
from telrel_outages.inputs.period_tables import NETWORK_SIZE_COLUMNS, ordinals, run_of_periods
from telrel_outages.inputs.series.parameters import TrendParameters
from telrel_outages.inputs.series.reading import SERIES_COLUMNS, exposure_column, tally_periods
from telrel_outages.inputs.series.tally import calendar_of
from telrel_outages.presentation.house_style import ATIS_REPORT
from telrel_outages.presentation.series.groups import result_of
from telrel_outages.presentation.series.trend_tables import Fitted, chart_of, figures_of, tables_of
from telrel_outages.presentation.series.trend_verdict import verdict_of


def _compute(frame: pd.DataFrame, parameters: TrendParameters, context: Context) -> Result:
    if parameters.horizon > context.limits.horizon:
        raise InputError(
            f"A horizon of {parameters.horizon:,} is above limits.horizon, which is "
            f"{context.limits.horizon:,}. Shorten it, or raise the limit.",
            parameter="horizon",
        )
    tally = tally_periods(frame, parameters, context)
    periods, last = tally.periods, last_of(tally.usable)
    if len(periods):
        # The next period is predicted for the summary even when the horizon is 0.
        length = len(periods) + max(parameters.horizon, 1)
        periods = run_of_periods(periods, ordinals(periods)[0], length)
    sample, exposure = tally.sample.extended(len(periods)), tally.exposure_in(periods)
    model = model_trend(sample, parameters.alpha, parameters.distribution, calendar_of(periods))
    expected, lower, upper = model.predict(
        _carried_forward(exposure, last), parameters.alpha, tally.is_count
    )
    fitted = Fitted(
        tally=tally,
        parameters=parameters,
        model=model,
        periods=periods,
        last=last,
        exposure=exposure,
        expected=expected,
        lower=lower,
        upper=upper,
    )
    return result_of(
        tally,
        [verdict_of(fitted, group) for group in range(len(tally.groups))],
        parameters.alpha,
        tables_of(fitted),
        lambda group, headline: chart_of(fitted, group, headline),
        lambda: figures_of(fitted),
    )


def _carried_forward(exposure: Floats, last: Ints) -> Floats:
    """After each series' ``last`` period, an unknown size is the last that is known."""
    is_later = np.arange(exposure.shape[1]) > last[:, None]
    return np.where(is_later, pd.DataFrame(exposure.T).ffill().to_numpy().T, exposure)


TREND = Method(
    name="trend",
    title="Trend",
    description=(
        "A Poisson regression tests whether outages rise or fall by a steady factor from one "
        "period to the next. A trend is fitted only if it is significant; otherwise the mean "
        "is carried forward. Allowing for clusters, seasons, steps and the size of the network, "
        "and the test for a total, are telrel's own additions to the published method."
    ),
    compute=_compute,
    takes_groups=True,
    as_recorded=untidied,
    parameters=TrendParameters,
    columns=SERIES_COLUMNS,
    extra_columns=exposure_column,
    side_inputs={"exposure": NETWORK_SIZE_COLUMNS},
    prepare=prepare,
    references=[f"{ATIS_REPORT}, section 9"],
)
