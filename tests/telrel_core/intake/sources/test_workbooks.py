"""A worksheet says what its cells mean, whichever program wrote it."""

import io
import re
import shutil
import subprocess
import zipfile
from datetime import datetime, timedelta

import openpyxl
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from telrel_core import Column, InputError

COLUMNS = (
    Column("start", "time", "When"),
    Column("duration", "duration", "How long"),
    Column("efficiency", "number", "How good", unit="fraction"),
    Column("users", "number", "How many", unit="count"),
    Column("e911", "flag", "Whether"),
)
HEADERS = ["Start", "Duration", "Efficiency (%)", "Users", "E911"]
START = datetime(2025, 3, 3, 10)


def workbook(rows, writer="xlsxwriter", from_1904=False, headers=HEADERS, hidden=()):
    """Each cell is a value, or a value and its number format."""
    out = io.BytesIO()
    cells = [
        (r, c, *(cell if isinstance(cell, tuple) else (cell, "General")))
        for r, row in enumerate([headers, *rows])
        for c, cell in enumerate(row)
    ]
    if writer == "xlsxwriter":
        with xlsxwriter.Workbook(out, {"date_1904": from_1904, "in_memory": True}) as book:
            sheet = book.add_worksheet()
            for r, c, value, form in cells:
                sheet.write(r, c, value, book.add_format({"num_format": form}))
            for row in hidden:
                sheet.set_row(row - 1, options={"hidden": True})
    else:
        book = openpyxl.Workbook()
        book.epoch = CALENDAR_MAC_1904 if from_1904 else book.epoch
        for r, c, value, form in cells:
            book.active.cell(r + 1, c + 1, value).number_format = form
        book.save(out)
    return out.getvalue()


def serial(time, from_1904):
    return (time - (datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30))) / timedelta(1)


def rewritten(content, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out, "w") as new:
        for name in old.namelist():
            xml = old.read(name).decode()
            new.writestr(name, change(xml) if name.endswith("sheet1.xml") else xml)
    return out.getvalue()


@given(
    st.lists(
        st.tuples(
            st.integers(0, 10**6),
            st.sampled_from(["yyyy-mm-dd hh:mm", "d/m/yy h:mm AM/PM", "General"]),
            st.integers(1, 20_000),
            st.sampled_from(["[h]:mm", "h:mm", "[mm]:ss", "d \\d hh:mm"]),
            st.integers(1, 1000),
            st.sampled_from(["0.0%", "0%", "General", '0.0"%"', "0.0\\%"]),
        ),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from(["xlsxwriter", "openpyxl"]),
    st.booleans(),
)
def test_a_cell_is_read_as_the_sheet_shows_it(read, rows, writer, from_1904):
    cells = [
        [
            (serial(START + timedelta(minutes=later), from_1904), time_form),
            (minutes / 1440, length_form),
            (share / (1000 if share_form in ("0.0%", "0%") else 10), share_form),
        ]
        for later, time_form, minutes, length_form, share, share_form in rows
    ]
    # Under a format with days, less than one of them is a date in the calendar's first week.
    for row, (_, _, minutes, form, _, _) in zip(cells, rows, strict=True):
        row[1] = (row[1][0], "h:mm" if "d" in form and minutes < 1440 else form)
    data = read(workbook(cells, writer, from_1904), *COLUMNS, name="t.xlsx")
    assert data.problems.empty
    assert (data.frame["start"] - pd.Timestamp(START, tz="UTC")).tolist() == [
        timedelta(minutes=row[0]) for row in rows
    ]
    assert data.frame["duration"].tolist() == pytest.approx([row[2] for row in rows])
    assert data.frame["efficiency"].tolist() == pytest.approx([row[4] / 1000 for row in rows])


@pytest.mark.parametrize("writer", ["xlsxwriter", "openpyxl"])
def test_a_formula_that_was_never_calculated_is_a_problem(read, writer):
    content = workbook([[1, "=50000*2", "=A2"]], writer, headers=["n", "Users", "Note"])
    data = read(content, *COLUMNS, name="t.xlsx")
    assert data.frame["users"].isna().all()
    assert data.problems["column"].tolist() == ["Users", "Note"]
    assert data.problems["reason"].str.contains("never calculated").all()


ERROR = '<c r="B2" t="e"><f>A9</f><v>#REF!</v></c>'


@pytest.mark.parametrize(
    "respelt",
    [
        lambda xml: xml,
        lambda xml: xml.replace('r="B2" t="e"', "t = 'e' r='B2'"),
        lambda xml: xml.replace("<f>", "\n  <f>").replace("<v>", "\n  <v>"),
        lambda xml: re.sub(r' r="\w+"', "", xml),
        lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
        lambda xml: xml.replace("#REF!", "#SPILL!"),
    ],
)
def test_an_error_is_a_problem_in_any_spelling_of_the_xml(read, respelt):
    plain = workbook([[5, 0]], headers=["Users", "E911"])
    content = rewritten(plain, lambda xml: respelt(re.sub(r'<c r="B2".*?</c>', ERROR, xml)))
    data = read(content, *COLUMNS, name="t.xlsx")
    assert data.frame["e911"].isna().all()
    assert data.problems[["row", "column"]].to_numpy().tolist() == [[2, "E911"]]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls"])
def test_a_workbook_saved_by_libreoffice_reads_the_same(read, tmp_path, suffix):
    rows = [
        [(serial(START, True), "yyyy-mm-dd hh:mm"), (1.25, "[h]:mm"), (0.831, "0.0%"), "=500*2"],
        [(serial(START, True), "yyyy-mm-dd hh:mm"), (2.5, "h:mm"), 50, 7, "=1/0"],
    ]
    source = rewritten(
        workbook(rows, from_1904=True, hidden=[3]), lambda x: x.replace("</f><v>0</v>", "</f>")
    )
    (tmp_path / "in.xlsx").write_bytes(source)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", "saved"]
    subprocess.run([*convert, "in.xlsx"], cwd=tmp_path, check=True, capture_output=True)
    data = read((tmp_path / f"saved/in.{suffix}").read_bytes(), *COLUMNS, name=f"t.{suffix}")
    assert data.frame["start"].tolist() == [pd.Timestamp(START, tz="UTC")] * 2
    numbers = data.frame[["duration", "efficiency", "users"]].to_numpy().tolist()
    assert numbers == [[1800, 0.831, 1000], [3600, 0.5, 7]]
    assert data.problems[["row", "value"]].to_numpy().tolist() == [[3, "#DIV/0!"]]
    assert data.notes == ["Hidden rows are read like the others: 3."]


def test_a_percentage_under_a_count_is_a_problem(read):
    data = read(workbook([[(0.5, "0%")]], headers=["Users"]), *COLUMNS, name="t.xlsx")
    assert data.problems["value"].tolist() == ["50%"]


def test_a_hidden_sheet_gets_a_note(read):
    book = openpyxl.load_workbook(io.BytesIO(workbook([[1]], headers=["Users"])))
    book.create_sheet("Old").sheet_state = "hidden"
    book.save(out := io.BytesIO())
    assert "not Old (hidden)" in read(out.getvalue(), *COLUMNS, name="t.xlsx").notes[0]


@pytest.mark.parametrize("suffix", ["xlsx", "parquet"])
def test_one_long_text_in_many_cells_counts_in_each(read, suffix):
    frame, out = pd.DataFrame({"users": 1, "note": ["x" * 30_000] * 100}), io.BytesIO()
    frame.to_excel(out, engine="xlsxwriter") if suffix == "xlsx" else frame.to_parquet(out)
    assert len(read(out.getvalue(), *COLUMNS, name="t", limits={"unpacked_mb": 4}).frame) == 100
    with pytest.raises(InputError, match=r"limits\.unpacked_mb"):
        read(out.getvalue(), *COLUMNS, name="t", limits={"unpacked_mb": 2})


def test_a_four_byte_number_is_the_decimal_that_it_stands_for(read):
    pd.DataFrame({"availability": [99.95, 0.1]}, dtype="float32").to_parquet(out := io.BytesIO())
    assert read(out.getvalue(), name="t.parquet").frame["availability"].tolist() == [99.95, 0.1]
