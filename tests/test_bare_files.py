"""All the recipes together, on tables whose headers promise what their cells do not hold."""

from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from telrel_core import InputError
from telrel_core.engine.proposals.proposing import propose
from telrel_core.plugins.registry import load_plugins

LAYOUTS = [
    "Start;End;Site;Ticket;Status",
    "Date;Inicio;Fin;Dauer;",
    "Time;Device;Status;Rx;Threshold",
    "Route;Month;Minutes;Count",
    "Part;Units;MTBF;Repair time",
    "Route;Year;Assigned pairs;Available pairs;Cable size",
    "Start;Paid;Duration;Calling;Called",
]
TIMES = pd.date_range("2024-01-20", periods=20, freq="97min")
CELLS = [TIMES, TIMES.date, TIMES.time, range(20), ["up", "down"] * 10, [None] * 20, [2024] * 20]


@given(st.sampled_from(LAYOUTS), st.lists(st.sampled_from(CELLS), min_size=5, max_size=5))
def test_any_table_gets_a_config_or_a_refusal_and_breaks_no_recipe(tmp_path, layout, cells):
    path = tmp_path / "t.csv"
    pd.DataFrame(dict(zip(layout.split(";"), cells, strict=False))).to_csv(path, index=False)
    try:
        assert propose([str(path)], tmp_path, load_plugins(), {})[0]["steps"]
    except InputError as refusal:
        assert refusal.__cause__ is None


def test_files_of_different_kinds_make_one_report(bare):
    demo = Path(__file__).parent.parent / "configs/examples/demo"
    run = bare(demo / "spares_stock.csv", demo / "calls.csv")
    assert (run.exit_code, run.methods) == (0, ["spares", "spares_plan", "traffic_factors"])


@pytest.mark.parametrize("name", ["icecream.csv", "macrodata.csv", "enacom_moviles_minutos.xlsx"])
def test_tables_that_do_not_say_what_they_are_get_no_report(bare, real_data, name):
    run = bare(real_data / name)
    assert (run.exit_code, run.text, "--set" in run.output) == (2, "", True)
