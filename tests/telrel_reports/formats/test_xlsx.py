"""The workbook's cells, as two other readers find them."""

from datetime import UTC, date, datetime, timedelta

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from telrel_core import Result, Table, TelrelWarning
from telrel_reports.formats import xlsx


@pytest.fixture(scope="module")
def book_of(make_run, write):
    run = make_run({"a": Result("A.", {"t": pd.DataFrame()})}, timezone="Asia/Tokyo")

    def write_workbook(frame):
        run.steps["a"].result.tables["t"] = Table(frame)
        return write(run, "xlsx") / "report.xlsx"

    return write_workbook


def cells(path):
    return list(openpyxl.load_workbook(path, read_only=True)["a.t"].values)[1:]


TEXT = st.lists(st.sampled_from([*'a <&>"\n\r\t\x07é東😀', "_x0041_", "_x", "]]>"]), min_size=1)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.lists(st.tuples(TEXT.map("".join), st.floats(-1e300, 1e300)), min_size=5, max_size=30))
def test_any_text_and_number_come_back_as_they_were(book_of, rows):
    path = book_of(pd.DataFrame(rows, columns=["text", "number"]))
    read = CalamineWorkbook.from_path(path).get_sheet_by_name("a.t").to_python()
    assert read[1:] == [list(row) for row in rows]


def test_what_a_cell_cannot_hold_as_a_number_is_text(book_of):
    frame = pd.DataFrame(
        {
            "level": [-np.inf, 1.5],
            "serial": [10**17 + 1, 7],
            "built": pd.to_datetime(["1850-06-01", "1901-01-01"]),
        }
    )
    assert cells(book_of(frame)) == [
        ("-inf", "100000000000000001", "1850-06-01 00:00:00"),
        (1.5, 7, datetime(1901, 1, 1)),
    ]


def test_columns_of_python_objects_keep_their_types(book_of):
    columns = {
        "day": [date(2025, 3, 1), None],
        "time": [datetime(2025, 3, 1, tzinfo=UTC), datetime(2025, 3, 1, 4)],
        "length": [timedelta(hours=30), None],
        "flag": [True, None],
        "any": [[1, 2], 2.5],
    }
    assert cells(book_of(pd.DataFrame(columns, dtype=object))) == [
        (datetime(2025, 3, 1), datetime(2025, 3, 1, 9), timedelta(hours=30), True, "[1, 2]"),
        (None, datetime(2025, 3, 1, 4), None, None, 2.5),
    ]


def test_every_column_of_times_is_shown_as_times(book_of):
    times = pd.to_datetime(["2025-03-01 10:00"])
    frame = pd.DataFrame({"start": times, "users": [7], "end": times})
    assert cells(book_of(frame)) == [(times[0], 7, times[0])]


def test_rows_go_on_from_one_batch_to_the_next(book_of):
    frame = pd.DataFrame({"n": range(50_003)})
    assert pd.read_excel(book_of(frame), "a.t", engine="calamine").equals(frame)


def test_a_text_too_long_for_a_cell_shows_that_it_was_cut(book_of):
    assert cells(book_of(pd.DataFrame({"text": ["x" * 40_000]}))) == [("x" * 32_766 + "…",)]


def test_a_table_with_too_many_columns_stands_whole_beside_the_workbook(book_of, monkeypatch):
    monkeypatch.setattr(xlsx, "_SHEET_COLUMNS", 30)
    frame = pd.DataFrame([range(31)]).add_prefix("c")
    with pytest.warns(TelrelWarning, match="leaves out a.t. Too many columns for a sheet"):
        path = book_of(frame)
    (entry,) = [row for row in openpyxl.load_workbook(path)["Contents"].values if row[0] == "a.t"]
    assert entry[3] == "Too many columns for a sheet: see report-xlsx/a.t.csv"
    assert pd.read_csv(path.parent / "report-xlsx" / "a.t.csv").equals(frame)
