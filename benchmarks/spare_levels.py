"""100,000 stock lines, no two alike: the `spares` metric against a row loop over SciPy.

Both size every line by all three models and find the risk of the stock held. The metric also makes
its totals, curves and notes. The loop takes minutes, so it runs on a random sample and its time is
scaled up; --all runs it on every line.
"""

import argparse

import numpy as np
import pandas as pd
from measure import best_time, show_ratio
from scipy.stats import binom, poisson

from telrel_core import calc

LINES = 100_000
SAMPLE = 10_000
MAX_RISK = 0.02


def stock_list() -> pd.DataFrame:
    rng = np.random.default_rng(5)
    return pd.DataFrame(
        {
            "station": [f"S{line // 200}" for line in range(LINES)],
            "part": [f"P{line % 200}" for line in range(LINES)],
            "active_units": np.exp(rng.uniform(0, np.log(1000), LINES)).round(),
            "fit": np.exp(rng.uniform(np.log(200), np.log(20_000), LINES)),
            "repair_months": rng.uniform(0.5, 6, LINES),
            "spares_held": rng.integers(0, 10, LINES),
            "unit_cost": rng.integers(100, 20_000, LINES),
        }
    )


def distributed(m: int, n: int, p: float) -> float:
    k, tolerated = np.ogrid[: m + 1, : m + 1]
    parts = np.where(tolerated >= m - k, binom.cdf(tolerated, n, p / (k + 1)), 1)
    return 1 - binom.pmf(k.ravel(), n, p) @ parts.prod(axis=1)


def exact(m: int, n: int, p: float) -> float:
    above, below = poisson.pmf([m + 1, m - 1], n * p)
    within, well_under = poisson.cdf([m, m - 2], n * p)
    return 1 - (within**2 - m * above * below - (m - n * p) * above * well_under)


def row_loop(stock: pd.DataFrame) -> pd.DataFrame:
    """A careful script: each search starts from SciPy's own quantile, not from zero."""
    records = []
    for line in stock.itertuples():
        n, p = int(line.active_units), line.fit * line.repair_months * 730 / 1e9
        least = max(int(binom.isf(MAX_RISK, n, p)), 1)
        record = {"spares_simple": least, "risk_simple": binom.sf(least, n, p)}
        for model in (distributed, exact):
            spares = least
            while (risk := model(spares, n, p)) >= MAX_RISK:
                spares += 1
            record |= {f"spares_{model.__name__}": spares, f"risk_{model.__name__}": risk}
        records.append(record | {"held_risk": distributed(line.spares_held, n, p)})
    return pd.DataFrame(records, stock.index)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="run the loop on every line")
    stock = stock_list()
    sample = stock if parser.parse_args().all else stock.sample(SAMPLE, random_state=5)

    ours, step = best_time(lambda: calc("spares", stock, shorter_repair=[]))
    with_savings, _ = best_time(lambda: calc("spares", stock))
    seconds, expected = best_time(lambda: row_loop(sample), repeats=1)
    loop = seconds * LINES / len(sample)

    found = step.tables["rows"].frame.iloc[sample.index][expected.columns]
    # The loop subtracts from 1, so its small risks are right only to about 1e-14.
    np.testing.assert_allclose(found.to_numpy(float), expected, rtol=1e-9, atol=1e-13)
    detail = f"{ours:.2f} s against {loop:.0f} s, same answers on {len(sample):,} lines"
    show_ratio("Spares, times faster than a SciPy row loop", loop / ours, detail, at_least=20)
    detail = f"{with_savings:.2f} s, sizing three shorter repair intervals that the loop does not"
    show_ratio("The same with default parameters", loop / with_savings, detail, at_least=20)


if __name__ == "__main__":
    main()
