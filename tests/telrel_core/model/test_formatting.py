import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from telrel_core import Table, format_value, parse_period


@given(st.floats(1e-12, 1e18))
def test_a_number_as_shown_is_close_to_itself(number):
    assert float(format_value(number).replace(",", "")) == pytest.approx(number, rel=5e-3)


@pytest.mark.parametrize(
    ("number", "shown"), [(29.999, "29.999"), (99.9993, "99.999"), (30.0, "30")]
)
def test_a_number_just_under_a_threshold_is_not_shown_as_the_threshold(number, shown):
    assert format_value(number) == shown


@given(st.dates(pd.Timestamp("1970").date(), pd.Timestamp("2100").date()), st.sampled_from("DWMQY"))
def test_a_periods_label_reads_back_as_that_period(day, length):
    assert parse_period(format_value(pd.Period(day, length))) == pd.Period(day, length)


def test_a_cut_table_keeps_the_highest_ranked_rows_and_puts_unknown_last():
    table = Table(pd.DataFrame({"a": [1, None, 3, 2], "b": list("wxyz")}), show=["b"], rank_by="a")
    assert table.as_text(2).to_dict("list") == {"b": ["y", "z"]}
    assert table.as_text(9)["b"].tolist() == ["y", "z", "w", "x"]
