"""The analysis `trend`: are outages becoming more or less frequent, and what comes next?"""

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, Method, Result
from telrel_outages.formulas.trend import TrendModel, model_trend
from telrel_outages.inputs.log import prepare
from telrel_outages.inputs.period_tables import NETWORK_SIZE_COLUMNS, ordinals, run_of_periods
from telrel_outages.inputs.series_parameters import TrendParameters
from telrel_outages.inputs.tally import SERIES_COLUMNS, Tally, exposure_column, tally_periods
from telrel_outages.presentation.house_style import ATIS_REPORT
from telrel_outages.presentation.trend import chart_of, figures_of, headline_of, notes_of, tables_of


def _compute(frame: pd.DataFrame, parameters: TrendParameters, context: Context) -> Result:
    if parameters.horizon > context.limits.horizon:
        raise InputError(
            f"A horizon of {parameters.horizon:,} is above limits.horizon, which is "
            f"{context.limits.horizon:,}. Shorten it, or raise the limit.",
            parameter="horizon",
        )
    tally = tally_periods(frame, parameters, context)
    alpha, clustered = parameters.alpha, parameters.distribution != "poisson"
    model = model_trend(tally.sample(tally.usable), alpha, clustered)
    used = np.flatnonzero(tally.usable)
    periods = _periods(tally, model, parameters)
    # The next period is predicted for the summary even when the horizon is 0.
    following = periods.iloc[used[-1] + 1] if len(used) else None
    if len(used):
        periods = periods.iloc[: max(len(tally.periods), used[-1] + 1 + parameters.horizon)]
    summary = {
        "z": model.z,
        "p_value": model.p_value,
        "direction": model.direction,
        "trend_factor": model.fit.theta if model.direction else np.nan,
        "initial_rate": periods["expected"].iloc[used[0]] if len(used) else np.nan,
        "next_expected": np.nan if following is None else following["expected"],
        "dispersion": model.observed.ratio,
    }
    headline = headline_of(tally, model, following, alpha)
    return Result(
        headline,
        tables_of(tally, pd.DataFrame([summary]).astype({"direction": "str"}), periods, alpha),
        [chart_of(tally, model, periods, headline, alpha)] if model.direction else [],
        notes_of(tally, model, clustered, following),
        figures=figures_of(tally, model, following),
        issues=tally.issues,
        concern=model.z if model.direction == "increasing" else 0,
    )


def _periods(tally: Tally, model: TrendModel, parameters: TrendParameters) -> pd.DataFrame:
    """The tally's periods and at least one more, with what the model expects of each."""
    used = np.flatnonzero(tally.usable)
    table = tally.table()
    status = np.array([None, "observed", "partial"])[np.where(tally.partial, 2, tally.usable)]
    if not len(used):
        unknown = dict.fromkeys(("expected", "lower", "upper"), np.nan)
        return table.assign(**unknown, status=pd.array(status, dtype="str"))

    length = max(len(table), used[-1] + 1 + max(parameters.horizon, 1))
    periods = run_of_periods(tally.periods, ordinals(tally.periods)[0], length)
    exposure = pd.Series(tally.exposure(periods))
    exposure.iloc[used[-1] :] = exposure.iloc[used[-1] :].ffill()
    expected, lower, upper = model.predict(
        np.arange(length) - float(used[0]), exposure.to_numpy(), parameters.alpha
    )
    return table.reindex(range(length)).assign(
        period=periods,
        **({} if tally.sizes is None else {"exposure": tally.exposure(periods)}),
        expected=expected,
        lower=lower,
        upper=upper,
        status=pd.array([*status, *["forecast"] * (length - len(status))], dtype="str"),
    )


TREND = Method(
    name="trend",
    title="Trend",
    description=(
        "A Poisson regression tests whether outages rise or fall by a steady factor from one "
        "period to the next. A trend is fitted only if it is significant; otherwise the mean "
        "is carried forward. The test for a total, and scaling by the size of the network, are "
        "telrel's own additions to the published method."
    ),
    compute=_compute,
    parameters=TrendParameters,
    columns=SERIES_COLUMNS,
    extra_columns=exposure_column,
    side_inputs={"exposure": NETWORK_SIZE_COLUMNS},
    prepare=prepare,
    references=[f"{ATIS_REPORT}, section 9"],
)
