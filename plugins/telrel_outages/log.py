"""From a log as it was read to one row an outage, with one duration and one count of users."""

from functools import reduce

import numpy as np
import pandas as pd

from telrel_core import Context, Prepared
from telrel_outages.cells import numbers
from telrel_outages.durations import with_duration, with_end
from telrel_outages.log_columns import USER_FIELDS
from telrel_outages.reports import standing_reports


def prepare(frame: pd.DataFrame, context: Context) -> Prepared:
    """Settle superseded reports, then fill `duration_minutes`, `end` and `users`."""
    reports = standing_reports(frame, context)
    timed = with_duration(reports.frame, context)
    log = with_end(timed.frame)
    if fields := [name for name in USER_FIELDS[1:] if name in log]:
        counts = (numbers(log, name) for name in ("users", *fields))
        log = log.assign(users=reduce(np.fmax, counts))
    return Prepared(log, [*reports.issues, *timed.issues], [*reports.notes, *timed.notes])
