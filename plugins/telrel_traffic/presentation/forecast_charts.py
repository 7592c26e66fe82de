"""The charts of a traffic forecast."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from telrel_core import Chart, Series, format_value
from telrel_traffic.inputs.parameters import Forecasting
from telrel_traffic.inputs.projection import Projection
from telrel_traffic.inputs.streams import Streams, stream_names
from telrel_traffic.presentation.labels import CHARTED_ROUTES


def route_charts(
    made: list[Projection], summary: pd.DataFrame, streams: Streams, parameters: Forecasting
) -> Iterator[Chart]:
    """The routes that run out soonest, and after them the largest."""
    drawn = summary[summary["peak_circuits"].notna()]
    left = drawn["months_left"].astype(float).fillna(np.inf)
    concern = 1 / (1 + left) + 1e-9 * np.log1p(drawn["final_erlangs"])
    for stream, value in concern.nlargest(CHARTED_ROUTES).items():
        own = next(each for each in made if stream in each.cohort.streams)
        row = int(np.searchsorted(own.cohort.streams, stream))
        (name,) = stream_names(streams.keys.loc[[stream]], list(streams.keys))
        yield _route_chart(own, row, name, parameters.confidence, value)


def _route_chart(made: Projection, row: int, name: str, confidence: float, concern: float) -> Chart:
    """One route's circuits: needed so far, needed ahead, and installed."""
    cohort = made.cohort
    periods, installed = list(cohort.periods), made.installed[row]
    past, ahead = periods[: cohort.known], periods[cohort.known :]
    low, needed, high = made.circuits[:, row]
    series = [
        Series("line", "Needed so far", past, made.past_circuits[row]),
        Series("band", f"{100 * confidence:g}% interval", ahead, low, upper=high, role="model"),
        Series("line", "Forecast", ahead, needed, role="model"),
    ]
    if np.isfinite(installed).any():
        series.append(Series("step", "Installed", periods, installed, role="alert"))
    return Chart(
        f"{name}: circuits needed" if name else "Circuits needed",
        series,
        x_label="Period",
        y_label="Circuits",
        description=f"The circuits needed go from {format_value(made.past_circuits[row, -1])} in "
        f"{format_value(past[-1])} to {format_value(needed[-1])} in {format_value(ahead[-1])}.",
        concern=concern,
    )
