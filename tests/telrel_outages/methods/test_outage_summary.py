import numpy as np
import pandas as pd
import pytest

from telrel_core import TelrelError, calc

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


def test_a_misspelt_pareto_column_is_refused(log):
    with pytest.raises(TelrelError, match='no column "regoin"'):
        calc("outage_summary", log, pareto="regoin")
