"""What the FCC pack adds to a run on a million outages, beside the time to read the file."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measure import best_time, show_ratio

import telrel_core
from telrel_core import Run

ROWS = 1_000_000
PROVIDERS = {
    "wireline": 0.35,
    "wireless": 0.35,
    "cable": 0.12,
    "voip": 0.12,
    "tandem": 0.03,
    "ss7": 0.02,
    "satellite": 0.01,
}
CAUSES = ["Fiber cut", "Power failure", "Hardware failure", "Software fault", "Severe weather"]


def outage_log() -> pd.DataFrame:
    """Ten years of tickets. A few lack a size or an end, and some filings are late or missing."""
    random = np.random.default_rng(4)

    def some(share: float) -> np.ndarray:
        return random.random(ROWS) < share

    def minutes(values: np.ndarray) -> pd.TimedeltaIndex:
        return pd.to_timedelta(values.round(), "min")

    start = pd.Timestamp("2016-01-01") + minutes(np.sort(random.uniform(0, 5_250_000, ROWS)))
    length = random.lognormal(np.log(60), 1, ROWS)
    users = random.lognormal(np.log(800), 1.4, ROWS).round()
    provider = random.choice(list(PROVIDERS), ROWS, p=list(PROVIDERS.values()))
    counts_calls = np.isin(provider, ["tandem", "ss7"])
    calls = np.where(counts_calls, random.lognormal(np.log(5_000), 1.5, ROWS).round(), np.nan)
    ds3s = np.where(some(0.1), random.integers(1, 12, ROWS), np.nan)
    office = some(0.002)
    discovered = start + minutes(random.exponential(3, ROWS))
    filed = (users * length > 850_000) | (ds3s * length > 1_900) | (calls >= 30_000) | office

    def filing(earliest: float, latest: float) -> pd.DatetimeIndex:
        times = discovered + minutes(random.uniform(earliest, latest, ROWS))
        return times.where(filed & some(0.99))

    return pd.DataFrame(
        {
            "id": [f"OUT-{number:07}" for number in range(ROWS)],
            "provider_type": provider,
            "start": start,
            "end": (start + minutes(length)).where(some(0.999)),
            "discovered": discovered,
            "users": np.where(some(0.005), np.nan, users),
            "blocked_calls": calls,
            "blocked_calls_basis": np.where(counts_calls, "real_time", ""),
            "ds3s": ds3s,
            "e911": np.where(some(0.05), "yes", "no"),
            "special_office": np.where(office, "yes", "no"),
            "complete_loss": np.where(some(0.7), "yes", "no"),
            "cause": random.choice(CAUSES, ROWS),
            "notification_filed": filing(30, 125),
            "initial_filed": filing(24 * 60, 73 * 60),
            "final_filed": filing(10 * 1440, 30.2 * 1440),
        }
    )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "outages.csv"
        outage_log().to_csv(path, index=False, float_format="%.0f")
        config = {
            "extends": ["telrel:rules/fcc-part4"],
            "as_of": "2026-01-15 09:00",
            "data": {"outages": str(path)},
        }

        def run(**layer: object) -> Run:
            return telrel_core.run(config | layer)

        # A run must do something, so reading alone is timed with one rule that reads no column.
        rules = run().rules
        idle = dict.fromkeys(rules) | {"idle": {"data": "outages", "when": False}}
        reading, _ = best_time(lambda: run(rules=idle))
        whole, _ = best_time(run)
        print(f"{ROWS:,} outages in a CSV file of {path.stat().st_size / 2**20:.0f} MB")

    for name, rule in rules.items():
        matched, undetermined = rule.matched / ROWS, rule.undetermined / ROWS
        print(f"{name}: {matched:.2%} matched, {undetermined:.2%} undetermined")
    detail = f"the pack adds {whole - reading:.2f} s to {reading:.2f} s of reading"
    show_ratio("Rules over reading", (whole - reading) / reading, detail, at_most=1)


if __name__ == "__main__":
    main()
