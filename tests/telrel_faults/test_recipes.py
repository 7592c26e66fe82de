import numpy as np
import pandas as pd
import pytest


@pytest.fixture
def readings():
    """Link a loses 0.1 dB a day, and reaches -24 five days after its last reading."""
    days = np.tile(np.arange(60), 3)
    link = np.repeat([*"abc"], 60)
    noise = np.random.default_rng(1).normal(0, 0.02, 180)
    return pd.DataFrame(
        {
            "Tarehe": pd.Timestamp("2025-01-01") + pd.to_timedelta(days, "D"),
            "Kiungo": link,
            "Pegel": -17.6 - 0.1 * days * (link == "a") + noise,
        }
    )


def test_devices_and_their_threshold_are_found_by_content(bare, readings):
    run = bare(readings.assign(Schwellwert=-24, Zustand=["gut", "gut", "naja"] * 60))
    chances = run.table("forecast", "summary").set_index("kiungo")["fault_probability"]
    assert (chances.round().to_dict(), run.doubts) == ({"a": 1, "b": 0, "c": 0}, "")


def test_no_fault_level_is_made_up(bare, readings):
    run = bare(readings)
    assert not {"fault_below", "fault_above"} & set(run.config["steps"]["forecast"])
    assert "set fault_below or fault_above" in run.output
    run = bare(readings, sets=["steps.forecast.fault_below=-24"])
    assert run.config["steps"]["forecast"]["fault_below"] == -24


def test_a_choice_among_several_readings_is_a_doubt(bare, readings):
    readings["Joto"] = np.arange(180) % 7
    assert '"Pegel" is forecast, and not "Joto"' in bare(readings).doubts
    assert bare(readings, sets=["steps.forecast.target=Pegel"]).doubts == ""


def test_a_column_for_each_device(bare, readings):
    wide = readings.pivot(index="Tarehe", columns="Kiungo", values="Pegel").reset_index()
    assert len(bare(wide).table("forecast", "summary")) == 3


def test_counters_of_back_to_back_intervals_are_no_outages(bare, readings):
    counters = readings.assign(End=readings["Tarehe"] + pd.Timedelta(days=1))
    assert bare(counters.rename(columns={"Tarehe": "Start"})).methods == ["fault_forecast"]


def test_rows_at_no_steady_pace_are_asked_about(bare):
    hours = np.random.default_rng(2).exponential(50, 60).cumsum().round()
    table = pd.DataFrame(
        {"Saa": pd.Timestamp("2025") + pd.to_timedelta(hours, "h"), "N": hours % 9}
    )
    assert "--set columns.time=Saa" in bare(table).output
    assert bare(table, sets=["columns.time=Saa"]).methods == ["fault_forecast"]


def test_a_saved_index_is_no_reading(bare, readings):
    run = bare(readings[readings["Kiungo"] == "a"].to_csv())
    assert run.config["steps"]["forecast"]["target"] == ["Pegel"]
