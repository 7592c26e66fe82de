"""Write the demo's feeder routes: their history, their state today, and the planned projects.

Each route is followed month by month, and gets a new cable when it reaches its region's fill at
relief. The plan is what that rule would build in 2026 and 2027, except that West has also brought
half of 2028's work forward into 2026.
"""

from pathlib import Path

import numpy as np
import pandas as pd

DEMO = Path(__file__).parents[2] / "configs" / "examples" / "demo"

REGIONS = {"North": 170, "South": 210, "East": 190, "West": 180}
FIRST_COUNT, TODAY = 2020, 2025


def simulate(region: str, count: int, rng: np.random.Generator) -> pd.DataFrame:
    """Year-end counts from 2020 to 2028, with the month and size of each new cable."""
    size = rng.choice([600, 900, 1200], count)
    available = size * rng.integers(3, 8, count)
    usual_fill = rng.uniform(0.83, 0.86)
    assigned = usual_fill * (available - size * rng.random(count))
    growth = (
        size * usual_fill / rng.uniform(3, 8, count) * np.where(rng.random(count) < 0.06, 0.1, 1)
    )
    leaning = rng.normal(0, 0.015, count)
    years = []
    for year in range(FIRST_COUNT - 3, TODAY + 4):
        relief_fill = usual_fill + leaning + (rng.normal(0, 0.004) if year <= TODAY else 0)
        month_relieved = np.zeros(count, int)
        this_year = growth * rng.uniform(0.8, 1.2, count)
        for month in range(1, 13):
            assigned = assigned + this_year / 12
            due = assigned >= relief_fill * available
            available = available + due * size
            month_relieved[due] = month
        years.append(
            pd.DataFrame(
                {
                    "entity": region,
                    "route": [f"{region[0]}{number:03}" for number in range(1, count + 1)],
                    "year": year,
                    "assigned_pairs": assigned.round().astype(int),
                    "available_pairs": available,
                    "cable_size": size,
                    "relief_month": pd.Series(month_relieved, dtype="Int64").replace(0, pd.NA),
                    "growth": growth.round().astype(int),
                    "next_fill": (usual_fill + leaning).round(2),
                }
            )
        )
    return pd.concat(years).query("year >= @FIRST_COUNT")


def main() -> None:
    rng = np.random.default_rng(1978)
    routes = pd.concat([simulate(*region, rng) for region in REGIONS.items()], ignore_index=True)

    history = routes[routes["year"] <= TODAY].drop(columns=["growth", "next_fill"])
    history.to_csv(DEMO / "cable_history.csv", index=False)
    today = routes[routes["year"] == TODAY].drop(columns=["year", "relief_month"])
    today.to_csv(DEMO / "cable_routes.csv", index=False)

    plan = routes[(routes["year"] > TODAY) & routes["relief_month"].notna()].copy()
    early = (plan["entity"] == "West") & (plan["year"] == TODAY + 3) & (plan["relief_month"] <= 6)
    plan.loc[early, "year"] = TODAY + 1
    plan = plan[plan["year"] <= TODAY + 2].sort_values(["entity", "year", "route"])
    plan = plan.assign(project="Relief of " + plan["route"], pairs=plan["cable_size"])
    plan[["project", "entity", "year", "pairs"]].to_csv(DEMO / "cable_projects.csv", index=False)


if __name__ == "__main__":
    main()
