"""Write the demo's radio sites and their alarms. Every figure is made up.

Sites fail at rates that differ a little, but for three with worn batteries. Like many an export,
the log cuts an alarm in two at midnight.
"""

from pathlib import Path

import numpy as np
import pandas as pd

FOLDER = Path(__file__).parents[2] / "configs" / "examples" / "demo"
SEED = 5
SITES = 120
OPENS, DAYS = pd.Timestamp("2025-01-01"), 365
REGIONS = ["North", "South", "East", "West"]
CAUSES = {"Mains failure": 0.45, "Backhaul": 0.3, "Radio unit": 0.25}
WORN_BATTERIES = ["S017", "S052", "S088"]
NEW_SITES = {"S118": "2025-04-14", "S119": "2025-08-04", "S120": "2025-11-03"}


def inventory(rng: np.random.Generator) -> pd.DataFrame:
    names = pd.Series([f"S{number:03}" for number in range(1, SITES + 1)])
    return pd.DataFrame(
        {"site": names, "region": rng.choice(REGIONS, SITES), "on_air_date": names.map(NEW_SITES)}
    )


def alarms(rng: np.random.Generator, sites: pd.Series) -> pd.DataFrame:
    usual = sites.repeat(rng.poisson(rng.gamma(8, 4 / 8, SITES)))
    log = pd.DataFrame({"site": usual, "first_day": 0, "planned": rng.random(len(usual)) < 0.08})
    log["cause"] = np.where(
        log["planned"], "Upgrade", rng.choice(list(CAUSES), len(log), p=list(CAUSES.values()))
    )
    worn = pd.DataFrame({"site": np.repeat(WORN_BATTERIES, [14, 11, 9]), "first_day": 255})
    log = pd.concat([log, worn.assign(planned=False, cause="Mains failure")], ignore_index=True)
    minute = rng.integers(log["first_day"] * 1440, (DAYS - 1) * 1440)
    log["start"] = OPENS + pd.to_timedelta(minute, "min")
    length = rng.lognormal(np.log(28), 0.8, len(log)).clip(2, 900).round()
    log["end"] = log["start"] + pd.to_timedelta(
        length * np.where(log["first_day"], 1.6, 1), "min"
    ).round("min")
    is_early = log["start"] < pd.to_datetime(log["site"].map(NEW_SITES))
    on_a_change_of_clocks = (
        log["start"].dt.strftime("%m-%d").isin(["03-08", "03-09", "11-01", "11-02"])
    )
    return log[~is_early & ~on_a_change_of_clocks]


def cut_at_midnight(log: pd.DataFrame) -> pd.DataFrame:
    midnight = log["end"].dt.normalize()
    crosses = log["start"] < midnight
    before = log.assign(end=log["end"].mask(crosses, midnight))
    return pd.concat([before, log.assign(start=midnight)[crosses & (log["end"] > midnight)]])


def main() -> None:
    rng = np.random.default_rng(SEED)
    sites = inventory(rng)
    log = cut_at_midnight(alarms(rng, sites["site"])).sort_values(["start", "site"])
    log["planned"] = np.where(log["planned"], "yes", "no")
    columns = ["site", "start", "end", "cause", "planned"]
    log[columns].to_csv(FOLDER / "site_alarms.csv", index=False, date_format="%Y-%m-%d %H:%M")
    sites.to_csv(FOLDER / "sites.csv", index=False)


if __name__ == "__main__":
    main()
