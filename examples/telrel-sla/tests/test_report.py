import csv
from calendar import monthrange
from fractions import Fraction
from pathlib import Path

import pytest
from telrel_core import run
from telrel_core.testing import check_rules

EXAMPLE = Path(__file__).parents[1] / "example"


def test_the_rule_pack_passes_its_own_tests() -> None:
    check_rules("sla:rules")


def test_the_example_owes_what_exact_arithmetic_gives() -> None:
    owed = Fraction(0)
    for row in csv.DictReader((EXAMPLE / "circuits.csv").read_text("utf-8").splitlines()):
        year, month = map(int, row["Month"].split("-"))
        down = Fraction(int(row["Downtime (min)"]), monthrange(year, month)[1] * 1440)
        percent = 100 if down * 20 > 1 else 25 if down * 100 > 1 else 10 if down * 1000 > 1 else 0
        owed += Fraction(percent * int(row["Monthly fee"]), 100) if year == 2025 else 0
    rows = run(EXAMPLE / "report.yaml").steps["credits"].tables["rows"].frame
    assert rows["credit"].sum() == pytest.approx(float(owed))


def test_the_example_finds_the_fibre_cut_and_the_rise(tmp_path: Path) -> None:
    finished = run(EXAMPLE / "report.yaml")
    found = {(finding.rule, finding.id) for finding in finished.findings}
    assert {("sla-exit-right", "ETH-107, 2025-11"), ("sla-outages-rising", "2025-12")} <= found
    assert not finished.write(tmp_path).failures
    assert "(report-markdown/2-1.svg)" in (tmp_path / "report.md").read_text("utf-8")
    assert "<svg" in (tmp_path / "report-markdown" / "2-1.svg").read_text("utf-8")
