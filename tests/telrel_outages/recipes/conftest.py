import numpy as np
import pandas as pd
import pytest


@pytest.fixture(scope="session")
def truth():
    """120 outages of 12 sites over a year, no two of which touch. Exports are made from these."""
    random = np.random.default_rng(7)
    start = pd.Timestamp("2024-01-01") + pd.to_timedelta(
        np.arange(120) * 4380 + random.integers(0, 1440, 120), "min"
    )
    minutes = random.integers(10, 400, 120)
    return pd.DataFrame(
        {
            "ticket": [f"T{n:04}" for n in range(120)],
            "site": [f"S{n:02}" for n in random.integers(0, 12, 120)],
            "start": start,
            "end": start + pd.to_timedelta(minutes, "min"),
            "minutes": minutes,
            "users": random.integers(50, 900, 120),
            "cause": random.choice(["Power", "Fibre", "Radio"], 120),
        }
    )


@pytest.fixture
def found():
    """The outages and the minutes of downtime that a run arrived at."""

    def found(run):
        summary = run.table("availability", "summary")
        return summary["outages"].sum(), round(summary["downtime_minutes"].sum())

    return found


@pytest.fixture
def right(truth):
    return len(truth), truth["minutes"].sum()
