import numpy as np
import pandas as pd
import pytest

from telrel_cable.methods.cable_calibration import CABLE_CALIBRATION
from telrel_core import calc
from telrel_core.testing import check_method

COLUMNS = ["route", "year", "assigned_pairs", "available_pairs", "cable_size", "relief_month"]


@pytest.fixture
def history():
    """In 2025 Elm and Oak get a cable, Ash grows by just 1%, and Fir by less."""
    return pd.DataFrame(
        [
            ("Elm", 2024, 1500, 2000, 600, None),
            ("Elm", 2025, 1740, 2900, 900, 3),
            ("Oak", 2024, 5000, 6000, 900, None),
            ("Oak", 2025, 5240, 6900, 900, 9),
            ("Ash", 2024, 700, 2000, 500, None),
            ("Ash", 2025, 707, 2000, 500, None),
            ("Fir", 2024, 1000, 1200, 300, None),
            ("Fir", 2025, 1009, 1800, 600, 1),
        ],
        columns=COLUMNS,
    )


def table(step, name):
    return step.tables[name].frame


def test_the_method_passes_the_plugin_checks(history):
    check_method(CABLE_CALIBRATION, history)


def test_an_area_year_worked_by_hand(history):
    step = calc("cable_calibration", history.sample(frac=1, random_state=1))
    fill = (1550 + 5170) / 8000
    expected = {
        "routes": 3,
        "assigned_pairs": 7200,
        "available_pairs": 10_000,
        "cable_size": 2000 / 3,
        "growth": 487,
        "size_change": 100,
        "last_fill": 0.8,
        "next_fill": fill,
        "actual_pairs": 1800,
        "relief_probability": 2 / 3,
    }
    assert table(step, "samples").iloc[0][list(expected)].to_dict() == pytest.approx(expected)
    estimate = 487 / 0.8 + 0.4 * 10_000 * (1 - fill / 0.8) + 300
    error = (estimate - 1800) / estimate * np.sqrt(0.8 / 40) / np.sqrt((1 / 3) / 2)
    at_default = table(step, "curves").set_index("impedance").loc[0.6]
    assert at_default.tolist() == pytest.approx([-error, -error, error])
    assert "1 route-year of 4 grew by less than 1%" in step.result.notes[0]


@pytest.mark.parametrize(
    ("change", "fill"),
    [
        ({"relief_month": np.nan}, (1620 + 5120) / 8000),
        ({"relief_fill": [None, 0.8, None, 0.9, None, 0.1, None, None]}, 0.875),
    ],
)
def test_the_fill_at_relief_is_as_given_or_else_that_of_mid_year(history, change, fill):
    samples = table(calc("cable_calibration", history.assign(**change)), "samples")
    assert samples["next_fill"][0] == pytest.approx(fill)


def test_min_growth_picks_the_routes(history):
    assert table(calc("cable_calibration", history, min_growth=0), "samples")["routes"][0] == 4


@pytest.mark.parametrize("impedance", [0.3, 0.6, 0.9])
def test_a_known_impedance_is_recovered_from_simulated_routes(simulate_routes, impedance):
    rng = np.random.default_rng(11)
    parts = []
    # Each area means to move its fill at relief, and the impedance holds back a share of the move.
    for area, meant in enumerate(np.linspace(0.8, 0.865, 40)):
        in_force = impedance * 0.85 + (1 - impedance) * meant
        start = pd.DataFrame(simulate_routes(rng, 600, in_force))
        start = start.assign(area=f"A{area}", route=start.index, year=2024)
        end = start.assign(
            year=2025,
            assigned_pairs=start["assigned_pairs"] + start["growth"],
            available_pairs=start["available_pairs"] + start["added"],
            relief_fill=meant,
        )
        parts += [start, end]
    step = calc("cable_calibration", pd.concat(parts, ignore_index=True))
    fit, curves = table(step, "summary").iloc[0], table(step, "curves")
    assert fit["impedance"] == pytest.approx(impedance, abs=0.051)
    assert fit["error_90"] == curves["error_90"].min()
    assert fit["samples"] == 40
    assert abs(fit["bias"]) < 0.05
    # Too low an impedance overstates the effect of a fill that mostly falls.
    assert curves["bias"].iloc[0] > 0.1


@pytest.mark.parametrize(
    ("row", "change", "reason"),
    [
        (4, {"year": 2022}, "no count for the year before"),
        (4, {"cable_size": None}, "no cable_size"),
        (5, {"available_pairs": 1500}, "available pairs fell"),
        (5, {"assigned_pairs": None}, "assigned_pairs is unknown"),
    ],
)
def test_a_route_year_that_cannot_be_used_is_listed(history, row, change, reason):
    history = history.astype(dict.fromkeys(COLUMNS[1:], float))
    history.loc[row, list(change)] = list(change.values())
    step = calc("cable_calibration", history)
    assert table(step, "samples")["routes"][0] == 2
    assert reason in step.left_out.frame["reason"][0]


def test_a_route_counted_twice_in_a_year_is_not_used(history):
    step = calc("cable_calibration", pd.concat([history, history[1:2]], ignore_index=True))
    assert table(step, "samples")["actual_pairs"].tolist() == [900]


@pytest.mark.parametrize("where", ["year = 2024", "route = 'Ash'", "route in ('Elm', 'Oak')"])
def test_too_little_history_gives_no_impedance(history, where):
    step = calc("cable_calibration", history, where=where)
    assert table(step, "summary")["impedance"].isna().all()
    assert "too thin" in step.headline


def test_a_history_with_no_change_of_fill_keeps_the_papers_impedance(history):
    step = calc("cable_calibration", history.assign(relief_fill=0.8))
    assert table(step, "summary")["impedance"][0] == 0.6
    assert "says little" in step.result.caveats[-1]
