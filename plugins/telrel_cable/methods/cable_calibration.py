"""The `cable_calibration` analysis: the impedance that best fits an operator's own history."""

import numpy as np
import pandas as pd

from telrel_cable.formulas.calibration import IMPEDANCES, best_position, error_curves, scaled_error
from telrel_cable.formulas.pair_model import PAPER_IMPEDANCE, pairs_added
from telrel_cable.inputs.columns import HISTORY_COLUMNS
from telrel_cable.inputs.entities import UNNAMED
from telrel_cable.inputs.parameters import CalibrationParameters
from telrel_cable.inputs.route_history import sample_entities
from telrel_cable.presentation.caveats import calibration_doubts
from telrel_cable.presentation.charts import calibration_chart
from telrel_cable.presentation.headlines import calibration_headline
from telrel_cable.presentation.labels import CALIBRATION_LABELS, REFERENCE
from telrel_core import Context, KeyFigure, Label, Method, Result, Table


def compute(frame: pd.DataFrame, params: CalibrationParameters, context: Context) -> Result:
    found = sample_entities(frame, params.min_growth)
    samples = found.frame
    inputs = ("routes", "available_pairs", "last_fill", "growth", "next_fill", "size_change")
    n, p, a, g, f, ds = (samples[name] for name in inputs)
    # A row for each impedance, and a column for each sample.
    estimates = pairs_added(n, p, a, g, f, ds, IMPEDANCES[:, None]).total
    errors = scaled_error(estimates, samples["actual_pairs"], n, samples["relief_probability"])
    usable = ~np.isnan(errors.sum(axis=0))
    curves = pd.DataFrame({"impedance": IMPEDANCES, **error_curves(errors[:, usable])})
    best = best_position(curves["error_90"].to_numpy())

    summary = curves.iloc[[best]].reset_index(drop=True)
    summary["error_90_at_default"] = curves["error_90"][IMPEDANCES == PAPER_IMPEDANCE].item()
    summary["samples"] = usable.sum()
    summary["impedance"] = impedance = IMPEDANCES[best] if usable.any() else np.nan
    samples = samples.assign(
        entity=samples["entity"].mask(samples["entity"] == UNNAMED),
        estimated_pairs=np.maximum(estimates[best], 0),
        scaled_error=errors[best],
    )
    caveats, notes = calibration_doubts(samples, curves)
    figure = KeyFigure(Label("Cable impedance", format=".2f"), impedance)
    return Result(
        calibration_headline(summary.iloc[0]),
        {
            "summary": Table(summary, "Best impedance", CALIBRATION_LABELS),
            "curves": Table(
                curves, "Scaled error by impedance", CALIBRATION_LABELS, in_pages=False
            ),
            "samples": Table(samples, "Area-years", CALIBRATION_LABELS, in_pages=False),
        },
        [calibration_chart(curves, impedance)] if usable.any() else [],
        [*found.notes, *notes],
        caveats=caveats,
        figures=[figure] if usable.any() else [],
        issues=found.issues,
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
    columns=HISTORY_COLUMNS,
    references=[REFERENCE],
)
