import pandas as pd
import pytest

from telrel_core import Column, InputError

START = Column("start", "time", "The start", aliases=["began"])
END = Column("end", "time", "The end", not_before="start")
NEW_YORK = "America/New_York"


def starts(read, *cells, **settings):
    text = "n;start\n" + "".join(f"r;{cell}\n" for cell in cells)
    return read(text, START, **settings).frame["start"].tolist()


def utc(*texts):
    return [pd.Timestamp(text, tz="UTC") for text in texts]


@pytest.mark.parametrize(
    "cell",
    [
        "2025-03-14 15:30",
        "2025-03-14T15:30:00Z",
        "2025-03-14T16:30:00+01:00",
        "2025-03-14 10:30:00.000-0500",
        "2025/3/14 15:30",
        "14/03/2025 15:30",
        "14.03.2025 15.30",
        "3/14/2025 3:30 PM",
        "3/14/25 3:30:00\u202fp.m.",
        "14 March 2025 15:30",
        "14-Mar-25 15:30",
        "Friday, March 14th, 2025 at 3:30pm",
        "Fri, 14 Mar 2025 15:30:00 GMT",
        "2025-03-14 11:30 EDT",
        "2025-03-14 11:30 America/New_York",
        "20250314T153000Z",
        "45730.645833333336",
        "1741966200",
        "1741966200000",
    ],
)
def test_a_time_is_read_in_any_spelling(read, cell):
    assert starts(read, cell) == utc("2025-03-14 15:30")


def test_twelve_oclock_is_midnight_or_noon(read):
    found = starts(read, "2025-01-01 12:05 AM", "2025-01-01 12:05 PM", "2025-01-01 24:00")
    assert found == utc("2025-01-01 00:05", "2025-01-01 12:05", "2025-01-02")


def test_one_date_decides_the_order_for_the_whole_column(read):
    assert starts(read, "03/04/2025", "13/04/2025") == utc("2025-04-03", "2025-04-13")
    assert starts(read, "03/04/2025", "04/13/2025") == utc("2025-03-04", "2025-04-13")


def test_another_column_of_the_file_may_decide_the_order(read):
    frame = read("start,end\n03/04/2025,13/04/2025\n", START, END).frame
    assert frame["start"].tolist() == utc("2025-04-03")


def test_a_date_that_could_be_either_is_refused_until_the_order_is_set(read):
    with pytest.raises(InputError) as caught:
        starts(read, "01/01/2025", "03/04/2025 10:00")
    assert str(caught.value) == (
        't.csv, row 3, "start": 03/04/2025 could be 3 April or 4 March. Set date_order: dmy or mdy.'
    )
    assert starts(read, "03/04/2025", date_order="mdy") == utc("2025-03-04")


def test_dates_in_both_orders_are_refused(read):
    with pytest.raises(InputError, match="13/04/2025 has the day first, but 04/13/2025"):
        starts(read, "13/04/2025", "04/13/2025")


def test_a_short_year_that_may_stand_first_is_not_taken_for_a_day(read):
    with pytest.raises(InputError, match="year first"):
        starts(read, "25-03-04", "25-03-19")
    assert starts(read, "25-03-04", date_order="ymd") == utc("2025-03-04")


@pytest.mark.parametrize("clock", ["15:30", "3:30 PM", "1530", "15.30", "0.645833333", "15:30:00"])
def test_a_date_and_a_time_in_two_cells_are_joined(read, clock):
    frame = read(f"Time began,Date began\n{clock},2025-03-14\n", START).frame
    assert frame["start"].tolist() == utc("2025-03-14 15:30")


def test_a_date_whose_time_is_unknown_is_listed_not_taken_for_midnight(read):
    data = read("start_date,start_time\n2025-03-14,10:00\n2025-03-15,Unknown\n", START)
    assert data.frame["start"].isna().tolist() == [False, True]
    assert data.problems["row"].tolist() == [3]


def test_times_of_day_with_no_date_are_refused(read):
    with pytest.raises(InputError, match="time of day with no date"):
        starts(read, "10:00", "11:30")


def test_offsets_may_change_within_a_column_and_bare_times_take_the_configs_zone(read):
    found = starts(
        read, "2025-01-01T12:00+01:00", "2025-07-01T12:00+02:00", "2025-07-01 12:00", zone=NEW_YORK
    )
    assert found == utc("2025-01-01 11:00", "2025-07-01 10:00", "2025-07-01 16:00")
    assert str(found[0].tz) == NEW_YORK


def test_a_zone_column_places_each_row(read):
    zones = ["Eastern", "EST", "Europe/Stockholm", "UTC+5:30", "", "IST", "Narnia"]
    text = "start,Time Zone\n" + "".join(f"2025-07-01 12:00,{zone}\n" for zone in zones)
    data = read(text, START, zones={"IST": "Asia/Jerusalem"})
    hours = ["16:00", "17:00", "10:00", "06:30", "12:00", "09:00"]
    assert data.frame["start"].tolist()[:-1] == utc(*(f"2025-07-01 {hour}" for hour in hours))
    assert data.problems["row"].tolist() == [8]


def test_a_zone_in_the_header_is_honoured(read):
    frame = read("Start (UTC)\n2025-07-01 12:00\n", START, zone=NEW_YORK).frame
    assert frame["start"].tolist() == utc("2025-07-01 12:00")


def test_the_skipped_hour_is_unknown_and_the_doubled_hour_is_listed(read):
    data = read("start\n2025-03-09 02:30\n2025-11-02 01:30\n", START, zone=NEW_YORK)
    assert data.frame["start"].tolist() == [pd.NaT, *utc("2025-11-02 05:30")]
    assert ["skips" in why for why in data.problems["reason"]] == [True, False]
    settled = read("start\n2025-11-02 01:30\n", START, zone=NEW_YORK, doubled_hour="second")
    assert settled.frame["start"].tolist() == utc("2025-11-02 06:30")
    assert settled.problems.empty


def test_a_duration_across_a_clock_change_is_elapsed_time(read):
    text = "start,end\n2025-03-09 01:30,2025-03-09 03:30\n2025-11-02 01:45,2025-11-02 01:15\n"
    frame = read(text, START, END, zone=NEW_YORK).frame
    assert ((frame["end"] - frame["start"]).dt.total_seconds() / 60).tolist() == [60, 30]


@pytest.mark.parametrize("end", ["2024-12-31 10:00", "9999-12-31 00:00", "2025-02-30 10:00"])
def test_an_end_that_cannot_be_true_is_unknown_and_listed(read, end):
    data = read(f"start,end\n2025-01-01 10:00,{end}\n", START, END)
    assert data.frame["end"].isna().all()
    assert data.problems[["row", "column", "value"]].to_numpy().tolist() == [[2, "end", end]]


def test_a_nameless_column_of_times_is_the_time(read):
    data = read(",load\n2025-01-01 10:00:00+00:00,5\n", START)
    assert data.frame["start"].tolist() == utc("2025-01-01 10:00")


@pytest.mark.parametrize("kind", [str, int])
def test_packed_digits_are_not_taken_for_a_count_since_1970(project, kind):
    cells = [kind(text) for text in ("20250115", "202501151030", "20250115103005")]
    log = pd.DataFrame({"start": cells, "minutes": 1})
    run = project.run("{steps: {p: {use: price}}}", {"log": log})
    clocks = run.steps["p"].tables["rows"].frame["start"].dt.strftime("%F %T").tolist()
    assert clocks == ["2025-01-15 00:00:00", "2025-01-15 10:30:00", "2025-01-15 10:30:05"]


def test_dates_that_a_spreadsheet_half_converted_are_refused(read):
    start = Column("start", "time", "When")
    with pytest.raises(InputError, match="may have swapped"):
        read("start\n2025-02-01\n2025-05-01\n2025-11-01\n13/01/2025\n", start)
    assert len(read("start\n2025-01-02\n2025-01-05\n2025-01-11\n13/01/2025\n", start).frame) == 4


def test_a_bare_date_that_is_set_against_a_time_is_noted(read):
    columns = Column("start", "time", "When"), Column("filed", "time", "Told", not_before="start")
    notes = read("start,filed\n2025-01-02 23:00,2025-01-03\n", *columns).notes
    assert "up to a day too early" in notes[0]


@pytest.mark.parametrize(
    ("cells", "last"),
    [
        ([1, 2, 3], 3.0),
        (range(0, 60_001, 300), 60_000.0),
        (range(1, 5001), 5000.0),
        (["2024-12", "2025-01"], pd.Timestamp("2025-01-01", tz="UTC")),
        (["Q4 2024", "Q2 2025"], pd.Timestamp("2025-04-01", tz="UTC")),
        ([2024, 2025], pd.Timestamp("2025-01-01", tz="UTC")),
        ([45657, 45658], pd.Timestamp("2025-01-01", tz="UTC")),
    ],
)
def test_an_ordinal_time_may_be_numbers_or_periods(read, cells, last):
    data = read("t\n" + "\n".join(map(str, cells)), Column("t", "time", "When", ordinal=True))
    assert (data.frame["t"].iloc[-1], len(data.problems)) == (last, 0)
