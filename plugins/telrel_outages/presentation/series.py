"""How a series of periods is labelled and drawn, in the control chart and the trend alike."""

import numpy as np

from telrel_core import Chart, Label, Series
from telrel_outages.inputs.measures import COUNTED
from telrel_outages.inputs.period_tables import period_name
from telrel_outages.inputs.tally import Tally


def figure_format(tally: Tally) -> str:
    """Decimals to suit the size of the periods' figures."""
    largest = np.nanmax(tally.total, initial=0)
    if largest >= 1e5 and tally.measure is not COUNTED:
        return ",.0f"
    return ",.1f" if largest >= 3 else ",.2f"


def series_labels(tally: Tally) -> dict[str, Label]:
    """Labels in the measure's own words."""
    spec = figure_format(tally)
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
        cut, totals = list(tally.periods[tally.partial]), tally.total[tally.partial]
        series.append(Series("points", "Partial period", cut, totals, role="reference"))
    return series


def series_chart(tally: Tally, subject: str, series: list[Series], headline: str) -> Chart:
    noun, label = period_name(tally.periods), tally.measure.label
    title = f"{label.text} by {noun}, {subject}"
    return Chart(title, series, x_label=noun.capitalize(), y_label=str(label), description=headline)
