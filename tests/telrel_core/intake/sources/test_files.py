import gzip
import io
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pandas as pd
import pytest

from telrel_core import Column, InputError

COLUMNS = (
    Column("site", "text", "Where"),
    Column("users", "integer", "How many", required=True, aliases=["customers affected"]),
)
ROWS = [["north", 10], ["south", 20]]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "site,users\rnorth,10\rsouth,20",
        "sep=|\r\nsite|users\r\nnorth|10\r\nsouth|20\r\n",
        "Outages, all sites\n\nsite;users\nnorth;10\nsouth;20\n",
        ",,\n,site,users\n,north,10\n,,\n\n,south,20\n",
        " SITE ,Customers.Affected\nnorth,10\nsouth,20\n",
        'site, users\n"north", "10"\n"south", "20"\n',
        "site,users\nnorth,10,,\nsouth,20\n",
        "```csv\nsite,users\n,-\nnorth,10\nsouth,20\n```\n",
        '[{"site": "north", "users": 10}, {"users": "20", "site": "south"}]',
        '{"n": 2, "data": [{"site": "north", "users": 10}, {"site": "south", "users": 20}]}',
        '{"site": "north", "users": 10}\n\n{"site": "south", "users": 20.0}\n',
    ],
)
def test_any_shape_gives_the_same_table(read, text):
    data = read(text, *COLUMNS)
    assert data.frame[["site", "users"]].to_numpy().tolist() == ROWS
    assert data.problems.empty


def test_rows_that_are_not_data_are_each_listed(read):
    text = (
        "site,users\n,(count)\nnorth,10\nsite,users\n# checked, twice, today\nsouth,20\n"
        "Total,30\n\n* Source: the ticket system\n"
    )
    data = read(text, *COLUMNS)
    assert data.frame.to_numpy().tolist() == ROWS
    assert data.row_numbers.tolist() == [3, 6]
    assert data.left_out[["row", "reason"]].to_numpy().tolist() == [
        [2, "a row of units"],
        [4, "the headers again"],
        [5, "a comment"],
        [7, "a totals row"],
        [9, "a footnote"],
    ]


def test_an_outage_is_not_taken_for_a_total_or_a_footnote(read):
    text = "site,users,day\nnorth,10,2025-01-01\nTotal loss,20,2025-01-02\nOUT-17,,\n"
    assert read(text, *COLUMNS).frame["site"].tolist() == ["north", "Total loss", "OUT-17"]


LOG = "site,day,users,length\nA1,2025-01-15,1000,60\nA2,2025-01-16,2000,30\n"


@pytest.mark.parametrize(
    "rows",
    [
        ",,3000,90",
        ',,"3,000",45',
        "Q1 Total,,3000,90",
        "All outages,-,3000,90",
        "Total,,1,1",
        "Total,two days,3000,",
        "Totals for 2025,,3000,0",
        ",,3000,Total",
        ",,3000,90\nAverage,,1500,45\nMedian,,1500,45\nMTTR,,,0:45",
        "Average,,1500,45\nMax,,2000,60\nSubtotal Jan,,3000,90\nGrand total:,,3000,90",
    ],
)
def test_totals_are_known_by_their_label_or_their_sums(read, rows):
    data = read(LOG + rows, *COLUMNS)
    assert (data.frame["users"].tolist(), len(data.problems)) == ([1000, 2000], 0)
    assert data.left_out["reason"].tolist() == ["a totals row"] * len(rows.splitlines())


@pytest.mark.parametrize(
    ("text", "problems"),
    [
        (LOG + ",,3000,70", 0),
        (LOG + "A3,,3000,90", 0),
        (LOG + "Max,,7,7", 0),
        (LOG + "1003,,7,Total", 0),
        (LOG + "INC 1002,,,", 0),
        (LOG + "Total,17 Jan 2025,3000,70", 0),
        (LOG + "Total,1737100000,Unknown,70", 0),
        (LOG + "Total loss at the hub,Unknown,500,600", 0),
        (LOG + "Total loss at the hub,,500,45", 1),
        ("site,day,users\nnorth,2025-01-15,2000\nAll,,2001\nsouth,2025-01-16,5", 0),
        ("impact,site,day,users\nPartial,a,45672.5,1\nPartial,b,45673.5,1\nTotal,c,45674.5,9", 0),
        ("impact,site,users,note\nPartial,a,1,x\nTotal,b,9,\nPartial,c,1,y", 0),
    ],
)
def test_a_row_that_only_resembles_totals_is_data(read, text, problems):
    data = read(text, *COLUMNS)
    assert (len(data.frame), len(data.left_out), len(data.problems)) == (3, 0, problems)


def test_subtotals_sum_their_own_rows_and_a_doubtful_total_is_a_problem(read):
    text = LOG + "Jan total,,3000,90\nB1,2025-02-01,5,6\nFeb total,,5,6\nYear total,,3005,96"
    assert read(text, *COLUMNS).frame["users"].tolist() == [1000, 2000, 5]
    counts = "site,users\n" + "a,1\nb,2\nTotal 2024,3\n" * 8
    assert read(counts, *COLUMNS).frame["users"].sum() == 24
    for doubtful in ("Total,all causes,,7", "Total,2025-03-31,3000,90"):
        data = read(LOG + doubtful, *COLUMNS)
        assert (len(data.frame), data.problems["row"].tolist()) == (2, [4])


def test_a_row_of_units_is_honoured(read):
    data = read("site,length\n,h\nnorth,2\n", Column("length", "duration", "How long"))
    assert data.frame["length"].tolist() == [120]


def test_row_numbers_are_those_of_a_spreadsheet(read):
    data = read('Title\n\nsite,users\n"two\nlines",1\n\nsouth,bad\n', *COLUMNS)
    assert data.problems["row"].tolist() == [6]


def test_a_row_that_is_cut_short_is_a_problem(read):
    data = read("users,site\n10,north\n2", *COLUMNS)
    assert data.problems["row"].tolist() == [3]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("1,2\n3,4\n", "Add a row of headers"),
        ("site,users\nnorth,1,200\n", "row 2: 3 cells under 2 headers"),
        ('users,site\n1,"north\n2,south\n3,east\n', "row 2: a quote is opened and not closed"),
        ('users,site\n1,"north\n2,"south"\n3,east\n', "row 2: a quote is opened and not closed"),
        ("site,usres\nnorth,1\n", 'Its headers: "site", "usres". The nearest is "usres"'),
        ("site,usres\nnorth,1\n", 'with columns: {users: "usres"}'),
        ("site,price\nnorth,1\n", 'with columns: {users: "its header"}'),
        ("users,Customers affected\n1,2\n", 'each claim the column "users"'),
        ("users,users\n1,2\n", 'each claim the column "users"'),
        ('[{"users": 1, "users": 2}]', "the same key twice"),
        ("<html><table>", "web page"),
        ("site,users\nno\0rth,1\n" + "south,2\n" * 5, "line 2: a NUL byte"),
    ],
)
def test_a_file_that_cannot_be_trusted_is_refused_with_the_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, *COLUMNS)


def test_a_mapping_wins_over_a_known_header_and_a_slip_in_it_is_caught(read):
    text = "users,Subs hit\n1,2\n"
    frame = read(text, *COLUMNS, columns={"users": "subs HIT"}).frame
    assert frame.to_dict("list") == {"users_2": [1], "users": [2]}
    with pytest.raises(InputError, match='Did you mean "Subs hit"'):
        read(text, *COLUMNS, columns={"users": "Sub hit"})
    with pytest.raises(InputError, match='Did you mean "users"'):
        read(text, *COLUMNS, columns={"user": "Subs hit"})


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *(
            (each, "Västerbotten")
            for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
        ),
        ("cp1250", "Białystok"),
        ("cp1251", "Новосибирская область, северный район"),
        ("cp932", "東京都の北部ネットワークセンター"),
    ],
)
def test_the_encoding_is_found(read, encoding, name):
    data = read(f'site,users\n"{name}",1\n'.encode(encoding), *COLUMNS)
    assert data.frame["site"][0] == name
    assert any("set encoding" in note for note in data.notes) == encoding.startswith("cp")


def test_a_workbook_is_searched_for_the_sheet_and_its_cells_keep_their_types(read):
    rows = [
        ["Outage log"],
        [],
        ["Start date", "Start time", "Length", "users", "share"],
        [date(2025, 3, 4), time(9, 30), timedelta(hours=54, minutes=5), 1200, 1.234],
        [datetime(2025, 3, 5), "10:15 PM", 90, "1.300", "0,5"],
    ]
    content = saved(workbook(Cover=[["Read me"], ["first"]], Log=rows))
    start, length = Column("start", "time", "When"), Column("length", "duration", "How long")
    data = read(content, *COLUMNS, start, length, Column("share", "number", "Part"), name="t.xlsx")
    assert data.frame.astype(str).to_numpy().tolist() == [
        ["2025-03-04 09:30:00+00:00", "3245.0", "1200.0", "1.234"],
        ["2025-03-05 22:15:00+00:00", "90.0", "1300.0", "0.5"],
    ]
    assert data.files[0].layout == {"format": "workbook", "sheet": "Log", "header row": "3"}


def test_a_clock_formatted_cell_over_a_day_is_still_a_duration(read):
    book = workbook(Log=[["length"], [1.25]])
    book["Log"]["A2"].number_format = "h:mm"
    data = read(saved(book), Column("length", "duration", "How long"), name="t.xlsx")
    assert data.frame["length"].tolist() == [30 * 60]


def test_sheets_that_fit_equally_are_never_dropped_in_silence(read):
    content = saved(workbook(Jan=[["site", "users"], ROWS[0]], Feb=[["site", "users"], ROWS[1]]))
    with pytest.raises(InputError, match="Jan, Feb could each be"):
        read(content, *COLUMNS, name="t.xlsx")
    assert read(content, *COLUMNS, sheet=["Jan", "Feb"]).frame.to_numpy().tolist() == ROWS


def test_a_sheet_that_lacks_one_optional_column_is_a_rival_but_a_summary_is_not(read):
    log, summary = [["id", "day", "site", "users"], [1, 2, *ROWS[0]]], [["year", "users"], [1, 2]]
    with pytest.raises(InputError, match="Jan, Feb could each be"):
        read(saved(workbook(Jan=log, Feb=[["id", "day", "users"], [3, 4, 5]])), *COLUMNS)
    assert read(saved(workbook(Sums=summary, Log=log)), *COLUMNS).frame["users"].tolist() == [10]


@pytest.mark.parametrize("cells", [[54 / 24, 1.5 / 24], [timedelta(hours=1), 2 / 24]])
def test_durations_that_lost_their_format_are_not_read_as_minutes(read, cells):
    content = saved(workbook(Log=[["length"], *([cell] for cell in cells)]))
    length = Column("length", "duration", "How long")
    with pytest.raises(InputError, match="looks like a fraction of a day"):
        read(content, length)
    minutes = read(content, length, units={"length": "days"}).frame["length"].tolist()
    assert minutes == ([54 * 60, 90] if cells[0] == 2.25 else [60, 120])


def test_a_label_merged_down_belongs_to_each_row(read):
    book = workbook(Log=[["site", "users"], ["north", 1], [None, 2]])
    book["Log"].merge_cells("A2:A3")
    assert read(saved(book), *COLUMNS).frame["site"].tolist() == ["north", "north"]


def test_a_worksheets_errors_and_uncalculated_formulas_are_not_taken_for_blanks(read):
    rows = [["site", "users"], ["a", "#DIV/0!"], ["b", "=1+1"], ["c", None], ["d", 4]]
    data = read(saved(workbook(Cover=[["Read me"]], Log=rows)), *COLUMNS)
    assert data.problems[["row", "value"]].to_numpy().tolist() == [[2, "#DIV/0!"], [3, "=1+1"]]


def test_damaged_utf8_is_refused_rather_than_read_as_a_code_page(read):
    with pytest.raises(InputError, match="line 2: this is not utf-8"):
        read(b"site,users\nno\xffrth,1\n" + "Malmö,2\nUmeå,3\n".encode(), *COLUMNS)


def test_damaged_archives_are_refused(read):
    whole = saved(workbook(Log=[["users"], [1]]))
    other = io.BytesIO()
    with zipfile.ZipFile(other, "w") as archive:
        archive.writestr("note.txt", "no workbook")
    for content in (whole[:-40], other.getvalue(), gzip.compress(b"users\n1\n" * 99)[:-9]):
        with pytest.raises(InputError, match="damaged"):
            read(content, *COLUMNS)


def test_several_files_are_joined_and_each_row_keeps_its_file(project):
    project.write("logs/a.csv", "minutes,urgent\n5,yes\n")
    project.write("logs/b.csv.gz", gzip.compress(b"Site;Minutes (h)\nnorth;1,5\nsouth;soon\n"))
    run = project.run("{data: {log: logs/*}, steps: {p: {use: price}}}")
    rows = run.steps["p"].tables["rows"].frame
    assert rows["minutes"].tolist()[:2] == [5, 90]
    assert rows["urgent"].tolist() == [True, False, False]
    assert 'no column "urgent" in logs/b.csv.gz' in run.inputs["log"].notes[0]
    assert run.inputs["log"].problems.frame[["file", "row"]].to_numpy().tolist() == [
        ["logs/b.csv.gz", 3]
    ]


def test_a_data_frame_goes_through_the_same_reader(project):
    frame = pd.DataFrame({"Minutes": [pd.Timedelta(hours=1), "1:30", None, -4]}, index=list("wxyz"))
    run = project.run({"steps": {"p": {"use": "price"}}}, {"log": frame})
    assert run.steps["p"].tables["rows"].frame["cost"].tolist()[:2] == [120, 180]
    assert run.inputs["log"].problems.frame["row"].tolist() == [4]


@pytest.mark.parametrize(("year", "rows", "unknown_users"), [(2015, 143, 41), (2019, 278, 26)])
def test_the_real_disturbance_logs_are_read_whole(read, real_data, year, rows, unknown_users):
    path = real_data / f"oe417_{year}_Annual_Summary.xls"
    start = Column("start", "time", "When", aliases=["event began"])
    mapping = {"users": "Number of Customers Affected"}
    frame = read(path.read_bytes(), *COLUMNS, start, columns=mapping).frame
    peer = pd.read_excel(path, header=1, engine="calamine")
    joined = pd.to_datetime(peer.iloc[:, 1]) + pd.to_timedelta(peer.iloc[:, 2].astype(str))
    assert (len(frame), frame["users"].isna().sum()) == (rows, unknown_users)
    assert frame["start"].dt.tz_localize(None).tolist() == joined.tolist()


def test_a_cell_that_spells_a_known_header_does_not_make_its_row_the_headers(read):
    text = "Wann,Wo\n2025-01-01 10:00,mast\n2025-01-02 10:00,site\n2025-01-03 10:00,roof\n"
    assert read(text, COLUMNS[0]).frame["wo"].tolist() == ["mast", "site", "roof"]
