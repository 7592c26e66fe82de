"""Write the demo's traffic files: three years of paid minutes, and a week of call records."""

from pathlib import Path

import holidays
import numpy as np
import pandas as pd

DEMO = Path(__file__).parents[2] / "configs" / "examples" / "demo"

# route, region, minutes a month in 2023, yearly growth, r, h, e, circuits installed
ROUTES = [
    ("Albany-Montreal", "North", 1_150_000, 0.04, 0.55, 0.102, 0.84, 144),
    ("Buffalo-Toronto", "North", 2_400_000, 0.09, 0.50, 0.100, 0.85, 264),
    ("Atlanta-Bogota", "South", 610_000, 0.15, 0.75, 0.108, 0.78, 96),
    ("Miami-Santo Domingo", "South", 1_500_000, 0.07, 0.85, 0.105, 0.76, 216),
    ("Boston-Lisbon", "East", 420_000, -0.05, 0.70, 0.121, 0.82, 72),
    ("New York-London", "East", 4_800_000, -0.02, 0.35, 0.124, 0.87, 600),
    ("Los Angeles-Mexico City", "West", 3_100_000, 0.03, 0.80, 0.101, 0.80, 336),
    ("Seattle-Vancouver", "West", 870_000, 0.01, 0.50, 0.100, 0.86, 96),
]
# The relative number of calls in each hour of the day.
DAY_SHAPE = np.array(
    [4, 2, 1, 1, 1, 3, 9, 24, 52, 82, 104, 90, 68, 72, 84, 81, 71, 58, 50, 46, 39, 29, 19, 10]
)


def paid_minutes(random: np.random.Generator) -> pd.DataFrame:
    months = pd.period_range("2023-01", "2025-12", freq="M")
    closed = list(holidays.country_holidays("US", years=[2023, 2024, 2025]))
    first, after = (each.to_timestamp().to_numpy("datetime64[D]") for each in (months, months + 1))
    weekdays = np.busday_count(first, after, holidays=closed)
    years = np.arange(len(months)) / 12
    season = 1 + 0.04 * np.cos(2 * np.pi * (months.month.to_numpy() - 7) / 12)
    parts = []
    for route, region, minutes, growth, r, h, e, installed in ROUTES:
        busy_days = weekdays + r * (months.days_in_month.to_numpy() - weekdays)
        drift, noise = random.normal(0, 0.008, (2, len(months)))
        demand = (1 + growth) ** years * season * np.exp(drift.cumsum() / 2 + noise)
        columns = {
            "route": route,
            "region": region,
            "month": months,
            "paid_minutes": (minutes * demand * busy_days / busy_days.mean()).round().astype(int),
            "weekend_ratio": r,
            "busy_hour_ratio": h,
            "efficiency": (e - 0.003 * (years[-1] - years)).round(3),
            "circuits_installed": installed,
        }
        parts.append(pd.DataFrame(columns))
    return pd.concat(parts)


def call_records(random: np.random.Generator) -> pd.DataFrame:
    """A small route's calls. Three in ten go unanswered, and hold a circuit all the same."""
    hours = pd.date_range("2025-12-01", "2025-12-07 23:00", freq="h")
    rate = 1.2 * DAY_SHAPE[hours.hour] * np.where(hours.day_of_week < 5, 1, 0.5)
    hour = hours.repeat(random.poisson(rate))
    start = hour + pd.to_timedelta(random.integers(0, 3600, len(hour)), unit="s")
    answered = random.random(len(hour)) < 0.7
    paid = np.where(answered, np.ceil(random.exponential(240, len(hour))), 0).astype(int)
    set_up = np.where(answered, *random.integers([[8], [15]], [[30], [70]], (2, len(hour))))
    return pd.DataFrame(
        {"Start": start.sort_values(), "Occupied (s)": paid + set_up, "Paid (s)": paid}
    )


def main() -> None:
    random = np.random.default_rng(506)
    paid_minutes(random).to_csv(DEMO / "paid_minutes.csv", index=False, lineterminator="\n")
    call_records(random).to_csv(DEMO / "calls.csv", index=False, lineterminator="\n")


if __name__ == "__main__":
    main()
