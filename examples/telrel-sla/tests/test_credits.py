from typing import Any

import pandas as pd
import pytest
from telrel_core import ConfigError, InputError, calc
from telrel_core.testing import check_method

from telrel_sla.credits import SLA_CREDIT


def april(*downtime: object, **columns: Any) -> pd.DataFrame:
    """A circuit for each downtime. April has 43,200 minutes, so 43.2 of them are 0.1%."""
    circuits = [f"C{number}" for number in range(len(downtime))]
    usual = {"circuit": circuits, "month": "2025-04", "monthly_fee": 200, "downtime": downtime}
    return pd.DataFrame(usual | columns)


def credit(frame: pd.DataFrame, **parameters: Any) -> list[float]:
    return list(calc("sla_credit", frame, **parameters).tables["rows"].frame["credit"])


def test_the_metric_keeps_the_contract() -> None:
    step = check_method(SLA_CREDIT, april(0, 60, 500))
    assert step.headline == "USD 70.00 is owed in credits, for 2 of 3 circuit-months."


def test_a_tier_begins_just_under_its_availability() -> None:
    assert credit(april(43.2, 43.3, 432, 433, 43_200)) == [0, 20, 20, 50, 50]


def test_a_short_month_allows_less_downtime() -> None:
    assert credit(april(41, 41, month=["2025-02", "2024-02"])) == [20, 0]


def test_the_order_of_the_tiers_does_not_matter() -> None:
    tiers = [{"below": 0.9, "credit": 1}, {"below": 0.9999, "credit": 0.05}]
    assert credit(april(10, 5000), tiers=tiers) == [10, 200]
    assert credit(april(10, 5000), tiers=tiers[::-1]) == [10, 200]


def test_an_unknown_downtime_is_listed_and_is_not_taken_for_none() -> None:
    step = calc("sla_credit", april(60, "Unknown"))
    assert step.tables["rows"].frame["credit"].isna().tolist() == [False, True]
    assert len(step.left_out) == 1
    assert step.headline.endswith("The credit is unknown for 1 more.")


def test_impossible_and_repeated_rows_earn_nothing() -> None:
    frame = april(43_201, 30, 30, 60, circuit=["A", "B", "B", "C"])
    assert list(map(pd.isna, credit(frame))) == [True, True, True, False]


def test_quarters_are_refused() -> None:
    with pytest.raises(InputError, match="is not a month"):
        calc("sla_credit", april(0, month="2025 Q2"))


@pytest.mark.parametrize(
    "tiers", [[], [{"below": 99.9, "credit": 0.1}], [{"below": 0.99, "credit": 0.1}] * 2]
)
def test_a_schedule_that_cannot_be_meant_is_refused(tiers: list[dict[str, float]]) -> None:
    with pytest.raises(ConfigError, match="tiers"):
        calc("sla_credit", april(0), tiers=tiers)
