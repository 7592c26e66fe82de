"""The metric `outage_index`: one figure for each outage's impact."""

import numpy as np
import pandas as pd

from telrel_core import Context, KeyFigure, Method, Result
from telrel_outages.inputs.cells import numbers
from telrel_outages.inputs.index_parameters import IndexParameters
from telrel_outages.inputs.indexed_log import index_log
from telrel_outages.inputs.log import prepare, require_log
from telrel_outages.inputs.log_columns import LOG_COLUMNS, OUTAGE_LABELS
from telrel_outages.presentation.house_style import ATIS_REPORT
from telrel_outages.presentation.index_curves import contour_charts, curve_charts, index_grid
from telrel_outages.presentation.outage_index import headline_of, notes_of, tables_of


def _compute(frame: pd.DataFrame, parameters: IndexParameters, context: Context) -> Result:
    require_log(frame)
    log = index_log(frame, parameters)
    index = numbers(log.rows, "outage_index")
    indexed = int(np.count_nonzero(~np.isnan(index)))
    total = float(np.nansum(index)) if indexed or not len(frame) else np.nan
    tables = tables_of(log.rows, indexed, total, bool(context.by))
    if parameters.grid:
        tables["grid"] = index_grid(parameters)
    charts = [
        *(curve_charts(parameters) if parameters.curves else ()),
        *(contour_charts(log.rows, parameters) if parameters.contours else ()),
    ]
    return Result(
        headline_of(log.rows, indexed, total),
        tables,
        charts,
        notes_of(log, parameters, context),
        figures=[KeyFigure(OUTAGE_LABELS["total_index"], total, better="lower")] if indexed else [],
        issues=log.issues,
    )


OUTAGE_INDEX = Method(
    name="outage_index",
    title="Outage index",
    description=(
        "The index weighs each outage by the services that it affected, how long it lasted and "
        "how many customers it reached, so that outages can be ranked and periods compared. An "
        "outage of unknown size or length has no index, and still counts as an outage."
    ),
    compute=_compute,
    parameters=IndexParameters,
    columns=LOG_COLUMNS,
    extra_columns=IndexParameters.service_columns,
    prepare=prepare,
    references=[f"{ATIS_REPORT}, section 6"],
)
