from pathlib import Path

import pandas as pd

DEMO = Path(__file__).parents[2] / "configs/examples/demo"
PLAIN = pd.DataFrame(
    {
        "route": ["Elm", "Oak"],
        "assigned_pairs": [1400, 1900],
        "available_pairs": [1800, 2400],
        "cable_size": [600, 900],
        "growth": [60, 80],
    }
)


def test_foreign_records_give_the_pairs_of_the_same_in_our_names(bare):
    headers = ["Ruta", "Pares ocupados", "Pares instalados", "Tamaño del cable", "Crecimiento"]
    foreign = bare(PLAIN.set_axis(headers, axis=1)).table("cable", "summary")
    assert foreign.equals(bare(PLAIN).table("cable", "summary"))


def test_free_pairs_are_not_taken_for_those_terminated(bare):
    run = bare(PLAIN.assign(available_pairs=[400, 500]))
    assert (run.exit_code, "mostly under the pairs in use" in run.output) == (2, True)


def test_a_missing_column_is_asked_for(bare):
    assert "--set columns.cable_size=" in bare(PLAIN.drop(columns="cable_size")).output


def test_a_history_calibrates_and_todays_plant_is_checked_against_its_projects(bare):
    run = bare(*(DEMO / f"cable_{name}.csv" for name in ("projects", "routes", "history")))
    steps = {
        step["use"]: (step["data"], step.get("projects")) for step in run.config["steps"].values()
    }
    assert steps == {
        "cable_pairs": ("plant", "projects"),
        "cable_calibration": ("plant_history", None),
    }
    assert run.exit_code == 0
