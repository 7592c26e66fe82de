"""The grid, curves and contours that show how the index behaves."""

import numpy as np
import pandas as pd

from telrel_core import Chart, Label, Series, Table
from telrel_outages.formulas.arrays import Floats
from telrel_outages.inputs.cells import numbers
from telrel_outages.inputs.index_parameters import IndexParameters
from telrel_outages.inputs.log_columns import OUTAGE_LABELS
from telrel_outages.presentation.house_style import Role

_GRID_MINUTES = (15, 30, 60, 120, 480, 1440)
_GRID_CUSTOMERS = (1e3, 1e4, 3e4, 5e4, 1e5, 2e5, 5e5, 1e6, 1e7)
_CONTOURS: dict[float, Role] = {0.1: "good", 1: "reference", 10: "warning", 50: "alert"}
_MOST_POINTS = 500


def _service_weight(parameters: IndexParameters, e911: bool) -> float:
    return parameters.service_weights["general"] + e911 * parameters.service_weights["e911"]


def index_grid(parameters: IndexParameters) -> Table:
    """The index by size (rows) and duration (columns), laid out as the report's Table 6.1."""
    customers = np.array(_GRID_CUSTOMERS)
    weights = np.outer(
        parameters.magnitude_weight.weigh(customers),
        parameters.duration_weight.weigh(np.array(_GRID_MINUTES, dtype=float)),
    )
    labels = {f"minutes_{m}": Label(f"{m:,} min", format=",.2f") for m in _GRID_MINUTES}
    halves = [
        pd.DataFrame({"e911": e911, "customers": customers}).join(
            pd.DataFrame(_service_weight(parameters, e911) * weights, columns=list(labels))
        )
        for e911 in (False, True)
    ]
    grid = pd.concat(halves, ignore_index=True)
    return Table(grid, "Index by size and duration", OUTAGE_LABELS | labels)


def curve_charts(parameters: IndexParameters) -> list[Chart]:
    """Each curve over a range that shows both its bend and its ceiling."""
    charts = []
    for title, curve, x, x_label in (
        ("Duration weight", parameters.duration_weight, np.geomspace(1, 1e4, 200), "minutes"),
        ("Magnitude weight", parameters.magnitude_weight, np.geomspace(1e3, 1e8, 200), "customers"),
    ):
        weights = curve.weigh(x)
        charts.append(
            Chart(
                title,
                [Series("line", "", x, weights, role="model")],
                x_label=x_label.capitalize(),
                y_label="Weight",
                log_x=True,
                description=(
                    f"The weight goes from {weights[0]:.2f} to {weights[-1]:.2f} between "
                    f"{x[0]:,.0f} and {x[-1]:,.0f} {x_label}."
                ),
            )
        )
    return charts


def _contour(level: float, duration_weights: Floats, customers: Floats, weights: Floats) -> Floats:
    """The customers at which duration weight x magnitude weight first reaches ``level``.

    ``weights`` is the magnitude curve at ``customers``. NaN where the curve never gets there.
    """
    rising, first = np.unique(np.maximum.accumulate(weights), return_index=True)
    with np.errstate(divide="ignore"):
        needed = level / duration_weights
    return np.interp(needed, rising, customers[first], left=np.nan, right=np.nan)


def contour_charts(rows: pd.DataFrame, parameters: IndexParameters) -> list[Chart]:
    """Lines of equal index with the outages on them: without E911 and, if any had it, with."""
    has_e911 = numbers(rows, "e911") == 1
    # A logarithmic axis has no place for an outage of no length or no size.
    placed = (
        rows["outage_index"].notna() & (rows["duration_minutes"] > 0) & (rows["customers"] > 0)
    ).to_numpy()
    minutes = np.geomspace(1, 2e4, 300)
    customers = np.geomspace(1, 2e7, 2000)
    by_duration = parameters.duration_weight.weigh(minutes)
    by_size = parameters.magnitude_weight.weigh(customers)
    charts = []
    for e911 in (False, True) if has_e911.any() else (False,):
        outages = rows.loc[
            placed & (has_e911 == e911), ["duration_minutes", "customers", "outage_index"]
        ]
        drawn = outages.nlargest(_MOST_POINTS, "outage_index")
        weighted = _service_weight(parameters, e911) * by_duration
        lines = []
        for level, role in _CONTOURS.items():
            sizes = _contour(level, weighted, customers, by_size)
            lines.append(Series("line", f"Index {level:g}", minutes / 60, sizes, role=role))
        label = "Outages" if len(drawn) == len(outages) else f"The {len(drawn)} worst outages"
        points = Series(
            "points", label, numbers(drawn, "duration_minutes") / 60, numbers(drawn, "customers")
        )
        charts.append(
            Chart(
                f"Lines of equal index, E911 {'affected' if e911 else 'not affected'}",
                [*lines, points],
                x_label="Duration (hours)",
                y_label="Customers",
                log_x=True,
                log_y=True,
                description=f"{label} by duration and size, among lines of equal index.",
            )
        )
    return charts
