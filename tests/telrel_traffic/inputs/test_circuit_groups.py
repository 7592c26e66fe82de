import numpy as np
import pandas as pd
import pytest

from telrel_core import TelrelError, calc

FACTORS = {"weekend_ratio": 0.5, "busy_hour_ratio": 0.1, "efficiency": 0.8}
ROUTE = pd.DataFrame(
    {
        "route": "UK-US",
        "direction": ["out", "in"],
        "month": "2025-10",
        "paid_minutes": [700_000, 500_000],
        "circuits_installed": 90,
    }
)


def size(frame=ROUTE, **parameters):
    return calc("busy_hour_traffic", frame, **FACTORS | parameters)


def latest(step):
    return step.tables["latest"].frame


@pytest.mark.parametrize("installed", [[90, 90], [90, None]])
def test_directions_that_may_share_circuits_are_a_caveat_until_the_user_says(installed):
    frame = ROUTE.assign(circuits_installed=installed)
    (caveat,) = size(frame).result.caveats
    assert "both_way" in caveat.mend
    assert not size(frame, both_way=False).result.caveats
    step = size(frame, both_way=True)
    assert not step.result.caveats
    assert step.headline.endswith(
        "110 circuits at 1% blocking: the 90 installed are 20 circuits short."
    )
    rows = step.tables["rows"].frame
    np.testing.assert_allclose(rows["erlangs"], ROUTE["paid_minutes"] / 27 / 480)
    assert rows["circuits"].tolist() == [110, 110]


def test_directions_with_circuits_of_their_own_raise_no_doubt_and_cannot_be_joined():
    frame = ROUTE.assign(circuits_installed=[70, 60])
    assert not size(frame).result.caveats
    assert latest(size(frame, both_way=True))["shortfall"].isna().all()


def test_only_the_routes_that_are_named_are_joined():
    frame = pd.concat([ROUTE, ROUTE.assign(route="UK-IN")], ignore_index=True)
    assert latest(size(frame, both_way="UK-IN"))["circuits"].tolist() == [68, 51, 110]
    assert size(frame, both_way=["UK-INN"]).result.caveats


def test_half_of_a_route_is_not_sized_as_the_whole():
    frame = pd.concat([ROUTE, ROUTE[:1].assign(month="2025-11")], ignore_index=True)
    step = size(frame, both_way=True)
    assert latest(step)["circuits"].isna().all()
    assert "other direction is unknown" in step.left_out.frame["reason"].item()


def test_directions_cannot_be_both_joined_and_grouped_apart():
    with pytest.raises(TelrelError, match="out of by"):
        size(both_way=True, by=["direction"])


def test_the_busiest_day_is_that_of_both_directions_together():
    r = np.array([1.5, 0.9])
    weekday = ROUTE["paid_minutes"] / (23 + 8 * r) / 480
    step = size(ROUTE.assign(weekend_ratio=r), both_way=True, size_for="busiest_day")
    assert latest(step)["erlangs"].item() == pytest.approx((weekday * r).sum())


def test_a_both_way_forecast_is_the_sum_of_directions_whose_factors_differ():
    months = pd.period_range("2023-01", "2025-12", freq="M")
    own = ROUTE.drop(columns="month").assign(efficiency=[0.6, 0.9], busy_hour_ratio=[0.1, 0.13])
    frame = own.merge(pd.DataFrame({"month": months}), how="cross").assign(day_ratio=1 / 26)
    plan = pd.DataFrame(
        {"route": ["UK-US"], "month": pd.Period("2026-06"), "circuits_installed": 300}
    )
    step = calc("traffic_forecast", pd.concat([frame, plan]), both_way=True)
    apart = (700_000 * 0.1 / 0.6 + 500_000 * 0.13 / 0.9) / 26 / 60
    np.testing.assert_allclose(step.tables["forecast"].frame["erlangs"], [apart] * 24)
    assert step.tables["summary"].frame["circuits_installed"].item() == 90
    assert step.tables["forecast"].frame["circuits_installed"].iloc[-1] == 300
    assert not step.result.caveats
    assert "both_way" in calc("traffic_forecast", frame).result.caveats[0].mend
