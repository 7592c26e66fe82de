"""The metric `outage_index`: one figure for each outage's impact."""

import pandas as pd

from telrel_core import Context, Method, Result
from telrel_outages.inputs.index_parameters import IndexParameters
from telrel_outages.inputs.indexed_log import index_log
from telrel_outages.inputs.log import prepare, require_log
from telrel_outages.inputs.log.doubts import notes_and_caveats, reported_rows
from telrel_outages.inputs.log_columns import LOG_COLUMNS, untidied
from telrel_outages.presentation.house_style import ATIS_REPORT
from telrel_outages.presentation.index_curves import contour_charts, curve_charts, index_grid
from telrel_outages.presentation.outage_index import (
    figures_of,
    headline_of,
    remarks_on,
    summary_of,
    tables_of,
)


def _compute(frame: pd.DataFrame, parameters: IndexParameters, context: Context) -> Result:
    require_log(frame)
    log = index_log(frame, parameters)
    period, rows = "", log.rows
    reported = reported_rows(frame, context)
    if context.reporting_period and "start" in frame:
        period, rows = context.reporting_period.label, rows[reported & frame["start"].notna()]
    summary = summary_of(rows)
    tables = tables_of(log.rows, rows, summary, period, bool(context.by))
    if parameters.grid:
        tables["grid"] = index_grid(parameters)
    charts = [
        *(curve_charts(parameters) if parameters.curves else ()),
        *(contour_charts(rows, parameters) if parameters.contours else ()),
    ]
    notes, caveats = notes_and_caveats(remarks_on(log, reported, parameters, context))
    return Result(
        headline_of(rows, summary, period),
        tables,
        charts,
        notes,
        figures=figures_of(log.rows, summary, period, context),
        issues=log.issues,
        caveats=caveats,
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
    as_recorded=untidied,
    references=[f"{ATIS_REPORT}, section 6"],
)
