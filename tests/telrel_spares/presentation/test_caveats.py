import numpy as np
import pandas as pd
import pytest

from telrel_core import calc


def caveats(step):
    return " ".join(step.result.caveats)


def test_a_clean_list_has_none(stock, two_depots):
    assert caveats(calc("spares", stock)) == caveats(calc("spares", two_depots)) == ""


@pytest.mark.parametrize(
    ("change", "caveat"),
    [
        ({"fit": [1e-5, 1e4, 1e4]}, "unusually low for Amplifier at Bude"),
        ({"fit": [1e4, 1e4, 1e5]}, "unusually high for Transponder at Tuckerton"),
        ({"repair_months": [30, 6, 6]}, "unusually long"),
        ({"repair_months": [4 / 730, 6, 6]}, "under a day for Amplifier at Bude"),
        ({"returns": 3}, "not checked against the returns"),
        ({"mtbf_hours": [1e5, 1e5, 2e5]}, "rates that disagree for Transponder at Tuckerton."),
        ({"repair_days": [180, 183, 90]}, "intervals that disagree for Transponder at Tuckerton."),
        ({"station": "Bude"}, "Transponder at Bude more than once"),
        ({"on_order": [0, 0, 2]}, "Tuckerton is taken to include"),
        ({"on_hand": [5, 3, 1]}, "total held for Transponder at Tuckerton was used"),
    ],
)
def test_what_could_change_the_headline_is_a_caveat(stock, change, caveat):
    assert caveat in caveats(calc("spares", stock.assign(**change)))


@pytest.mark.parametrize("method", ["spares", "spares_plan"])
def test_a_large_group_is_told_its_true_risk(method):
    big = pd.DataFrame({"part": ["Big"], "units": 2000, "fit": 10_000, "repair_months": 3})
    said = caveats(calc(method, big, model="distributed", spares_held=0))
    assert "Big: with 59 spares the true risk is 7.7%, and 64 are needed" in said
    assert caveats(calc(method, big, model="distributed", spares_held=64)) == ""


def test_returns_that_belie_the_data_sheet_are_a_caveat_until_they_are_planned_on(stock):
    """At 10,000 FIT, two years bring 1.4, 4.2 and 8.4 returns."""
    assert caveats(calc("spares", stock.assign(returns=[1, 4, 9]), observed_years=2)) == ""
    worse = stock.assign(returns=[1, 4, 21], observed_years=2)
    assert "Transponder at Tuckerton show 24,971 FIT" in caveats(calc("spares", worse))
    assert caveats(calc("spares", worse, plan_on="field", model="exact")) == ""


def test_chance_on_a_long_list_is_no_caveat():
    returns = np.random.default_rng(1).poisson(8.76, 500)
    lines = pd.DataFrame({"units": 100, "returns": returns, "observed_years": 1})
    step = calc("spares", lines, fit=10_000, repair_months=1)
    assert step.tables["field_rates"].frame["outside_bounds"].any()
    assert caveats(step) == ""


def test_a_rate_of_no_failures_is_a_caveat(stock):
    step = calc("spares", stock.assign(returns=[0, 4, 9]), observed_years=2, plan_on="field")
    assert "Amplifier at Bude are sized on no failures" in caveats(step)
