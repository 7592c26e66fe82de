"""busy_hour_traffic on 100,000 route-months, beside a row-by-row Erlang recursion."""

import numpy as np
import pandas as pd
from measure import best_time, show_ratio

from telrel_core import Context
from telrel_traffic.methods.busy_hour_traffic import BUSY_HOUR_TRAFFIC

ROUTES, MONTHS, BLOCKING = 2_500, 40, 0.01


def route_months(fewest_erlangs: float, most_erlangs: float) -> pd.DataFrame:
    """Routes of sizes spread evenly on a log scale. No two rows have the same traffic."""
    random = np.random.default_rng(506)
    rows = ROUTES * MONTHS
    size = np.repeat(np.geomspace(fewest_erlangs, most_erlangs, ROUTES), MONTHS)
    columns = {
        "route": np.repeat([f"route {number}" for number in range(ROUTES)], MONTHS),
        "month": pd.period_range("2022-01", periods=MONTHS, freq="M")[np.arange(rows) % MONTHS],
        "paid_minutes": 11_000 * size * random.lognormal(0, 0.1, rows),
        "weekend_ratio": random.uniform(0.3, 0.8, rows),
        "busy_hour_ratio": random.uniform(0.1, 0.135, rows),
        "efficiency": random.uniform(0.7, 0.9, rows),
        "circuits_installed": np.ceil(1.15 * size + 5),
    }
    return pd.DataFrame(columns).sample(frac=1, random_state=0, ignore_index=True)


def row_by_row(frame: pd.DataFrame) -> np.ndarray:
    """Erlangs, circuits and present blocking on plain floats, with one recursion for each row."""
    days = {}
    for month in frame["month"].unique():
        weekdays = len(pd.bdate_range(month.start_time, month.end_time))
        days[month.ordinal] = weekdays, month.days_in_month - weekdays
    numbers = frame.drop(columns="route").assign(month=frame["month"].array.asi8)
    answers = []
    for month, minutes, r, h, e, installed in numbers.to_numpy().tolist():
        x, y = days[month]
        erlangs = minutes / (x + y * r) * h / (60 * e)
        n, lost = 0.0, 1.0
        while lost > BLOCKING and n < installed:
            n += 1.0
            lost = erlangs * lost / (n + erlangs * lost)
        needed, present = n, lost
        while lost > BLOCKING:
            needed += 1.0
            lost = erlangs * lost / (needed + erlangs * lost)
        while n < installed:
            n += 1.0
            present = erlangs * present / (n + erlangs * present)
        answers.append((erlangs, needed, present))
    return np.array(answers)


def compare(fewest_erlangs: float, most_erlangs: float) -> None:
    frame = route_months(fewest_erlangs, most_erlangs)
    parameters = BUSY_HOUR_TRAFFIC.parameters(blocking=BLOCKING)
    ours, result = best_time(lambda: BUSY_HOUR_TRAFFIC.compute(frame, parameters, Context()), 5)
    loop, expected = best_time(lambda: row_by_row(frame), 2)
    rows = result.tables["rows"].frame
    assert rows["erlangs"].is_unique
    np.testing.assert_allclose(rows["erlangs"], expected[:, 0], rtol=1e-12)
    np.testing.assert_array_equal(rows["circuits"], expected[:, 1])
    np.testing.assert_allclose(rows["present_blocking"], expected[:, 2], rtol=1e-9, atol=1e-300)
    show_ratio(
        f"Erlang recursion over busy_hour_traffic, {fewest_erlangs:,} to {most_erlangs:,} Erlangs",
        loop / ours,
        f"{len(frame):,} route-months, {loop:.2f} s against {ours:.3f} s, same answers",
        at_least=20,
    )


def main() -> None:
    # The recursion takes a step for each circuit, so the ratio depends on the routes' size.
    compare(5, 5_000)
    compare(5, 500)


if __name__ == "__main__":
    main()
