"""A unit is converted or refused, and never ignored."""

import pytest

from telrel_core import Column, InputError

FIT = Column("fit", "number", "Failures in a billion hours.", unit="FIT")
TRAFFIC = Column("traffic", "number", "Offered traffic.", unit="erlangs")
GROWTH = Column("growth", "number", "Pairs a year.", unit="pairs/year", percent_to="growth_rate")
RATE = Column("growth_rate", "number", "A share a year.", unit="fraction")
USERS = Column("users", "number", "Users.", unit="count")
LENGTH = Column("duration", "duration", "How long.")


def value(read, column, header, cell, **settings):
    data = read(f"n;{header}\n1;{cell}\n", column, columns={column.name: header}, **settings)
    return data.frame[column.name].item()


@pytest.mark.parametrize(
    ("column", "header", "cell", "expected"),
    [
        (FIT, "Failure rate (FPMH)", "10", 10_000),
        (FIT, "Failures per million hours", "10", 10_000),
        (FIT, "Rate (per 10^6 h)", "10", 10_000),
        (FIT, "Rate (1/h)", "1e-5", 10_000),
        (FIT, "Rate (%/1000 h)", "1", 10_000),
        (FIT, "MTBF (hours)", "100000", 10_000),
        (FIT, "MTBF (years)", "10", 1e9 / 87_600),
        (FIT, "Annual failure rate", "4%", 0.04e9 / 8760),
        (FIT, "Annual failure rate", "0.04", 0.04e9 / 8760),
        (FIT, "AFR (%)", "4", 0.04e9 / 8760),
        (TRAFFIC, "Traffic (CCS)", "360", 10),
        (TRAFFIC, "Traffic (Erl)", "10", 10),
        (GROWTH, "Growth (pairs/month)", "10", 120),
        (GROWTH, "Growth (per year)", "10", 10),
        (GROWTH, "Growth (pairs)", "10", 10),
        (USERS, "Users (est.)", "10", 10),
        (USERS, "Users (hundreds)", "10", 1000),
        (RATE, "Growth rate (% p.a.)", "0.5", 0.005),
    ],
)
def test_a_unit_in_a_header_is_converted(read, column, header, cell, expected):
    assert value(read, column, header, cell) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("column", "header", "cell", "settings"),
    [
        (FIT, "MTBF", "100000", {}),
        (FIT, "Rate (%)", "4", {}),
        (FIT, "Rate (per cycle)", "4", {}),
        (FIT, "Annual failure rate", "4", {}),
        (TRAFFIC, "Traffic (Mbps)", "4", {}),
        (USERS, "Users (per hour)", "4", {}),
        (USERS, "Users (dozens)", "4", {}),
        (GROWTH, "Growth (per quarter)", "4", {}),
        (GROWTH, "Growth (%/month)", "4", {}),
        (Column("price", "number", ""), "Price (k$)", "4", {}),
        (USERS, "Users", "4", {"units": {"users": "lakh"}}),
    ],
)
def test_any_other_is_refused(read, column, header, cell, settings):
    with pytest.raises(InputError, match=r"(?i)under units|with units: "):
        value(read, column, header, cell, **settings)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("Growth\n4%\n900\n", [[-1, 0.04], [900, -1]]), ("Growth (%)\n4\n", [[-1, 0.04]])],
)
def test_percentages_may_go_to_a_column_of_their_own(read, text, expected):
    data = read(text, GROWTH, RATE)
    assert data.frame[["growth", "growth_rate"]].fillna(-1).to_numpy().tolist() == expected
    assert data.problems.empty


@pytest.mark.parametrize("cell", ["1M 2d 3h", "1y 2M", "3h 1h"])
def test_a_duration_whose_m_may_be_months_is_a_problem(read, cell):
    assert read(f"duration\n{cell}\n", LENGTH).problems["value"].tolist() == [cell]


def test_a_row_that_describes_the_columns_is_not_data_and_gives_its_units(read):
    text = 'variables,start,duration\nUnits,"Month Day, Year",Length in hours\n,2024-01-05,2\n'
    data = read(text, Column("start", "time", ""), LENGTH)
    assert (data.frame["duration"].tolist(), data.left_out["row"].tolist()) == ([120], [2])


def test_polish_letters_are_not_taken_for_signs(read):
    assert read("site\nŁódź\nGdańsk\n".encode("cp1250")).frame["site"].tolist() == [
        "Łódź",
        "Gdańsk",
    ]


def test_an_infinite_reading_passes_only_where_it_may(read):
    text = "a;b;c\n-inf;-Inf;-∞\n1,5;2;3\n"
    data = read(text, Column("a", "number", "", infinite=True), Column("b", "number", ""))
    assert data.frame.iloc[0].fillna(0).tolist() == [float("-inf"), 0, float("-inf")]
    assert data.problems["column"].tolist() == ["b"]


def test_a_percentage_a_month_is_not_taken_for_one_a_year(read):
    with pytest.raises(InputError, match="must first be converted"):
        read("Growth (%/month)\n0.3\n", GROWTH, RATE)
    assert len(read("Growth (per month)\n0.3%\n", GROWTH, RATE).problems) == 1
