"""The method as users meet it: through the reader, the engine and rules."""

import subprocess
import sys
from importlib.resources import files

import pandas as pd
import pytest

import telrel_core
from telrel_core.testing import check_method
from telrel_faults.methods.fault_forecast import FAULT_FORECAST


def test_one_device_keeps_the_plugin_contract(fleet):
    sample = fleet(points=60).drop(columns="device")
    step = check_method(FAULT_FORECAST, sample, target="y", drivers=["a", "b"], fault_below=40)
    assert len(step.tables["summary"]) == 1


def test_a_fleet_with_alarms_keeps_the_plugin_contract(fleet):
    sample = fleet(2, 48)
    alarms = sample.loc[[45], ["device", "time"]]
    step = check_method(
        FAULT_FORECAST, sample, by="device", target="y", fault_below=60, alarms=alarms
    )
    assert step.tables["summary"].frame["incidents"].sum() == 1


def test_the_commented_config_holds_every_default(fleet):
    config = {
        "extends": ["telrel:methods/faults"],
        "data": {"readings": {}},
        "steps": {"faults": {"use": "fault_forecast", "data": "readings"}},
    }
    run = telrel_core.run(config, data={"readings": fleet(points=40)})
    assert run.steps["faults"].parameters["threshold"] == 1e-3
    assert not [setting.name for setting in run.settings if setting.changed]
    text = files("telrel_configs").joinpath("methods/faults.yaml").read_text()
    assert all(f"\n    {name}:" in text for name in FAULT_FORECAST.parameters.model_fields)


def test_a_misspelt_driver_gets_a_suggestion(fleet):
    frame = fleet(points=40).rename(columns={"a": "Temperature"})
    with pytest.raises(telrel_core.TelrelError, match="Temperature"):
        telrel_core.calc("fault_forecast", frame, target="y", drivers="temperatur")


def test_futures_are_found_under_the_users_headers_and_device_numbers(fleet):
    frame = fleet(2, 65).rename(columns={"a": "Load (Gb/s)"}).drop(columns=["device", "b"])
    frame["Port"] = 1001 + frame.index // 65
    later = frame.index % 65 >= 60
    settings = {"by": "Port", "target": "y", "drivers": "Load (Gb/s)", "horizon": 5}
    futures = frame[later].drop(columns="y")[2:]
    step = telrel_core.calc("fault_forecast", frame[~later], driver_futures=futures, **settings)
    assert step.tables["summary"].frame["given_steps"].tolist() == [3, 5]
    assert "Load (Gb/s)" in set(step.tables["coefficients"].frame["term"])


def test_the_demo_finds_its_fading_links_and_misses_the_cut():
    run = telrel_core.run(str(files("telrel_configs") / "examples/demo/faults.yaml"))
    assert {(finding.rule, finding.id) for finding in run.findings} == {
        ("fault-expected", "RIC-03"),
        ("fault-present", "PIT-02"),
    }
    # By its generator, PVD-01 ends 0.15 dB short of the level, with noise of 0.1 dB.
    status = run.steps["faults"].tables["summary"].frame.set_index("link")["status"]
    assert status["PVD-01"] == "may cross"
    outcomes = run.steps["faults"].tables["incidents"].frame.set_index("link")["outcome"]
    assert outcomes[outcomes != "hit"].to_dict() == {"RIC-01": "miss"}


def test_the_cisco_file_is_read_as_it_is(real_data):
    path = real_data / "cisco_leaf7_data_rate.csv.gz"
    drivers = ["output-data-rate", "bandwidth"]
    step = telrel_core.calc(
        "fault_forecast", path, by="interface-name", target="input-data-rate", drivers=drivers
    )
    summary = step.tables["summary"].frame
    distinct = pd.read_csv(path).groupby("interface-name")["input-data-rate"].nunique()
    assert (summary["reason"] == "Its readings never change").sum() == (distinct == 1).sum()
    assert summary["order"].count() == (distinct > 1).sum()
    assert (summary["readings"] + summary["repeats"]).sum() == 33_732
    assert summary["missing_steps"].sum() == 0
    assert set(drivers) < set(step.tables["coefficients"].frame["term"])


@pytest.mark.parametrize(
    ("name", "missing", "repeats"),
    [("ec2_cpu_utilization_825cc2", 2, 0), ("machine_temperature_system_failure", 0, 12)],
)
def test_nab_gaps_and_a_clock_that_steps_back_are_counted(real_data, name, missing, repeats):
    step = telrel_core.calc("fault_forecast", real_data / f"nab_{name}.csv")
    summary = step.tables["summary"].frame
    assert summary[["missing_steps", "repeats"]].iloc[0].tolist() == [missing, repeats]
    assert step.headline.startswith("value is forecast to go from")


@pytest.mark.parametrize("target", [None, "rx"])
def test_a_link_that_reads_minus_infinity_is_past_its_level(tmp_path, target):
    path = tmp_path / "link.csv"
    path.write_text("rx\n" + "-10.1\n-10.2\n-10.0\n" * 10 + "-inf\n")
    step = telrel_core.calc("fault_forecast", path, target=target, fault_below=-24)
    assert step.headline == "rx is dark, and so past its fault level of -24."


def test_a_forecast_imports_neither_statsmodels_nor_scipy_stats():
    script = """
import sys, numpy, pandas, telrel_core
frame = pandas.DataFrame({"y": numpy.random.default_rng(0).normal(1, 1, 60).cumsum()})
telrel_core.calc("fault_forecast", frame, fault_above=70, worn_out=frame)
print({"statsmodels", "scipy.stats"} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
