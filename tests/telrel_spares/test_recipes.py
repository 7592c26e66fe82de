import pandas as pd
import pytest

PLAIN = pd.DataFrame(
    {
        "station": ["A", "B"],
        "part": ["PSU", "PSU"],
        "active_units": [420, 900],
        "MTBF (years)": [25, 25],
        "repair_weeks": [8, 12],
        "on_hand": [20, 1],
        "in_repair": [3, 0],
        "unit_cost": [450, 450],
    }
)


@pytest.mark.parametrize(
    "headers",
    [
        "Lager;Baugruppe;Installiert;MTBF (Jahre);Reparatur (Wochen);Bestand;In Reparatur;Preis",
        "Almacén;Pieza;Unidades instaladas;MTBF años;Reparación en semanas;Existencias;"
        "En reparación;Precio",
    ],
)
def test_a_foreign_stock_list_gives_the_plan_of_the_same_list_in_our_names(bare, headers):
    plain, foreign = bare(PLAIN), bare(PLAIN.set_axis(headers.split(";"), axis=1))
    assert (foreign.methods, foreign.doubts) == (["spares", "spares_plan"], "")
    assert foreign.table("plan", "summary").equals(plain.table("plan", "summary"))


def test_without_stock_there_is_no_plan(bare):
    assert bare(PLAIN.drop(columns=["on_hand", "in_repair"])).methods == ["spares"]


@pytest.mark.parametrize(
    ("changed", "setting"),
    [
        (PLAIN.rename(columns={"MTBF (years)": "MTBF"}), "units.mtbf_hours=years"),
        (PLAIN.rename(columns={"repair_weeks": "Reparatur"}), "units.repair_time=weeks"),
        (PLAIN.drop(columns="repair_weeks"), "defaults.repair_days=70"),
    ],
)
def test_what_the_list_does_not_say_is_asked_for(bare, changed, setting):
    assert f"--set {setting.partition('=')[0]}=" in bare(changed).output
    assert bare(changed, sets=[setting]).exit_code == 0
