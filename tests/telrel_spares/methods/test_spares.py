from pathlib import Path

import numpy as np
import pytest
import yaml

from telrel_core import calc, run
from telrel_core.testing import check_method
from telrel_spares.methods.spares import SPARES

CONFIGS = Path(__file__).parents[3] / "configs"


def table(step, name="rows"):
    return step.tables[name].frame


def notes(step):
    return " ".join(step.result.notes)


def test_the_method_passes_the_plugin_checks(stock):
    check_method(SPARES, stock)


def test_all_three_models_stand_beside_the_chosen_one(stock):
    rows = table(calc("spares", stock))
    assert rows["spares_simple"].tolist() == [2, 3, 5]
    assert rows["spares_distributed"].tolist() == rows["spares"].tolist() == [2, 4, 6]
    assert rows["spares_exact"].tolist() == [2, 5, 7]
    assert rows["risk"].tolist() == pytest.approx([0.01483, 0.01166, 0.01297], abs=5e-6)


def test_the_chosen_model_sets_the_shortfall(stock):
    rows = table(calc("spares", stock, model="exact"))
    assert rows["shortfall"].tolist() == [0, 2, 3]
    assert rows["cost"].tolist() == [0, 2000, 3000]


def test_held_risk_is_the_risk_at_the_stock_held(stock):
    rows = table(calc("spares", stock.assign(spares_held=[2, 3, 5]), model="simple"))
    assert rows["held_risk"].tolist() == pytest.approx([0.00398, 0.01937, 0.01790], abs=5e-6)


def test_a_surplus_of_one_part_does_not_cover_another(stock):
    step = calc("spares", stock)
    assert table(step, "stations")["shortfall"].tolist() == [1, 2]
    assert table(step, "parts")[["part", "spares", "cost"]].to_numpy().tolist() == [
        ["Amplifier", 2, 0],
        ["Transponder", 10, 3000],
    ]
    assert step.headline == (
        "Stock is short on 2 of 3 lines: a risk under 2% takes 3 more spares, costing 3,000."
    )


def test_a_note_names_the_lines_where_the_exact_model_needs_more(stock):
    assert "(2 lines): Transponder at Bude, Transponder at Tuckerton." in notes(
        calc("spares", stock)
    )
    assert "exact model" not in notes(calc("spares", stock, model="exact"))


def test_system_life_sets_a_limit_for_each_line(stock):
    rows = table(calc("spares", stock.assign(repair_months=[6, 3, 3]), system_life_years=25))
    assert rows["max_risk"].tolist() == [0.02, 0.01, 0.01]
    # 48 units at 4 spares run 1.277%, which no longer passes.
    assert rows["spares"].tolist() == [2, 3, 5]


def test_min_spares_holds_only_where_units_are_in_service(stock):
    quiet = stock.assign(active_units=[0, 1, 48], fit=[10_000, 10, 10_000])
    assert table(calc("spares", quiet))["spares"].tolist() == [0, 1, 6]
    assert table(calc("spares", quiet, min_spares=0))["spares"].tolist() == [0, 0, 6]
    assert table(calc("spares", quiet, min_spares=3))["spares"].tolist() == [0, 3, 6]


def test_halving_the_repair_interval_gives_the_papers_three_month_levels(stock):
    savings = table(calc("spares", stock, shorter_repair=[0.5]), "repair_savings")
    shown = ["repair_share", "spares", "spares_saved", "value_saved", "shortfall"]
    assert savings[shown].to_numpy().tolist() == [[1, 12, 0, 0, 3], [0.5, 9, 3, 3000, 0]]


def test_with_a_system_life_a_shorter_interval_has_a_tighter_limit(stock):
    step = calc("spares", stock, shorter_repair=[0.5], system_life_years=25)
    assert table(step, "repair_savings")["spares"].tolist() == [12, 2 + 3 + 5]


def test_the_risk_curve_leads_with_the_line_most_at_risk(stock):
    step = calc("spares", stock)
    curves = table(step, "risk_curves")
    worst = curves[curves["station"] == "Tuckerton"].set_index("spares")
    assert curves["station"][0] == "Tuckerton"
    assert worst.loc[7, "risk_exact"] == pytest.approx(0.00866, abs=5e-6)
    assert step.result.charts[-1].title == "Risk against spares: Transponder at Tuckerton"


def test_a_large_group_at_a_tiny_risk(stock):
    step = calc("spares", stock[:1].assign(active_units=100_000), max_risk=1e-9)
    line = table(step).iloc[0]
    # 4,823 is checked to 80 digits in test_risk_models.py.
    assert line["spares_simple"] < line["spares"] < line["spares_exact"] == 4823
    assert 0.8e-9 < line["risk"] < 1e-9
    assert "under 1e-09" in step.headline


@pytest.mark.parametrize("column", ["active_units", "fit", "repair_months"])
def test_an_unknown_input_gives_unknown_results_and_totals_say_so(stock, column):
    step = calc("spares", stock.assign(**{column: stock[column].where(stock.index < 2)}))
    results = table(step).filter(regex="^(spares(?!_held)|risk|held_risk|shortfall|cost)")
    assert results.iloc[2].isna().all()
    assert results.iloc[:2].notna().all(axis=None)
    summary, tuckerton = table(step, "summary").iloc[0], table(step, "stations").iloc[1]
    assert (summary["spares"], summary["lines_unknown"]) == (6, 1)
    assert tuckerton[["spares", "shortfall", "cost"]].isna().all()
    assert table(step, "repair_savings")["lines_unknown"].eq(1).all()
    assert step.left_out.frame["column"].tolist() == [column]
    assert "leaves out 1 line" in step.headline


def test_unknown_stock_is_not_an_empty_shelf(stock):
    step = calc("spares", stock.assign(spares_held=[5, 4, None]))
    assert table(step)["spares"][2] == 6
    assert table(step).loc[2, ["held_risk", "shortfall", "cost"]].isna().all()
    assert table(step, "summary")["shortfall_unknown"][0] == 1
    assert "leaves out 1 line" in step.headline


def test_a_cost_without_every_price_says_what_it_lacks(stock):
    step = calc("spares", stock.assign(unit_cost=[None, None, 1000]))
    np.testing.assert_array_equal(table(step)["cost"], [0, np.nan, 2000])
    assert step.headline.endswith("costing 2,000 without 1 unpriced line.")


def test_with_no_prices_the_total_cost_is_unknown(stock):
    step = calc("spares", stock.drop(columns="unit_cost"))
    assert table(step, "summary")["cost"].isna().all()
    assert table(step, "repair_savings")["value_saved"].iloc[-1:].isna().all()
    assert "cost" not in step.headline


def test_lines_without_a_station_stay_in_the_totals(stock):
    stations = table(calc("spares", stock.assign(station=["Bude", None, None])), "stations")
    assert stations["spares"].tolist() == [2, 10]


def test_by_station_gives_the_same_lines(stock):
    step = calc("spares", stock, by=["station"])
    assert table(step)["spares"].tolist() == [2, 4, 6]
    assert table(step, "summary").set_index("station")["shortfall"].to_dict() == {
        "Bude": 1,
        "Tuckerton": 2,
    }


def test_a_column_that_a_result_replaces_is_noted(stock):
    assert "replace the input's own spares" in notes(calc("spares", stock.assign(spares=3)))


def test_the_section_ends_with_what_to_do(two_depots):
    step = calc("spares", two_depots)
    assert list(step.tables)[-1] == "actions"
    assert table(step, "actions")["action"].tolist() == [
        "Add 3 spares of PSU-48 at Bristol.",
        "Add 2 spares of XPDR-400 at Leeds. Surplus at other stations covers that, so buy none.",
    ]
    assert [figure.value for figure in step.result.figures] == [5, 2]


def test_surplus_that_covers_some_of_a_shortfall_leaves_the_rest_to_buy(stock):
    """The lines need 2, 4 and 6."""
    step = calc("spares", stock.assign(station=list("ABC"), part="P", spares_held=[3, 3, 4]))
    assert table(step, "actions")["action"].tolist() == [
        "Add 3 spares of P: 2 at C, 1 at B. Take 1 from surplus at other stations, and buy 2."
    ]


def test_the_commented_layer_states_every_default():
    layer = yaml.safe_load((CONFIGS / "methods/spares.yaml").read_text())
    assert layer["methods"]["spares"] == SPARES.parameters().model_dump()


def test_the_demo_finds_just_the_lines_that_are_short():
    done = run(CONFIGS / "examples/demo/spares.yaml")
    rows = table(done.steps["spares"])
    assert done.rules["stock-short"].matched == (rows["spares_held"] < rows["spares"]).sum() == 3
