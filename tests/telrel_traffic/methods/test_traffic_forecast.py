from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from telrel_core import TelrelError, calc, run
from telrel_core.testing import check_method
from telrel_traffic.methods.traffic_forecast import TRAFFIC_FORECAST

CONFIGS = Path(__file__).parents[3] / "configs"
FACTORS = {"day_ratio": 1 / 26, "busy_hour_ratio": 0.1, "efficiency": 0.8}


def route(growth=0.02, months=36, last="2025-12", **more):
    """Minutes that end at 1,200,000, which are 96.1538 Erlangs."""
    minutes = 1_200_000 * (1 + growth) ** np.arange(1.0 - months, 1)
    labels = pd.period_range(end=last, periods=months, freq="M").astype(str)
    return pd.DataFrame({"month": labels, "paid_minutes": minutes, **more})


def together(*routes):
    return pd.concat(routes, ignore_index=True)


def forecast(frame, **parameters):
    return calc("traffic_forecast", frame, **(FACTORS | parameters))


def table(step, name="summary"):
    return step.tables[name].frame


def caveats(step):
    return " ".join(step.result.caveats)


def circuits_by_recursion(erlangs):
    circuits, lost = 0, 1.0
    while lost > 0.01:
        circuits += 1
        lost = erlangs * lost / (circuits + erlangs * lost)
    return circuits


def test_the_route_runs_out_in_the_month_that_the_recursion_says():
    erlangs = 1_200_000 / 26 / 480 * 1.02 ** np.arange(1, 25)
    needed = [circuits_by_recursion(each) for each in erlangs]
    assert needed[6] <= 129 < needed[7]
    step = forecast(route(circuits_installed=129))
    np.testing.assert_allclose(table(step, "forecast")["erlangs"], erlangs)
    assert table(step, "forecast")["circuits"].tolist() == needed
    found = table(step).iloc[0]
    assert (str(found["full_month"]), found["months_left"], found["runs_out"]) == (
        "2026-08",
        8,
        True,
    )
    assert found["growth"] == pytest.approx(1.02**12 - 1)
    assert "runs out of circuits in 2026-08" in step.headline


@pytest.mark.parametrize(
    ("installed", "runs_out", "left", "words"),
    [
        (112, True, 0, "already full"),
        (113, False, pd.NA, "does not run out"),
        (None, pd.NA, pd.NA, "forecast to go from 96.2"),
    ],
)
def test_a_level_route_is_full_now_never_or_cannot_be_judged(installed, runs_out, left, words):
    step = forecast(route(growth=0), circuits_installed=installed)
    assert table(step)["runs_out"].tolist() == [runs_out]
    assert table(step)["months_left"].tolist() == [left]
    assert words in step.headline


def test_noise_brings_the_earliest_month_before_the_likely_one():
    frame = route(circuits_installed=140)
    frame["paid_minutes"] *= np.random.default_rng(0).lognormal(0, 0.03, len(frame))
    step = forecast(frame)
    assert table(step)["earliest_full_month"].item() < table(step)["full_month"].item()
    assert table(step, "forecast").eval("erlangs_low < erlangs < erlangs_high").all()


def test_months_ahead_have_their_own_calendar():
    step = forecast(route(), day_ratio=None, weekend_ratio=0.5, country="US", horizon_months=2)
    np.testing.assert_allclose(1 / table(step, "forecast")["day_ratio"], [20 + 11 / 2, 19 + 9 / 2])


def test_fixed_day_counts_hold_ahead():
    step = forecast(route(), day_ratio=None, weekend_ratio=0.5, weekdays=22, non_weekdays=8)
    np.testing.assert_allclose(table(step, "forecast")["day_ratio"], 1 / 26)


@pytest.mark.parametrize(
    ("parameters", "expected"),
    [
        ({}, [0.88] * 4),
        ({"outlook": {"efficiency": "extrapolate"}}, [0.888, 0.896, 0.9, 0.9]),
        ({"outlook": {"efficiency": 0.7}}, [0.7] * 4),
        ({"outlook": {"efficiency": 0.7}, "planned_from": "2026-03"}, [0.88, 0.88, 0.7, 0.7]),
    ],
)
def test_a_factor_is_held_extrapolated_or_planned_apart_from_the_minutes(parameters, expected):
    frame = route(growth=0, efficiency=np.linspace(0.6, 0.88, 36))
    ahead = table(forecast(frame, horizon_months=4, **parameters), "forecast")
    np.testing.assert_allclose(ahead["paid_minutes"], 1_200_000)
    np.testing.assert_allclose(ahead["erlangs"], 1_200_000 / 26 / 600 / np.array(expected))


def test_rows_with_circuits_and_no_minutes_are_planned_additions():
    plan = pd.DataFrame({"month": ["2026-06"], "circuits_installed": [300]})
    step = forecast(together(route(circuits_installed=129), plan))
    assert table(step, "forecast")["circuits_installed"].tolist() == [129] * 5 + [300] * 19
    assert not table(step)["runs_out"].item()
    assert len(step.left_out) == 0


@pytest.mark.parametrize("by", [[], ["route"], ["region"]])
def test_routes_are_never_mixed_whatever_by_says(by):
    routes = {"A": route(), "B": route(-0.01, 30), "C": route(0.01, 20, last="2025-06")}
    frame = together(*(each.assign(route=name, region="N") for name, each in routes.items()))
    ahead = table(forecast(frame.sample(frac=1, random_state=0), by=by), "forecast")
    for name, each in routes.items():
        alone, among = table(forecast(each), "forecast"), ahead[ahead["route"] == name]
        assert among["month"].tolist() == alone["month"].tolist()
        np.testing.assert_allclose(among["erlangs"], alone["erlangs"])


def test_routes_under_an_unknown_header_are_refused_with_the_column_to_group_by():
    frame = together(route(link="A"), route(link="B"))
    with pytest.raises(TelrelError, match=r"2023-01 has 2 rows.*by: \[link\]"):
        forecast(frame)
    assert len(table(forecast(frame, by=["link"]))) == 2


def test_routes_under_an_unknown_header_that_share_no_month_are_pointed_out():
    frame = together(route(months=12, link="A"), route(months=12, last="2024-12", link="B"))
    assert "whatever their link" in caveats(forecast(frame))


def test_the_answer_does_not_depend_on_how_routes_are_cut_into_blocks():
    frame = together(*(route(n / 100, 20 + n, route=f"R{n}") for n in range(5)))
    step = {"use": "traffic_forecast", "data": "m", "by": ["route"], "circuits_installed": 140}
    whole, cut = (
        run({"limits": {"block_rows": rows}, "steps": {"s": step}}, data={"m": frame}).steps["s"]
        for rows in (1_000, 30)
    )
    assert (cut.headline, set(cut.result.notes)) == (whole.headline, set(whole.result.notes))
    assert [c.title for c in cut.result.charts] == [c.title for c in whole.result.charts]
    for name in whole.tables:
        pd.testing.assert_frame_equal(
            *(table(each, name).reset_index(drop=True) for each in (cut, whole))
        )


def test_a_gap_keeps_the_later_months_in_their_places():
    frame = route().drop([20, 21])
    frame.loc[30, "paid_minutes"] = None
    step = forecast(frame)
    assert table(step, "forecast")["paid_minutes"].iloc[0] == pytest.approx(1_224_000)
    assert len(step.left_out) == 1


def test_a_route_with_too_little_history_is_unknown_and_stops_no_other():
    frame = together(
        route(route="A"), route(months=3, route="B"), route(route="C", paid_minutes=None)
    )
    step = forecast(frame, circuits_installed=129)
    assert table(step)["runs_out"].tolist() == [True, pd.NA, pd.NA]
    assert "A in 2026-08; 2 routes cannot be judged" in step.headline


@pytest.mark.parametrize("slip", ["2042-05", "2014-05"])
def test_a_mistyped_year_is_listed_and_does_not_move_the_forecast(slip):
    step = forecast(route().replace("2024-05", slip))
    first = table(step, "forecast").iloc[0]
    assert (str(first["month"]), first["paid_minutes"]) == ("2026-01", pytest.approx(1_224_000))
    assert "mistyped year" in step.left_out.frame["reason"].item()


def test_an_incomplete_last_month_is_pointed_out():
    frame = route()
    frame.loc[35, "paid_minutes"] /= 3
    assert "incomplete" in forecast(frame).result.caveats[0].mend


def scaled(frame, rows, factor):
    return frame.assign(
        paid_minutes=frame["paid_minutes"] * np.where(frame.index.isin(rows), factor, 1)
    )


@pytest.mark.parametrize(
    ("rows", "factor"),
    [
        ([35], 0),
        ([35], 0.6),
        ([34, 35], 0),
        ([30], 0),
        ([33], 0.1),
        ([33], 10),
        ([0], 0.02),
        ([1], 0),
        ([20, 22], 0.1),
    ],
)
def test_a_month_far_out_of_line_is_named_listed_and_does_not_move_the_verdict(rows, factor):
    frame = scaled(route(route="A", circuits_installed=129), rows, factor)
    step = forecast(frame)
    ahead = table(step, "forecast").set_index("month")
    assert ahead.loc["2026-08", "paid_minutes"] == pytest.approx(1_200_000 * 1.02**8)
    assert step.headline.startswith("A runs out of circuits in 2026-08")
    (said,) = step.result.caveats if rows[0] >= 12 else step.result.notes[:1]
    assert "leaves out" in said
    assert all(f"A in {month}" in said for month in frame["month"][rows])
    assert len(step.left_out) == table(step)["unusual_periods"].item() == len(rows)
    assert table(step)["last_month_unusual"].item() == (35 in rows)
    assert not any("plans" in note for note in step.result.notes)


@pytest.mark.parametrize(("factor", "parameters"), [(10, {}), (0.8, {}), (0, {"outliers": "keep"})])
def test_an_odd_last_month_that_is_kept_qualifies_the_headline(factor, parameters):
    step = forecast(scaled(route(circuits_installed=999), [35], factor), **parameters)
    assert "rests on traffic far out of line with the route's history: 2025-12" in caveats(step)
    assert table(step)["erlangs"].item() == pytest.approx(factor * 1_200_000 / 26 / 480)
    assert table(step)["last_month_unusual"].item()
    assert len(step.left_out) == 0


def test_the_backtest_counts_a_month_without_traffic_as_wholly_missed():
    step = forecast(scaled(route(), [35], 0), outliers="keep")
    # Each of the 12 cuts forecasts the last month, among 12 + 11 + ... + 1 forecasts.
    assert table(step)["backtest_error"].item() == pytest.approx(12 / 78)


@pytest.mark.parametrize(("first", "factor"), [(12, 0.5), (24, 3), (33, 0.5), (30, 0)])
def test_a_lasting_change_of_level_stays_in_the_forecast_and_is_named(first, factor):
    frame = scaled(route(growth=0, circuits_installed=400), range(first, 36), factor)
    step = forecast(frame)
    assert len(step.left_out) == 0
    assert table(step)["erlangs"].item() == pytest.approx(factor * 1_200_000 / 26 / 480)
    assert f"change in the level of traffic: {frame['month'][first]}" in caveats(step)
    assert not table(step)["runs_out"].item()


def test_a_peak_that_comes_every_year_is_a_season_and_no_outlier():
    step = forecast(scaled(route(), [11, 23, 35], 2))
    assert table(step, "unusual").empty
    assert table(step, "forecast")["paid_minutes"][11] == pytest.approx(2_400_000 * 1.02**12)


def test_two_years_are_enough_to_know_a_season():
    assert table(forecast(scaled(route(growth=0), [23, 35], 1.5)[12:]), "unusual").empty


def test_a_single_peak_is_kept_and_qualifies_an_all_clear():
    step = forecast(scaled(route(growth=0, circuits_installed=135), [29], 1.5)[18:])
    assert table(step, "unusual")["treatment"].tolist() == ["kept"]
    assert "but a peak of the last year needed more than it had" in step.headline


def test_ordinary_noise_and_the_months_before_a_route_opened_are_not_out_of_line():
    frame = together(*(scaled(route(route=f"R{n}"), range(n % 5), 0) for n in range(100)))
    frame["paid_minutes"] *= np.random.default_rng(0).lognormal(0, 0.03, len(frame))
    assert table(forecast(frame), "unusual").empty


def test_an_all_clear_names_the_odd_route_however_the_routes_are_cut_into_blocks():
    frame = scaled(together(*(route(route=name) for name in "ABC")), [71], 0)
    step = {"use": "traffic_forecast", "data": "m", "by": ["route"], "circuits_installed": 999}
    done = run({"limits": {"block_rows": 30}, "steps": {"s": step | FACTORS}}, data={"m": frame})
    assert done.steps["s"].headline == "No route runs out of circuits within 24 months."
    assert caveats(done.steps["s"]).endswith("history: B in 2025-12.")


@pytest.mark.parametrize(("frequency", "months"), [("Q", 3), ("Y", 12)])
def test_quarters_and_years_are_forecast_as_such(frequency, months):
    periods = pd.period_range(end="2025-12", periods=10, freq=frequency)
    step = forecast(pd.DataFrame({"month": periods.astype(str), "paid_minutes": 1.2e6 * months}))
    assert table(step, "forecast")["circuits"].tolist() == [113] * (24 // months)


def test_the_backtest_sets_the_forecast_beside_last_year():
    step = forecast(route())
    assert table(step, "backtest")["forecasts"].tolist() == list(range(12, 0, -1))
    assert table(step)["backtest_error"].item() == pytest.approx(0, abs=1e-9)
    assert table(step)["last_year_error"].item() == pytest.approx(1 - 1.02**-12)
    assert table(forecast(route(), backtest_months=0))["backtest_error"].isna().all()


@pytest.mark.parametrize(
    ("frame", "parameters", "message"),
    [
        (route().replace("2024-05", "2194-05"), {}, r"2194-05.*limits\.periods"),
        (route(months=6).assign(month=range(1, 7)), {}, "needs the year"),
        (route(), {"outlook": {"efficiency": 1.2}}, "hold, extrapolate, or a planned value"),
        (route(), {"planned_from": "soon"}, "planned_from"),
    ],
)
def test_what_cannot_be_forecast_is_refused_with_the_mend(frame, parameters, message):
    with pytest.raises(TelrelError, match=message):
        forecast(frame, **parameters)


def test_the_horizon_respects_the_limit():
    steps = {"s": {"use": "traffic_forecast", "data": "m"}}
    with pytest.raises(TelrelError, match=r"limits\.horizon"):
        run({"limits": {"horizon": 12}, "steps": steps}, data={"m": route()})


def test_enacom_runs_untouched_and_its_backtest_is_as_documented(real_data):
    file = real_data / "enacom_moviles_minutos.xlsx"
    columns = {"month": ["anio", "trimestre"], "paid_minutes": "total"}
    found = table(calc("traffic_forecast", file, columns=columns, backtest_months=120)).iloc[0]
    total = pd.read_excel(file, engine="calamine")["total"].to_numpy()
    judged = [t for cut in range(9, 49) for t in range(cut, min(cut + 4, 49))]
    last_year = np.mean([abs(total[t - 4] / total[t] - 1) for t in judged])
    assert found["last_year_error"] == pytest.approx(last_year)
    page = (CONFIGS.parent / "docs/methods/traffic_forecast.md").read_text(encoding="utf-8")
    assert f"| {found['backtest_error']:.1%} | {last_year:.1%} |" in page


def test_the_example_rule_finds_the_routes_full_within_a_year_and_no_others():
    frame = together(
        *(
            route(route=str(installed), circuits_installed=installed)
            for installed in (129, 160, 999)
        )
    )
    done = run(
        CONFIGS / "examples/demo/traffic.yaml", data={"paid_minutes": frame.assign(**FACTORS)}
    )
    (finding,) = done.findings
    assert finding.message.startswith("Order 48 circuits for 129 by 2026-04")


@pytest.mark.parametrize(
    ("as_of", "late", "words"),
    [("2026-01-15", False, "by 2026-05."), ("2026-05-15", True, "now (due by 2026-05).")],
)
def test_the_order_covers_the_horizon_in_modules_and_is_due_a_lead_time_before(as_of, late, words):
    assert circuits_by_recursion(96.1538 * 1.02**24) == 175
    step = forecast(route(circuits_installed=129), module_size=30, lead_time_months=3, as_of=as_of)
    order = table(step, "orders").iloc[0]
    assert order[["order_modules", "order_circuits", "order_late"]].tolist() == [2, 60, late]
    assert table(step)["modules"].item() == 6
    assert step.headline.endswith(f"; order 2 modules (60 circuits) {words}")
    assert not step.result.caveats


def test_circuits_already_planned_are_not_ordered_again():
    plan = pd.DataFrame({"month": ["2026-06"], "circuits_installed": [159]})
    frame = together(route(circuits_installed=129), plan)
    for period in (None, "2025Q4"):
        assert table(forecast(frame, reporting_period=period))["order_circuits"].item() == 175 - 159


def test_a_routes_own_lead_time_is_read_in_its_unit_and_doubted_without_one():
    step = forecast(route(circuits_installed=129, **{"Lead time (weeks)": 10}))
    assert (str(table(step)["order_by"].item()), caveats(step)) == ("2026-05", "")
    assert "no unit" in caveats(forecast(route(circuits_installed=129, **{"Lead time": 10})))
    assert "as long as the forecast" in caveats(forecast(route(), lead_time_months=24))


def test_measured_erlangs_are_forecast_like_the_minutes_that_they_stand_for():
    paid = route(route="paid")
    measured = paid.assign(route="measured", erlangs=paid["paid_minutes"] / 26 / 480)
    alone = calc("traffic_forecast", measured.drop(columns="paid_minutes"), circuits_installed=129)
    assert "runs out of circuits in 2026-08" in alone.headline
    assert not alone.result.caveats
    ahead = table(forecast(together(paid, measured.assign(paid_minutes=None))), "forecast")
    np.testing.assert_allclose(*ahead["erlangs"].to_numpy().reshape(2, -1))
    assert ahead["paid_minutes"].isna().tolist() == [True] * 24 + [False] * 24


@pytest.mark.parametrize("spacing", ["D", "Q"])
def test_measured_erlangs_are_neither_added_up_nor_divided(spacing):
    periods = pd.period_range("2023-01-01", "2025-12-31", freq=spacing).astype(str)
    step = calc("traffic_forecast", pd.DataFrame({"period": periods, "erlangs": 96.2}))
    np.testing.assert_allclose(table(step, "forecast")["erlangs"], 96.2)
    assert not step.result.caveats


def test_the_busiest_day_is_sized_ahead_too():
    given = {"day_ratio": None, "weekdays": 22, "non_weekdays": 8, "weekend_ratio": 1.5}
    assert "Sunday" in caveats(forecast(route(growth=0), **given))
    step = forecast(route(growth=0), **given, size_for="busiest_day")
    np.testing.assert_allclose(table(step, "forecast")["erlangs"], 1.2e6 * 1.5 / 34 / 480)
    assert not step.result.caveats


def test_an_all_clear_says_what_could_happen_at_worst_within_a_year():
    frame = route(growth=0, circuits_installed=118)
    frame["paid_minutes"] *= np.random.default_rng(0).lognormal(0, 0.02, len(frame))
    assert "though at worst it could be full in 2026" in forecast(frame).headline


def test_a_forecast_from_before_the_reporting_period_says_so():
    frame = together(route(route="A"), route(route="B", last="2025-06"))
    step = forecast(frame, circuits_installed=999, reporting_period="2025Q4")
    assert caveats(step).startswith("The traffic on record ends before 2025 Q4 (B)")
    assert step.result.figures[0].period == "2025 Q4"


def test_a_released_record_is_run_with_the_trend_that_it_had():
    frame = scaled(route(growth=0), range(24, 36), 3)
    step = forecast(frame, **TRAFFIC_FORECAST.as_recorded({}))
    assert table(step)["peak_circuits"].item() == 956  # as release 0.1.0 gives
    assert TRAFFIC_FORECAST.as_recorded({"trend": "damped"})["trend"] == "damped"


def test_orders_from_measured_traffic_keep_the_plugin_contract():
    sample = route(months=8, direction="in", route="A").rename(columns={"paid_minutes": "erlangs"})
    sample = sample.assign(erlangs=sample["erlangs"] / 1e4, circuits_installed=129)
    check_method(TRAFFIC_FORECAST, sample, both_way=True, module_size=30, lead_time_months=3)


def test_the_method_keeps_the_plugin_contract():
    check_method(TRAFFIC_FORECAST, route(circuits_installed=129))


@pytest.mark.parametrize("down", ["Year", "Quarter"])
def test_a_grid_of_years_and_quarters_is_forecast_as_its_rows_would_be(tmp_path, down):
    quarters = pd.period_range("2021Q1", "2025Q4", freq="Q")
    minutes = pd.Series(3_000_000 + 40_000 * np.arange(20))
    parts = {"Year": quarters.year, "Quarter": quarters.strftime("Q%q")}
    grid = minutes.set_axis(pd.MultiIndex.from_frame(pd.DataFrame(parts)))
    grid.unstack("Quarter" if down == "Year" else "Year").to_csv(tmp_path / "grid.csv")
    step = forecast(tmp_path / "grid.csv")
    rows = forecast(pd.DataFrame({"month": quarters.astype(str), "paid_minutes": minutes}))
    assert (step.headline, caveats(step)) == (rows.headline, caveats(rows))
