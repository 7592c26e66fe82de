import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from telrel_core import Context, Coverage, dates_as_periods
from telrel_core.model.coverage import extents_of

ZONE = "America/Santiago"  # Its clocks skip midnight.


def daily(first, last):
    noon = pd.date_range(first, last) + pd.Timedelta(hours=12)
    return pd.Series(noon.tz_localize(ZONE).as_unit("us"), name="at")


@given(
    st.dates(pd.Timestamp("2023-01-01").date(), pd.Timestamp("2025-01-01").date()),
    st.integers(0, 400),
)
def test_a_stated_stretch_is_partial_just_where_it_lacks_a_day_of_the_month(first, length):
    days = pd.period_range(first, periods=length + 1, freq="D")
    stretch = Coverage().stretch(daily("2024-01-01", "2024-01-05"), "M", days[0], days[-1])
    counts = pd.Series(days.asfreq("M")).value_counts().sort_index()
    assert list(stretch.periods) == list(counts.index)
    assert stretch.partial.tolist() == (counts < counts.index.days_in_month).tolist()


def test_a_quiet_group_covers_what_its_data_set_does():
    times = daily("2024-01-01", "2024-06-30")
    stretch = Coverage(extents_of(times.to_frame())).stretch(times[40:42], "Q")
    assert (len(stretch), stretch.partial.any()) == (2, False)


def test_a_busy_log_that_stops_early_leaves_its_last_period_partial():
    assert Coverage().stretch(daily("2024-01-01", "2024-05-10"), "Q").partial.tolist() == [0, 1]


def test_the_contexts_earlier_fields_follow_from_the_coverage():
    times = daily("2024-01-01", "2024-01-10").to_frame()
    context = Context(coverage=Coverage(extents_of(times), extents_of(times[:3]), "at < x"))
    assert context.spans == {"at": (times["at"][0], times["at"][2])}
    assert context.whole_spans == {"at": (times["at"][0], times["at"][9])}
    assert (context.span_rows, context.whole_span_rows) == ({"at": 3}, {"at": 10})
    assert context.where == "at < x"


def test_two_days_either_side_of_a_months_end_are_not_months():
    assert dates_as_periods(pd.to_datetime(["2025-01-31", "2025-02-01"])).freqstr == "D"
    assert dates_as_periods(pd.to_datetime(["2025-01-15", "2025-02-15"])).freqstr == "M"
