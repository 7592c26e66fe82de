"""A table with its periods across the columns is read as the same table with them down."""

import io

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from telrel_core import Column, InputError

ROUTE, MONTH = Column("route", "text", "Which"), Column("month", "period", "When", required=True)
MINUTES = Column("minutes", "number", "How many", required=True)
COLUMNS = (ROUTE, Column("trunks", "number", "Installed"), MONTH, MINUTES)
SPELLINGS = {
    "M": ["{:%b-%y}", "{:%Y-%m}", "{:%B %Y}", "{:%Y-%m-%d}", "{:%d/%m/%Y}"],
    "Q": ["{0.year} Q{0.quarter}", "Q{0.quarter} {0.year}"],
    "Y": ["{:%Y}"],
}
FORMS = st.sampled_from([(length, form) for length, all_ in SPELLINGS.items() for form in all_])
CELLS = st.lists(st.lists(st.integers(1, 10**6), min_size=4, max_size=4), min_size=1, max_size=3)


def rows(data, *names):
    return sorted(map(tuple, data.frame[list(names)].astype(str).to_numpy()))


@given(
    FORMS,
    CELLS,
    st.sampled_from(["{}", "Minutes {}", "{} minutes", "Minutes ({})"]),
    st.sampled_from([None, "Total", "Grand total", "Average", "YTD"]),
    st.booleans(),
)
def test_any_spelling_across_gives_the_rows_of_the_long_form(read, form, cells, stem, total, xlsx):
    periods = pd.period_range("2023-11", periods=4, freq=form[0])
    wide = pd.DataFrame(cells, columns=[stem.format(form[1].format(p.start_time)) for p in periods])
    wide = wide.assign(**{total: wide.sum(axis=1)} if total else {})
    wide.insert(0, "Route", [f"R{n}" for n in wide.index])
    wide.to_excel(out := io.BytesIO(), index=False) if xlsx else wide.to_csv(
        out := io.BytesIO(), index=False
    )
    data = read(out.getvalue(), *COLUMNS)
    assert list(data.frame) == ["route", "month", "minutes"]
    assert rows(data, *data.frame) == sorted(
        (f"R{n}", str(period), str(float(value)))
        for n, row in enumerate(cells)
        for period, value in zip(periods, row, strict=True)
    )


@pytest.mark.parametrize(
    "text",
    [
        "Quarter,2001,2002\nQ1,1,3\nQ2,2,4\n",
        ",2001,2002\nQ1,1,3\nQ2,2,4\n",
        "Quarter,2001,2002\n1,1,3\n2,2,4\n",
        "Year,Q1,Q2,Total\n2001,1,2,3\n2002,3,4,7\n",
        "2001 Q1,2001 Q2,2001,2002 Q1,2002 Q2,2002\n1,2,3,3,4,7\n",
    ],
)
def test_a_grid_of_years_and_quarters_is_read_either_way_up(read, text):
    assert rows(read(text, MONTH, MINUTES), "month", "minutes") == [
        ("2001Q1", "1.0"),
        ("2001Q2", "2.0"),
        ("2002Q1", "3.0"),
        ("2002Q2", "4.0"),
    ]


def test_several_figures_may_each_run_across(read):
    data = read("Route,Trunks 2024,Trunks 2025,Minutes 2025\nElm,1,2,3\n", *COLUMNS)
    assert data.frame["trunks"].tolist() == [1, 2]
    assert data.frame["minutes"].fillna(-1).tolist() == [-1, 3]


def test_a_bad_cell_is_listed_with_its_own_row_and_header(read):
    data = read("Route,Jan-25,Feb-25,Mar-25\nA,1,2,\nB,3,x,\nC,,,\n", *COLUMNS)
    assert data.problems[["row", "column", "value"]].to_numpy().tolist() == [[3, "Feb-25", "x"]]
    assert data.frame["route"].tolist() == ["A", "B", "C", "A", "B"]


def test_the_setting_names_the_column_or_leaves_the_table_be(read):
    text, optional = "Route,Jan-25,Feb-25\nA,1,2\n", Column("minutes", "number", "")
    data = read(text, *COLUMNS[:3], optional, periods_across="trunks")
    assert data.frame["trunks"].tolist() == [1, 2]
    with pytest.raises(InputError, match='no column "month"'):
        read(text, *COLUMNS, periods_across=False)


def test_a_table_that_has_its_period_keeps_other_dated_headers(read):
    data = read("Month,Minutes,2023,2024\n2025-01,5,1,2\n", *COLUMNS)
    assert list(data.frame) == ["month", "minutes", "2023", "2024"]
