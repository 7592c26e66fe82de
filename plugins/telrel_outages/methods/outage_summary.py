"""The analysis `outage_summary`: the figures with which a reliability review opens."""

from dataclasses import replace

import pandas as pd

from telrel_core import Context, Method, Result
from telrel_outages.inputs.cells import numbers
from telrel_outages.inputs.log import prepare, require_log
from telrel_outages.inputs.log.doubts import notes_and_caveats
from telrel_outages.inputs.log_columns import LOG_COLUMNS, untidied
from telrel_outages.inputs.measures import measure_of
from telrel_outages.inputs.period_tables import NETWORK_SIZE_COLUMNS
from telrel_outages.inputs.review.figures import Review
from telrel_outages.inputs.review.parameters import SummaryParameters
from telrel_outages.inputs.row_keys import Groups
from telrel_outages.inputs.timeline import place_outages
from telrel_outages.presentation.summary.charts import charts_of
from telrel_outages.presentation.summary.remarks import group_tables, issues_of, remarks_on
from telrel_outages.presentation.summary.statement import Statement


def _compute(frame: pd.DataFrame, parameters: SummaryParameters, context: Context) -> Result:
    require_log(frame)
    timeline = place_outages(frame, parameters, context)
    index = measure_of(frame, "outage_index", context)
    log = frame.assign(
        duration_minutes=numbers(frame, "duration_minutes"),
        user_minutes=measure_of(frame, "user_minutes", context).values,
        outage_index=index.values,
    )
    review = Review(log, Groups.of(log, ()), timeline, parameters, context)
    whole = shown = Statement(review)
    if context.by:
        shown = Statement(replace(review, groups=Groups.of(log, context.by)))
    notes, caveats = notes_and_caveats([*remarks_on(whole, shown.review, context), *index.notes])
    return Result(
        " ".join([*whole.headlines(), *whole.leading_category(), *shown.worst_group()]),
        shown.tables() | (group_tables(shown) if context.by else {}),
        charts_of(whole, shown),
        notes,
        figures=whole.figures(),
        issues=issues_of(review),
        caveats=caveats,
    )


OUTAGE_SUMMARY = Method(
    name="outage_summary",
    title="Outage summary",
    description=(
        "Each outage counts in the period in which it began, and its user-minutes are its users "
        "times its duration. Availability is the share of all subscribers' minutes that was not "
        "lost, with an outage shared among the periods that it ran through, and overlaps at one "
        "site or link counted once."
    ),
    compute=_compute,
    parameters=SummaryParameters,
    columns=LOG_COLUMNS,
    side_inputs={"subscribers": NETWORK_SIZE_COLUMNS},
    prepare=prepare,
    takes_groups=True,
    as_recorded=lambda recorded: {"downtime": "rows"} | untidied(recorded),
)
