import numpy as np
import pandas as pd
import pytest
from scipy import stats

from telrel_core import TelrelError, calc

YEARS_2_TO_5 = {"from": 2021, "to": 2024}
PUBLISHED = {"distribution": "poisson", "baseline": "all"}


def numbered(*counts, **columns):
    return pd.DataFrame({"period": range(1, len(counts) + 1), "count": counts} | columns)


def table(name, data, **parameters):
    return calc("control_chart", data, **parameters).tables[name].frame


def notes(data, **parameters):
    return " ".join(calc("control_chart", data, **parameters).result.notes)


def test_the_reports_example_gives_its_mean_and_limits(atis_counts):
    step = calc("control_chart", atis_counts, baseline=YEARS_2_TO_5)
    assert step.tables["summary"].frame["mean"].item() == 51
    limits = step.tables["limits"].frame[["alpha", "lcl", "ucl"]].drop_duplicates()
    assert limits.to_numpy().tolist() == [[0.025, 37.5, 65.5], [0.005, 33.5, 70.5]]
    assert step.result.notes == [
        "No clustering or season is significant, so the limits are Poisson, as published."
    ]
    assert not step.result.caveats


def test_a_frozen_baseline_does_not_move_and_the_headline_calls_for_action(atis_counts):
    atis_counts.loc[20] = ["2025Q1", 72]
    step = calc("control_chart", atis_counts, baseline=YEARS_2_TO_5)
    assert step.headline == (
        "2025 Q1 had 72 outages where 51 were expected: above the action limit of 70.5."
    )
    assert step.result.concern > 0


def test_each_status_begins_just_past_its_limit():
    found = table("periods", numbered(37, 38, 65, 66, 70, 71), mean=51)
    assert found["status"].tolist() == ["better", "normal", "normal", "watch", "watch", "act"]


@pytest.mark.parametrize(
    ("alpha", "statuses"),
    [(0.025, ["normal", "act", "act"]), ([0.005, 0.2, 0.025], ["watch", "watch", "act"])],
)
def test_alpha_is_one_number_or_a_list_in_any_order(alpha, statuses):
    found = table("periods", numbered(60, 66, 71), mean=51, alpha=alpha)
    assert found["status"].tolist() == statuses


def test_a_mean_of_three_has_no_lower_limit_at_the_default_alpha():
    found = table("limits", numbered(3), mean=3, alpha=[0.05, 0.025])
    np.testing.assert_array_equal(found["lcl"], [0.5, np.nan])


def test_excluded_periods_leave_the_baseline(atis_counts):
    baseline = {"from": "2021 Q1", "exclude": ["2022 Q3", 2024]}
    mean = table("summary", atis_counts, baseline=baseline)["mean"].item()
    assert mean == pytest.approx((816 - 65 - 204) / 11)


def test_power_is_the_poisson_chance_of_passing_a_limit():
    found = table("power", numbered(50), mean=51, alpha=0.025)
    law = stats.poisson(51 * found["ratio"])
    np.testing.assert_allclose(found["power"], law.sf(65) + law.cdf(37))


def test_short_and_all_zero_baselines_get_notes():
    assert "only 3 periods" in notes(numbered(0, 0, 0), **PUBLISHED)
    assert "all zero" in notes(numbered(0, 0, 0), **PUBLISHED)


def test_clustering_is_tested_and_negative_binomial_limits_allow_for_it():
    counts = [4, 19, 7, 2, 25, 9, 3, 14, 6, 11]
    ratio = np.var(counts, ddof=1) / 10
    found = table("summary", numbered(*counts), **PUBLISHED)
    assert found["dispersion"].item() == pytest.approx(ratio)
    assert "Outages cluster" in notes(numbered(*counts), **PUBLISHED)
    clustered = PUBLISHED | {"distribution": "negative_binomial"}
    found = table("limits", numbered(*counts), alpha=0.005, **clustered)
    assert set(found["ucl"]) == {stats.nbinom(10 / (ratio - 1), 1 / ratio).isf(0.005) + 0.5}


@pytest.mark.parametrize(
    "exposure",
    [
        "Lines",
        {"2025 Q1": 100, "2025 Q2": 200, "2025 Q3": 300},
        pd.DataFrame({"Quarter": ["2025Q1", "2025Q2", "2025Q3"], "Lines in service": [1, 2, 3]}),
        {f"2025-{month:02}": month + 1 for month in range(1, 10)},
    ],
)
def test_exposure_in_any_form_scales_the_mean_and_the_limits(exposure):
    counts = {"period": ["2025Q1", "2025Q2", "2025Q3"], "count": [15, 36, 51], "Lines": [1, 2, 3]}
    step = calc("control_chart", pd.DataFrame(counts), exposure=exposure, **PUBLISHED)
    assert step.tables["periods"].frame["expected"].tolist() == pytest.approx([17, 34, 51])
    assert step.tables["limits"].frame["ucl"].tolist()[-2:] == [65.5, 70.5]


def test_a_period_without_exposure_is_not_judged():
    step = calc("control_chart", numbered(5, 6, 90), exposure={1: 10, 2: 10}, **PUBLISHED)
    assert step.tables["periods"].frame["status"].isna().tolist() == [False, False, True]
    assert "Figures are missing to judge period 3" in step.headline


def test_a_given_mean_holds_at_the_first_exposure():
    found = table("periods", numbered(5, 9), mean=4, exposure={1: 10, 2: 25})
    assert found["expected"].tolist() == [4, 10]


def test_an_index_chart_sees_one_large_outage_that_a_count_chart_misses(daily_log):
    log = daily_log("2024-01-01", "2025-03-31")
    log.loc[len(log) - 1, ["duration_minutes", "users"]] = [120, 200_000]
    assert table("periods", log, baseline={"to": 2024})["status"].iloc[-1] == "normal"
    last = table("periods", log, baseline={"to": 2024}, measure="outage_index").iloc[-1]
    assert last["total"] == pytest.approx(89 * 0.72 + 25.52)
    assert last["expected"] == pytest.approx(366 / 4 * 0.72)
    assert last["status"] == "act"


def test_a_total_that_lacks_outages_is_neither_zero_nor_better(daily_log):
    log = daily_log("2024-01-01", "2025-06-30").astype({"users": float})
    log.loc[log["start"] > "2025-01-10", "users"] = np.nan
    found = table("periods", log, baseline={"to": 2024}, measure="outage_index")
    assert found["status"].iloc[-2] == "normal"
    assert found[["total", "status"]].iloc[-1].isna().all()


def test_a_partial_period_that_is_already_too_high_is_not_hidden(daily_log):
    storm = [daily_log("2025-01-01", "2025-01-20")] * 8
    step = calc("control_chart", pd.concat([daily_log("2024-01-01", "2024-12-31"), *storm]))
    assert "Though partial, 2025 Q1 is already above the action limit" in step.headline
    assert step.result.concern > 0


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"baseline": {"from": 2030}}, "runs from 2020 Q1 to 2024 Q4"),
        ({"baseline": {"from": 2023, "to": 2021}}, "comes after"),
        ({"baseline": {"from": "soon"}}, "not a period"),
        ({"baseline": {"from": 5}}, "not written like the periods"),
        ({"baseline": {"from": 2021}, "mean": 3}, "not both"),
        ({"alpha": 0.95}, "alpha"),
        ({"measure": "outage_index"}, "Ready counts do not tell"),
        ({"exposure": {1: 5}}, "periods such as 2020 Q1"),
        ({"exposure": "lnes"}, "lnes"),
    ],
)
def test_a_wrong_setting_is_refused(atis_counts, parameters, message):
    with pytest.raises(TelrelError, match=message):
        calc("control_chart", atis_counts, **parameters)
