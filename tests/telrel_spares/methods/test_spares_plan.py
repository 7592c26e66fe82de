from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from telrel_core import TelrelError, calc, run
from telrel_core.testing import check_method
from telrel_spares import exact_risk
from telrel_spares.methods.spares_plan import SPARES_PLAN

CONFIGS = Path(__file__).parents[3] / "configs"


def table(step, name):
    return step.tables[name].frame


def records(step, name, *columns):
    return table(step, name)[list(columns)].to_numpy().tolist()


def moves(step):
    return records(step, "transfers", "part", "from_station", "to_station", "move")


@pytest.mark.parametrize("parameters", [{}, {"budget": 2500}])
def test_the_method_passes_the_plugin_checks(stock, parameters):
    check_method(SPARES_PLAN, stock, **parameters)


def test_surplus_moves_before_anything_is_bought(two_depots):
    step = calc("spares_plan", two_depots, model="distributed")
    assert moves(step) == [["XPDR-400", "Bristol", "Leeds", 2]]
    orders = records(step, "orders", "station", "part", "buy", "cost")
    assert orders == [["Bristol", "PSU-48", 3, 1350]]
    assert table(step, "summary")["cost"][0] == 1350
    assert step.headline == (
        "Move 2 spares between stations and buy 3 spares for 1,350: stock is then enough for a "
        "risk under 2% on 6 lines."
    )


def test_the_exact_model_is_the_default(two_depots):
    step = calc("spares_plan", two_depots)
    assert records(step, "orders", "station", "buy") == [["Leeds", 1], ["Bristol", 3]]
    assert table(step, "lines")["planned_risk"].max() < 0.02
    assert not step.result.caveats


def test_without_transfers_the_plan_buys_the_whole_shortfall(two_depots):
    step = calc("spares_plan", two_depots, model="distributed", transfers=False)
    assert moves(step) == []
    assert table(step, "summary")["cost"][0] == 2 * 18_500 + 3 * 450


def test_scarce_surplus_goes_where_a_purchase_is_dearest(stock):
    """The exact model needs 2, 5 and 7."""
    lines = stock.assign(station=list("ABC"), part=["Amp", "AMP", "amp"], unit_cost=[1, 9, 2])
    step = calc("spares_plan", lines)
    assert moves(step) == [["Amp", "A", "B", 2], ["Amp", "A", "C", 1]]
    assert records(step, "orders", "station", "buy", "cost") == [["C", 2, 4]]


def test_a_store_gives_all_that_it_has_and_lends_its_price(sheet):
    header = "Site,Part,Units,FIT,Repair months,On hand,On order,Unit price"
    step = calc("spares_plan", sheet(header, "Store,A,0,,,1,2,50", "Bude,A,48,10000,6,2,,"))
    assert records(step, "transfers", "move", "move_later") == [[3, 2]]
    assert records(step, "orders", "buy", "cost") == [[2, 100]]
    assert len(step.left_out) == 0


def test_a_line_with_an_unknown_neither_gives_nor_takes(stock):
    step = calc(
        "spares_plan", stock.assign(part="A", fit=[None, 1e4, 1e4], spares_held=[9, None, 4])
    )
    assert moves(step) == []
    assert step.headline.endswith("This leaves out 2 lines with an unknown input.")
    assert len(step.left_out) == 2


@pytest.mark.parametrize("budget", [None, 5000])
def test_a_short_line_without_a_price_is_a_caveat(stock, budget):
    step = calc("spares_plan", stock.drop(columns="unit_cost"), budget=budget)
    assert "no price for Transponder at Bude" in step.result.caveats[0]
    assert table(step, "summary")["buy"][0] == (0 if budget else 5)
    assert table(step, "summary")["cost"].isna()[0] == (budget is None)


@pytest.mark.parametrize("absent", ["station", "part"])
def test_surplus_that_cannot_be_placed_is_a_caveat(stock, absent):
    lines = stock.assign(part="P").drop(columns=absent)
    assert f"names no {absent}" in " ".join(calc("spares_plan", lines).result.caveats)
    assert not calc("spares_plan", lines, transfers=False).result.caveats


def test_a_list_without_stock_is_refused(stock):
    with pytest.raises(TelrelError, match="no stock to plan from"):
        calc("spares_plan", stock.drop(columns="spares_held"))


@pytest.mark.parametrize("seed", range(6))
def test_a_budget_is_spent_as_brute_force_would_spend_it(seed):
    rng = np.random.default_rng(seed)
    lines = pd.DataFrame(
        {
            "station": ["A", "B", "A", "B"],
            "part": ["X", "X", "Y", "Y"],
            "active_units": rng.integers(5, 200, 4),
            "spares_held": rng.integers(0, 8, 4),
            "unit_cost": rng.integers(100, 400, 2).repeat(2),
            "weight": rng.choice([1, 3], 4),
        }
    )
    step = calc("spares_plan", lines, fit=10_000, repair_months=3, budget=900)
    held, price = lines["spares_held"].to_numpy(), lines["unit_cost"].to_numpy()[::2]
    risks = exact_risk(np.arange(20)[:, None], lines["active_units"], 0.0219)
    kept = np.minimum(held, (risks < 0.02).argmax(axis=0))
    every = np.array(list(product(*(range(least, 20) for least in kept))))
    cost = (every - held).reshape(-1, 2, 2).sum(axis=2).clip(0) @ price
    least = (risks[every[cost <= 900], range(4)] @ lines["weight"]).min()
    total = table(step, "summary").iloc[0]
    assert total["planned_risk"] == pytest.approx(least, abs=1e-8)
    assert total["cost"] == table(step, "orders")["cost"].sum() <= 900


def test_where_a_parts_price_differs_each_station_buys_at_its_own(stock):
    """A's one surplus spare goes to a dear station, and the money buys at the other."""
    lines = stock.assign(station=list("ABC"), part="P", spares_held=[3, 3, 4])
    step = calc("spares_plan", lines.assign(unit_cost=[500, 100, 1000]), budget=350)
    assert moves(step) == [["P", "A", "C", 1]]
    assert records(step, "orders", "station", "buy", "cost") == [["B", 3, 300]]


@pytest.mark.parametrize("budget", [0, 2e4, 5e5])
def test_a_budget_is_never_overspent_and_no_station_is_left_short_by_giving(budget):
    rng = np.random.default_rng(3)
    lines = pd.DataFrame({"station": np.arange(300) // 10, "part": np.arange(300) % 10}).assign(
        units=rng.integers(1, 300, 300),
        stock=rng.integers(0, 9, 300),
        unit_cost=rng.integers(100, 5000, 300),
    )
    planned = table(calc("spares_plan", lines, fit=10_000, repair_months=2, budget=budget), "lines")
    assert 0.95 * budget <= planned["cost"].sum() <= budget
    givers = planned[planned["moved_out"] > 0]
    assert (givers["planned_spares"] >= givers["spares"]).all()
    assert planned["planned_spares"].sum() == lines["stock"].sum() + planned["buy"].sum()


def test_a_small_budget_says_what_it_leaves_and_draws_risk_against_money(stock):
    step = calc("spares_plan", stock, budget=2500, negligible_risk="2%")
    assert "Buy 2 spares for 2,000 of the budget of 2,500" in step.headline
    assert "still too low for a risk under 2% on 2 of 3 lines" in step.headline
    assert "every line costs 5,000" in step.headline
    curve = table(step, "budget_curve")
    assert curve["risk"][0] == pytest.approx(table(step, "summary")["held_risk"][0])
    assert table(step, "summary")["risk_floor"][0] <= table(step, "summary")["planned_risk"][0]
    assert curve["risk"].is_monotonic_decreasing
    assert step.result.charts[0].title == "Risk against money"


def test_a_shared_depot_is_one_line_with_all_the_units(stock):
    alone = calc("spares", stock[:1].assign(active_units=72), model="exact")
    needed = table(alone, "rows")["spares"][0]
    shared = records(
        calc("spares_plan", stock), "shared_depot", "part", "spares_shared", "value_saved"
    )
    assert shared == [["Transponder", needed, (5 + 7 - needed) * 1000]]


def test_the_demo_asks_approval_for_its_two_large_orders():
    assert run(CONFIGS / "examples/demo/spares.yaml").rules["large-spares-order"].matched == 2
