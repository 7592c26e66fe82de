"""Write the demo's outage log and lines in service. Every figure is made up.

Outages follow the size of the network until 2025 Q4, when road works bring a run of fiber cuts.
"""

from pathlib import Path

import numpy as np
import pandas as pd

FOLDER = Path(__file__).parents[2] / "configs" / "examples" / "demo"
SEED = 11
ZONE = "America/New_York"
QUARTERS = pd.period_range("2023Q1", "2025Q4", freq="Q")
REGIONS = ["North", "South", "East", "West"]
CAUSES = {
    "Fiber cut": 0.24,
    "Power failure": 0.22,
    "Hardware failure": 0.2,
    "Software fault": 0.13,
    "Procedural error": 0.12,
    "Severe weather": 0.09,
}
OUTAGES_PER_LINE = 25 / 1_200_000
ROAD_WORK_CUTS = 22
REPORTABLE_USER_MINUTES = 900_000

# start, minutes, users, E911, region, cause
LARGE_OUTAGES = [
    ("2023-02-23 04:12", 410, 21_400, False, "North", "Severe weather"),
    ("2023-05-17 13:48", 52, 46_000, False, "East", "Software fault"),
    ("2023-08-08 17:05", 185, 33_800, True, "South", "Power failure"),
    ("2023-11-14 09:31", 240, 12_900, False, "West", "Fiber cut"),
    ("2024-01-16 06:20", 325, 27_500, False, "North", "Severe weather"),
    ("2024-04-09 01:44", 38, 61_000, False, "East", "Procedural error"),
    ("2024-07-25 15:10", 150, 18_200, True, "South", "Hardware failure"),
    ("2024-10-02 10:57", 275, 24_600, False, "West", "Fiber cut"),
    ("2025-03-12 22:36", 95, 38_300, False, "East", "Hardware failure"),
    ("2025-07-21 16:02", 130, 29_700, False, "South", "Power failure"),
    ("2025-10-15 08:47", 310, 41_200, False, "West", "Fiber cut"),
    ("2025-11-19 11:23", 265, 58_500, True, "West", "Fiber cut"),
]
NOTIFIED_LATE = "2025-11-19 11:23"


def lines_in_service(rng: np.random.Generator) -> pd.DataFrame:
    growth = np.cumprod(1 + rng.normal(0.012, 0.003, len(QUARTERS)))
    return pd.DataFrame({"period": QUARTERS, "lines_in_service": (1_200_000 * growth).round(-2)})


def small_outages(rng: np.random.Generator, quarter: pd.Period, count: int) -> pd.DataFrame:
    # The last hours of the year are left free, so that every outage ends within the log.
    length = (quarter.end_time - quarter.start_time) // pd.Timedelta(minutes=1) - 720
    minutes = rng.lognormal(np.log(65), 0.85, count).clip(4, 700).round()
    users = rng.lognormal(np.log(1400), 1.1, count)
    ceiling = REPORTABLE_USER_MINUTES * rng.uniform(0.5, 0.9, count) / minutes
    return pd.DataFrame(
        {
            "start": quarter.start_time + pd.to_timedelta(rng.integers(0, length, count), "min"),
            "minutes": minutes,
            "users": np.minimum(users, ceiling).round(),
            "e911": rng.random(count) < 0.05,
            "region": rng.choice(REGIONS, count),
            "cause": rng.choice(list(CAUSES), count, p=list(CAUSES.values())),
        }
    )


def outage_log(rng: np.random.Generator, lines: pd.Series) -> pd.DataFrame:
    counts = rng.poisson(OUTAGES_PER_LINE * lines)
    usual = [small_outages(rng, q, n) for q, n in zip(QUARTERS, counts, strict=True)]
    cuts = small_outages(rng, QUARTERS[-1], ROAD_WORK_CUTS).assign(region="West", cause="Fiber cut")
    large = pd.DataFrame(LARGE_OUTAGES, columns=cuts.columns).astype({"start": "datetime64[us]"})
    log = pd.concat([*usual, cuts, large]).sort_values("start", ignore_index=True)

    log["start"] = log["start"].dt.tz_localize(ZONE, ambiguous="NaT", nonexistent="shift_forward")
    log["end"] = log["start"] + pd.to_timedelta(log["minutes"], "min")
    log["discovered"] = log["start"] + pd.to_timedelta(rng.integers(0, 4, len(log)), "min")
    reportable = (log["minutes"] >= 30) & (log["minutes"] * log["users"] >= REPORTABLE_USER_MINUTES)
    for column, least, most in (
        ("notification_filed", 35, 110),
        ("initial_filed", 30 * 60, 68 * 60),
        ("final_filed", 14 * 1440, 28 * 1440),
    ):
        delay = pd.to_timedelta(rng.integers(least, most, len(log)), "min")
        log[column] = (log["discovered"] + delay).where(reportable)
    late = log["start"] == pd.Timestamp(NOTIFIED_LATE, tz=ZONE)
    log.loc[late, "notification_filed"] = log["discovered"] + pd.Timedelta(minutes=167)

    log["users"] = log["users"].astype(int).astype(str)
    log.loc[log.index[~reportable & ~log["e911"]][[140, -9]], "users"] = "Unknown"
    log["e911"] = np.where(log["e911"], "yes", "no")
    log["id"] = [f"OUT-{number}" for number in range(1001, 1001 + len(log))]
    filings = ["discovered", "notification_filed", "initial_filed", "final_filed"]
    return log[["id", "start", "end", "users", "e911", "region", "cause", *filings]]


def main() -> None:
    rng = np.random.default_rng(SEED)
    lines = lines_in_service(rng)
    log = outage_log(rng, lines["lines_in_service"])
    log.to_csv(FOLDER / "outages.csv", index=False, date_format="%Y-%m-%d %H:%M")
    lines.to_csv(FOLDER / "lines_in_service.csv", index=False, float_format="%.0f")


if __name__ == "__main__":
    main()
