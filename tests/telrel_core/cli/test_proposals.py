import json
import sqlite3
from contextlib import closing

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from telrel_core.config.yaml_text import parse_yaml
from telrel_core.config.yaml_writing import yaml_text

RECIPE = """
import pandas as pd
from telrel_core import Column, Method, Proposal, Recipe, Result, hookimpl

def propose(sample, others):
    if "zebras" not in sample.frame:
        return None
    times = [sample.headers[n] for n in sample.frame.select_dtypes("datetimetz")]
    if not times:
        return Proposal(score=1, refusal="it has zebras and no time. Write columns: {seen: ...}.")
    return Proposal(
        score=1,
        uses={"herd": sample},
        config={
            "data": {"herd": {"columns": {"seen": times[0]}}},
            "steps": {"herd_size": {"use": "herd"}},
        },
        reasons={"data.herd.columns.seen": "It is the only column of times."},
    )

@hookimpl
def telrel_recipes():
    return [Recipe(name="herd", description="a count of zebras", propose=propose)]

@hookimpl
def telrel_analyses():
    compute = lambda frame, *_: Result(f"{frame.zebras.sum()} by {frame.seen.max():%d %B}.")
    seen = Column("seen", "time", "When.")
    return [Method(name="herd", title="Herd", description="", columns=[seen], compute=compute)]
"""


@pytest.fixture
def telrel(project):
    project.write("recipe.py", RECIPE)
    project.write("a.csv", "Wann,Zebras\n13/01/2025,3\n")
    project.write("b.csv", "Wann,Zebras\n14/02/2025,4\n")
    return lambda *words: project.telrel(*words, "--plugin", "recipe.py", toy=False)


def test_bare_files_get_a_config_with_its_reasons_and_a_report_that_says_so(project, telrel):
    result = telrel("run", "a.csv", "b.csv", "--format", "json")
    assert "7 by 14 February." in result.output
    config = (project.folder / "out/telrel.yaml").read_text()
    assert "# It is the only column of times.\n      seen: Wann" in config
    assert "path: [../a.csv, ../b.csv]" in config
    assert json.loads((project.folder / "out/report.json").read_text())["proposed"] is True
    assert telrel("verify", "out/report.json").exit_code == 0


def test_a_proposal_is_replaced_only_while_nobody_has_edited_it(project, telrel):
    assert telrel("init", "mine", "--from", "a.csv", "b.csv").exit_code == 0
    assert [path.name for path in (project.folder / "mine").iterdir()] == ["telrel.yaml"]
    assert telrel("init", "mine", "--from", "a.csv").exit_code == 0
    edited = (project.folder / "mine/telrel.yaml").read_text() + "title: Mine\n"
    project.write("mine/telrel.yaml", edited)
    result = telrel("run", "b.csv", "--out", "mine")
    assert (result.exit_code, "has been edited" in result.output) == (2, True)
    assert (project.folder / "mine/telrel.yaml").read_text() == edited


def test_dates_in_doubt_are_found_but_the_run_asks_for_their_order(project, telrel):
    project.write("a.csv", "Wann,Zebras\n03/04/2025,3\n")
    assert "Set date_order" in telrel("run", "a.csv", "--format", "json").output
    assert (
        "by 04 March"
        in telrel("run", "a.csv", "--format", "json", "--set", "date_order=mdy").output
    )


@pytest.mark.parametrize(
    ("text", "said"),
    [("Zebras\n3\n", "a.csv: it has zebras and no time"), ("Gnu\nx\n", "a count of zebras")],
)
def test_where_it_cannot_tell_it_says_what_it_found(project, telrel, text, said):
    project.write("a.csv", text)
    result = telrel("run", "a.csv", "b.csv")
    assert (result.exit_code, said in result.output) == (2, True)
    assert not (project.folder / "out").exists()


WORDS = st.text(st.characters(categories=["L", "N", "P", "Zs", "S"]), min_size=1, max_size=8)
TREES = st.recursive(
    WORDS | st.integers(-99, 99) | st.booleans() | st.sampled_from(["1e3", "null", "a: b", "010"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3),
)


@given(st.dictionaries(WORDS, TREES, min_size=1, max_size=3), WORDS)
def test_a_written_config_reads_back_the_same(config, comment):
    comments = {f"{key}.{inner}": comment for key in config for inner in ("0", "0.0", "")}
    assert parse_yaml(yaml_text(config, comments), "written").value == config


def test_a_comment_cannot_end_early_whatever_the_header_holds():
    text = yaml_text({"a": 1}, {"a": 'Under "x\nb: 2\x85c: 3\u2028d: 4".'})
    assert parse_yaml(text, "written").value == {"a": 1}


def test_settings_are_written_into_the_config_that_is_left(project, telrel):
    sets = ["--set", "timezone=Asia/Tokyo", "--set", "steps.herd_size.title=Stripes"]
    assert telrel("run", "a.csv", "--format", "json", *sets).exit_code == 0
    assert telrel("run", "out/telrel.yaml", "--format", "json", "--out", "again").exit_code == 0
    record = json.loads((project.folder / "again/report.json").read_text())
    assert (record["timezone"], record["steps"]["herd_size"]["title"]) == ("Asia/Tokyo", "Stripes")


def test_a_header_that_no_file_has_is_refused(telrel):
    assert 'Did you mean "Wann"' in telrel("run", "a.csv", "--set", "columns.seen=Wan").output


def test_a_sheet_that_is_passed_over_is_named(project, telrel):
    with pd.ExcelWriter(project.folder / "h.xlsx") as book:
        pd.DataFrame({"Seen": ["2025-01-13"], "Zebras": [3]}).to_excel(
            book, sheet_name="Herd", index=False
        )
        pd.DataFrame({"Gnu": [1]}).to_excel(book, sheet_name="Rest", index=False)
    assert 'Read sheet "Herd", and not Rest.' in telrel("init", "p", "--from", "h.xlsx").output


@pytest.fixture
def database(project):
    with closing(sqlite3.connect(project.folder / "my herd.db")) as base:
        base.executescript("""create table "a herd" (Wann, Zebras);
                              insert into "a herd" values ('2025-01-13 10:00', 3);""")
        yield base


def test_a_sqlite_file_of_one_table_is_read(telrel, database):
    assert "3 by 13 January." in telrel("run", "my herd.db", "--format", "json").output
    assert telrel("verify", "out/report.json").exit_code == 0


def test_of_several_tables_the_user_names_those_to_read(telrel, database):
    database.execute("create table gnus (n)")
    assert "--set 'sheet=[a herd, gnus]'" in telrel("run", "my herd.db").output
    result = telrel("run", "my herd.db", "--format", "json", "--set", "sheet=[a herd]")
    assert "3 by 13 January." in result.output
