"""A small run of benchmarks/verdict_rates.py, whose full run the docs quote."""

import runpy
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from telrel_core import calc

BENCHMARK = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "verdict_rates.py"))


@pytest.mark.parametrize("case", BENCHMARK["CASES"], ids=lambda case: case.name)
def test_the_defaults_signal_as_often_as_they_should(case):
    runs = 100 if case.settings else 400
    target = case.at_least or case.at_most
    error = 2 * np.sqrt(target * (1 - target) / runs)
    assert case.at_least - error <= case.rate(runs) <= case.at_most + error


@pytest.mark.parametrize("method", ["control_chart", "trend"])
def test_among_hundreds_of_unchanged_groups_some_signal_and_none_stands_out(method):
    counts = BENCHMARK["counts"](np.random.default_rng(3), 500, np.full(17, 30))
    step = calc(method, counts, by="run")
    assert (step.tables["groups"].frame["concern"] > 0).sum() > 3
    assert "no single one is worse than chance" in step.headline
    assert step.tables["groups"].in_pages
    assert not step.tables["periods"].in_pages
    assert step.result.concern == 0


def test_a_record_outage_at_one_of_many_sites_is_a_signal_that_does_not_stand_out():
    logs = BENCHMARK["storm_logs"](np.random.default_rng(4), 60, storms=0)
    step = calc("control_chart", logs[logs["start"] > "2024-04"], by="run", measure="user_minutes")
    assert (step.tables["groups"].frame["concern"] > 2).any()
    assert step.result.concern == 0
    assert "larger than any in the baseline" in " ".join(
        step.tables["group_caveats"].frame["caveat"]
    )


def test_a_storm_at_one_of_many_quiet_sites_does_not_stand_out_but_a_bad_quarter_does():
    random = np.random.default_rng(5)
    days = pd.date_range("2023-01-01", "2024-12-31")
    sizes = random.geometric(0.4, 3000)
    log = pd.DataFrame(
        {
            "site": random.integers(0, 600, 3000).repeat(sizes),
            "start": days[random.integers(0, len(days), 3000).repeat(sizes)],
        }
    )
    assert calc("control_chart", log, by="site").result.concern == 0
    failing = pd.DataFrame({"site": 600, "start": days[-91::7]})
    step = calc("control_chart", pd.concat([log, failing], ignore_index=True), by="site")
    assert "of which 1 is worse than chance" in step.headline
    assert "The worst is 600: 2024 Q4 had 13 outages" in step.headline
