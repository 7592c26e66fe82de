import csv
import json
import re
from dataclasses import replace
from datetime import datetime

import openpyxl
import pandas as pd
import pyarrow.parquet
import pytest

from telrel_core import Label, Result, Table, TelrelWarning
from telrel_core.model.tables import StoredRows

RISKY = ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", "{=1+1}", "http://example.com", "<r>a & b</r>"]


@pytest.fixture(scope="module")
def run(make_run):
    typed = pd.DataFrame(
        {
            "id": ["007", None],
            "share": [-0.123456789, None],
            "count": pd.array([3, None], dtype="Int64"),
            "late": pd.array([True, None], dtype="boolean"),
            "began": pd.to_datetime(["2025-07-01 16:30Z", None]).tz_convert("America/New_York"),
            "quarter": pd.PeriodIndex(["2025Q3", None], freq="Q"),
            "region": pd.Categorical(["North", None]),
            "mixed": [1, "two"],
        }
    )
    tables = {
        "typed": Table(typed, "Typed", {"share": Label("Share", "of lines", ".1%")}),
        "risky": Table(pd.DataFrame({"=head": RISKY}), in_pages=False),
        "empty": Table(typed.iloc[:0]),
    }
    return make_run(
        {"a": Result("A.", tables)},
        pd.DataFrame({"id": ["T1", "T2"], "minutes": ["300", "soon"]}),
        timezone="America/New_York",
        rules={"long": {"data": "tickets", "when": "minutes > t", "thresholds": {"t": 240}}},
        report={"sections": {"a": {"hide": True}}},
    )


@pytest.fixture(scope="module")
def folder(run, write):
    return write(run, "json", "xlsx", "csv", "parquet")


@pytest.fixture(scope="module")
def book(folder):
    return openpyxl.load_workbook(folder / "report.xlsx")


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_json_is_the_runs_record(run, folder):
    assert json.loads((folder / "report.json").read_bytes())["steps"] == run.to_dict()["steps"]


def test_each_format_holds_every_table_even_of_a_hidden_section(folder, book):
    expected = {"a.typed", "a.risky", "a.empty", "findings", "findings.long", "parameters", "rules"}
    expected |= {"steps", "inputs", "inputs.tickets.problems", "columns"}
    assert set(book.sheetnames) == {"Contents", *expected}
    for name in ("csv", "parquet"):
        assert {path.stem for path in (folder / f"report-{name}").iterdir()} == expected


def test_cells_are_typed_unrounded_and_in_local_time(book):
    _, known, unknown = book["a.typed"].values
    assert known == (
        "007",
        -0.123456789,
        3,
        True,
        datetime(2025, 7, 1, 12, 30),
        "2025 Q3",
        "North",
        1,
    )
    assert unknown == (*[None] * 7, "two")
    assert book["a.typed"]["B2"].number_format == "0.0%"
    assert ("a.typed", "share", "Share", "of lines") in book["columns"].values


def test_text_in_a_workbook_is_neither_formula_nor_link(book):
    cells = book["a.risky"]["A"]
    assert [cell.value for cell in cells] == ["=head", *RISKY]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_text_in_csv_is_not_a_formula_and_numbers_keep_their_sign(folder):
    cells = [row[0] for row in rows_of(folder / "report-csv" / "a.risky.csv")]
    assert cells == ["'=head", *(f"'{text}" for text in RISKY[:5]), *RISKY[5:]]
    _, known, _ = rows_of(folder / "report-csv" / "a.typed.csv")
    assert known[:6] == ["007", "-0.123456789", "3", "true", "2025-07-01T12:30:00-04:00", "2025 Q3"]


def test_parquet_keeps_types_and_text_as_they_are(folder):
    read = pyarrow.parquet.read_table
    known, unknown = read(folder / "report-parquet" / "a.typed.parquet").to_pylist()
    began = pd.Timestamp("2025-07-01 16:30Z")
    assert list(known.values()) == ["007", -0.123456789, 3, True, began, "2025 Q3", "North", "1"]
    assert list(unknown.values()) == [*[None] * 7, "two"]
    assert read(folder / "report-parquet" / "a.risky.parquet")["=head"].to_pylist() == RISKY


def test_findings_come_with_their_outcomes_and_values(folder):
    found = pd.read_excel(folder / "report.xlsx", ["findings", "findings.long"], engine="calamine")
    assert found["findings"][["rule", "id", "outcome"]].to_numpy().tolist() == [
        ["long", "T1", "matched"],
        ["long", "T2", "undetermined"],
    ]
    assert found["findings.long"]["minutes"][0] == 300


def test_a_table_too_long_for_a_sheet_stands_whole_beside_the_workbook(make_run, write):
    table = Table(pd.DataFrame({"n": range(1_048_576)}))
    with pytest.warns(TelrelWarning, match="leaves out a.rows. Too long for a sheet"):
        folder = write(make_run({"a": Result("A.", {"rows": table})}), "xlsx")
    book = openpyxl.load_workbook(folder / "report.xlsx")
    (entry,) = [row for row in book["Contents"].values if row[0] == "a.rows"]
    assert "a.rows" not in book.sheetnames
    assert pd.read_csv(folder / entry[3].split()[-1]).equals(table.frame)


def test_awkward_names_get_distinct_sheets_and_files(make_run, write):
    names = ["x" * 40 + "1" + "y" * 40, "x" * 40 + "2" + "y" * 40, "Case", "case"]
    tables = {name: Table(pd.DataFrame({"n": [number]})) for number, name in enumerate(names)}
    folder = write(make_run({"a": Result("A.", tables)}), "xlsx", "csv")
    book = openpyxl.load_workbook(folder / "report.xlsx")
    sheets = {row[0]: row[3] for row in book["Contents"].values}
    assert [book[sheets[f"a.{name}"]]["A2"].value for name in names] == [0, 1, 2, 3]
    assert len({path.name.lower() for path in (folder / "report-csv").glob("a.*")}) == 4


def test_a_table_kept_on_disk_is_ranked_in_the_pages_and_whole_in_the_data(
    make_run, write, tmp_path
):
    files = [tmp_path / "first.parquet", tmp_path / "second.parquet"]
    for file, risks in zip(files, ([1.5, 9.5], [7.5, 2.5]), strict=True):
        pd.DataFrame({"risk": risks}).to_parquet(file)
    run = make_run({"a": Result("A.")}, report={"html_rows": 2})
    result = Result("A.", {"ports": Table(StoredRows(files, 4, ["risk"]), rank_by="risk")})
    run = replace(run, steps={"a": replace(run.steps["a"], result=result)})
    folder = write(run, "html", "csv", "xlsx")
    html = (folder / "report.html").read_text("utf-8")
    assert re.findall(r">(\d\.5)</td>", html) == ["9.5", "7.5"]
    assert "All are in report-tables/a.ports/." in html
    risks = [1.5, 9.5, 7.5, 2.5]
    assert pd.read_csv(folder / "report-csv" / "a.ports.csv")["risk"].tolist() == risks
    assert [row[0] for row in openpyxl.load_workbook(folder / "report.xlsx")["a.ports"].values] == [
        "risk",
        *risks,
    ]
