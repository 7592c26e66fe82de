import numpy as np
import pandas as pd
import pytest

from telrel_core import Column, InputError, parse_period

NUMBER = Column("x", "number", "A number")
COUNT = Column("x", "integer", "A count", minimum=0)
DURATION = Column("x", "duration", "A duration", unit="minutes")
PERIOD = Column("x", "period", "A period")


def table(cells, separator=";", header="x"):
    return f"n{separator}{header}\n" + "".join(f'r{separator}"{cell}"\n' for cell in cells)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1,234.5", "2"], [1234.5, 2]),
        (["1.234,5", "2.000"], [1234.5, 2000]),
        (["1 234", "1\u00a0234,5", "1\u202f000"], [1234, 1234.5, 1000]),
        (["1'234.5", "12,34,567"], [1234.5, 1234567]),
        (["0,5", "1,234"], [0.5, 1.234]),
        (["1.234.567", "1.234"], [1234567, 1234]),
        (["12.5%", "7 %"], [0.125, 0.07]),
        (["1e-3", "1.5E+03"], [0.001, 1500]),
        (["(5)", "−2", "3-", "+4"], [-5, -2, -3, 4]),
        (["$1,200.50", "3.25 €", "'7"], [1200.5, 3.25, 7]),
        (["１２", " 3 "], [12, 3]),
        (["", "Unknown", "N/A", "TBD", "-", "1"], [np.nan] * 5 + [1]),
    ],
)
def test_numbers_are_read_in_any_spelling(read, cells, expected):
    data = read(table(cells), NUMBER)
    np.testing.assert_allclose(data.frame["x"], expected)
    assert data.problems.empty


@pytest.mark.parametrize("cell", ["1.234", "1,234"])
def test_a_number_that_could_be_either_is_refused_until_decimal_is_set(read, cell):
    with pytest.raises(InputError, match=r'row 3, "x": .* could be 1234 or 1\.234\. Set decimal'):
        read(table(["5", cell]), NUMBER)
    assert read(table([cell]), NUMBER, decimal=cell[1]).frame["x"][0] == 1.234


def test_another_column_settles_the_decimal_mark(read):
    data = read("x;y\n1.234;0,5\n", NUMBER, Column("y", "number", "Another"))
    assert data.frame["x"][0] == 1234


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("cells", [["1.234", "900"], ["1,234", "900"]])
def test_a_count_has_no_fraction_so_its_mark_groups_thousands(read, separator, cells):
    assert read(table(cells, separator), COUNT).frame["x"].tolist() == [1234, 900]


def test_one_slip_does_not_make_fractions_of_a_column_of_counts(read):
    cells = ["100,000", "3,500", "12,00"]
    data = read(table(cells, ","), COUNT)
    assert (data.frame["x"].tolist()[:2], data.problems["row"].tolist()) == ([100_000, 3500], [4])
    for spelt, column in ((table(cells), COUNT), (table(cells, ","), NUMBER)):
        with pytest.raises(InputError, match=r"could be 100000 or 100\.000"):
            read(spelt, column)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [(["2025.09", "2025.1"], ["2025-09", "2025-10"]), (["20254", "20261"], ["2025Q4", "2026Q1"])],
)
def test_periods_that_were_kept_as_numbers(read, cells, expected):
    assert read(table(cells), PERIOD).frame["x"].astype(str).tolist() == expected


def test_an_estimated_count_groups_thousands_and_keeps_a_plain_fraction(read):
    estimate = Column("x", "number", "About how many", unit="count")
    assert read(table(["48.500", "900"]), estimate).frame["x"].tolist() == [48_500, 900]
    assert read(table(["1234.5"]), estimate).frame["x"].tolist() == [1234.5]


def test_a_cell_that_cannot_be_read_or_be_true_is_unknown_and_listed(read):
    data = read(table(["5", "about 9", "-3", "2.5", "inf", "5%"]), COUNT)
    assert data.frame["x"].isna().tolist() == [False] + [True] * 5
    assert data.problems[["row", "value", "reason"]].to_numpy().tolist() == [
        [3, "about 9", "is not a number"],
        [4, "-3", "is negative"],
        [5, "2.5", "is not a whole number"],
        [6, "inf", "is not a finite number"],
        [7, "5%", "is not a number"],
    ]
    assert set(data.problems["file"]) == {"t.csv"}


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [
        ("90", 90),
        ("1:30", 90),
        ("54:05:03", 54 * 60 + 5.05),
        ("1h 30m", 90),
        ("1h30", 90),
        ("1 hour and 30 minutes", 90),
        ("1,5 h", 90),
        ("PT90M", 90),
        ("P1DT2H", 1560),
        ("2 days 03:00:00", 3060),
        ("45s", 0.75),
    ],
)
def test_durations_are_read_in_any_spelling(read, cell, minutes):
    assert read(table([cell, "7"]), DURATION).frame["x"].tolist() == pytest.approx([minutes, 7])


@pytest.mark.parametrize(
    ("header", "cell", "minutes"),
    [
        ("X (h)", "8.2", 492),
        ("X (h)", "1:30", 90),
        ("x_seconds", "90", 1.5),
        ("X [days]", "2", 2880),
        ("x (mm:ss)", "1:30", 1.5),
    ],
)
def test_a_unit_in_the_header_is_honoured_exactly(read, header, cell, minutes):
    assert read(table([cell], ",", header), DURATION).frame["x"][0] == minutes


def test_thousands_and_percent_in_a_header_are_honoured(read):
    assert read("x (thousands)\n1.5\n", COUNT).frame["x"][0] == 1500
    share = Column("x", "number", "A share", unit="fraction")
    assert read("x (%)\n80\n70%\n", share).frame["x"].tolist() == [0.8, 0.7]


@pytest.mark.parametrize(("column", "unit"), [(DURATION, "shifts"), (COUNT, "%"), (COUNT, "M")])
def test_a_unit_that_cannot_be_converted_is_refused_until_it_is_stated(read, column, unit):
    with pytest.raises(InputError, match="units: "):
        read(f"x ({unit})\n2\n", column)
    stated = "hours" if column is DURATION else "thousands"
    found = read(f"x ({unit})\n2\n", column, units={"x": stated}).frame["x"][0]
    assert found == (120 if column is DURATION else 2000)


def test_a_colon_in_a_column_of_seconds_is_ambiguous(read):
    with pytest.raises(InputError, match="or minutes and seconds"):
        read("x (s)\n1:30\n", DURATION)


def test_yes_and_no_in_any_spelling_and_blank_is_no(read):
    cells = ["yes", "Y", "TRUE", "1", "x", "no", "n", "False", "0", "", "Unknown", "maybe"]
    data = read(table(cells), Column("x", "flag", "A flag"))
    assert data.frame["x"].tolist() == [True] * 5 + [False] * 5 + [pd.NA] * 2
    assert data.problems["value"].tolist() == ["maybe"]


def test_an_id_keeps_its_zeros_and_na_stays_text(read):
    data = read("id,country,code\n007,NA,0042\n010,NO,0100\n", Column("id", "id", "A name"))
    assert data.frame.to_numpy().tolist() == [["007", "NA", "0042"], ["010", "NO", "0100"]]


def test_choices_are_matched_loosely_and_others_are_problems(read):
    column = Column("x", "text", "A basis", choices={"real_time": ["live"], "historic": []})
    data = read(table(["Real-Time", "LIVE", "historic", "guess"]), column)
    assert data.frame["x"].tolist()[:3] == ["real_time", "real_time", "historic"]
    assert data.problems["reason"].tolist() == ["is not one of real_time, historic"]


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        (["2025Q1", "Q2 2025", "2025-Q3", "4Q25"], "2025Q1"),
        (["2025-01", "Feb-25", "March 2025", "04/2025", "202505"], "2025-01"),
        (["2024", "2025"], "2024"),
        (["2025-W07", "2025W08"], "2025-W07"),
        (["2025-01-01", "2025-02-01"], "2025-01"),
        (["2025-03-31", "2025-06-30", "2025-09-30"], "2025Q1"),
        (["01/01/2025", "01/02/2025", "01/03/2025"], "2025-01"),
    ],
)
def test_periods_are_read_in_any_spelling(read, cells, first):
    expected = pd.period_range(parse_period(first), periods=len(cells))
    assert read(table(cells), PERIOD).frame["x"].tolist() == list(expected)


@pytest.mark.parametrize(
    ("text", "columns", "expected"),
    [
        ("Year,Quarter\n2025,2\n", {}, "2025Q2"),
        ("Year,Quarter\n2025,Q2\n", {}, "2025Q2"),
        ("year,month\n2025,Feb\n", {}, "2025-02"),
        ("year,month\n2025,2\n", {}, "2025-02"),
        ("anio,trimestre\n2025,2\n", {"x": ["anio", "trimestre"]}, "2025Q2"),
        ("a,b\n2025,2\n", {"year": "a", "quarter": "b"}, "2025Q2"),
    ],
)
def test_a_period_may_stand_in_two_columns(read, text, columns, expected):
    assert read(text, PERIOD, columns=columns).frame["x"][0] == pd.Period(expected)


def test_a_period_of_another_length_is_a_problem(read):
    data = read(table(["2025Q1", "2025Q2", "2025-07"]), PERIOD)
    assert data.problems["reason"].tolist() == ["is not a quarter, as the others are"]


def test_an_undeclared_column_gets_a_type_only_if_every_cell_has_it(read):
    frame = read(
        "a;b;c;d;e\n1,5;yes;2025-01-01 10:00;1;7\nUnknown;no;2025-01-02 10:00;two;8\n"
    ).frame
    kinds = [str(kind) for kind in frame.dtypes]
    assert kinds == ["float64", "boolean", "datetime64[us, UTC]", "str", "int64"]
    assert frame["a"][0] == 1.5


def test_a_default_fills_blanks_and_absent_columns_but_not_unknown(read):
    data = read("n,x\na,\nb,Unknown\nc,2\n", NUMBER, defaults={"x": 9, "kind": "cable"})
    np.testing.assert_array_equal(data.frame["x"], [9, np.nan, 2])
    assert data.frame["kind"].tolist() == ["cable"] * 3
