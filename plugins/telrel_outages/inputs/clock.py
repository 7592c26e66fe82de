"""Between instants and the days and periods of the wall clock."""

import numpy as np
import pandas as pd

TICK = pd.Timedelta(microseconds=1)


def openings(periods: pd.PeriodIndex, zone: str) -> pd.DatetimeIndex:
    """The first instant of each period, also where the clocks skip or repeat midnight."""
    earlier = np.ones(len(periods), dtype=bool)
    return periods.to_timestamp().tz_localize(zone, earlier, nonexistent="shift_forward")


def day_of(time: pd.Timestamp) -> pd.Period:
    """The day on which an instant falls, in its own zone."""
    return pd.Period(time.date(), "D")
