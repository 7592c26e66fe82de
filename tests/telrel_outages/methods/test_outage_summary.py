import numpy as np
import pandas as pd
import pytest

from telrel_core import TelrelError, calc, run
from telrel_core.testing import check_method
from telrel_outages.methods.outage_summary import OUTAGE_SUMMARY

MONTHS = {"period": "month", "span": {"from": "2025-01", "to": "2025-04"}}


@pytest.fixture
def log():
    rows = [
        ("A", "2025-01-10 08:00", 30, 30_000, "Power", "North"),
        ("B", "2025-01-31 23:00", 120, 200_000, "Fiber", "South"),
        ("C", "2025-01-20 08:00", 15, 50_000, "Power", "North"),
        ("D", "2025-03-05 08:00", 60, np.nan, None, "North"),
    ]
    return pd.DataFrame(rows, columns=["id", "start", "duration", "users", "cause", "region"])


def test_each_period_has_its_totals_and_times_to_restore(log):
    found = calc("outage_summary", log, **MONTHS).tables["periods"].frame
    assert found["outages"].tolist() == [3, 0, 1, 0]
    np.testing.assert_array_equal(found["user_minutes"], [25_650_000, 0, np.nan, 0])
    np.testing.assert_allclose(found["total_index"], [0.72 + 25.52 + 0.5, 0, np.nan, 0])
    assert found.loc[0, ["mean_minutes", "median_minutes", "p90_minutes"]].tolist() == [55, 30, 102]


def test_the_pareto_ranks_by_user_minutes_and_keeps_the_unstated(log):
    found = calc("outage_summary", log).tables["pareto"].frame
    assert found["category"].tolist() == ["Fiber", "Power", "(not stated)"]
    np.testing.assert_allclose(found["cumulative_share"], [24 / 25.65, 1, np.nan])


@pytest.mark.parametrize(("tidy", "names"), [(True, []), (False, ["?"])])
def test_a_question_mark_is_no_cause(tidy, names):
    log = pd.DataFrame({"duration": 5, "cause": ["?", None]})
    found = calc("outage_summary", log, tidy=tidy).tables["pareto"].frame
    assert found["category"].tolist() == ["(not stated)", *names]


def test_without_users_the_pareto_ranks_by_outages_and_the_worst_are_the_longest(log):
    step = calc("outage_summary", log.drop(columns="users"), pareto="Region", worst=2)
    found = step.tables["pareto"].frame
    assert found[["category", "share"]].to_numpy().tolist() == [["North", 0.75], ["South", 0.25]]
    assert step.tables["worst"].frame["id"].tolist() == ["B", "D"]


def test_a_log_with_no_sizes_has_no_user_minutes_even_in_an_empty_period(log):
    found = calc("outage_summary", log.drop(columns="users"), **MONTHS).tables["periods"].frame
    assert found[["user_minutes", "total_index"]].isna().all(axis=None)


def test_the_worst_outages_are_those_of_highest_index(log):
    assert calc("outage_summary", log).tables["worst"].frame["id"].tolist() == ["B", "A", "C"]


@pytest.mark.parametrize("subscribers", [1_000_000, {2025: 1_000_000}])
def test_availability_shares_an_outage_between_the_periods_that_it_ran_through(log, subscribers):
    step = calc("outage_summary", log, subscribers=subscribers, **MONTHS)
    day = 1440 * 1e6
    expected = [1 - 13.65e6 / (31 * day), 1 - 12e6 / (28 * day), np.nan, 1]
    np.testing.assert_allclose(step.tables["periods"].frame["availability"], expected, rtol=1e-12)
    overall = step.tables["summary"].frame["availability"].item()
    assert overall == pytest.approx(1 - 25.65e6 / (89 * day), rel=1e-12)


def test_a_log_without_starts_still_has_its_totals(log):
    step = calc("outage_summary", log.drop(columns="start"))
    assert step.tables["summary"].frame["outages"].item() == 4
    assert len(step.tables["periods"]) == 0
    spanned = calc("outage_summary", log.drop(columns="start"), **MONTHS)
    assert spanned.headline.startswith("The log has 4 outages")


def test_a_misspelt_pareto_column_is_refused(log):
    with pytest.raises(TelrelError, match='no column "regoin"'):
        calc("outage_summary", log, pareto="regoin")


APRIL = {"period": "month", "span": {"from": "2025-04-01", "to": "2025-04-30"}}


def availability_of(log, **settings):
    step = calc("outage_summary", pd.DataFrame(log), **APRIL, **settings)
    return step.tables["summary"].frame["availability"].item()


@pytest.mark.parametrize(
    ("sites", "settings", "user_days"),
    [
        (["S1", "s1"], {"subscribers": 2000}, 2 * 600 + 18 * 1000),
        (["S1", "S2"], {"subscribers": 2000}, 20 * 600 + 18 * 1000),
        (["S1", "S2"], {"subscribers": 1000}, 2 * 600 + 18 * 1000),
        (["S1", "S1"], {"subscribers": 1000, "downtime": "rows"}, 20 * 600 + 18 * 1000),
    ],
)
def test_users_are_not_lost_twice_at_once(sites, settings, user_days):
    log = {"site": sites, "start": ["2025-04-01 00:00", "2025-04-02 00:00"], "users": [600, 1000]}
    found = availability_of(log | {"duration": [20 * 1440, 18 * 1440]}, **settings)
    assert found == pytest.approx(1 - user_days / (30 * settings["subscribers"]), abs=1e-12)


def test_one_user_at_each_site_gives_the_availability_of_the_sites():
    random = np.random.default_rng(1)
    starts = pd.Timestamp("2025-03-28") + pd.to_timedelta(random.integers(0, 50_000, 80), "min")
    log = pd.DataFrame({"site": random.integers(0, 5, 80), "start": starts, "users": 1})
    log["duration"] = ["ongoing", *map(str, random.integers(0, 3000, 79))]
    sites = calc("availability", log, elements=6, **APRIL).tables["summary"].frame
    assert availability_of(log, subscribers=6) == pytest.approx(sites["availability"].item())


def test_what_is_carried_over_stands_beside_the_headline():
    log = {"start": ["2025-03-31 12:00", "2025-04-20 10:00"], "duration": [3600, 60], "users": 1000}
    step = calc("outage_summary", pd.DataFrame(log), subscribers=1000, **APRIL)
    assert ["2,880,000 user-minutes carried over" in each for each in step.caveats] == [True]


def test_downtime_never_reads_as_100_percent():
    log = pd.DataFrame({"start": ["2025-04-05 10:00"], "duration": 60, "users": 30})
    step = calc("outage_summary", log, subscribers=1_000_000, **APRIL)
    assert step.tables["periods"].as_text(1)["availability"].item() == "99.999996%"


def test_with_no_sizes_the_pages_rank_by_downtime_and_speak_of_days():
    log = pd.DataFrame({"duration": [9228, 9228, 50_000], "cause": ["Flap", "Flap", "Cut"]})
    step = calc("outage_summary", log)
    assert "restore of 6.4 days. The leading cause is Cut, with 73% of downtime" in step.headline
    assert step.tables["pareto"].excerpt(1)["category"].item() == "Cut"
    assert len(step.left_out) == 0


def test_a_log_whose_start_is_not_found_is_told_the_mapping():
    log = pd.DataFrame(
        {"up_at": ["2024-01-05 11:00"], "down_at": "2024-01-05 10:00", "duration": 60}
    )
    [caveat] = calc("outage_summary", log).caveats
    assert "columns: {start: down_at, end: up_at}" in caveat.mend


def test_a_clean_log_has_no_caveat(daily_log):
    assert (
        calc("outage_summary", daily_log("2025-01-01", "2025-06-30"), subscribers=1e6).caveats == []
    )


@pytest.mark.parametrize("period", [None, "week", "year"])
def test_the_headline_and_the_rankings_are_of_the_reporting_period(log, period):
    step = {"use": "outage_summary", "period": period, "span": MONTHS["span"], "subscribers": 1e6}
    log.loc[3, "start"] = "2025-02-05 08:00"
    config = {"reporting_period": "2025-02", "steps": {"review": step}}
    step = run(config, data={"log": log}).steps["review"]
    assert step.headline.startswith("2025-02 had 1 outage (3 in 2025-01)")
    assert step.tables["worst"].frame["id"].tolist() == ["D"]
    assert any("leave out 1 outage of unknown size" in caveat for caveat in step.caveats)


@pytest.mark.parametrize(
    ("unsized", "said"),
    [
        ("AD", "1 outage of unknown size or length. That is in 2025-03; the whole log has 2."),
        ("D", "1 outage of unknown size or length."),
        ("A", "1 outage of unknown size or length. None is in 2025-03."),
    ],
)
def test_a_caveat_says_which_time_its_count_is_of(log, unsized, said):
    log["users"] = log["users"].fillna(10).mask(log["id"].isin(list(unsized)))
    found = calc("outage_summary", log, period="month", span={"from": "2025-01", "to": "2025-03"})
    assert "From 2025-01 to 2025-03, the leading cause" in found.headline
    assert found.caveats == [f"User-minutes may be too low: they leave out {said}"]


def test_a_count_in_the_reporting_period_is_told_from_that_in_the_log(log):
    log.loc[0, "users"] = np.nan
    step = {"use": "outage_summary", **MONTHS}
    config = {"reporting_period": "2025-03", "steps": {"review": step}}
    caveats = run(config, data={"log": log}).steps["review"].caveats
    assert any(each.endswith("That is in 2025-03; the whole log has 2.") for each in caveats)


def test_each_group_has_the_figures_that_it_would_have_alone(log):
    base = pd.DataFrame({"period": 2025, "region": ["North", "South"], "subscribers": [1e6, 4e5]})
    step = {"use": "outage_summary", "data": "log", "subscribers": "base", "worst": 1, **MONTHS}
    steps = {name: step | {"where": f"region = '{name}'"} for name in base["region"]}
    steps = run(
        {"steps": steps | {"all": step | {"by": "region"}}}, data={"log": log, "base": base}
    ).steps
    for table in ("summary", "periods", "pareto", "worst"):
        for name, found in steps["all"].tables[table].frame.groupby("region"):
            alone = steps[name].tables[table].frame.reset_index(drop=True)
            pd.testing.assert_frame_equal(
                found.drop(columns="region").reset_index(drop=True), alone
            )
    assert "South had the most user-minutes" in steps["all"].headline


@pytest.mark.parametrize("settings", [{"subscribers": 1e6}, {"by": "region", "subscribers": 1e6}])
def test_it_keeps_the_contract(log, settings):
    check_method(OUTAGE_SUMMARY, log, **settings)
