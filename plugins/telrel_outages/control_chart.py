"""The analysis `control_chart`: was a period worse than the past gives reason to expect?"""

from typing import Annotated, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field, model_validator

from telrel_core import (
    Context,
    InputError,
    Label,
    Method,
    OneOrMore,
    Result,
    Table,
    counted,
    format_value,
)
from telrel_outages.baseline import Norm, norm_of
from telrel_outages.control_verdict import chart_of, concern_of, figures_of, headline_of
from telrel_outages.counts import ControlLimits
from telrel_outages.inputs.period_tables import NETWORK_SIZE_COLUMNS, overlapping, period_name
from telrel_outages.labels import ATIS_REPORT, period_order
from telrel_outages.log import prepare
from telrel_outages.period_parameters import PeriodText, SeriesParameters, Span
from telrel_outages.series_charts import series_labels
from telrel_outages.tally import (
    SERIES_COLUMNS,
    Tally,
    exposure_column,
    period_text,
    tally_periods,
)

SHORT_BASELINE = 8
Alpha = Annotated[float, Field(ge=1e-9, lt=0.5)]


class Baseline(Span):
    exclude: OneOrMore[PeriodText] = Field(default=[])
    """Periods that were not typical, such as one with a hurricane."""


class ChartParameters(SeriesParameters):
    alpha: Annotated[list[Alpha], Field(min_length=1)] | Alpha = Field(default=[0.025, 0.005])
    """One-sided chances of a false alarm. Past the smallest is `act`; past any other, `watch`."""
    baseline: Baseline = Baseline()
    """The periods that set the mean. Without it, all whole periods do."""
    mean: float | None = Field(None, ge=0, le=1e15)
    """The expected figure for a period, in place of a baseline."""

    @model_validator(mode="after")
    def _one_source_of_the_mean(self) -> Self:
        if self.mean is not None and self.baseline != Baseline():
            raise ValueError("give a baseline or a mean, not both")
        return self


def _compute(frame: pd.DataFrame, parameters: ChartParameters, context: Context) -> Result:
    tally = tally_periods(frame, parameters, context)
    alphas = np.unique(parameters.alpha)[::-1]
    baseline = _chosen_periods(tally, parameters.baseline, context) & tally.usable
    norm = norm_of(tally, baseline, parameters.mean, parameters.distribution != "poisson")
    limits = norm.limits(alphas)
    periods = pd.DataFrame(
        tally.columns()
        | {
            "expected": norm.mean * norm.scale,
            "lower_limit": limits.lcl[:, 0],
            "watch_limit": limits.ucl[:, 0] if len(alphas) > 1 else np.nan,
            "action_limit": limits.ucl[:, -1],
            "status": _statuses(tally, limits),
            "in_baseline": baseline & (parameters.mean is None),
        }
    )
    judged = np.flatnonzero(tally.usable & ~np.isnan(limits.ucl[:, 0]))
    summary = {
        "mean": norm.mean,
        "dispersion": norm.observed.ratio,
        "dispersion_p_value": norm.observed.p_value,
        "baseline_periods": int(periods["in_baseline"].sum()),
    }
    limit_rows = {
        "period": tally.periods.repeat(len(alphas)),
        "alpha": np.tile(alphas, len(periods)),
        "lcl": limits.lcl.ravel(),
        "ucl": limits.ucl.ravel(),
    }
    if len(judged):
        latest = ControlLimits(limits.lcl[judged[-1]], limits.ucl[judged[-1]])
        power = norm.power(alphas, norm.scale[judged[-1]], latest)
    else:
        power = norm.power(alphas, np.nan, ControlLimits(alphas * np.nan, alphas * np.nan))

    labels = series_labels(tally) | _labels(tally)
    shown = [name for name in periods if name != "in_baseline" and periods[name].notna().any()]
    if len(shown) > 8:
        shown.remove("lower_limit")
    tables = {
        "summary": Table(
            pd.DataFrame([summary]),
            "Baseline",
            labels,
            show=["mean", "dispersion", "baseline_periods"],
        ),
        "periods": Table(
            periods,
            f"By {period_name(tally.periods)}",
            labels,
            show=shown or None,
            rank_by=period_order(len(periods), bool(context.by)),
        ),
        "limits": Table(pd.DataFrame(limit_rows), "Control limits", labels, in_pages=False),
        "power": Table(power, "Chance of a signal in one period", labels, in_pages=False),
    }
    headline = headline_of(tally, periods, judged)
    return Result(
        headline,
        tables,
        [chart_of(tally, periods, headline)] if len(judged) else [],
        [*tally.notes, *_notes(tally, parameters, norm, baseline)],
        figures=figures_of(tally, judged),
        issues=tally.issues,
        concern=concern_of(tally, periods, judged),
    )


def _chosen_periods(tally: Tally, baseline: Baseline, context: Context) -> NDArray[np.bool_]:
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
    at_most = tally.total + (
        np.inf if tally.undated and tally.measure.values is not None else tally.undated
    )
    tests = {
        "partial": tally.partial,
        None: np.isnan(tally.total) | np.isnan(limits.ucl[:, 0]),
        "act": tally.total > limits.ucl[:, -1],
        "watch": tally.total > limits.ucl[:, 0],
        # A total that lacks some outages may be low for that reason alone.
        "better": (at_most < limits.lcl[:, 0]) & (tally.measured == tally.count),
        "normal": np.ones(len(tally.total), dtype=bool),
    }
    first_met = np.argmax(list(tests.values()), axis=0)
    return pd.array(list(tests), dtype="str").take(first_met)


def _notes(
    tally: Tally, parameters: ChartParameters, norm: Norm, baseline: NDArray[np.bool_]
) -> list[str]:
    notes = []
    if parameters.mean is None and 0 < baseline.sum() < SHORT_BASELINE:
        notes.append(
            f"The baseline has only {counted(baseline.sum(), period_name(tally.periods))}. With "
            f"fewer than {SHORT_BASELINE}, its mean and the limits are uncertain."
        )
    if norm.mean == 0:
        notes.append("The baseline is all zero, so any figure above 0 is past the action limit.")
    if parameters.mean is not None and tally.sizes is not None:
        notes.append("The given mean holds at the first period's exposure, and is scaled from it.")
    ratio = format_value(norm.observed.ratio, ".1f")
    if norm.clustering > 1:
        notes.append(
            f"The limits allow for clustering: the counts' variance is {ratio} times their mean."
        )
    elif parameters.distribution != "poisson":
        notes.append("The baseline shows no clustering, so the limits are Poisson ones.")
    elif norm.observed.p_value < 0.05:
        notes.append(
            f"Outages cluster, or their rate has shifted: the counts' variance is {ratio} times "
            "their mean, where Poisson limits assume 1. Expect more false alarms than alpha, or "
            "set `distribution: negative_binomial`."
        )
    return notes


def _labels(tally: Tally) -> dict[str, Label]:
    spec = series_labels(tally)["expected"].format
    return {
        "mean": Label(
            "Mean", f"{tally.measure.label.text.lower()} a {period_name(tally.periods)}", spec
        ),
        "dispersion_p_value": Label("p-value for clustering", format=".2g"),
        "baseline_periods": Label("Periods in the baseline"),
        "in_baseline": Label("In the baseline"),
        "alpha": Label("Alpha, one-sided", format="g"),
        "lcl": Label("Lower control limit", format=spec),
        "ucl": Label("Upper control limit", format=spec),
        "lower_limit": Label("Lower limit", format=spec),
        "watch_limit": Label("Watch limit", format=spec),
        "action_limit": Label("Action limit", format=spec),
        "ratio": Label("True rate over the baseline's", format="g"),
        "above": Label("Above the upper limit", format=".1%"),
        "below": Label("Below the lower limit", format=".1%"),
        "power": Label("Past either limit", format=".1%"),
    }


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
