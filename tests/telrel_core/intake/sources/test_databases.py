import json
import os
import re
import sqlite3

import pytest
import sqlalchemy

POSTGRES = os.environ.get("TELREL_TEST_POSTGRES")
PASSWORD = "TELREL_TEST_POSTGRES_PASSWORD"


def config(url, query="select * from tickets order by id"):
    return {"data": {"log": {"url": url, "query": query}}, "steps": {"p": {"use": "price"}}}


@pytest.fixture
def tickets(project):
    with sqlite3.connect(project.folder / "tickets.db") as database:
        database.execute("create table tickets (id text, start text, minutes real, note text)")
        rows = [("007", "2025-01-01 10:00", 1.234, "5% down"), ("008", None, "soon", "")]
        database.executemany("insert into tickets values (?, ?, ?, ?)", rows)
    return "sqlite:///tickets.db"


@pytest.fixture(scope="module")
def postgres():
    if POSTGRES is None:
        assert not os.environ.get("CI"), "CI must start PostgreSQL"
        pytest.skip("TELREL_TEST_POSTGRES names no server; .ci/run starts one")
    url = sqlalchemy.make_url(POSTGRES.replace(f"${{{PASSWORD}}}", "x"))
    table = f"tickets_{os.getpid()}"
    with sqlalchemy.create_engine(url.set(password=os.environ[PASSWORD])).begin() as connection:
        connection.exec_driver_sql(
            f"create table {table} "
            "(start timestamptz, minutes interval, links numeric, urgent bool);"
            f"insert into {table} values ('2025-07-01 12:00+02', '26:30', 1.234, true),"
            "(null, '5 minutes', 1000, null)"
        )
    return table


def test_a_query_goes_through_the_same_reader(project, tickets):
    run = project.run(config(tickets, "select * from tickets where note like '%' and id != ':x'"))
    rows = run.steps["p"].tables["rows"].frame
    assert (rows["id"][0], rows["minutes"][0]) == ("007", 1.234)
    assert run.inputs["log"].problems.frame[["row", "value"]].to_numpy().tolist() == [[2, "soon"]]


def test_the_hash_follows_the_rows(project, tickets):
    whole, again, part = (
        project.run(config(tickets, f"select * from tickets limit {n}"))
        .inputs["log"]
        .files[0]
        .sha256
        for n in (2, 3, 1)
    )
    assert whole == again != part


def test_a_query_cannot_write_nor_create_a_database(project, tickets):
    assert "only reads" in project.refusal(config(tickets, "delete from tickets returning *"))
    assert project.run(config(tickets)).inputs["log"].rows == 2
    assert 'no file "absent.db"' in project.refusal(config("sqlite:///absent.db"))
    assert not (project.folder / "absent.db").exists()


@pytest.mark.parametrize(
    "query",
    [
        "pragma journal_mode = wal",
        "pragma user_version = 7",
        "vacuum into 'copy.db'",
        "attach 'other.db' as other",
        "select 1; delete from tickets",
        "/* select */ drop table tickets",
        "with t as (select 1) update tickets set minutes = 0",
    ],
)
@pytest.mark.parametrize(
    "url", ["sqlite:///tickets.db", "sqlite:///file:tickets.db?uri=true&mode=rwc"]
)
def test_no_statement_changes_a_sqlite_file(project, tickets, url, query):
    before = {path: path.read_bytes() for path in project.folder.iterdir()}
    assert "only reads" in project.refusal(config(url, query))
    assert {path: path.read_bytes() for path in project.folder.iterdir()} == before


def test_semicolons_and_verbs_in_quotes_and_comments_are_harmless(project, tickets):
    query = """-- Don't delete from this; it's ours.
        select *, 'a;b' as "into" from tickets where note <> 'drop table' /* ; */;"""
    assert project.run(config(tickets, query)).inputs["log"].rows == 2


def test_a_sqlite_file_given_as_a_path_gets_lines_that_work(project, tickets):
    said = project.refusal({"data": {"log": "tickets.db"}, "steps": {"p": {"use": "price"}}})
    url, query = re.search(r"url: (\S+), and query: (.*)\.$", said).groups()
    assert project.run(config(url, json.loads(query))).inputs["log"].rows == 2


def test_verify_opens_a_database_only_if_told_or_if_the_config_names_it(project, tickets):
    written = project.write("c.yaml", json.dumps(config(tickets)))
    project.telrel("run", "c.yaml", "--format", "json")
    assert project.telrel("verify", "out/report.json").exit_code == 0
    for change in (
        lambda: project.write("c.yaml", json.dumps(config(tickets, "select 1"))),
        written.unlink,
    ):
        change()
        result = project.telrel("verify", "out/report.json")
        assert (result.exit_code, "--open-databases" in result.stderr) == (2, True)
    assert project.telrel("verify", "out/report.json", "--open-databases").exit_code == 0


def test_a_password_in_the_config_is_refused_and_not_repeated(project):
    message = project.refusal(config("postgresql://me:hunter2@127.0.0.1/tickets"))
    assert "${NAME}" in message
    assert "hunter2" not in message


def test_a_missing_secret_is_named(project):
    assert "set NO_SUCH_SECRET in the environment" in project.refusal(config("${NO_SUCH_SECRET}"))


def test_a_plugins_source_gets_its_secret_and_no_message_does(project, monkeypatch):
    vault = {"kind": "vault", "options": {"token": "${TOKEN}"}}
    settings = {"data": {"log": vault}, "steps": {"p": {"use": "price"}}}
    monkeypatch.setenv("TOKEN", "hunter2")
    assert "PermissionError: bad token *** (toy_plugin.py:" in project.refusal(settings)
    monkeypatch.setenv("TOKEN", "right")
    assert project.run(settings).steps["p"].tables["rows"].frame["cost"].tolist() == [180]


def test_postgres_types_are_kept_and_the_password_reaches_no_report(project, postgres):
    run = project.run(config(POSTGRES, f"select * from {postgres}"))
    first = run.to_dict()["steps"]["p"]["tables"]["rows"][0]
    assert first["start"] == "2025-07-01T10:00:00Z"
    assert (first["minutes"], first["links"], first["urgent"]) == (1590, 1.234, True)
    for path in run.write(project.folder / "out", ["html", "json"]).paths:
        assert os.environ[PASSWORD] not in path.read_text()


def test_postgres_refuses_a_write_and_a_wrong_password(project, postgres, monkeypatch):
    for query, said in (
        (f"select * from {postgres}; commit; delete from {postgres}; commit", "only reads"),
        (f"select E'\\''; commit; truncate {postgres}; commit; --'", "only reads"),
        (f"select $$'$$; commit; truncate {postgres}; commit; --'", "only reads"),
        (f"with gone as (delete from {postgres} returning *) table gone", "only reads"),
        (f"select * from {postgres} for update", "read-only"),
    ):
        assert said in project.refusal(config(POSTGRES, query))
    assert project.run(config(POSTGRES, f"table {postgres};")).inputs["log"].rows == 2
    monkeypatch.setenv(PASSWORD, "wr@ng/one")
    message = project.refusal(config(POSTGRES))
    assert "authentication failed" in message
    assert "wr@ng" not in message
