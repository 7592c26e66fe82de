import subprocess
from types import ModuleType

import pandas as pd
import pytest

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
