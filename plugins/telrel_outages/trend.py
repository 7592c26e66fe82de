"""The analysis `trend`: are outages becoming more or less frequent, and what comes next?"""

import numpy as np
import pandas as pd
from pydantic import Field

from telrel_core import (
    Chart,
    Context,
    InputError,
    KeyFigure,
    Label,
    Method,
    Result,
    Series,
    Table,
    counted,
)
from telrel_outages.inputs.period_tables import (
    NETWORK_SIZE_COLUMNS,
    ordinals,
    period_name,
    run_of_periods,
)
from telrel_outages.inputs.timeline import undated_clause
from telrel_outages.labels import ATIS_REPORT
from telrel_outages.log import prepare
from telrel_outages.measures import about
from telrel_outages.period_parameters import SeriesParameters
from telrel_outages.series_charts import observed_series, series_labels
from telrel_outages.tally import SERIES_COLUMNS, Tally, exposure_column, period_text, tally_periods
from telrel_outages.trend_model import TrendModel, model_trend

FEW_OUTAGES = 10


class TrendParameters(SeriesParameters):
    alpha: float = Field(0.05, ge=1e-9, lt=1)
    """The two-sided chance of finding a trend where there is none. Intervals cover 1 - alpha."""
    horizon: int = Field(1, ge=0)
    """How many periods to predict after the last whole one."""


def _compute(frame: pd.DataFrame, parameters: TrendParameters, context: Context) -> Result:
    if parameters.horizon > context.limits.horizon:
        raise InputError(
            f"A horizon of {parameters.horizon:,} is above limits.horizon, which is "
            f"{context.limits.horizon:,}. Shorten it, or raise the limit.",
            parameter="horizon",
        )
    tally = tally_periods(frame, parameters, context)
    model = model_trend(tally, parameters.alpha, parameters.distribution != "poisson")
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
    labels = series_labels(tally) | _labels(tally, parameters)
    # A p-value too small for a float would print as 0. The headline gives a bound instead.
    shown = [name for name in summary if name != "p_value" or model.p_value > 0]
    summary_row = pd.DataFrame([summary]).astype({"direction": "str"})
    tables = {
        "summary": Table(summary_row, "Test for a trend", labels, show=shown),
        "periods": Table(periods, "Observed and expected", labels, in_pages=False),
    }
    headline = _headline(tally, model, following, parameters)
    if tally.undated:
        headline += f" {undated_clause(tally.undated)}, which may change this."
    figures = []
    if following is not None and model.direction and pd.notna(following["expected"]):
        label = Label(f"{tally.measure.label.text} expected", format=labels["expected"].format)
        name = period_text(following["period"])
        figures.append(KeyFigure(label, float(following["expected"]), period=name, better="lower"))
    return Result(
        headline,
        tables,
        [_chart(tally, model, periods, headline, parameters)] if model.direction else [],
        [*tally.notes, *_notes(tally, model, parameters, following)],
        figures=figures,
        issues=tally.issues,
        concern=model.z if model.direction == "increasing" else 0,
    )


def _periods(tally: Tally, model: TrendModel, parameters: TrendParameters) -> pd.DataFrame:
    """The tally's periods and at least one more, with what the model expects of each."""
    used = np.flatnonzero(tally.usable)
    table = pd.DataFrame(tally.columns())
    status = np.array([None, "observed", "partial"])[np.where(tally.partial, 2, tally.usable)]
    if not len(used):
        unknown = dict.fromkeys(("expected", "lower", "upper"), np.nan)
        return table.assign(**unknown, status=pd.array(status, dtype="str"))

    length = max(len(table), used[-1] + 1 + max(parameters.horizon, 1))
    periods = run_of_periods(tally.periods, ordinals(tally.periods)[0], length)
    exposure = pd.Series(tally.exposure(periods))
    exposure.iloc[used[-1] :] = exposure.iloc[used[-1] :].ffill()
    prediction = model.predict(
        np.arange(length) - float(used[0]), exposure.to_numpy(), parameters.alpha
    )
    return table.reindex(range(length)).assign(
        period=periods,
        **({} if tally.sizes is None else {"exposure": tally.exposure(periods)}),
        expected=prediction.expected,
        lower=prediction.lower,
        upper=prediction.upper,
        status=pd.array([*status, *["forecast"] * (length - len(status))], dtype="str"),
    )


def _headline(
    tally: Tally, model: TrendModel, following: pd.Series | None, parameters: TrendParameters
) -> str:
    noun = period_name(tally.periods)
    length = counted(tally.usable.sum(), f"whole {noun}")
    if model.direction is None or following is None:
        return f"With {length} of known figures, there is too little to test for a trend."
    if np.isnan(model.z):
        return f"The {tally.measure.noun} was 0 in all {length}, so there is no trend."
    subject = f"The {tally.measure.noun}"
    if tally.sizes is not None:
        subject += ", for the size of the network,"
    evidence = "p < 0.001" if model.p_value < 0.001 else f"p = {model.p_value:.2g}"
    if model.direction == "none":
        finding = f"{subject} shows no significant trend over {length} ({evidence})."
    else:
        change = abs(model.fit.theta - 1)
        pace = "" if np.isnan(change) else f" by {about(100 * change)}% a {noun}"
        finding = f"{subject} is {model.direction}{pace} ({evidence})."
    if pd.isna(following["upper"]):
        return finding
    return (
        f"{finding} Expect {about(following['expected'])} in {period_text(following['period'])} "
        f"({_coverage(parameters)}: {about(following['lower'])} to {about(following['upper'])})."
    )


def _coverage(parameters: TrendParameters) -> str:
    return f"{100 * (1 - parameters.alpha):.9g}% interval"


def _notes(
    tally: Tally, model: TrendModel, parameters: TrendParameters, following: pd.Series | None
) -> list[str]:
    notes = []
    outages = tally.measured[tally.usable].sum()
    if model.direction and 0 < outages < FEW_OUTAGES:
        notes.append(f"With only {counted(outages, 'outage')}, the p-value is rough.")
    if np.isnan(model.fit.theta):
        notes.append("All of the total falls in one period at an end, so no rate can be fitted.")
    scatter = f"the counts' variance about the trend is {model.observed.ratio:.1f} times their mean"
    if parameters.distribution != "poisson":
        if model.observed.ratio > 1:
            notes.append(f"The test and the intervals allow for clustering: {scatter}.")
    elif model.observed.p_value < 0.05:
        notes.append(
            f"Outages cluster: {scatter}, where the test assumes 1. So it finds a trend too "
            "readily, and the intervals are too narrow; set `distribution: negative_binomial`."
        )
    if tally.sizes is not None and following is not None and pd.isna(following["exposure"]):
        notes.append("Predictions take the network to stay at its last known size.")
    return notes


def _labels(tally: Tally, parameters: TrendParameters) -> dict[str, Label]:
    spec, noun = series_labels(tally)["expected"].format, period_name(tally.periods)
    return {
        "z": Label("Z", format=".2f"),
        "p_value": Label("p-value", format=".2g"),
        "trend_factor": Label(f"Factor from one {noun} to the next", format=".3f"),
        "initial_rate": Label(f"Expected in the first {noun}", format=spec),
        "next_expected": Label(f"Expected in the next {noun}", format=spec),
        "lower": Label(f"{_coverage(parameters)}, from", format=spec),
        "upper": Label(f"{_coverage(parameters)}, to", format=spec),
    }


def _chart(
    tally: Tally,
    model: TrendModel,
    periods: pd.DataFrame,
    headline: str,
    parameters: TrendParameters,
) -> Chart:
    x, noun = list(periods["period"]), period_name(tally.periods)
    lower, upper, expected = (periods[name].to_numpy() for name in ("lower", "upper", "expected"))
    fitted = "Expected, with no trend" if model.direction == "none" else "Trend"
    return Chart(
        f"{tally.measure.label.text} by {noun}, with the trend",
        [
            Series("band", _coverage(parameters), x, lower, upper=upper, role="model"),
            Series("line", fitted, x, expected, role="model"),
            *observed_series(tally),
        ],
        x_label=noun.capitalize(),
        y_label=str(tally.measure.label),
        description=headline,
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
