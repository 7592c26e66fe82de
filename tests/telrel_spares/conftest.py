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
