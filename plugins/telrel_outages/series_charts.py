"""How a series of periods is labelled and drawn, in the control chart and the trend alike."""

import numpy as np

from telrel_core import Label, Series
from telrel_outages.inputs.period_tables import period_name
from telrel_outages.measures import COUNTED
from telrel_outages.tally import Tally


def series_labels(tally: Tally) -> dict[str, Label]:
    """Labels in the measure's own words, with decimals to suit its size."""
    largest = np.nanmax(tally.total, initial=0)
    spec = (
        ",.0f"
        if largest >= 1e5 and tally.measure is not COUNTED
        else ",.1f"
        if largest >= 3
        else ",.2f"
    )
    return {
        "period": Label(period_name(tally.periods).capitalize()),
        "count": COUNTED.label,
        "total": Label(tally.measure.noun.capitalize(), tally.measure.label.unit, spec),
        "exposure": Label("Network size"),
        "expected": Label("Expected", format=spec),
        "dispersion": Label("Variance over mean", format=".2f"),
    }


def observed_series(tally: Tally) -> list[Series]:
    """The whole periods as a line with points, and the partial ones apart from it."""
    x, whole = list(tally.periods), np.where(tally.partial, np.nan, tally.total)
    series = [Series("line", tally.measure.label.text, x, whole)]
    if len(x) <= 60:
        series.append(Series("points", "", x, whole))
    if tally.partial.any():
        partial = list(tally.periods[tally.partial])
        series.append(
            Series(
                "points", "Partial period", partial, tally.total[tally.partial], role="reference"
            )
        )
    return series
