"""The parameters of the summary, and the column that they name."""

from typing import Literal

import pandas as pd
from pydantic import Field, PositiveFloat

from telrel_core import InputError, column_key, listing
from telrel_outages.inputs.period_parameters import ByPeriod, PeriodParameters

_CAUSE_COLUMNS = ("cause", "root_cause", "direct_cause", "event_type")


class SummaryParameters(PeriodParameters):
    pareto: str | None = None
    """The column to rank by. Without it: cause, root_cause, direct_cause or event_type."""
    worst: int = Field(10, ge=0)
    """How many of the worst outages to list."""
    subscribers: PositiveFloat | str | ByPeriod | None = None
    """The subscriber base, for availability: a number, a data set, or a mapping by period."""
    downtime: Literal["union", "rows"] = "union"
    """For availability. `rows` adds up the rows as they stand: overlaps twice, open outages not."""

    def category_in(self, log: pd.DataFrame) -> str | None:
        """The column to rank by, if the log has one."""
        if self.pareto is None:
            return next((name for name in _CAUSE_COLUMNS if name in log), None)
        if (key := column_key(self.pareto)) not in log:
            message = f'There is no column "{self.pareto}". Choose from: {listing(log, 30)}.'
            raise InputError(message, parameter="pareto")
        return key
