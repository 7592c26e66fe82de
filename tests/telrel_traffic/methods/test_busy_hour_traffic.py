import numpy as np
import pandas as pd
import pytest

from telrel_core import TelrelError, calc, run
from telrel_core.testing import check_method
from telrel_traffic.methods.busy_hour_traffic import BUSY_HOUR_TRAFFIC

FACTORS = {"weekend_ratio": 0.5, "busy_hour_ratio": 0.1, "efficiency": 0.8}
DAYS = {"weekdays": 22, "non_weekdays": 8}


def size(columns, **parameters):
    frame = pd.DataFrame({"paid_minutes": 1_200_000, **columns}, index=None if columns else [0])
    return calc("busy_hour_traffic", frame, **parameters)


def rows(step):
    return step.tables["rows"].frame


def notes(step):
    return " ".join(step.result.notes)


def caveats(step):
    return " ".join(step.result.caveats)


@pytest.mark.parametrize("as_columns", [True, False])
def test_the_worked_example_gives_96_erlangs_and_113_circuits_without_a_month(as_columns):
    given = DAYS | FACTORS
    step = (
        size({name: [value] for name, value in given.items()}) if as_columns else size({}, **given)
    )
    row = rows(step).iloc[0]
    assert row["day_ratio"] == pytest.approx(1 / 26)
    assert row["erlangs"] == pytest.approx(96.1538, abs=5e-5)
    assert row["circuits"] == 113
    assert (
        step.headline
        == "Busy-hour traffic was 96.2 Erlangs, which needs 113 circuits at 1% blocking."
    )
    assert not step.result.notes
    assert not step.result.caveats


def test_a_day_ratio_needs_no_days():
    assert rows(size({}, day_ratio=1 / 26))["circuits"].item() == 113


def test_without_a_month_or_days_the_refusal_lists_the_choices():
    with pytest.raises(TelrelError, match=r"month.*weekdays and non_weekdays.*day_ratio"):
        size({}, **FACTORS)


def test_a_column_wins_over_a_parameter_even_for_the_factor_that_it_stands_in_for():
    columns = {"efficiency": [0.8], "weekend_ratio": [0.5], "time_difference_hours": [1]}
    step = size(columns, **DAYS, efficiency=0.4, day_ratio=0.05, busy_hour_ratio=0.2)
    assert rows(step)["circuits"].item() == 113


def test_a_parameter_fills_blank_cells_but_not_unknown_ones():
    step = size({"efficiency": ["0.4", None, "Unknown"]}, **DAYS, **FACTORS)
    np.testing.assert_allclose(rows(step)["erlangs"], [192.3077, 96.1538, np.nan], rtol=1e-6)


def test_blank_day_counts_come_from_the_calendar():
    step = size({"month": ["2025-11", "2025-12"], "weekdays": [18, None]}, **FACTORS)
    assert rows(step)[["weekdays", "non_weekdays"]].to_numpy().tolist() == [[18, 12], [23, 8]]


def test_a_factor_given_nowhere_is_assumed_aloud():
    step = size({}, **DAYS, busy_hour_ratio=0.1)
    assert "on assumed factors" in step.headline
    assert "50% of a weekday's traffic, 80% of circuit time" in caveats(step)


@pytest.mark.parametrize(
    ("month", "calendar", "days"),
    [
        ("2025-11", {}, [20, 10]),
        ("2025-11", {"country": "US"}, [18, 12]),  # Veterans Day and Thanksgiving
        ("2025-01", {"country": "de-BY"}, [21, 10]),  # New Year and Epiphany
        ("2025-08", {"country": "DE-Augsburg"}, [19, 12]),  # Peace Festival and Assumption
        ("2024-02", {}, [21, 8]),
        ("2025-08", {"weekend": ["Fri", "Sat"]}, [21, 10]),
        ("2025-08", {"weekend": "sunday"}, [26, 5]),
        ("2025-08", {"weekdays": 19}, [19, 12]),
        ("2025-08", {"non_weekdays": 12}, [19, 12]),
    ],
)
def test_days_come_from_the_real_calendar(month, calendar, days):
    row = rows(size({"month": [month]}, **FACTORS, **calendar)).iloc[0]
    assert [row["weekdays"], row["non_weekdays"]] == days
    assert row["day_ratio"] == pytest.approx(1 / (days[0] + 0.5 * days[1]))


@pytest.mark.parametrize(
    ("period", "busy_days", "word"), [("2025 Q1", 64 + 13, "quarter"), ("2025", 261 + 52, "year")]
)
def test_longer_totals_are_spread_over_their_own_days_and_noted(period, busy_days, word):
    step = size({"month": [period]}, **FACTORS)
    assert rows(step)["erlangs"].item() == pytest.approx(1_200_000 / busy_days * 0.1 / 48)
    assert f"Each {word}'s paid minutes" in caveats(step)


def test_bare_numbers_are_refused_until_their_length_is_stated():
    quarters = {"period": [1, 2], "paid_minutes": 3 * 1_200_000}
    with pytest.raises(TelrelError, match="set period to month or quarter"):
        size(quarters, **DAYS, **FACTORS)
    step = size(quarters, **DAYS, **FACTORS, period="quarter")
    assert "in period 2 was 96.2 Erlangs, which needs 113 circuits" in step.headline
    assert "divided by 3" in caveats(step)


@pytest.mark.parametrize(("header", "months"), [("Month", 1), ("Quarter", 3)])
def test_the_header_says_how_long_a_numbered_period_is(header, months):
    step = size({header: [1, 2], "paid_minutes": months * 1_200_000}, **DAYS, **FACTORS)
    assert rows(step)["circuits"].tolist() == [113, 113]


@pytest.mark.parametrize(("header", "name", "months"), [("Month", "Jan", 1), ("Quarter", "Q1", 3)])
def test_a_period_with_no_year_is_sized_if_it_needs_no_calendar(header, name, months):
    step = size({header: [name], "paid_minutes": months * 1_200_000}, **DAYS, **FACTORS)
    assert rows(step)["circuits"].item() == 113


def test_a_stated_length_may_not_contradict_the_periods():
    with pytest.raises(TelrelError, match="not quarters"):
        size({"month": ["2025-01"]}, period="quarter")


@pytest.mark.parametrize("periods", [["Q1", "Q2"], ["January", "February"], ["Q1", None]])
def test_periods_that_cannot_be_read_are_neither_sized_nor_counted_as_routes(periods):
    step = size({"route": "A", "period": periods}, **DAYS, **FACTORS)
    assert rows(step)["erlangs"].isna().all()
    assert step.tables["summary"].frame["routes"].item() == 1
    assert step.left_out.frame["reason"].str.contains("write it as in 2025-01").sum() == 2
    assert not step.result.notes


def test_a_year_among_months_is_not_sized_as_one_of_them():
    step = size({"month": ["2025-01", "2025-02", "2025"]}, **DAYS, **FACTORS)
    assert rows(step)["circuits"].tolist() == [113, 113, pd.NA]


def test_a_time_difference_may_be_hours_and_minutes():
    step = size({"time_difference_hours": ["5:30", "-5:30", "5.5"]}, day_ratio=0.04)
    np.testing.assert_allclose(rows(step)["busy_hour_ratio"], 0.1 + 0.035 * 3.5 / 5)


@pytest.mark.parametrize(
    ("period", "days", "busy_days"),
    [
        ("2025Q1", {"weekdays": 64, "non_weekdays": 26}, 64 + 13),
        ("2025Q1", {"weekdays": 60}, 60 + 15),
        ("2025Q1", {"non_weekdays": 30}, 60 + 15),
        ("2025Q1", DAYS, 3 * 26),
        ("2025", {"weekdays": 251, "non_weekdays": 114}, 251 + 57),
        ("2025", {"weekdays": 64, "non_weekdays": 26}, np.nan),
    ],
)
def test_day_columns_may_count_the_whole_period_or_one_month(period, days, busy_days):
    erlangs = rows(size({"month": [period], **days}, **FACTORS))["erlangs"]
    np.testing.assert_allclose(erlangs, 1_200_000 / busy_days * 0.1 / 48)


def test_a_quarters_days_given_as_parameters_do_not_pass_in_silence():
    with pytest.raises(TelrelError, match="those of one month"):
        size({"month": ["2025Q1"]}, weekdays=64)
    assert "more non-weekdays than" in caveats(size({"month": ["2025Q1"]}, non_weekdays=26))


def test_daily_totals_are_not_taken_for_months():
    with pytest.raises(TelrelError, match="days or weeks"):
        size({"month": ["2025-01-06", "2025-01-07", "2025-01-08"]})


def test_time_difference_gives_the_ratio_up_to_seven_hours_and_then_asks_for_one():
    columns = {
        "time_difference_hours": [0, 2, -4.5, 7, 9, 9],
        "busy_hour_ratio": [None] * 5 + [0.15],
    }
    step = size(columns, day_ratio=0.04)
    np.testing.assert_allclose(
        rows(step)["busy_hour_ratio"], [0.1, 0.1, 0.1175, 0.135, np.nan, 0.15]
    )
    assert "interpolated in 1 row" in notes(step)
    assert "give a measured busy_hour_ratio" in step.left_out.frame["reason"].item()


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"time_difference_hours": 8}, "measured"),
        ({"efficiency": 1.2}, "efficiency"),
        ({"country": "Atlantis"}, "ISO code"),
        ({"country": "US-ZZ"}, "no region"),
        ({"weekend": "mon tue wed thu fri sat sun"}, "at least one weekday"),
        ({"weekdays": 25, "non_weekdays": 10}, "31 days"),
    ],
)
def test_impossible_parameters_are_refused(parameters, message):
    with pytest.raises(TelrelError, match=message):
        size({"month": ["2025-01"]}, **parameters)


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [
        ("efficiency", 0.95, "practical limit"),
        ("weekend_ratio", 0.95, "Sunday"),
        ("weekdays", 19, "do not add up"),
    ],
)
def test_an_unusual_value_is_used_and_noted_with_its_route(column, value, words):
    usual = DAYS | FACTORS
    step = size({"route": ["A", "B"], column: [usual[column], value]}, **usual)
    (note,) = step.result.notes
    assert words in note
    assert "1 row (B)" in note
    assert rows(step)["circuits"].notna().all()


@pytest.mark.parametrize(
    ("column", "value", "words"),
    [
        ("efficiency", 0.3, "most of the time"),
        ("weekend_ratio", 1.3, "Sunday"),
        ("busy_hour_ratio", 0.4, "above 0.25"),
        ("busy_hour_ratio", 0.03, "below 1/24"),
        ("weekdays", 12, "not those of a month"),
    ],
)
def test_a_doubtful_value_is_a_caveat_only_where_the_headline_rests_on_it(column, value, words):
    usual = DAYS | FACTORS
    values = [usual[column], value]
    (caveat,) = size({"route": ["A", "B"], column: values}, **usual).result.caveats
    assert words in caveat
    assert "(B)" in caveat
    past = size({"month": ["2025-04", "2025-03"], column: values}, **usual)
    assert words in notes(past)
    assert not past.result.caveats


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("efficiency", 1.4),
        ("efficiency", 0),
        ("paid_minutes", -5),
        ("paid_minutes", 1e300),
        ("weekend_ratio", -0.1),
        ("busy_hour_ratio", 1.5),
        ("weekdays", 28),
        ("weekdays", 40),
    ],
)
def test_an_impossible_value_is_named_with_its_row_and_never_replaced(tmp_path, column, value):
    usual = {"paid_minutes": 1_200_000, **DAYS, **FACTORS}
    pd.DataFrame([usual, usual | {column: value}, usual]).to_csv(tmp_path / "m.csv", index=False)
    done = run(
        {
            "data": {"m": {"path": str(tmp_path / "m.csv")}},
            "steps": {"s": {"use": "busy_hour_traffic", "data": "m", **DAYS, **FACTORS}},
        }
    )
    assert done.inputs["m"].problems.frame[["row", "column"]].to_numpy().tolist() == [[3, column]]
    assert rows(done.steps["s"])["circuits"].tolist() == [113, pd.NA, 113]


@pytest.mark.parametrize("column", ["month", "paid_minutes", *FACTORS])
def test_an_unknown_input_gives_unknown_results_and_is_listed_once(column):
    usual = {"month": "2025-04", "paid_minutes": 1_200_000, "circuits_installed": 100, **FACTORS}
    step = calc("busy_hour_traffic", pd.DataFrame([usual, usual | {column: None}]))
    results = rows(step)[["erlangs", "circuits", "present_blocking", "shortfall"]]
    assert results.iloc[0].notna().all()
    assert results.iloc[1].isna().all()
    assert step.left_out.frame["column"].tolist() == [column]


def test_installed_circuits_give_the_present_blocking_and_the_shortfall():
    # 24,960 minutes are 2 Erlangs, of which 2 circuits lose 2/5 and 8 circuits lose 2/2327.
    columns = {"route": list("ABC"), "paid_minutes": 24_960, "circuits_installed": [2, 8, None]}
    step = size(columns, **DAYS, **FACTORS)
    np.testing.assert_allclose(rows(step)["present_blocking"], [2 / 5, 2 / 2327, np.nan])
    assert rows(step)["shortfall"].tolist() == [5, 0, pd.NA]
    assert step.headline.endswith("1 route is 5 circuits short (A).")


def test_a_column_named_like_the_result_is_not_passed_over_in_silence():
    (caveat,) = size({"circuits": [120]}, **DAYS, **FACTORS).result.caveats
    assert "circuits_installed: circuits" in caveat.mend


def test_totals_take_each_routes_latest_month_and_own_up_to_unknown_routes():
    columns = {
        "route": ["A", "A", "B", "B", "C"],
        "month": ["2025-04", "2025-03", "2025-03", "2025-04", "2025-04"],
        "paid_minutes": [1_200_000, 5, 5, 1_200_000, None],
    }
    step = size(columns, **FACTORS)
    summary = step.tables["summary"].frame.iloc[0]
    assert summary[["routes", "routes_unknown", "circuits"]].tolist() == [3, 1, 226]
    assert step.headline.endswith("the traffic of 1 more route is unknown.")
    assert not step.result.figures


def test_the_key_figure_compares_with_the_month_before():
    step = size({"month": ["2025-03", "2025-04"], "paid_minutes": [6e5, 12e5]}, **DAYS, **FACTORS)
    (figure,) = step.result.figures
    assert (figure.period, figure.previous_period) == ("2025-04", "2025-03")
    assert (figure.value, figure.previous) == pytest.approx((96.1538, 48.0769), abs=1e-4)


MEASURED = pd.DataFrame(
    {
        "Trunk group": ["A", "B"],
        "Month": "2025-12",
        "Busy hour Erlangs": [96.2, 20],
        "Circuits installed": [105, 30],
    }
)


def test_measured_erlangs_are_sized_as_they_are_and_ordered_in_modules():
    step = calc("busy_hour_traffic", MEASURED, module_size=24)
    assert rows(step)[["circuits", "modules"]].to_numpy().tolist() == [[113, 5], [30, 2]]
    assert step.headline.endswith("8 circuits short (A); order 1 module (24 circuits).")
    assert step.tables["orders"].frame["route"].tolist() == ["A"]
    assert not [*step.result.caveats, *step.result.notes]


def test_each_route_may_have_its_own_module_and_the_users_column_of_modules_is_kept():
    step = calc("busy_hour_traffic", MEASURED.assign(module_size=[30, None]), module_size=24)
    assert rows(step)["order_circuits"].tolist() == [30, 0]
    assert rows(calc("busy_hour_traffic", MEASURED.assign(modules=7)))["modules"].eq(7).all()


def test_trunk_groups_keep_their_own_column():
    step = calc("busy_hour_traffic", MEASURED, by=["trunk_group"])
    assert step.tables["summary"].frame["trunk_group"].tolist() == ["A", "B"]


def test_erlangs_are_never_taken_for_minutes_and_the_refusal_offers_both():
    with pytest.raises(TelrelError, match="Erlangs"):
        calc("busy_hour_traffic", MEASURED, columns={"paid_minutes": "Busy hour Erlangs"})
    with pytest.raises(TelrelError, match=r"paid_minutes: HEADER.*erlangs: HEADER"):
        calc("busy_hour_traffic", MEASURED.rename(columns={"Busy hour Erlangs": "Load"}))


def test_a_months_minutes_are_never_taken_for_erlangs():
    with pytest.raises(TelrelError, match="Minutes billed"):
        calc(
            "busy_hour_traffic",
            pd.DataFrame({"Minutes billed": [1e6]}),
            columns={"erlangs": "Minutes billed"},
        )


def test_minutes_win_over_erlangs_with_a_caveat_until_the_user_chooses():
    columns = {"route": list("AB"), "paid_minutes": [1_200_000, None], "erlangs": 20}
    for choice, circuits in (("auto", [113, 30]), ("erlangs", [30, 30])):
        step = size(columns, **DAYS, **FACTORS, traffic_from=choice)
        assert rows(step)["circuits"].tolist() == circuits
        assert ("over 5% from" in caveats(step)) == (choice == "auto")
    released = size(columns, **BUSY_HOUR_TRAFFIC.as_recorded(DAYS | FACTORS))
    assert rows(released)["circuits"].tolist() == [113, pd.NA]


def test_carried_erlangs_get_their_lost_calls_back():
    # Of 2 Erlangs, 2 circuits lose 2/5 and carry 1.2.
    frame = pd.DataFrame({"erlangs": [1.2, 2.5], "circuits_installed": 2})
    assert "calls that were lost" in caveats(calc("busy_hour_traffic", frame))
    step = calc("busy_hour_traffic", frame, erlangs_are="carried")
    np.testing.assert_allclose(rows(step)["erlangs"], [2, np.nan])
    assert not step.result.caveats


def test_of_daily_erlangs_the_last_months_highest_is_sized():
    days = pd.date_range("2025-11-01", "2025-12-31")
    frame = pd.DataFrame({"date": days, "erlangs": np.where(days == "2025-12-10", 96.2, 20)})
    assert "in 2025-12 was 96.2 Erlangs" in calc("busy_hour_traffic", frame).headline
    assert "under half the usual" in caveats(calc("busy_hour_traffic", frame[:33]))


@pytest.mark.parametrize(("r", "busiest"), [(1.4, 120), (0.5, 110)])
def test_a_busy_weekend_is_a_caveat_until_the_busiest_day_is_sized(r, busiest):
    columns = {"month": ["2025-10"], "weekend_ratio": r}
    assert ("Sunday" in caveats(size(columns, **FACTORS))) == (r > 1)
    step = size(columns, **FACTORS, size_for="busiest_day")
    assert rows(step)["erlangs"].item() == pytest.approx(1.2e6 * max(r, 1) / (23 + 8 * r) / 480)
    assert rows(step)["circuits"].item() == busiest
    assert not step.result.caveats


def test_the_busiest_day_needs_a_weekend_ratio_beside_a_day_ratio():
    given = FACTORS | {"day_ratio": 1 / 26, "size_for": "busiest_day"}
    assert "not known how busy" in caveats(size({}, **given | {"weekend_ratio": None}))
    erlangs = rows(size({}, **given | {"weekend_ratio": 2}))["erlangs"]
    assert erlangs.item() == pytest.approx(2 * 96.1538)


def test_the_headline_is_about_the_reporting_period():
    columns = {
        "route": ["A", "A", "A", "closed"],
        "month": ["2025-09", "2025-10", "2025-11", "2025-06"],
        "erlangs": [500, 96.2, 20, 500],
    }
    frame = pd.DataFrame(columns).assign(circuits_installed=100)
    step = calc("busy_hour_traffic", frame, reporting_period="2025Q4")
    assert "was 20.0 Erlangs" in step.headline
    assert step.headline.endswith("short earlier in 2025 Q4 (A in 2025-10).")
    assert "left out (closed)" in caveats(step)
    empty = calc("busy_hour_traffic", frame, reporting_period="2026Q1")
    assert empty.headline == "No busy-hour traffic is on record for 2026 Q1."
    assert not empty.result.figures


def test_a_plan_that_the_forecast_keeps_is_not_sized_as_the_latest_month():
    frame = pd.DataFrame(
        {"month": ["2025-12", "2026-06"], "erlangs": [96.2, None], "circuits_installed": [105, 135]}
    )
    steps = {name: {"use": name, "data": "m"} for name in ("busy_hour_traffic", "traffic_forecast")}
    done = run({"reporting_period": "2025Q4", "steps": steps}, data={"m": frame})
    assert done.steps["busy_hour_traffic"].headline.endswith("105 installed are 8 circuits short.")


def test_measured_and_shared_circuits_keep_the_plugin_contract():
    sample = MEASURED.assign(
        **{"Trunk group": "A", "Circuits installed": 9}, direction=["in", "out"]
    )
    check_method(BUSY_HOUR_TRAFFIC, sample, both_way=True, module_size=30, erlangs_are="carried")


def test_the_method_keeps_the_plugin_contract():
    columns = {"route": list("AB"), "month": "2025-01", "paid_minutes": [1e6, 2e6]}
    check_method(BUSY_HOUR_TRAFFIC, pd.DataFrame(columns), circuits_installed=120)


@pytest.mark.parametrize(
    ("column", "header", "cell", "unit"),
    [("erlangs", "BH CCS", 3463, "CCS"), ("circuits_installed", "Trunks (E1)", 105, "circuits")],
)
def test_a_header_in_another_unit_is_refused_with_the_setting(column, header, cell, unit):
    frame = pd.DataFrame({"erlangs": [96.2], "circuits_installed": 105}).drop(columns=column)
    frame, columns = frame.assign(**{header: cell}), {column: header}
    with pytest.raises(TelrelError, match=f"units: {{{column}: {unit}}}"):
        calc("busy_hour_traffic", frame, columns=columns)
    step = calc("busy_hour_traffic", frame, columns=columns, units={column: unit})
    assert rows(step)["shortfall"][0] == 113 - 105


def test_erlangs_across_the_columns_are_not_taken_for_minutes_in_silence(tmp_path):
    (path := tmp_path / "load.csv").write_text("Route,Trunks,2025-11,2025-12\nA,105,90,96.2\n")
    assert "may be in another unit" in caveats(calc("busy_hour_traffic", path))
    assert "8 circuits short" in calc("busy_hour_traffic", path, periods_across="erlangs").headline
