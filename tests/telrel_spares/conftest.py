import pandas as pd
import pytest


@pytest.fixture
def stock():
    """The paper's six-month cases, which need 2, 4 and 6 spares."""
    return pd.DataFrame(
        {
            "station": ["Bude", "Bude", "Tuckerton"],
            "part": ["Amplifier", "Transponder", "Transponder"],
            "active_units": [8, 24, 48],
            "fit": 10_000.0,
            "repair_months": 6.0,
            "spares_held": [5.0, 3.0, 4.0],
            "unit_cost": [100.0, 1000.0, 1000.0],
        }
    )


@pytest.fixture
def sheet(tmp_path):
    """A file with these lines."""

    def write(*lines):
        (tmp_path / "stock.csv").write_text("\n".join(lines))
        return tmp_path / "stock.csv"

    return write


@pytest.fixture
def two_depots(sheet):
    return sheet(
        "Depot,Part number,Installed units,MTBF (years),Repair time (weeks),On hand,In repair,"
        "On order,Unit cost",
        "Leeds,OLT-LC16,420,25,8,4,3,2,3200",
        "Leeds,PSU-48,900,40,12,6,5,0,450",
        "Leeds,XPDR-400,36,12,16,1,1,0,18500",
        "Bristol,OLT-LC16,150,25,8,11,0,0,3200",
        "Bristol,PSU-48,300,40,12,1,2,0,450",
        "Bristol,XPDR-400,8,12,16,4,0,0,18500",
    )
