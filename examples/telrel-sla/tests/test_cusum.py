import math

import numpy as np
import pandas as pd
import pytest
from telrel_core import calc
from telrel_core.testing import check_method

from telrel_sla.cusum import CUSUM
from telrel_sla.poisson_cusum import Scheme, average_run_length, cumulative_sum, design


def history(*counts: object) -> pd.DataFrame:
    months = pd.period_range("2024-01", periods=len(counts), freq="M")
    return pd.DataFrame({"month": months.astype(str), "outages": counts})


def test_the_sum_equals_the_recursion_in_whole_tenths() -> None:
    counts = np.random.default_rng(1).poisson(4, 2000)
    tenths, expected = 0, []
    for count in counts:
        tenths = max(0, tenths + 10 * count - 43)
        expected.append(tenths / 10)
    assert cumulative_sum(counts.astype(float), 4.3).tolist() == expected


def test_the_run_length_is_the_published_one() -> None:
    # Table 2 of Lucas, Counted Data CUSUM's, as the manual of the R package spc quotes it.
    assert average_run_length(0.25, Scheme(0.25, 10), grid=4) == pytest.approx(438, abs=0.5)


def test_the_lowest_limit_gives_a_geometric_run_length() -> None:
    above_two = 1 - math.exp(-1) * (1 + 1 + 1 / 2)
    assert average_run_length(1, Scheme(2, 0.1)) == pytest.approx(1 / above_two)


@pytest.mark.parametrize("mean", [3.0, 4.5])
def test_simulated_charts_signal_after_the_stated_run_length(mean: float) -> None:
    scheme, random = design(3, 1.5, 120), np.random.default_rng(2)
    lengths = np.array(
        [
            np.flatnonzero(cumulative_sum(counts, scheme.allowance) >= scheme.limit)[0] + 1
            for counts in random.poisson(mean, (4000, 2000)).astype(float)
        ]
    )
    standard_error = lengths.std() / math.sqrt(len(lengths))
    assert abs(lengths.mean() - average_run_length(mean, scheme)) < 3 * standard_error


@pytest.mark.parametrize(("mean", "shift"), [(0.1, 2), (4, 1.1), (4, 1.5), (50, 1.2)])
def test_the_limit_is_the_lowest_that_keeps_false_alarms_apart(mean: float, shift: float) -> None:
    scheme = design(mean, shift, 500)
    lower = Scheme(scheme.allowance, scheme.limit - 0.1)
    assert average_run_length(mean, lower) < 500 <= average_run_length(mean, scheme)


def test_a_run_length_too_long_to_compute_is_infinite() -> None:
    assert average_run_length(10_000, design(10_000, 1.5, 120)) == math.inf


def test_the_analysis_keeps_the_contract() -> None:
    step = check_method(CUSUM, history(3, 5, 4, 9, 9, 9), baseline_months=2)
    # The mean is 4, so k = 2 / ln 1.5 = 4.93, which rounds up to 5.
    assert step.tables["months"].frame["cusum"].tolist() == [0, 4, 8, 12]
    assert step.headline.startswith("The count has risen from 4.0 a month")
    assert step.headline.endswith("It reached the limit in 2024-05.")


def test_a_month_with_an_unknown_count_is_passed_over_and_listed() -> None:
    frame = pd.concat([history(2, 4, 4, 4), history(2, 4, None, 4)], ignore_index=True)
    step = calc("cusum", frame, baseline_months=1)
    assert step.tables["months"].frame["cusum"].tolist() == [3, 6]
    assert len(step.left_out) == 2
    assert "The chart passes over 1 month with no known total." in step.result.notes


@pytest.mark.parametrize("counts", [(3, 5), (0, 0, 7)])
def test_without_a_baseline_the_usual_columns_are_unknown(counts: tuple[int, ...]) -> None:
    summary = calc("cusum", history(*counts), baseline_months=2).tables["summary"].frame
    usual = calc("cusum", history(3, 5, 4), baseline_months=2).tables["summary"].frame
    assert set(summary) == set(usual)
    assert summary.isna().all(axis=None)


def test_the_group_that_has_risen_leads_the_headline() -> None:
    regions = [history(4, 4, 4).assign(region="East"), history(4, 12, 12).assign(region="West")]
    step = calc("cusum", pd.concat(regions, ignore_index=True), by="region", baseline_months=1)
    assert step.tables["summary"].frame["signal"].tolist() == [False, True]
    assert "West" in step.headline
