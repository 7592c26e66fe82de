"""The analysis `control_chart`: was a period worse than the past gives reason to expect?"""

from typing import Annotated, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from pydantic import Field, model_validator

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
    format_value,
)
from telrel_outages.baseline import Norm, norm_of
from telrel_outages.counts import ControlLimits
from telrel_outages.labels import ATIS_REPORT, Role, period_order
from telrel_outages.log import prepare
from telrel_outages.measures import COUNTED, about
from telrel_outages.period_parameters import PeriodText, SeriesParameters, Span
from telrel_outages.period_tables import NETWORK_SIZE_COLUMNS, overlapping, period_name
from telrel_outages.series_charts import observed_series, series_labels
from telrel_outages.tally import (
    SERIES_COLUMNS,
    Tally,
    exposure_column,
    named,
    period_text,
    tally_periods,
)

SHORT_BASELINE = 8
_LINES: tuple[tuple[str, str, Role], ...] = (
    ("Action limit", "action_limit", "alert"),
    ("Watch limit", "watch_limit", "warning"),
    ("Expected", "expected", "model"),
    ("Lower limit", "lower_limit", "good"),
)
_SIGNALS: tuple[tuple[str, str, Role], ...] = (
    ("Watch", "watch", "warning"),
    ("Act", "act", "alert"),
)

Alpha = Annotated[float, Field(ge=1e-9, lt=0.5)]


class Baseline(Span):
    exclude: list[PeriodText] = Field(default=[])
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
    headline = _headline(tally, periods, judged)
    return Result(
        headline,
        tables,
        [_chart(tally, periods, headline)] if len(judged) else [],
        [*tally.notes, *_notes(tally, parameters, norm, baseline)],
        figures=_figures(tally, judged),
        issues=tally.issues,
        concern=_concern(tally, periods, judged),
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
    tests = {
        "partial": tally.partial,
        None: np.isnan(tally.total) | np.isnan(limits.ucl[:, 0]),
        "act": tally.total > limits.ucl[:, -1],
        "watch": tally.total > limits.ucl[:, 0],
        # A total that lacks some outages may be low for that reason alone.
        "better": (tally.total < limits.lcl[:, 0]) & (tally.measured == tally.count),
        "normal": np.ones(len(tally.total), dtype=bool),
    }
    first_met = np.argmax(list(tests.values()), axis=0)
    return pd.array(list(tests), dtype="str").take(first_met)


def _already_over(tally: Tally, periods: pd.DataFrame) -> bool:
    """Whether the last period has passed its action limit before it is over."""
    return bool(tally.partial[-1] and tally.total[-1] > periods["action_limit"].iloc[-1])


def _headline(tally: Tally, periods: pd.DataFrame, judged: NDArray[np.intp]) -> str:
    noun = period_name(tally.periods)
    if not len(judged):
        lack = "no baseline" if tally.usable.any() else f"no whole {noun} with known figures"
        return f"There is {lack}, so nothing can be judged."
    row = periods.iloc[judged[-1]]
    verdict = {
        "act": f"above the action limit of {about(row['action_limit'])}",
        "watch": f"above the watch limit of {about(row['watch_limit'])}",
        "better": f"below the lower limit of {about(row['lower_limit'])}, so better than usual",
        "normal": "within the limits",
    }[row["status"]]
    name, expected = period_text(tally.periods[judged[-1]]), about(row["expected"])
    verb = "were" if tally.measure is COUNTED and expected != "1" else "was"
    sentences = [
        f"{name[0].upper()}{name[1:]} had {tally.measure.amount(tally.total[judged[-1]])} where "
        f"{expected} {verb} expected: {verdict}."
    ]
    earlier = [i for i in np.flatnonzero(periods["status"] == "act") if i != judged[-1]]
    if earlier:
        sentences.append(
            f"The action limit was passed in {named(tally.periods[earlier[::-1]], 3)}."
        )
    last = period_text(tally.periods[-1])
    if _already_over(tally, periods):
        sentences.append(f"Though partial, {last} is already above the action limit.")
    elif pd.isna(periods["status"].iloc[-1]):
        sentences.append(f"Figures are missing to judge {last}.")
    return " ".join(sentences)


def _concern(tally: Tally, periods: pd.DataFrame, judged: NDArray[np.intp]) -> float:
    """From 1 to 2 for `watch` and from 2 to 3 for `act`, the higher the greater the excess."""
    if not len(judged):
        return 0
    at = -1 if _already_over(tally, periods) else judged[-1]
    level = {"partial": 2, "act": 2, "watch": 1}.get(periods["status"].iloc[at], 0)
    return float(level + 1 - periods["expected"].iloc[at] / tally.total[at]) if level else 0


def _figures(tally: Tally, judged: NDArray[np.intp]) -> list[KeyFigure]:
    if not len(judged):
        return []
    now, before = judged[-1], judged[-2] if len(judged) > 1 else None
    return [
        KeyFigure(
            series_labels(tally)["count" if tally.measure is COUNTED else "total"],
            float(tally.total[now]),
            period=period_text(tally.periods[now]),
            previous=None if before is None else float(tally.total[before]),
            previous_period="" if before is None else period_text(tally.periods[before]),
            better="lower",
        )
    ]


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


def _chart(tally: Tally, periods: pd.DataFrame, headline: str) -> Chart:
    x = list(tally.periods)
    series = [
        Series("step", label, x, periods[column].to_numpy(), role=role)
        for label, column, role in _LINES
        if periods[column].notna().any()
    ]
    series += observed_series(tally)
    for label, status, role in _SIGNALS:
        if (marked := (periods["status"] == status).to_numpy()).any():
            series.append(
                Series("points", label, list(tally.periods[marked]), tally.total[marked], role=role)
            )
    noun = period_name(tally.periods)
    return Chart(
        f"{tally.measure.label.text} by {noun}, against control limits",
        series,
        x_label=noun.capitalize(),
        y_label=str(tally.measure.label),
        description=headline,
    )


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
