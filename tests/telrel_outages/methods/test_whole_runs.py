from pathlib import Path

import pandas as pd
import pytest

from telrel_core import TelrelError, calc, run
from telrel_core.testing import check_method
from telrel_outages import telrel_analyses, telrel_metrics

DEMO = Path(__file__).parents[3] / "configs" / "examples" / "demo"
METHODS = {method.name: method for method in (*telrel_metrics(), *telrel_analyses())}
STEPS = {
    "impact": {"use": "outage_index", "data": "outages"},
    "review": {"use": "outage_summary", "data": "impact"},
    "frequency": {"use": "control_chart", "data": "impact"},
    "trend": {"use": "trend", "data": "impact"},
}
OE417_COLUMNS = {
    "start_date": "Date Event Began",
    "start_time": "Time Event Began",
    "end_date": "Date of Restoration",
    "end_time": "Time of Restoration",
    "users": "Number of Customers Affected",
}


@pytest.mark.parametrize("columns", [{}, OE417_COLUMNS])
@pytest.mark.parametrize(
    ("year", "quarters", "indexed", "total", "problems"),
    [(2015, [31, 40, 33, 39], 88, 737.9008, 0), (2019, [62, 73, 79, 64], 230, 1120.9751, 1)],
)
def test_the_doe_logs_give_their_known_figures(
    real_data, columns, year, quarters, indexed, total, problems
):
    path = real_data / f"oe417_{year}_Annual_Summary.xls"
    done = run({"data": {"outages": {"path": str(path), "columns": columns}}, "steps": STEPS})
    summary = done.steps["impact"].tables["summary"].frame.iloc[0]
    assert summary.tolist() == [sum(quarters), indexed, pytest.approx(total, abs=5e-5)]
    periods = done.steps["frequency"].tables["periods"].frame
    assert periods["count"].tolist() == quarters
    assert "partial" not in set(periods["status"])
    assert len(done.inputs["outages"].problems) == problems


@pytest.mark.parametrize(("year", "dispersion"), [(2015, 2.3), (2019, 1.9)])
def test_the_doe_logs_cluster_by_month(real_data, year, dispersion):
    path = real_data / f"oe417_{year}_Annual_Summary.xls"
    step = calc("control_chart", path, period="month", baseline="all")
    assert round(step.tables["summary"].frame["dispersion"].item(), 1) == dispersion
    assert any("allow for clustering" in note for note in step.result.notes)


def test_the_swedish_log_has_a_chart_and_a_trend_without_customer_counts(real_data):
    data = {"outages": {"path": str(real_data / "sweden_mobile_outages.csv")}}
    monthly = {name: {"period": "month"} for name in ("control_chart", "trend")}
    done = run({"data": data, "methods": monthly, "steps": STEPS})
    assert done.steps["impact"].tables["summary"].frame["indexed"].item() == 0
    assert done.steps["frequency"].tables["periods"].frame["count"].sum() == 2110
    assert done.steps["frequency"].result.charts
    assert done.steps["trend"].tables["summary"].frame["direction"].item() == "increasing"
    assert len(done.inputs["outages"].problems) == 14


@pytest.mark.parametrize(
    ("name", "parameters"),
    [
        ("outage_index", {"grid": True, "contours": True}),
        ("outage_summary", {"subscribers": 1e6}),
        ("control_chart", {"measure": "outage_index"}),
        ("trend", {}),
    ],
)
def test_each_method_passes_the_plugin_checks(name, parameters):
    check_method(METHODS[name], pd.read_csv(DEMO / "outages.csv").iloc[::15], **parameters)


def test_the_demo_calls_for_action_in_its_last_quarter_alone():
    done = run(DEMO / "outages.yaml")
    statuses = done.steps["frequency"].tables["periods"].frame["status"].tolist()
    assert statuses[-1] == "act"
    assert not {"act", "partial"} & set(statuses[:-1])
    assert not done.failures
    assert not len(done.inputs["outages"].problems)


def test_the_commented_config_holds_every_default():
    import yaml

    layer = yaml.safe_load((DEMO.parents[1] / "methods" / "outages.yaml").read_text())
    assert layer["methods"] == {name: m.parameters().model_dump() for name, m in METHODS.items()}


def on_a_bare_log(weights, declare=None, **columns):
    log = pd.DataFrame({"start": ["2025-01-10", "2025-01-20"], "duration": 120, "users": 200_000})
    config = {
        "data": {"outages": {"declare": declare or {}}},
        "methods": {"outage_index": {"service_weights": weights}},
        "steps": {
            "review": {"use": "outage_summary"},
            "chart": {"use": "control_chart", "measure": "outage_index"},
            "trend": {"use": "trend", "measure": "outage_index"},
        },
    }
    return run(config, data={"outages": log.assign(**columns)}).steps


@pytest.mark.parametrize(
    ("weights", "given", "total"),
    [
        ({"general": 6}, {}, 4 * 25.52),
        ({"SMS": 3}, {"SMS": ["yes", ""]}, 3 * 25.52),
        ({"sms": 3}, {"sms": [1, 0]}, 3 * 25.52),
        ({"sms": 3}, {"sms": ["x", ""], "declare": {"sms": {"type": "flag"}}}, 3 * 25.52),
    ],
)
def test_an_analysis_of_a_bare_log_uses_the_operators_weights(weights, given, total):
    for name, step in on_a_bare_log(weights, **given).items():
        column = "total_index" if name == "review" else "total"
        assert step.tables["periods"].frame[column].sum() == pytest.approx(total)
        assert any("itself, with the weights of `methods" in note for note in step.result.notes)


@pytest.mark.parametrize(("given", "mend"), [({}, "defaults"), ({"sms": ["x", ""]}, "declare")])
def test_a_weighted_service_that_cannot_be_read_is_refused(given, mend):
    with pytest.raises(TelrelError, match=f'service "sms".*{mend}'):
        on_a_bare_log({"sms": 3}, **given)


@pytest.mark.parametrize("also", ["start >= '2023-01-01'", '"end" is not null'])
def test_a_where_on_time_that_cuts_nothing_keeps_the_quiet_periods(also):
    starts = pd.date_range("2023-01-02", "2025-12-30", freq="5D")
    log = pd.DataFrame({"start": starts, "duration": 60, "users": 100 * (starts.year - 2023)})
    step = calc("trend", log, where=f"users >= 200 and {also}")
    large = (log["users"] >= 200).groupby(log["start"].dt.to_period("Q")).sum()
    assert step.tables["periods"].frame["count"].tolist()[:12] == large.tolist()
