import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def atis_counts():
    """The twenty quarters of the ATIS report's section 8.1, with year 1 as 2020."""
    counts = [41, 36, 35, 51, 60, 51, 51, 49, 42, 49, 65, 41, 57, 54, 46, 47, 43, 57, 55, 49]
    periods = pd.period_range("2020Q1", periods=20, freq="Q").astype(str)
    return pd.DataFrame({"period": periods, "count": counts})


@pytest.fixture
def daily_log():
    """A maker of logs with one outage at noon on each day."""

    def make(first, last, **columns):
        starts = pd.date_range(first, last) + pd.Timedelta(hours=12)
        return pd.DataFrame({"start": starts, "duration_minutes": 30, "users": 30_000} | columns)

    return make


@pytest.fixture
def skewed_index():
    """A maker of index values for outages whose sizes and lengths are lognormal."""
    from telrel_outages import s_curve

    def draw(rng, count):
        by_duration = s_curve(rng.lognormal(np.log(90), 1, count), 30, 1, 2.5)
        by_size = s_curve(rng.lognormal(np.log(20_000), 1.5, count), 50_000, 2 / 3, 50 / 3)
        return np.where(rng.random(count) < 0.1, 6, 3) * by_duration * by_size

    return draw
