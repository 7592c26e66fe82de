import numpy as np
import pandas as pd
import pytest

from telrel_cable.methods.cable_pairs import CABLE_PAIRS
from telrel_core import TelrelError, calc, run


@pytest.fixture
def counts():
    return pd.DataFrame(
        {
            "route": ["Elm"] * 4 + ["Oak"] * 4,
            "year": [2021, 2022, 2023, 2025] * 2,
            "assigned_pairs": [1000, 1090, 1110, 1250, 1900, 1980, 2060, 2220],
            "available_pairs": [1800] * 4 + [3000] * 4,
            "cable_size": 600,
            "next_fill": 0.85,
        }
    )


def table(step, name="routes"):
    return step.tables[name].frame


def test_growth_is_each_routes_trend_and_the_plant_its_latest_count(counts):
    step = calc("cable_pairs", counts.sample(frac=1, random_state=1))
    routes = table(step).sort_values("route")
    elm = np.polyfit(counts["year"][:4], counts["assigned_pairs"][:4], 1)[0]
    assert routes["growth"].tolist() == pytest.approx([elm, 80])
    assert routes["assigned_pairs"].tolist() == [1250, 2220]
    assert table(step, "summary")["year"][0] == 2026
    assert len(step.left_out) == len(step.result.caveats) == 0


def test_the_trend_looks_back_only_so_far(counts):
    assert table(calc("cable_pairs", counts, history_years=2))["growth"].tolist() == [70, 80]


def test_a_stated_growth_wins_unless_history_is_asked_for(counts):
    given = counts.assign(growth=[None, None, None, 5] + [None] * 4)
    assert table(calc("cable_pairs", given))["growth"].tolist() == [5, 80]
    assert table(calc("cable_pairs", given, growth_from="history"))["growth"][0] > 50


@pytest.mark.parametrize(("dropped", "reason"), [([3], "as recent"), ([0, 1, 2], "growth is unk")])
def test_a_route_without_the_latest_count_or_without_a_past_is_left_out(counts, dropped, reason):
    step = calc("cable_pairs", counts.drop(dropped))
    assert table(step)["route"].tolist() == ["Oak"]
    assert "leaving out 1 route" in step.headline
    assert reason in step.left_out.frame["reason"][0]


def test_an_areas_totals_may_be_a_history_too(area):
    rows = pd.concat([area.assign(year=2024, assigned_pairs=2_295_000), area.assign(year=2025)])
    step = calc("cable_pairs", rows.drop(columns="growth").reset_index(drop=True))
    assert table(step, "summary")[["year", "pairs_added"]].iloc[0].round().tolist() == [2026, 1e5]


def test_counts_by_quarter_give_growth_by_year(counts):
    quarters = ["2024Q3", "2024Q4", "2025Q1", "2025Q3"] * 2
    step = calc("cable_pairs", counts.drop(columns="year").assign(period=quarters))
    assert table(step)["growth"][1] == pytest.approx(320)
    assert table(step, "summary")["year"][0] == 2026


def test_a_latest_count_that_is_out_of_line_is_a_caveat(counts):
    counts.loc[counts["year"] == 2025, "assigned_pairs"] = 700
    assert "from 3,170 to 1,400 in the latest" in " ".join(
        calc("cable_pairs", counts).result.caveats
    )


def test_counts_of_years_to_come_are_a_caveat(counts):
    step = calc("cable_pairs", counts.assign(year=counts["year"] + 100))
    assert "run to 2125" in step.result.caveats[0]


def test_years_may_run_across_the_columns(tmp_path):
    (tmp_path / "chart.csv").write_text(
        "Route,Last cable size,Assigned 2023,Assigned 2024,Assigned 2025,"
        "Available 2023,Available 2024,Available 2025\n"
        "Elm,600,1400,1460,1520,1800,1800,1800\nOak,900,1900,1980,2060,2400,2400,2400\n"
    )
    step = calc("cable_pairs", tmp_path / "chart.csv", next_fill=0.85)
    assert table(step)["growth"].tolist() == [60, 80]
    assert table(step, "overdue")["route"].tolist() == ["Oak"]


def test_history_cannot_be_asked_of_one_year(routes):
    with pytest.raises(TelrelError, match="two years or more"):
        calc("cable_pairs", routes, growth_from="history")


def test_a_record_of_the_first_release_takes_no_rate(routes):
    given = routes.assign(growth=[120, 300, None], growth_rate=0.1)
    assert len(table(calc("cable_pairs", given))) == 3
    assert len(table(calc("cable_pairs", given, **CABLE_PAIRS.as_recorded({})))) == 2


@pytest.mark.parametrize("later", [102_000, 110_000])
def test_growth_by_year_across_the_columns_is_a_forecast(area, tmp_path, later):
    across = area.drop(columns="growth").assign(**{"Growth 2026": 102_000, "Growth 2027": later})
    across.to_csv(tmp_path / "area.csv", index=False)
    years = table(calc("cable_pairs", tmp_path / "area.csv"), "years")
    assert years[["year", "growth"]].to_numpy().tolist() == [[2026, 102_000], [2027, later]]


def reported(data, period):
    config = {"reporting_period": period, "steps": {"s": {"use": "cable_pairs"}}}
    return run(config, data={"plant": data}).steps["s"]


def test_counts_after_the_reporting_period_are_left_out(counts):
    step = reported(counts, "2023")
    assert table(step)["assigned_pairs"].tolist() == [1110, 2060]
    assert len(step.left_out) == 2
    with pytest.raises(TelrelError, match="no count of the pairs up to 2020"):
        reported(counts, "2020")


def test_a_forecast_of_growth_outlives_the_reporting_period(area):
    ahead = area.drop(columns="growth").assign(**{"Growth 2026": 102_000, "Growth 2027": 110_000})
    assert table(reported(ahead, "2025Q4"), "years")["growth"].tolist() == [102_000, 110_000]
