"""The analysis `availability`: the share of their time in service for which elements were up."""

import numpy as np
import pandas as pd

from telrel_core import Context, Method, Result
from telrel_outages.formulas.downtime import NEVER, Terms
from telrel_outages.formulas.spells import union
from telrel_outages.inputs.log import prepare
from telrel_outages.inputs.log.doubts import notes_and_caveats
from telrel_outages.inputs.timeline import place_outages
from telrel_outages.inputs.uptime.accounts import Accounts
from telrel_outages.inputs.uptime.covered_time import covered_time, observed, placed
from telrel_outages.inputs.uptime.downtime_rows import DowntimeRows
from telrel_outages.inputs.uptime.estate import Estate, divided, estate_of, shared_windows
from telrel_outages.inputs.uptime.parameters import (
    AVAILABILITY_COLUMNS,
    INVENTORY_COLUMNS,
    WINDOW_COLUMNS,
    AvailabilityParameters,
)
from telrel_outages.presentation.availability.charts import charts_of
from telrel_outages.presentation.availability.remarks import remarks_on
from telrel_outages.presentation.availability.statement import Statement
from telrel_outages.presentation.house_style import element_noun


def _compute(log: pd.DataFrame, parameters: AvailabilityParameters, context: Context) -> Result:
    timeline = place_outages(log, parameters, context)
    time = observed(covered_time(timeline, context), log, context)
    estate = estate_of(log, parameters, time, context)
    excuses = parameters.planned == "exclude"
    rows = DowntimeRows(log, placed(log, time, context), time, estate, excuses)
    hours = time.hours(parameters.service_hours)
    for_all = shared_windows(context.inputs.get("maintenance"), time)

    def accounts_of(estate: Estate, without_planned: bool) -> Accounts:
        windows = (for_all, estate.windows) if without_planned else (NEVER, NEVER)
        outages = union(
            rows.spells(rows.counted if without_planned else rows.usable, estate.of_row)
        )
        terms = Terms(estate.serving, hours, *windows)
        return Accounts(estate, time, terms, outages, parameters.target or np.nan)

    whole = shown = accounts_of(estate, excuses)
    if context.by:
        is_stated = parameters.elements is not None
        shown = accounts_of(divided(estate, log, is_stated, context.by), excuses)
    summary = shown.summary
    if excuses and (rows.planned.any() or parameters.maintenance):
        with_planned = accounts_of(shown.estate, without_planned=False).reported
        planned = with_planned["downtime_minutes"] - summary["downtime_minutes"]
        summary = summary.assign(planned_minutes=planned.round(6))

    statement = Statement(whole, shown, summary, element_noun(context))
    notes, caveats = notes_and_caveats(remarks_on(statement, rows, timeline, parameters, context))
    return Result(
        statement.headline(),
        statement.tables(),
        charts_of(statement),
        notes,
        figures=statement.figures(),
        issues=rows.issues(),
        concern=statement.concern,
        caveats=caveats,
    )


AVAILABILITY = Method(
    name="availability",
    title="Availability",
    description=(
        "Availability is the share of the time in service for which the sites, links or services "
        "were up. Outages of one of them that overlap count once. An outage's downtime is shared "
        "among the periods that it ran through, and it is counted in the first. A repeat offender "
        "fails more often than chance explains at the rate of its peers."
    ),
    compute=_compute,
    parameters=AvailabilityParameters,
    columns=AVAILABILITY_COLUMNS,
    side_inputs={"elements": INVENTORY_COLUMNS, "maintenance": WINDOW_COLUMNS},
    prepare=prepare,
    takes_groups=True,
)
