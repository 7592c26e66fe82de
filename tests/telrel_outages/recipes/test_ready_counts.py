import pandas as pd
import pytest

COUNTS = [41, 36, 35, 44, 60, 51, 51, 47]
YEARS, QUARTERS = [2023] * 4 + [2024] * 4, [1, 2, 3, 4] * 2


@pytest.mark.parametrize(
    "periods",
    [
        {"Jahr": YEARS, "Quartal": QUARTERS},
        {"Okres": pd.period_range("2023Q1", periods=8, freq="Q")},
        {"Robo": pd.date_range("2023-01-01", periods=8, freq="QS")},
    ],
)
def test_counts_by_period_get_a_chart_and_a_trend(bare, periods):
    run = bare(pd.DataFrame({**periods, "Anzahl Störungen": COUNTS, "Ausfallzeit": 7}))
    table = run.table("frequency", "periods")
    assert (table["count"].tolist(), table["period"].iloc[-1]) == (COUNTS, "2024 Q4")
    assert run.methods == ["control_chart", "trend"]


def test_years_across_the_columns_are_counts_with_a_doubt(bare):
    run = bare(
        pd.DataFrame({"Quarter": ["Q1", "Q2", "Q3", "Q4"], 2023: COUNTS[:4], 2024: COUNTS[4:]})
    )
    assert run.table("frequency", "periods")["count"].tolist() == COUNTS
    assert "taken as counts of outages" in run.doubts


def test_figures_that_no_header_explains_are_asked_about(bare):
    table = pd.DataFrame({"año": YEARS, "trimestre": QUARTERS, "total": COUNTS})
    said = bare(table).output
    assert "--set columns.count=total" in said
    assert "--set columns.paid_minutes=total" in said
    assert bare(table, sets=["columns.count=total"]).methods == ["control_chart", "trend"]
    assert bare(table, sets=["columns.paid_minutes=total"]).methods[0] == "busy_hour_traffic"
