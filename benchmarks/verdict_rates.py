"""How often the control chart and the trend signal, on seeded series whose truth is known.

Each case is one call of the method, with its runs as the groups. Nothing here is timed.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from telrel_core import Step, calc

RUNS = 4000
Random = np.random.Generator
QUARTERS = pd.period_range("2021Q1", periods=17, freq="Q")
SPAN = {"from": "2021 Q1", "to": "2025 Q1"}


def storm_logs(random: Random, runs: int, last: float = 1, storms: float = 1.5) -> pd.DataFrame:
    """A quarter has 18 lone outages, and storms of a geometric number with mean 8 within a day."""
    edges = pd.period_range(QUARTERS[0], periods=18).to_timestamp().as_unit("s").asi8
    factor = np.tile([*[1] * 16, last], runs)

    def events(rate: float) -> tuple[np.ndarray, np.ndarray]:
        run, quarter = np.divmod(np.arange(runs * 17).repeat(random.poisson(rate * factor)), 17)
        return run, random.integers(edges[quarter], edges[quarter + 1])

    (lone_run, lone), (storm_run, storm) = events(18), events(storms)
    sizes = random.geometric(1 / 8, len(storm))
    within = storm.repeat(sizes) // 86_400 * 86_400 + random.integers(0, 86_400, sizes.sum())
    start = pd.to_datetime(np.append(lone, within), unit="s")
    return pd.DataFrame(
        {
            "run": np.append(lone_run, storm_run.repeat(sizes)),
            "start": start,
            "duration_minutes": random.lognormal(np.log(90), 1, len(start)),
            "users": random.lognormal(np.log(20_000), 1.5, len(start)).round(),
        }
    )


def counts(
    random: Random, runs: int, means: Any, dispersion: float = 1, every: str = "Q"
) -> pd.DataFrame:
    """Ready counts. ``means`` has a value for each period, or a row of them for each run."""
    means = np.broadcast_to(means, (runs, np.shape(means)[-1]))
    if dispersion > 1:
        means = random.gamma(means / (dispersion - 1), dispersion - 1)
    periods = pd.period_range("2021-01", periods=means.shape[1], freq=every).astype(str)
    run = np.arange(runs).repeat(len(periods))
    return pd.DataFrame(
        {"run": run, "period": np.tile(periods, runs), "count": random.poisson(means).ravel()}
    )


def seasonal(random: Random, runs: int, months: int, peak: Any = None) -> pd.DataFrame:
    """Months of 30, give or take 30%. Without a ``peak``, each run has its own."""
    peak = random.uniform(0, 12, (runs, 1)) if peak is None else peak
    means = 30 * (1 + 0.3 * np.cos(2 * np.pi * (np.arange(months) - peak) / 12))
    return counts(random, runs, means, every="M")


def acts(step: Step) -> float:
    return float((step.tables["periods"].frame.groupby("run")["status"].last() == "act").mean())


def shifts(step: Step) -> float:
    return float(step.tables["summary"].frame["shift_since"].notna().mean())


def trends(step: Step) -> float:
    return float((step.tables["summary"].frame["direction"] != "none").mean())


def caveats(step: Step) -> float:
    doubts = step.tables.get("group_caveats")
    return doubts.frame["run"].nunique() / len(step.tables["groups"]) if doubts else 0


@dataclass(frozen=True)
class Case:
    name: str
    data: Callable[[Random, int], pd.DataFrame]
    share: Callable[[Step], float]
    at_least: float = 0
    at_most: float = 1
    settings: dict[str, Any] = field(default_factory=dict)

    def rate(self, runs: int, *, published: bool = False) -> float:
        method = "trend" if self.share is trends else "control_chart"
        data = self.data(np.random.default_rng(14), runs)
        settings = self.settings | ({"span": SPAN} if "start" in data else {})
        if published:
            settings["distribution"] = "poisson"
            settings |= {} if method == "trend" else {"baseline": {"to": self._before_last(data)}}
        return self.share(calc(method, data, by="run", **settings))

    @staticmethod
    def _before_last(data: pd.DataFrame) -> str:
        return str(QUARTERS[-2]) if "start" in data else data["period"].iloc[-2]


STEADY, INDEX = np.full(17, 30), {"measure": "outage_index"}
CASES = [
    Case("Storm logs, no change: act", storm_logs, acts, at_most=0.02),
    Case(
        "Storm logs, the last quarter three times as bad: act",
        lambda r, n: storm_logs(r, n, last=3),
        acts,
        at_least=0.45,
    ),
    Case(
        "Poisson counts of 30, the last doubled: act",
        lambda r, n: counts(r, n, [*STEADY[1:], 60]),
        acts,
        at_least=0.9,
    ),
    Case(
        "Counts with variance 2.3 times the mean: a trend found",
        lambda r, n: counts(r, n, STEADY[1:], 2.3),
        trends,
        at_most=0.08,
    ),
    Case(
        "24 months with a season of 30% and no trend: a trend found",
        lambda r, n: seasonal(r, n, 24),
        trends,
        at_most=0.08,
    ),
    Case(
        "The same, with the peak in October: a trend found",
        lambda r, n: seasonal(r, n, 24, peak=9),
        trends,
        at_most=0.08,
    ),
    Case(
        "Poisson counts of 30 that rise 4% a quarter: a trend found",
        lambda r, n: counts(r, n, 30 * 1.04 ** np.arange(16)),
        trends,
        at_least=0.95,
    ),
    Case(
        "Poisson counts of 30: a trend found",
        lambda r, n: counts(r, n, STEADY[1:]),
        trends,
        at_most=0.08,
    ),
    Case("Storm logs, no change: a trend found", storm_logs, trends, at_most=0.08),
    Case("Poisson counts of 30: act", lambda r, n: counts(r, n, STEADY), acts, at_most=0.02),
    Case(
        "The same after only 3 quarters: act",
        lambda r, n: counts(r, n, STEADY[:4]),
        acts,
        at_most=0.02,
    ),
    Case(
        "Counts with variance 2.3 times the mean: act",
        lambda r, n: counts(r, n, STEADY, 2.3),
        acts,
        at_most=0.03,
    ),
    Case(
        "The third October of a season of 30%: act",
        lambda r, n: seasonal(r, n, 34, peak=9),
        acts,
        at_most=0.02,
    ),
    Case("Storm logs, no change: act on the index", storm_logs, acts, at_most=0.02, settings=INDEX),
    Case(
        "The same on user-minutes",
        storm_logs,
        acts,
        at_most=0.05,
        settings={"measure": "user_minutes"},
    ),
    Case("Poisson counts of 30: a shift", lambda r, n: counts(r, n, STEADY), shifts, at_most=0.03),
    Case("Storm logs, no change: a shift", storm_logs, shifts, at_most=0.03),
    Case(
        "16 quarters of 30, then 6 of 42: a shift",
        lambda r, n: counts(r, n, [*STEADY[1:], *[42] * 6]),
        shifts,
        at_least=0.7,
    ),
    Case(
        "Poisson counts of 30: a caveat", lambda r, n: counts(r, n, STEADY), caveats, at_most=0.02
    ),
    Case("Storm logs, no change: a caveat", storm_logs, caveats, at_most=0.03),
]


def main(runs: int) -> None:
    print(f"{runs:,} runs of each case: the defaults, and the published method")
    for case in CASES:
        # A total's limits take a Fourier transform for each period of each run.
        size = runs // 4 if case.settings else runs
        rate = case.rate(size)
        peer = f"{case.rate(size, published=True):.1%}" if case.share in (acts, trends) else "-"
        target = f"at least {case.at_least:.0%}" if case.at_least else f"at most {case.at_most:.0%}"
        verdict = "met" if case.at_least <= rate <= case.at_most else "MISSED"
        print(f"{case.name}: {rate:.1%} (published {peer}); target {target}: {verdict}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else RUNS)
