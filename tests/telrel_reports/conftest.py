import subprocess
from types import ModuleType

import pandas as pd
import pytest
import tinyhtml5
from cssselect2 import ElementWrapper

import telrel_core
from telrel_core import Chart, Column, KeyFigure, Label, Method, Result, Series, Table, hookimpl

TICKETS = pd.DataFrame(
    {"id": ["T1", "T2", "T3", "T4"], "minutes": [10, 300, None, 45], "region": list("NSNS")}
)


def method_name(step):
    return "fixed_" + step.replace(" ", "_").replace("-", "__")


@pytest.fixture(scope="session")
def make_run():
    """Runs a config with a step for each given result. An exception makes its step fail."""

    def make(results, tickets=TICKETS, **config):
        def method(name, result):
            def compute(frame, parameters, context):
                if isinstance(result, Exception):
                    raise result
                return result(frame) if callable(result) else result

            return Method(
                name=method_name(name),
                title="A fixed answer",
                description="Returns what the test gave it.",
                compute=compute,
                columns=[Column("id", "id", "Ticket"), Column("minutes", "number", "Length")],
                references=["A Manual of Fixed Answers"],
            )

        plugin = ModuleType("fixed_answers")
        plugin.telrel_analyses = hookimpl(lambda: [method(*item) for item in results.items()])
        steps = {
            name: {"use": method_name(name), "data": "tickets", "title": f"About {name}"}
            for name in results
        }
        whole = {"title": "Quarterly review", "operator": "Example Telecom", "steps": steps}
        return telrel_core.run({**whole, **config}, data={"tickets": tickets}, plugins=[plugin])

    return make


@pytest.fixture(scope="session")
def write(tmp_path_factory):
    """Writes a run in some formats, none of which may fail, and gives the folder."""

    def write_to_new_folder(run, *formats):
        folder = tmp_path_factory.mktemp("report")
        assert [str(failure) for failure in run.write(folder, formats).failures] == []
        return folder

    return write_to_new_folder


@pytest.fixture(scope="session")
def html_of(write):
    return lambda run: (write(run, "html") / "report.html").read_text("utf-8")


@pytest.fixture(scope="session")
def read(html_of):
    """A run's web page, as a function from a CSS selector to the words of its first match."""

    def read_page(run):
        root = ElementWrapper.from_html_root(tinyhtml5.parse(html_of(run)))
        return lambda css: " ".join(" ".join(root.query(css).etree_element.itertext()).split())

    return read_page


@pytest.fixture(scope="session")
def filings_run(make_run):
    """Long tickets owe a report within ten days. Each id says how it stands on 15 January."""
    rows = [
        ("T-later", "2026-01-12", 100, None),
        ("T-overdue", "2026-01-01", 100, None),
        ("T-soon", "2026-01-06", 100, None),
        ("T-old", "2025-12-02", 12345.5, None),
        ("T-met", "2025-12-20", 100, "2025-12-21"),
        ("T-late", "2025-12-24", 100, "2026-01-04"),
        ("T-unknown", "2025-12-25", 100, "Unknown"),
        ("T-maybe", "2026-01-14", None, None),
        ("T-short", "2025-12-01", 1, None),
    ]
    tickets = pd.DataFrame(rows, columns=["id", "began", "minutes", "filed"])
    final = {"due": "add_minutes(began, 10 * 1440)", "done": "filed", "title": "Final report"}
    final["items"] = {"Began": "began", "Minutes": "minutes", "Cause": ""}
    rule = {"data": "tickets", "when": "minutes > 60", "citation": "Licence 4"}
    rule["deadlines"] = {"final": final}
    data = {"tickets": {"declare": {"began": {"type": "time"}, "filed": {"type": "time"}}}}

    def make(only=None, waive=None, twice=False, classed=False, **config):
        rules = {"long": {**rule, "waive": waive or {}}}
        rules |= {"missed": {**rule, "findings": "missed"}} if twice else {}
        plain = {"data": "tickets", "when": rule["when"], "title": "Reportable"}
        rules |= {"classed": plain} if classed else {}
        kept = tickets[tickets["id"].isin(only)] if only else tickets
        return make_run({}, kept, **{"data": data, "rules": rules, "as_of": "2026-01-15", **config})

    return make


@pytest.fixture(scope="session")
def pdftotext():
    def extract(path, *options):
        try:
            return subprocess.check_output(["pdftotext", *options, path, "-"], encoding="utf-8")
        except FileNotFoundError:
            pytest.skip("pdftotext (Poppler) is not installed")

    return extract


@pytest.fixture(scope="session")
def sites():
    """A result with a figure, a chart and a table whose text and value sort differently."""
    frame = pd.DataFrame(
        {
            "site": [f"Site {number}" for number in range(1, 11)],
            "users": [900, 12000, None, 85, 1000, 7, -3, 250000, 40, 3.5],
            "month": pd.period_range("2025-01", periods=10, freq="M")[::-1],
            # The night that clocks went back: 01:15 comes after 01:45.
            "began": pd.date_range("2025-11-02 04:45", periods=10, freq="30min", tz="UTC"),
        }
    )
    frame["began"] = frame["began"].dt.tz_convert("America/New_York")
    chart = Chart(
        "Users by month",
        [Series("line", "Users", frame["month"], frame["users"])],
        x_label="Month",
        y_label="Users (thousands)",
        description="Users peak in March.",
    )
    figure = KeyFigure(
        Label("Outages"),
        72,
        period="2025 Q4",
        previous=64,
        previous_period="2025 Q3",
        better="lower",
    )
    tables = {"sites": Table(frame, "Sites", {"users": Label("Users", "thousands", ",.1f")})}
    return Result("Ten sites had outages.", tables, [chart], figures=[figure])
