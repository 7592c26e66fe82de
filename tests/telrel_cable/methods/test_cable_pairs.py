from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

from telrel_cable.methods.cable_calibration import CABLE_CALIBRATION
from telrel_cable.methods.cable_pairs import CABLE_PAIRS
from telrel_core import calc, run
from telrel_core.testing import check_method

CONFIGS = Path(__file__).parents[3] / "configs"


def table(step, name="years"):
    return step.tables[name].frame


def notes(step):
    return " ".join(step.result.notes)


def test_the_method_passes_the_plugin_checks(routes):
    check_method(CABLE_PAIRS, routes, projects=[1500])


def test_no_rows_or_no_known_figures_give_no_estimate(areas):
    for rows in (areas[:0], areas.assign(routes=np.nan)):
        step = calc("cable_pairs", rows)
        assert table(step, "summary")[["pairs_added", "total_pairs_added"]].isna().all(axis=None)
        assert step.headline.startswith("No entity has the figures")


def test_the_worked_example(area):
    step = calc("cable_pairs", area, years=2, relief_probability=0.2)
    first = table(step).iloc[0]
    assert table(step)["year"].tolist() == [1, 2]
    assert table(step)["pairs_added"].tolist() == pytest.approx([100_000, 107_766.53], abs=0.005)
    shown = ["last_fill", "growth_term", "fill_term", "size_term"]
    assert first[shown].tolist() == pytest.approx([0.85, 120_000, -24_000, 4_000])
    assert [round(100 * first[name]) for name in ("ideal_bound", "anticipated_bound")] == [16, 24]
    assert step.headline == (
        "About 100,000 cable pairs are needed in year 1 (75,958 to 124,042 at 90% confidence)."
    )
    assert table(step, "summary")["total_pairs_added"][0] == pytest.approx(207_766.53, abs=0.005)
    assert not step.result.notes
    assert not step.result.caveats


def test_the_share_of_routes_relieved_follows_from_the_estimate(area):
    first = table(calc("cable_pairs", area)).iloc[0]
    assert first["relief_probability"] == pytest.approx(100_000 / (400 * 900))
    assert first["ideal_bound"] == pytest.approx(1.644854 * np.sqrt(2.6 / 400))


def test_an_own_scaled_error_replaces_the_papers(area):
    step = calc("cable_pairs", area.assign(routes=800), relief_probability=0.2, scaled_error=0.5)
    assert table(step)["anticipated_bound"][0] == pytest.approx(0.25)


def test_each_route_has_its_chance_of_relief(routes):
    found = table(calc("cable_pairs", routes.assign(last_fill=[None, 0.85, None])), "routes")
    assert found["relief_chance"].tolist() == pytest.approx([120 / 480, 300 / 765, 0])
    np.testing.assert_allclose(found["years_to_relief"], [100 / 120, 800 / 300, np.nan])


def test_simulated_routes_get_the_cable_that_was_forecast(simulate_routes):
    truth = simulate_routes(np.random.default_rng(8), 200 * 400, relief_fill=0.856)
    rows = pd.DataFrame(truth).assign(entity=[f"A{i // 400:03}" for i in range(200 * 400)])
    years = table(calc("cable_pairs", rows, next_fill=0.865, years=1))
    added = rows.groupby("entity")["added"].sum().to_numpy()
    assert years["pairs_added"].sum() == pytest.approx(added.sum(), rel=0.02)
    assert np.mean((years["lower"] <= added) & (added <= years["upper"])) >= 0.9


@pytest.mark.parametrize("by", [[], ["entity"]])
def test_several_entities_give_the_same_with_or_without_by(areas, routes, by):
    years = table(calc("cable_pairs", areas, years=1, by=by)).set_index("entity")
    assert years["pairs_added"].to_dict() == pytest.approx({"North": 100_000, "South": 160_000})
    both = pd.concat([routes.assign(entity="A"), routes[:1].assign(entity="B")], ignore_index=True)
    summed = table(calc("cable_pairs", both, by=by), "entities").set_index("entity")
    assert summed["routes"].to_dict() == {"A": 3, "B": 1}


def test_four_like_areas_have_the_bounds_of_one_company(area):
    four = pd.concat([area] * 4, ignore_index=True)
    total = table(calc("cable_pairs", four, relief_probability=0.2), "summary").iloc[0]
    assert round(100 * (total["upper"] / total["pairs_added"] - 1)) == 12


def test_a_negative_estimate_is_no_cable(area):
    step = calc("cable_pairs", area.assign(growth=-900_000), years=6, projects=[500])
    assert table(step)["pairs_added"].tolist() == [0] * 6
    assert table(step)["available_pairs"].eq(3_000_000).all()
    assert table(step)["growth_term"][0] < 0
    assert table(step, "plan")["outside_bounds"].isna().all()
    assert step.headline.startswith("No cable is needed in year 1")
    assert "for growing routes" in notes(step)


def test_argentinas_shrinking_fixed_lines_never_get_negative_cable(real_data):
    lines = pd.read_csv(real_data / "enacom_telefonia_fija_accesos_provincias.csv")
    by_year = lines[lines["trimestre"] == 1].pivot_table("total", "anio", "provincia")
    rows = pd.DataFrame(
        {"assigned_pairs": by_year.stack(), "growth": by_year.diff().shift(-1).stack()}
    ).dropna()
    # The series counts lines only, so the plant is assumed: 75% full, in routes of 7,500 pairs.
    rows = rows.reset_index(drop=True).assign(
        available_pairs=lambda rows: rows["assigned_pairs"] / 0.75,
        routes=lambda rows: np.ceil(rows["available_pairs"] / 7500),
        cable_size=lambda rows: 0.12 * rows["available_pairs"] / rows["routes"],
    )
    years = table(calc("cable_pairs", rows, next_fill=0.8, years=10))
    assert (rows["growth"] < 0).mean() > 0.5
    assert years["pairs_added"].ge(0).all()
    assert years.loc[years["growth"] < 0, "pairs_added"].eq(0).all()
    assert years.loc[years["growth"] > 0.02 * years["assigned_pairs"], "pairs_added"].gt(0).all()


@pytest.mark.parametrize(
    ("pairs", "outside"), [(75_900, True), (76_000, False), (124_000, False), (124_100, True)]
)
def test_the_plan_is_checked_against_the_anticipated_bounds(area, pairs, outside):
    step = calc("cable_pairs", area, relief_probability=0.2, projects=[pairs - 900, 900])
    assert table(step, "plan")["outside_bounds"].tolist() == [outside]
    assert table(step)["planned_pairs"][0] == pairs
    assert ("outside its bounds" in step.headline) == outside == (step.result.concern > 0)


@pytest.mark.parametrize(
    ("change", "caveat"),
    [
        ({"cable_size": 4000}, "above 100%"),
        ({"cable_size": 8000}, "more pairs than are available"),
        ({"next_fill": 0.75}, "below today's fill"),
        ({"next_fill": 0.4}, "under 50%"),
        ({"growth": 700_000}, "over 25%"),
        ({"growth": 700_000}, "every route once a year"),
        ({"growth": 0.04}, "not a rate"),
        ({"growth": 0, "next_fill": 0.82}, "do not grow"),
    ],
)
def test_what_could_change_the_headline_is_a_caveat(area, change, caveat):
    assert caveat in " ".join(calc("cable_pairs", area.assign(**change)).result.caveats)


@pytest.mark.parametrize(
    ("change", "parameters", "note"),
    [
        ({}, {"growth": [102_000, 700_000]}, "After the first year: growth is over 25%"),
        ({"assigned_pairs": 0}, {}, "no estimate"),
        ({"routes": 30}, {}, "fewer routes"),
        ({}, {"confidence": 0.95}, "50% and 90% confidence only"),
        ({}, {"impedance": 0.3}, "measured at an impedance of 0.6"),
    ],
)
def test_unusual_values_are_noted(area, change, parameters, note):
    assert note in notes(calc("cable_pairs", area.assign(**change), **parameters))


def test_the_commented_layer_states_every_default():
    layer = yaml.safe_load((CONFIGS / "methods/cable.yaml").read_text())
    assert layer["methods"] == {
        method.name: method.parameters().model_dump() for method in (CABLE_PAIRS, CABLE_CALIBRATION)
    }


def test_the_demo_finds_one_plan_outside_its_bounds_and_one_urgent_route():
    done = run(CONFIGS / "examples/demo/cable.yaml")
    assert sorted(finding.message[:10] for finding in done.findings) == [
        "Relieve E1",
        "West plans",
    ]
    assert not any(step.result.caveats for step in done.steps.values())
