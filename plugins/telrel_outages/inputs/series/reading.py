"""Whether a table is a log or ready counts, and the tally of either."""

from dataclasses import replace

import pandas as pd

from telrel_core import Column, Context, InputError, column_key, listing
from telrel_outages.inputs.log_columns import LOG_COLUMNS
from telrel_outages.inputs.period_tables import COUNT, PERIOD, stated_sizes
from telrel_outages.inputs.row_keys import Groups
from telrel_outages.inputs.series.from_counts import ready_counts
from telrel_outages.inputs.series.from_log import count_log
from telrel_outages.inputs.series.parameters import SeriesParameters
from telrel_outages.inputs.series.sizes import NetworkSizes
from telrel_outages.inputs.series.tally import Tally

SERIES_COLUMNS = (*LOG_COLUMNS, PERIOD, COUNT)
_TAKEN = {column_key(name) for c in SERIES_COLUMNS for name in (c.name, *c.aliases)}


def exposure_column(parameters: SeriesParameters) -> list[Column]:
    """The column that `exposure` may name. A data set's name must not take a log's header."""
    name = parameters.exposure
    if not isinstance(name, str) or column_key(name) in _TAKEN:
        return []
    return [Column(name, "number", "The size of the network in the period.", above=0)]


def tally_periods(frame: pd.DataFrame, parameters: SeriesParameters, context: Context) -> Tally:
    """Count a log by period, or take ready counts as they are, and attach the exposure."""
    is_ready = "count" in frame and ("period" in frame or "start" not in frame)
    if not is_ready and "start" not in frame:
        raise InputError(
            "Give a log with a `start`, or ready counts with a `period` and a `count`. The columns "
            f'are {listing(frame.columns, 12)}; name yours, as in `columns: {{start: "Opened"}}`.'
        )
    groups = Groups.of(frame, context.by)
    tally = (ready_counts if is_ready else count_log)(frame, groups, parameters, context)
    if (stated := parameters.exposure) is not None and tally.sizes is None:
        table = context.inputs.get("exposure")
        sizes = NetworkSizes.stated(stated_sizes(stated, table, "exposure"), table, groups)
        tally = replace(tally, sizes=sizes)
    if isinstance(tally.periods, pd.PeriodIndex):
        return replace(tally, reporting_period=context.reporting_period)
    return tally
