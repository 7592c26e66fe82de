"""Write the demo's stock list.

Example Telecom sized its spares a year ago. Since then one supplier's repairs have slowed, and the
Richmond hub has doubled its line cards.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from telrel_spares import distributed_risk, failure_probability, spare_level

DEMO = Path(__file__).parents[2] / "configs" / "examples" / "demo"

STATIONS = pd.DataFrame(
    {
        "region": ["North", "South", "East", "West"],
        "station": ["Albany", "Richmond", "Providence", "Pittsburgh"],
    }
)
PARTS = pd.DataFrame(
    [
        ("400G transponder", 40, 9_000, 60, 14_500),
        ("Optical amplifier", 16, 4_000, 90, 6_200),
        ("PON line card", 120, 3_500, 45, 3_800),
        ("Rectifier", 30, 2_000, 30, 650),
    ],
    columns=["part", "active_units", "fit", "repair_days", "unit_cost"],
)


def main() -> None:
    rng = np.random.default_rng(2025)
    stock = STATIONS.merge(PARTS, how="cross")
    stock["active_units"] = 2 * rng.poisson(stock["active_units"] / 2)
    p = failure_probability(stock["fit"], stock["repair_days"] * 24 / 730)
    needed = spare_level(distributed_risk, stock["active_units"], p, min_spares=1).spares
    stock["spares_held"] = needed.astype(int) + (rng.random(len(stock)) < 0.25)

    slowed = (stock["part"] == "400G transponder") & stock["region"].isin(["North", "East"])
    stock.loc[slowed, "repair_days"] = 180
    grown = (stock["part"] == "PON line card") & (stock["station"] == "Richmond")
    stock.loc[grown, "active_units"] *= 2
    stock.to_csv(DEMO / "spares_stock.csv", index=False)


if __name__ == "__main__":
    main()
