"""The generated outage log that the benchmarks of reading and of the whole command share."""

from pathlib import Path

import numpy as np
import pandas as pd


def outage_log(rows: int) -> pd.DataFrame:
    """Ten years of outages, with times to the second and 2% of sizes unknown."""
    random = np.random.default_rng(1)
    seconds = np.sort(random.integers(0, 3652 * 86_400, rows))
    start = pd.Timestamp("2016-01-01") + pd.to_timedelta(seconds, "s")
    length = pd.to_timedelta(np.ceil(random.lognormal(8.2, 1.1, rows)), "s")
    users = pd.array(np.ceil(random.lognormal(6.5, 1.8, rows)), "Int64")
    users[random.random(rows) < 0.02] = None
    return pd.DataFrame(
        {
            "id": "OUT-" + pd.Series(range(rows)).astype("str"),
            "start": start,
            "end": start + length,
            "users": users,
            "ds3s": np.round(random.lognormal(0, 1.5, rows), 2),
            "e911": np.where(random.random(rows) < 0.05, "yes", "no"),
            "region": random.choice(["North", "South", "East", "West"], rows),
            "cause": random.choice(["Cable cut", "Power", "Hardware", "Software", "Weather"], rows),
        }
    )


def write_log(path: Path, rows: int) -> Path:
    outage_log(rows).drop(columns="ds3s").to_csv(path, index=False)
    return path
