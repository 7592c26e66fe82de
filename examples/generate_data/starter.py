"""Writes the generated outage log that `telrel init` hands out."""

from pathlib import Path

import numpy as np
import pandas as pd

TARGET = Path(__file__).parents[2] / "configs" / "examples" / "starter" / "outages.csv"


def main() -> None:
    random, count = np.random.default_rng(11), 96
    offsets = np.sort(random.integers(0, 729 * 24 * 60, count))
    start = pd.Timestamp("2024-01-01") + pd.to_timedelta(offsets, "min")
    minutes = np.ceil(random.lognormal(4.2, 0.9, count))
    log = pd.DataFrame(
        {
            "id": [f"OUT-{number:03}" for number in range(1, count + 1)],
            "start": start,
            "end": start + pd.to_timedelta(minutes, "min"),
            "users": np.round(random.lognormal(8.8, 1.3, count), -1).astype(int),
            "e911": np.where(random.random(count) < 0.1, "yes", "no"),
            "region": random.choice(["North", "South"], count),
            "cause": random.choice(["Cable cut", "Power", "Hardware", "Software"], count),
        }
    )
    log.to_csv(TARGET, index=False, date_format="%Y-%m-%d %H:%M", lineterminator="\n")


if __name__ == "__main__":
    main()
