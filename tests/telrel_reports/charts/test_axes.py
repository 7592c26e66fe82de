import numpy as np
import pandas as pd
import pytest
from matplotlib.ticker import MaxNLocator

from telrel_reports.charts.axes import NumberAxis, TimeAxis


@pytest.mark.parametrize("whole", [False, True])
def test_number_ticks_are_those_that_matplotlib_chooses(whole):
    random = np.random.default_rng(1)
    for _ in range(300):
        low, high = np.sort(random.normal(size=2)) * 10.0 ** random.integers(-3, 9)
        most = int(random.integers(1, 10))
        axis = NumberAxis([[low, high]])
        axis.whole = whole
        peer = MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1)
        expected = [tick for tick in peer.tick_values(low, high) if low <= tick <= high]
        assert [tick.position for tick in axis.ticks(most)] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("first", "last", "expected"),
    [
        ("2012-03-01", "2025-12-31", "2015, 2020, 2025"),
        ("2025-02-10", "2026-01-20", "Apr 2025, Jul, Oct, Jan 2026"),
        ("2025-01-10", "2025-02-09", "15 Jan 2025, 22 Jan, 01 Feb, 08 Feb"),
        # The night that clocks went forward, which has no 02:00.
        ("2025-03-09 00:00", "2025-03-09 04:30", "00:00 09 Mar 2025, 01:00, 03:00, 04:00"),
        ("2025-07-01 09:00:10", "2025-07-01 09:00:20", "09:00:10 01 Jul 2025, 09:00:15, 09:00:20"),
    ],
)
def test_time_ticks_fall_on_round_local_times(first, last, expected):
    axis = TimeAxis([pd.DatetimeIndex([first, last], tz="America/New_York")])
    assert ", ".join(" ".join(tick.lines) for tick in axis.ticks(6)) == expected
