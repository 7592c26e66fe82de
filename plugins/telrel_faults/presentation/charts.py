"""A device's history, forecast and fault level; and the autocorrelation of its residuals."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from telrel_core import Chart, Context, Series, format_value
from telrel_faults.formulas.batches import Array, zero_filled
from telrel_faults.formulas.chains import TIME
from telrel_faults.inputs.devices import full_names
from telrel_faults.inputs.parameters import FaultParameters
from telrel_faults.presentation.summary import WORTH_WATCHING, Assessed, Status, concern

MOST_CHARTS = 4
HISTORY_STEPS = 200
"""A chart looks back this far, or four horizons if that is farther, from the last sound reading."""


def forecast_chart(
    assessed: Assessed, device: int, confidence: float, concern: float, time_header: str
) -> Chart:
    fleet, outlook = assessed.fleet, assessed.outlook[device : device + 1]
    target = str(assessed.targets[device])
    rows = np.arange(*fleet.bounds[device : device + 2])
    sound = ~assessed.levels[device : device + 1].passed(fleet.readings.values[:1, rows])[0]
    fell = fleet.age[rows[sound]].min() if sound.any() else 0
    rows = rows[fleet.age[rows] < fell + max(HISTORY_STEPS, 4 * outlook.forecast.shape[1])]
    # A point with no value after each gap breaks the line there.
    gaps = np.flatnonzero(np.diff(fleet.age[rows]) < -1) + 1
    time = np.insert(fleet.readings.time[rows], gaps, fleet.readings.time[rows[gaps]])
    values = np.insert(fleet.readings.values[0, rows], gaps, np.nan)

    def axis(times: Array) -> Array | pd.Index:
        if fleet.clock.zone:
            return fleet.clock.times(times)
        return times / 1e6 if fleet.timed else times + 1

    series = [Series("line", "Readings", axis(time), values)]
    description = (
        f"Readings of {target}, the last of them {format_value(values[-1])}"
        + " before it went dark" * bool(assessed.dark[device])
    )
    if np.isfinite(outlook.forecast).any():
        ahead, interval = axis(assessed.times_ahead[device]), f"{100 * confidence:g}% interval"
        series += [
            Series("band", interval, ahead, outlook.lower[0], upper=outlook.upper[0], role="model"),
            Series("line", "Forecast", ahead, outlook.forecast[0], role="model"),
        ]
        description += f", and a forecast that ends at {format_value(outlook.forecast[0, -1])}"
    both = assessed.levels.below[device], assessed.levels.above[device]
    levels = [level for level in both if np.isfinite(level)]
    if levels:
        series.append(Series("level", "Fault level", y=levels, role="alert"))
        description += f", against a fault level of {format_value(levels)}"
    if assessed.dark[device]:
        when, height = axis(assessed.last_time[device : device + 1]), levels[:1] or values[-1:]
        series.append(Series("points", "Dark", when, height, role="alert"))
    name = full_names(assessed.keys.iloc[[device]])[0] if len(assessed.keys.columns) else target
    return Chart(
        f"{name}: readings and forecast",
        series,
        x_label="Time" if fleet.clock.zone else time_header if fleet.timed else "Reading number",
        y_label=target,
        description=f"{description}.",
        concern=concern,
    )


def autocorrelation_chart(assessed: Assessed, device: int) -> Chart:
    checks = assessed.found.diagnostics
    lags = np.arange(1, checks.acf.shape[1] + 1)
    bound = 1.96 / np.sqrt(assessed.found.complete[device])
    series = [
        Series("bars", "ACF", lags, checks.acf[device]),
        Series("points", "PACF", lags, checks.pacf[device], role="warning"),
        Series("line", "ACF after the AR model", lags, checks.acf_after[device], role="model"),
        Series("level", "95% bounds for noise", y=[-bound, bound], role="reference"),
    ]
    return Chart(
        "Autocorrelation of the residuals",
        series,
        x_label="Lag (steps)",
        y_label="Correlation",
        description=(
            f"At lag 1 the residuals have a correlation of {format_value(checks.acf[device, 0])}, "
            f"and {format_value(checks.acf_after[device, 0])} after the AR model."
        ),
    )


def block_charts(
    assessed: Assessed, summary: pd.DataFrame, params: FaultParameters, context: Context
) -> list[Chart]:
    """The block's worst few, with ties settled by name as they will be among all blocks."""
    drawn = assessed.keys.assign(**{" interest": _interest(assessed, summary)})
    drawn = drawn[
        (assessed.modelled | (summary["status"] == Status.PAST)) & (summary["readings"] > 0)
    ]
    keys = list(assessed.keys)
    worst = drawn.sort_values([" interest", *keys], ascending=[False, *[True] * len(keys)])
    charts = [
        forecast_chart(assessed, device, params.confidence, score, context.headers.get(TIME, TIME))
        for device, score in worst[" interest"].head(MOST_CHARTS).items()
    ]
    if not keys and (assessed.found.choice.fit.fitted & assessed.found.stands).any():
        charts.append(autocorrelation_chart(assessed, 0))
    return charts


def _interest(assessed: Assessed, summary: pd.DataFrame) -> Array:
    """The concern, but none for an idle port, which has never been within its levels.

    Among equals, the device that is forecast to move most comes first.
    """
    readings, levels = assessed.fleet.readings, assessed.levels
    score, past = concern(summary), (summary["status"] == Status.PAST).to_numpy()
    theirs = readings[np.flatnonzero(past[readings.device])]
    within = ~levels[theirs.device].passed(theirs.values[0])
    score[past & (np.bincount(theirs.device, within, len(past)) == 0)] = -1.0
    move = (summary["final_forecast"] - summary["last_value"]).abs().to_numpy()
    return score + 1e-13 * np.log1p(zero_filled(move))


def worst_charts(charts: Sequence[Chart]) -> list[Chart]:
    """Of all blocks' charts, the few that are worth seeing; at least one."""
    ranked = sorted(charts, key=lambda chart: (-(chart.concern or 0), chart.title))
    worth_seeing = sum((chart.concern or 0) >= WORTH_WATCHING for chart in ranked)
    return ranked[: min(worth_seeing or 1, MOST_CHARTS)]
