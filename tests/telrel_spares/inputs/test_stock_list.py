import numpy as np
import pandas as pd
import pytest

from telrel_core import TelrelError, calc, run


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
    with pytest.raises(TelrelError, match=r"columns: \{repair_months: "):
        calc("spares", bare.assign(**{"Repair time": 26}))
