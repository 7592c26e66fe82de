import numpy as np
import pandas as pd
import pytest

from telrel_core import TelrelError, calc, run


def table(step, name="years"):
    return step.tables[name].frame


def notes(step):
    return " ".join(step.result.notes)


def test_a_blank_size_change_is_none_but_an_unknown_one_is_unknown(areas):
    step = calc("cable_pairs", areas.assign(size_change=["", "TBD"]), years=1)
    np.testing.assert_allclose(table(step)["pairs_added"], [96_000, np.nan])


def test_growth_and_fill_may_be_lists_and_the_last_value_holds(area):
    step = calc("cable_pairs", area, growth=[102_000, 50_000], next_fill=[0.867, 0.86, 0.85])
    fill = 2_499_000 / (3_100_000 - 200 * 910)
    second = 50_000 / fill + 0.4 * 3_100_000 * (1 - 0.86 / fill) + 4_000
    assert table(step)["growth"].tolist() == [102_000, 50_000, 50_000]
    assert table(step)["pairs_added"][:2].tolist() == pytest.approx([100_000, second])
    assert "`growth` replaces" in notes(step)


def test_later_rows_give_an_entity_its_own_forecast(areas):
    later = pd.DataFrame({"entity": ["North"], "year": 2028, "growth": 50_000})
    years = table(
        calc("cable_pairs", pd.concat([later, areas.assign(year=2026)], ignore_index=True))
    )
    assert years["year"].tolist() == [2026, 2027, 2028] * 2
    assert years["growth"].tolist() == [102_000, 102_000, 50_000] + [153_000] * 3
    assert years["pairs_added"][1] == pytest.approx(107_766.53, abs=0.005)


def test_an_unknown_later_forecast_is_not_taken_from_the_year_before(area):
    later = pd.DataFrame({"year": [2027, 2028], "growth": ["TBD", "50000"]})
    rows = pd.concat([area.assign(year=2026, growth="102000"), later], ignore_index=True)
    step = calc("cable_pairs", rows)
    np.testing.assert_allclose(table(step)["pairs_added"], [100_000, np.nan, np.nan])
    assert table(step, "summary")["total_pairs_added"].isna().all()


def test_a_later_rows_own_plant_is_listed_as_unused(area):
    rows = pd.concat([area.assign(year=2026), area.assign(year=2027, available_pairs=4e6)])
    step = calc("cable_pairs", rows.reset_index(drop=True))
    assert table(step)["available_pairs"].tolist() == pytest.approx([3_000_000, 3_100_000])
    assert "only its forecast" in step.left_out.frame["reason"][0]


def test_routes_are_summed_as_in_section_3_2(routes):
    step = calc("cable_pairs", routes)
    entity = table(step, "entities").iloc[0]
    shown = ["routes", "assigned_pairs", "available_pairs", "cable_size", "growth", "next_fill"]
    assert entity[shown].tolist() == pytest.approx([3, 7200, 10_000, 2000 / 3, 400, 0.82])
    assert table(step)["pairs_added"][0] == pytest.approx(400 / 0.8 + 4000 * (1 - 0.82 / 0.8))


def test_entities_need_no_names(areas):
    years = table(calc("cable_pairs", areas.drop(columns="entity"), years=1))
    assert years["pairs_added"].tolist() == pytest.approx([100_000, 160_000])


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("assigned_pairs", 3_000_001),
        ("routes", -4),
        ("next_fill", 1.2),
        ("cable_size", 15_000),
        ("growth", -2_400_000),
        ("size_change", -900),
    ],
)
def test_an_impossible_value_is_named_with_its_row(areas, tmp_path, column, value):
    areas.loc[1, column] = value
    areas.to_csv(tmp_path / "areas.csv", index=False)
    done = run(
        {
            "data": {"areas": {"path": str(tmp_path / "areas.csv")}},
            "steps": {"cable": {"use": "cable_pairs", "data": "areas", "years": 1}},
        }
    )
    problems = done.inputs["areas"].problems.frame
    assert problems[["row", "column"]].to_numpy().tolist() == [[3, column]]
    np.testing.assert_allclose(table(done.steps["cable"])["pairs_added"], [100_000, np.nan])
    assert "no estimate for 1 entity" in done.steps["cable"].headline


def test_a_route_with_an_unknown_is_left_out_of_every_sum(routes):
    step = calc("cable_pairs", routes.assign(growth=[120, 300, None]))
    entity = table(step, "entities").iloc[0]
    assert entity[["routes", "available_pairs", "rows_left_out"]].tolist() == [2, 8000, 1]
    assert "leaving out 1 route" in step.headline
    assert len(step.left_out) == 1


@pytest.mark.parametrize(
    ("change", "parameters", "message"),
    [
        (lambda rows: rows.drop(columns="growth"), {}, "no growth"),
        (lambda rows: rows.drop(columns="routes"), {}, "no `routes` column"),
        (lambda rows: rows.assign(entity="North"), {}, "more than one row"),
        (lambda rows: rows.assign(year=[2026, 2027]), {}, "start in one year"),
        (
            lambda rows: rows.drop(columns="routes").assign(route="Elm", year=[2026, 2027]),
            {},
            "Route rows must all be for one year",
        ),
        (lambda rows: rows, {"years": 10**9}, "limits.horizon"),
        (lambda rows: rows[:1], {"projects": [{"year": 2026, "pairs": 900}]}, "first_year"),
    ],
)
def test_what_is_ambiguous_is_refused(areas, change, parameters, message):
    with pytest.raises(TelrelError, match=message):
        calc("cable_pairs", change(areas), **parameters)


@pytest.mark.parametrize(
    ("columns", "parameters"),
    [
        ({"Growth": "4%"}, {}),
        ({"Growth (%)": 4}, {}),
        ({"Growth rate": 0.04}, {}),
        ({}, {"growth": "4%"}),
        ({}, {"growth": [95_880, "4 %"]}),
    ],
)
def test_growth_may_be_a_percentage_and_then_compounds(area, columns, parameters):
    step = calc("cable_pairs", area.drop(columns="growth").assign(**columns), years=2, **parameters)
    assert table(step)["growth"].tolist() == pytest.approx([95_880, 95_880 * 1.04])


def test_routes_may_mix_pairs_and_percentages(routes):
    step = calc("cable_pairs", routes.assign(growth=["8%", "300", "-20"]))
    assert table(step, "routes")["growth"].tolist() == pytest.approx([120, 300, -20])
    assert table(step)["growth"][0] == pytest.approx(400)


def test_without_a_fill_at_relief_the_last_one_holds_and_that_is_a_caveat(area):
    step = calc("cable_pairs", area.drop(columns="next_fill"))
    assert table(step)["pairs_added"][0] == pytest.approx(120_000 + 4_000)
    assert "No fill at relief is given" in step.result.caveats[0]


def test_pairs_are_converted_from_a_stated_unit_or_refused(area):
    hundreds = area.drop(columns="assigned_pairs").assign(**{"Assigned (hundreds)": 23_970})
    assert table(calc("cable_pairs", hundreds), "entities")["assigned_pairs"][0] == 2_397_000
    with pytest.raises(TelrelError, match="quads"):
        calc("cable_pairs", area, units={"cable_size": "quads"})
