"""The `cable_calibration` analysis: the impedance that best fits an operator's own history."""

import numpy as np
import pandas as pd
from pydantic import Field

from telrel_cable.cable_pairs import LABELS as PAIR_LABELS
from telrel_cable.calibration import best_position, error_curves, scaled_error
from telrel_cable.declarations import REFERENCE
from telrel_cable.entities import UNNAMED
from telrel_cable.forecast import SMALLEST_STUDIED
from telrel_cable.history import COLUMNS, sample_entities
from telrel_cable.pair_model import PAPER_IMPEDANCE, Array, pairs_added
from telrel_core import (
    Chart,
    Context,
    KeyFigure,
    Label,
    Method,
    Parameters,
    Result,
    Series,
    Table,
    counted,
    listing,
)

IMPEDANCES = np.arange(21) / 20
FEW_SAMPLES = 10
CHART_CEILING = 3.0

LABELS = PAIR_LABELS | {
    "impedance": Label("Impedance", format=".2f"),
    "error_90": Label("Scaled error, 90th percentile", format=".1%"),
    "error_50": Label("Scaled error, median", format=".1%"),
    "bias": Label("Bias", format="+z.1%"),
    "error_90_at_default": Label(f"90th percentile at impedance {PAPER_IMPEDANCE}", format=".1%"),
    "samples": Label("Area-years"),
    "next_fill": Label("Fill at relief", format=".1%"),
    "actual_pairs": Label("Pairs added", format=",.0f"),
    "estimated_pairs": Label("Model's estimate", "pairs", ",.0f"),
    "scaled_error": Label("Scaled error", format="+z.1%"),
}


class CalibrationParameters(Parameters):
    min_growth: float = Field(0.01, ge=0, le=1)
    """A route counts in a year when its assigned pairs grew by at least this share."""


def compute(frame: pd.DataFrame, params: CalibrationParameters, context: Context) -> Result:
    found = sample_entities(frame, params.min_growth)
    samples = found.table
    estimates = _estimates(samples)
    errors = scaled_error(
        estimates,
        *(samples[c].to_numpy() for c in ("actual_pairs", "routes", "relief_probability")),
    )
    usable = ~np.isnan(errors.sum(axis=0))
    curves = pd.DataFrame({"impedance": IMPEDANCES, **vars(error_curves(errors[:, usable]))})
    best = best_position(IMPEDANCES, curves["error_90"].to_numpy())
    summary = (
        curves.iloc[[best]]
        .reset_index(drop=True)
        .assign(
            error_90_at_default=curves.set_index("impedance").loc[PAPER_IMPEDANCE, "error_90"],
            samples=usable.sum(),
        )
    )
    if not usable.any():
        summary["impedance"] = np.nan
    samples = samples.assign(
        entity=samples["entity"].mask(samples["entity"] == UNNAMED),
        estimated_pairs=np.maximum(estimates[best], 0),
        scaled_error=errors[best],
    )
    tables = {
        "summary": Table(summary, "Best impedance", LABELS),
        "curves": Table(curves, "Scaled error by impedance", LABELS, in_pages=False),
        "samples": Table(samples, "Area-years", LABELS, in_pages=False),
    }
    notes = [*found.notes, *_notes(samples, usable, curves)]
    if not usable.any():
        headline = (
            "The history is too thin to calibrate: it takes two year-end counts in a row, and "
            "growing routes of which some, but not all, were relieved."
        )
        return Result(headline, tables, notes=notes, issues=found.issues)

    fit = summary.iloc[0]
    headline = (
        f"An impedance of {fit['impedance']:g} fits {counted(fit['samples'], 'area-year')} best: "
        f"at 200 routes, 9 estimates in 10 are within {fit['error_90']:.0%}"
    )
    if fit["impedance"] != PAPER_IMPEDANCE:
        headline += f", against {fit['error_90_at_default']:.0%} with the paper's {PAPER_IMPEDANCE}"
    return Result(
        f"{headline}.",
        tables,
        [_chart(curves, fit["impedance"])],
        notes,
        figures=[KeyFigure(Label("Cable impedance", format=".2f"), fit["impedance"])],
        issues=found.issues,
    )


def _estimates(samples: pd.DataFrame) -> Array:
    """Equation 19, with a row for each impedance and a column for each sample."""
    return pairs_added(
        samples["routes"],
        samples["available_pairs"],
        samples["last_fill"],
        samples["growth"],
        samples["next_fill"],
        samples["size_change"],
        IMPEDANCES[:, None],
    ).total


def _notes(samples: pd.DataFrame, usable: np.ndarray, curves: pd.DataFrame) -> list[str]:
    notes = []
    if not usable.all():
        dropped = samples[~usable]
        names = (dropped["entity"].fillna("") + " " + dropped["year"].astype(str)).str.strip()
        notes.append(
            "An area-year is left out when none or all of its routes were relieved, or it has no "
            f"fill at last relief: {listing(names)}."
        )
    if 0 < usable.sum() < FEW_SAMPLES:
        notes.append(
            f"A 90th percentile of {counted(usable.sum(), 'area-year')} is rough; the paper had 21."
        )
    if small := (samples["routes"][usable] < SMALLEST_STUDIED).sum():
        notes.append(
            f"The paper's smallest area-year had {SMALLEST_STUDIED} growing routes, and "
            f"{small:,} here had fewer."
        )
    if curves["error_90"].max() - curves["error_90"].min() < 0.01:
        notes.append(
            "The fill at relief hardly changed, so this history says little about the impedance."
        )
    return notes


def _chart(curves: pd.DataFrame, best: float) -> Chart:
    # Where an estimate nears 0 its error is huge, and would flatten the rest of the chart.
    ceiling = max(CHART_CEILING, 2 * curves["error_90"].min())
    percent = 100 * curves.where(curves.abs() <= ceiling)
    return Chart(
        "Model error by impedance",
        [
            Series("line", "90th percentile", IMPEDANCES, percent["error_90"].to_numpy()),
            Series("line", "Median", IMPEDANCES, percent["error_50"].to_numpy(), role="model"),
            Series("line", "Bias", IMPEDANCES, percent["bias"].to_numpy(), role="reference"),
            Series("mark", "Best", x=[best], role="good"),
        ],
        x_label="Impedance",
        y_label="Error at 200 routes (%)",
        description=f"The 90th percentile of the error is least at an impedance of {best:g}.",
    )


CABLE_CALIBRATION = Method(
    name="cable_calibration",
    title="Calibration of the cable model",
    description=(
        "Runs the cable model on each past year of each area, with the growth and fill that really "
        "came, and scales each error to 200 routes of which a fifth are relieved. The best "
        "impedance has the least 90th percentile of those errors. A bias above 0 means that the "
        "model asks for more cable than was placed."
    ),
    compute=compute,
    parameters=CalibrationParameters,
    columns=COLUMNS,
    references=[REFERENCE],
)
