"""The stretch of time that a report is about."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_core.model.coverage import openings
from telrel_core.model.formatting import period_label


@dataclass(frozen=True)
class ReportingPeriod:
    """What headlines, key figures and findings are about. Rows before it are history."""

    first: pd.Period
    last: pd.Period
    """The same as ``first``, unless it was given as ``from`` and ``to``."""
    timezone: str = "UTC"

    @property
    def label(self) -> str:
        return " to ".join(dict.fromkeys(map(period_label, (self.first, self.last))))

    @property
    def opens(self) -> pd.Timestamp:
        return openings([self.first], self.timezone)[0]

    @property
    def closes(self) -> pd.Timestamp:
        """The first moment after it."""
        return openings([self.last + 1], self.timezone)[0]

    def before(self, dated: Any) -> NDArray[np.bool_]:
        """Which times or periods lie wholly before it. One that is unknown does not."""
        index = pd.Index(dated)
        if isinstance(index, pd.PeriodIndex):
            return np.asarray(index.end_time < self.first.start_time)
        is_time = isinstance(index.dtype, pd.DatetimeTZDtype)
        return np.asarray(index < self.opens) if is_time else np.zeros(len(index), bool)

    def after(self, dated: Any) -> NDArray[np.bool_]:
        index = pd.Index(dated)
        if isinstance(index, pd.PeriodIndex):
            return np.asarray(index.start_time > self.last.end_time)
        is_time = isinstance(index.dtype, pd.DatetimeTZDtype)
        return np.asarray(index >= self.closes) if is_time else np.zeros(len(index), bool)

    def holds(self, dated: Any) -> NDArray[np.bool_]:
        """Which times lie in it, or which periods overlap it. Mere numbers cannot be ruled out."""
        return np.asarray(pd.notna(pd.Index(dated))) & ~self.before(dated) & ~self.after(dated)
