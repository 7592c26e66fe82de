"""The parameters of the summary, and the column and the subscribers that they name."""

import numpy as np
import pandas as pd
from pydantic import Field, PositiveFloat

from telrel_core import Context, InputError, column_key, listing
from telrel_outages.formulas.arrays import Floats
from telrel_outages.inputs.period_parameters import ByPeriod, PeriodParameters
from telrel_outages.inputs.period_tables import sizes_in, stated_sizes

_CAUSE_COLUMNS = ("cause", "root_cause", "direct_cause", "event_type")


class SummaryParameters(PeriodParameters):
    pareto: str | None = None
    """The column to rank by. Without it: cause, root_cause, direct_cause or event_type."""
    worst: int = Field(10, ge=0)
    """How many of the worst outages to list."""
    subscribers: PositiveFloat | str | ByPeriod | None = None
    """The subscriber base, for availability: a number, a data set, or a mapping by period."""

    def category_in(self, log: pd.DataFrame) -> str | None:
        """The column to rank by, if the log has one."""
        if self.pareto is None:
            return next((name for name in _CAUSE_COLUMNS if name in log), None)
        if (key := column_key(self.pareto)) not in log:
            message = f'There is no column "{self.pareto}". Choose from: {listing(log, 30)}.'
            raise InputError(message, parameter="pareto")
        return key

    def subscribers_in(self, periods: pd.Index, context: Context) -> Floats | None:
        if self.subscribers is None:
            return None
        if isinstance(self.subscribers, float):
            return np.full(len(periods), self.subscribers)
        sizes = stated_sizes(self.subscribers, context.inputs.get("subscribers"), "subscribers")
        return sizes_in(periods, sizes, "subscribers")
