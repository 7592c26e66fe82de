import numpy as np
import pandas as pd
import pytest
from scipy.stats import chi2

from telrel_core import TelrelError, calc, run
from telrel_spares.methods.spares import SPARES


def table(step, name="rows"):
    return step.tables[name].frame


def notes(step):
    return " ".join(step.result.notes)


def test_mtbf_and_days_give_the_same_as_fit_and_months_even_mixed(stock):
    mixed = stock.assign(
        fit=[10_000, None, None],
        mtbf_hours=[None, 100_000, 100_000],
        repair_months=[None, 6, None],
        repair_days=[182.5, None, 182.5],
    )
    expected = table(calc("spares", stock))["risk"].tolist()
    assert table(calc("spares", mixed))["risk"].tolist() == pytest.approx(expected, rel=1e-12)


def test_parameters_stand_in_for_columns(stock):
    step = calc("spares", stock[["active_units"]], mtbf_hours=1e5, repair_months=3, spares_held=3)
    assert table(step)["spares"].tolist() == [2, 3, 4]
    assert table(step)["shortfall"].tolist() == [0, 0, 1]


def test_a_column_wins_over_its_parameter_and_says_so(stock):
    step = calc("spares", stock, repair_days=10)
    assert table(step)["spares"].tolist() == [2, 4, 6]
    assert "wins over the parameter `repair_days`" in notes(step)


@pytest.mark.parametrize("parameter", [{"repair_months": 3}, {"repair_days": 91.25}])
def test_a_parameter_fills_a_blank_cell_but_not_a_bad_one(stock, parameter):
    step = calc("spares", stock.assign(repair_months=["TBD", "-6", ""]), **parameter)
    assert table(step)["spares"].tolist() == [pd.NA, pd.NA, 4]
    assert "fills 1 blank cell" in notes(step)


def test_a_parameter_names_the_station_of_lines_that_have_none(stock):
    step = calc("spares", stock.assign(station=None), station="Bude")
    assert table(step, "stations")["station"].tolist() == ["Bude"]


def test_a_certain_failure_is_refused_with_its_row(stock, tmp_path):
    stock.assign(fit=[10_000, 300_000, 10_000]).to_csv(tmp_path / "stock.csv", index=False)
    with pytest.raises(TelrelError, match=r"stock\.csv, row 3.*probability of 1\.31"):
        calc("spares", tmp_path / "stock.csv")


def test_a_negative_count_is_a_problem_with_its_row(stock, tmp_path):
    stock.assign(active_units=[8, -24, 48]).to_csv(tmp_path / "stock.csv", index=False)
    done = run(
        {
            "data": {"stock": {"path": str(tmp_path / "stock.csv")}},
            "steps": {"spares": {"use": "spares", "data": "stock"}},
        }
    )
    assert done.inputs["stock"].problems.frame["row"].tolist() == [3]
    assert table(done.steps["spares"])["spares"].isna().tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("dropped", "parameters", "message"),
    [
        (["fit"], {}, "fit or mtbf_hours"),
        (["repair_months"], {}, "repair_months or repair_days"),
        (["fit"], {"fit": 1, "mtbf_hours": 1}, "not both"),
        ([], {"system_life_years": 0.25}, "not shorter than system_life_years"),
        ([], {"max_risk": 2}, "max_risk"),
        ([], {"max_risk": "200%"}, "max_risk"),
    ],
)
def test_what_cannot_be_sized_is_refused(stock, dropped, parameters, message):
    with pytest.raises(TelrelError, match=message):
        calc("spares", stock.drop(columns=dropped), **parameters)


def test_a_repair_time_may_be_in_weeks_but_never_in_no_unit(stock):
    bare = stock.drop(columns="repair_months")
    rows = table(calc("spares", bare.assign(**{"Repair time (weeks)": 26})))
    np.testing.assert_allclose(rows["failure_probability"], 10_000e-9 * 26 * 168)
    with pytest.raises(TelrelError, match=r"columns: \{repair_time: "):
        calc("spares", bare.assign(**{"Away for": 26}))


def test_stock_is_what_is_on_hand_in_repair_and_on_order(two_depots):
    step = calc("spares", two_depots)
    assert table(step)["spares_held"].tolist() == [9, 11, 2, 11, 3, 4]
    assert step.headline.endswith("Surplus at other stations could cover 2 of them.")
    assert table(calc("spares", two_depots, ignore="on_order"))["spares_held"][0] == 7


def test_a_blank_order_is_none_but_a_blank_shelf_or_an_unknown_order_is_unknown(stock):
    kept = stock.drop(columns="spares_held").assign(on_hand=[2, None, 2], on_order=["", "1", "TBD"])
    np.testing.assert_array_equal(table(calc("spares", kept))["spares_held"], [2, np.nan, np.nan])


def test_a_record_of_the_first_release_does_not_judge_the_shelf(two_depots):
    step = calc("spares", two_depots, **SPARES.as_recorded({}))
    assert step.headline == "Holding 6 stock lines to a risk under 2% takes 34 spares."


@pytest.mark.parametrize(
    ("header", "rate"),
    [
        ("Failure rate (FIT)", "10000"),
        ("MTBF", "100000"),
        ("MTBF (years)", "11.415525"),
        ("Failure rate (FPMH)", "10"),
        ("FPMH", "10"),
        ("Failure rate (per million hours)", "10"),
        ("Annual failure rate", "8.76%"),
        ("AFR (%)", "8.76"),
        ("AFR", "0.0876"),
    ],
)
def test_a_failure_rate_may_be_in_any_usual_unit(sheet, header, rate):
    step = calc(
        "spares", sheet(f"Part No,Installed base,{header},Repair days", f"P,48,{rate},91.25")
    )
    assert table(step)["failure_probability"][0] == pytest.approx(0.0219)
    assert table(step)[["part", "spares"]].to_numpy().tolist() == [["P", 4]]


@pytest.mark.parametrize(
    ("header", "time"), [("Lead time (weeks)", "8"), ("Lead time", "8 weeks"), ("TAT (days)", "56")]
)
def test_an_interval_may_be_in_any_stated_unit(sheet, header, time):
    step = calc("spares", sheet(f"Units,FIT,{header}", f"48,10000,{time}"))
    assert table(step)["failure_probability"][0] == pytest.approx(1e-5 * 56 * 24)


@pytest.mark.parametrize(
    "header", ["Units,FIT,Lead time", "Units,FIT,Repair time", "Units,Failure rate,Repair days"]
)
def test_a_bare_number_is_refused_where_no_unit_is_usual(sheet, header):
    with pytest.raises(TelrelError, match="has no unit"):
        calc("spares", sheet(header, "48,10,8"))


def test_a_lead_time_serves_only_where_no_repair_interval_is_given(sheet):
    path = sheet(
        "Units,FIT,Repair days,Lead time (days)", "8,1e4,10,50", "8,1e4,,50", "8,1e4,TBD,50"
    )
    for parameters, days in (({}, [10, 50, np.nan]), ({"repair_days": 20}, [10, 20, np.nan])):
        found = table(calc("spares", path, **parameters))["failure_probability"]
        np.testing.assert_allclose(found / 24e-5, days)


@pytest.mark.parametrize(
    ("plan_on", "fit"),
    [
        ("data_sheet", [10_000, 5000, 10_000]),
        ("field", [5000, 5000, 10_000]),
        ("higher", [10_000, 5000, 10_000]),
        ("field_upper", [chi2.isf(0.025, 12) * 500] * 2 + [10_000]),
    ],
)
def test_plan_on_picks_the_rate_and_a_line_with_only_one_uses_that(stock, plan_on, fit):
    lines = stock.assign(active_units=50, fit=[1e4, None, 1e4], returns=[5, 5, None])
    rows = table(calc("spares", lines, observed_years=2e4 / 8760, plan_on=plan_on))
    np.testing.assert_allclose(rows["field_fit"], [5000, 5000, np.nan])
    np.testing.assert_allclose(rows["failure_probability"], np.multiply(fit, 6 * 730e-9))


def test_the_fields_rate_cannot_be_planned_on_without_returns(stock):
    with pytest.raises(TelrelError, match="needs `returns` and `observed_years`"):
        calc("spares", stock, plan_on="field")


@pytest.mark.parametrize(("cell", "unit"), [("4%", "%/year"), ("4.566", "per million hours")])
def test_following_the_hint_for_a_rate_without_a_unit_gives_the_right_spares(sheet, cell, unit):
    path = sheet("Units,Failure rate,Repair days", f"420,{cell},56")
    with pytest.raises(TelrelError, match=f'has no unit.*"{unit}"'):
        calc("spares", path)
    assert table(calc("spares", path, units={"failure_rate": unit}))["spares"][0] == 7


@pytest.mark.parametrize("column", ["active_units", "spares_held", "fit", "repair_months"])
def test_a_stated_unit_that_cannot_be_converted_is_refused(stock, column):
    with pytest.raises(TelrelError, match="crates"):
        calc("spares", stock, units={column: "crates"})
