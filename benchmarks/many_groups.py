"""The whole command on a log by its sites: beside the ungrouped run, and at ten times the sites."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measure import TELREL, process_costs, show_times
from outage_logs import outage_log

SITES, ROWS = 1700, 15_000
METHODS = ("outage_summary", "control_chart", "trend")


def write_log(path: Path, scale: int) -> None:
    """Two years of a mobile network's outages, in which most sites have few and some have many."""
    log, random = outage_log(ROWS * scale), np.random.default_rng(2)
    sooner = ((log["start"] - log["start"].min()) * 0.8).dt.floor("s")
    weights = random.gamma(1, 1, SITES * scale)
    sites = random.choice(len(weights), len(log), p=weights / weights.sum())
    sites[: len(weights)] = range(len(weights))
    names = "S" + pd.Series(random.permutation(sites)).astype("str")
    log.assign(start=log["start"] - sooner, end=log["end"] - sooner, site=names).to_csv(
        path, index=False
    )


def command(log: Path, by: str) -> list[object]:
    steps = ", ".join(f"{method}: {{use: {method}, by: [{by}]}}" for method in METHODS)
    config = log.with_name(f"{log.stem}-{by}.yaml")
    config.write_text(f"{{data: {{outages: {log.name}}}, steps: {{{steps}}}}}")
    return [TELREL, "run", config, "--format", "html", "--out", config.with_suffix("")]


def main(folder: Path) -> None:
    small, large = folder / "small.csv", folder / "large.csv"
    write_log(small, 1)
    write_log(large, 10)
    runs = command(small, ""), command(small, "site"), command(large, "site")
    whole, few, many = process_costs(*runs, repeats=2)
    show_times(f"{ROWS:,} outages by {SITES:,} sites, over ungrouped", few, whole, at_most=3)
    show_times("ten times the sites and outages", many, few, at_most=12)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
