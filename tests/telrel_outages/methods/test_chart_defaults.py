"""What the control chart does with clusters, seasons, shifts and short histories, unasked."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from telrel_core import calc, run

WIGGLE = [-3, 2, 0, 4, -1, -4, 3, -1]


def ready(counts, first="2020Q1"):
    periods = pd.period_range(pd.Period(first), periods=len(counts)).astype(str)
    return pd.DataFrame({"period": periods, "count": counts})


def around(level, length):
    return [level + WIGGLE[at % 8] for at in range(length)]


def chart(counts, first="2020Q1", **parameters):
    return calc("control_chart", ready(counts, first), **parameters)


def column(step, name):
    return step.tables["periods"].frame[name]


@pytest.mark.parametrize("baseline", [{}, {"to": "2021 Q4"}])
@pytest.mark.parametrize("distribution", ["auto", "poisson", "negative_binomial"])
def test_a_spike_does_not_set_its_own_limits(distribution, baseline):
    step = chart([20, 28, 14, 22, 17, 27, 15, 800], distribution=distribution, baseline=baseline)
    assert "800 outages where 20 were expected: above the action limit" in step.headline
    assert not step.result.caveats


def test_with_baseline_all_a_spike_hides_itself_and_a_caveat_says_so():
    step = chart(
        [20, 28, 14, 22, 17, 27, 15, 800], distribution="negative_binomial", baseline="all"
    )
    assert "within the limits" in step.headline
    assert step.result.caveats == ["2021 Q4 helps to set the limits that judge it."]


@settings(max_examples=8, deadline=None, derandomize=True)
@given(st.lists(st.integers(0, 300), min_size=5, max_size=30), st.integers(0, 3000))
def test_no_limit_depends_on_its_own_period_or_a_later_one(counts, other):
    before, after = (chart([*counts[:-2], *end]) for end in (counts[-2:], [other, other]))
    for name in ("expected", "lower_limit", "watch_limit", "action_limit"):
        np.testing.assert_allclose(column(before, name)[:-1], column(after, name)[:-1])


@pytest.mark.parametrize("counts", [[90], [90, 10, 300]])
def test_too_little_history_gives_no_verdict(counts):
    step = chart(counts)
    assert "too little history" in step.headline
    assert column(step, "status").isna().all()
    assert column(step, "history_only").tolist() == [True] * (len(counts) - 1) + [False]
    assert step.result.concern == 0


@pytest.mark.parametrize(
    ("counts", "when", "status"),
    [
        (around(50, 8), "count > action_limit", "pass"),
        (around(50, 2), "count > action_limit", "incomplete"),
        ([60, *around(50, 7)], "count > action_limit or count >= 60", "fail"),
    ],
)
def test_periods_that_only_teach_the_chart_leave_no_rule_undetermined(counts, when, status):
    rule = {"data": "chart.periods", "when": when, "severity": "fail"}
    config = {"steps": {"chart": {"use": "control_chart"}}, "rules": {"high": rule}}
    assert run(config, {"counts": ready(counts)}).status == status


def test_a_short_baseline_gives_the_limits_of_bayes_prediction():
    # Under Jeffreys' prior, the count after n periods with N outages is negative binomial.
    step = chart([30, 33, 27, 50])
    assert column(step, "action_limit").iloc[-1] == stats.nbinom(90.5, 3 / 4).isf(0.005) + 0.5
    assert "too short to show whether outages cluster" in step.result.caveats[0]


def test_a_long_steady_history_gets_the_published_limits_and_no_caveat(atis_counts):
    step = calc("control_chart", atis_counts)
    law = stats.poisson(atis_counts["count"][:-1].mean())
    assert column(step, "action_limit").iloc[-1] == law.isf(0.005) + 0.5
    assert step.tables["summary"].frame["model"].item() == "Poisson"
    assert (step.result.concern, step.result.caveats) == (0, [])


def test_years_across_the_columns_are_twenty_quarters(atis_counts):
    grid = pd.DataFrame(
        atis_counts["count"].to_numpy().reshape(5, 4).T, columns=list(map(str, range(2020, 2025)))
    )
    step = calc("control_chart", grid.assign(Quarter=["Q1", "Q2", "Q3", "Q4"]))
    assert column(step, "count").tolist() == atis_counts["count"].tolist()


@pytest.mark.parametrize("baseline", [{}, {"from": 2021, "to": 2024}])
def test_a_run_of_moderately_bad_periods_is_a_shift_with_its_date(atis_counts, baseline):
    step = chart([*atis_counts["count"], 61, 63, 60, 64, 62, 65, 61, 63], baseline=baseline)
    assert step.headline.startswith("The level has risen since 2025 Q1: 62 outages a quarter")
    assert step.headline.endswith("2026 Q4 had 63 outages, which taken alone is within the limits.")
    assert step.tables["summary"].frame["shift_since"].item() == pd.Period("2025Q1")
    assert step.result.concern > 1


def test_a_fall_in_level_is_told_and_is_no_concern():
    step = chart([*around(50, 12), *around(33, 5)])
    assert "The level has fallen since 2023 Q1" in step.headline
    assert step.result.concern == 0


def test_a_level_that_has_lasted_is_the_baseline():
    step = chart([*around(80, 12), *around(30, 12), 55])
    assert "55 outages where 30 were expected: above the action limit" in step.headline
    assert any("The baseline starts at 2023 Q1" in note for note in step.result.notes)


@pytest.mark.parametrize(
    ("counts", "said"),
    [
        ([*around(30, 4), *around(70, 13)], "its level rose in 2021 Q1"),
        ([round(90 * 0.93**n) for n in range(16)] + [60], "it falls by about 7% a quarter"),
    ],
)
def test_a_baseline_that_is_not_steady_is_said_to_be(counts, said):
    step = chart(counts, baseline={"to": 2023})
    assert [caveat for caveat in step.result.caveats if said in caveat]


def test_one_hurricane_does_not_blind_the_chart_for_years():
    step = chart([*around(30, 5), 400, *around(30, 6), 60])
    assert column(step, "status").iloc[[5, -1]].tolist() == ["act", "act"]
    assert any("leaves out 2021 Q2" in note for note in step.result.notes)


def test_an_ordinary_october_is_no_alarm_and_a_bad_april_is():
    year = [30, 25, 22, 21, 22, 26, 30, 38, 52, 70, 48, 34]
    october = chart([*year, *year, *year[:10]], "2022-01")
    assert "expected for the time of year: within the limits" in october.headline
    assert column(chart([*year, *year, *year[:3], 45], "2022-01"), "status").iloc[-1] == "act"


def test_limits_too_wide_to_signal_are_a_caveat():
    step = chart([5, 250, 20, 180, 10, 300, 15, 330])
    assert "within the limits" in step.headline
    assert "varies so widely" in step.result.caveats[0]


@pytest.mark.parametrize(
    ("period", "headline"),
    [
        ("2023Q4", "2023 Q4 had 29 outages where 33 were expected: within the limits."),
        (
            "2022",
            "2022 Q2 had 70 outages where 30 were expected: above the action limit of 45.5.",
        ),
        ("2024Q1", "There is no whole quarter with known figures in 2024 Q1, so nothing can be"),
    ],
)
def test_the_headline_is_about_the_reporting_period_and_earlier_alarms_are_history(
    period, headline
):
    counts = around(30, 16)
    counts[9] = 70
    step = chart(counts, reporting_period=period, distribution="poisson")
    assert step.headline.startswith(headline)
    assert "passed in" not in step.headline
    assert (step.result.concern > 0) == (period == "2022")


@pytest.mark.parametrize(
    ("period", "opening"), [("2025-05", "2025-05 had 31"), ("2025Q1", "2025 Q1 had 90")]
)
def test_a_log_is_divided_to_suit_the_reporting_period(daily_log, period, opening):
    step = calc("control_chart", daily_log("2024-01-01", "2025-08-15"), reporting_period=period)
    assert step.headline.startswith(opening)
    assert not step.result.caveats


def test_a_reporting_period_before_the_baseline_has_no_verdict_and_is_no_error(daily_log):
    log = daily_log("2023-01-01", "2024-12-31")
    step = calc(
        "control_chart", log, reporting_period="2023Q2", baseline={"from": 2024, "to": 2024}
    )
    assert "too little history" in step.headline


@pytest.mark.parametrize("method", ["control_chart", "trend"])
@pytest.mark.parametrize("period", [None, "quarter"])
def test_each_group_gets_what_it_would_get_alone(method, period):
    random = np.random.default_rng(2)
    parts = {
        "long": ready(random.poisson(30 + 12 * np.sin(np.arange(40) * np.pi / 6)), "2021-01"),
        "late": ready(random.negative_binomial(3, 0.1, 17), "2022-02"),
        "tiny": ready([4], "2021-06"),
    }
    table = pd.concat(parts, names=["site"]).reset_index("site")
    together = calc(method, table, by="site", period=period)
    for site, rows in parts.items():
        for name, alone in calc(method, rows, period=period).tables.items():
            own = together.tables[name].frame.query(f"site == '{site}'").reset_index(drop=True)
            pd.testing.assert_frame_equal(own.drop(columns="site"), alone.frame, rtol=1e-4)


def test_each_group_is_scaled_by_its_own_network():
    counts = pd.concat([ready([10, 20, 30]).assign(site=7), ready([8, 8, 8]).assign(site=8)])
    sizes = counts.assign(site=["7"] * 3 + ["9"] * 3).rename(columns={"count": "lines"})
    step = calc("control_chart", counts, by="site", exposure=sizes, mean=10)
    np.testing.assert_array_equal(column(step, "expected"), [10, 20, 30, *[np.nan] * 3])
    assert "(1 not judged)" in step.headline
