"""The whole command at ten times the groups, for a method that leaves grouping to the engine."""

import tempfile
from pathlib import Path

from measure import TELREL, process_cost, show_ratio
from outage_logs import outage_log

GROUPS, ROWS_IN_A_GROUP = 200, 100
CONFIG = "{data: {outages: log.csv}, steps: {trend: {use: trend, by: site}}}"


def seconds_for(groups: int, folder: Path) -> float:
    log = outage_log(groups * ROWS_IN_A_GROUP)
    log.assign(site=log.index % groups).to_csv(folder / "log.csv", index=False)
    (folder / "sites.yaml").write_text(CONFIG)
    words = ["run", folder / "sites.yaml", "--format", "html", "--out", folder]
    return process_cost(TELREL, *words, repeats=1).seconds


def main(folder: Path) -> None:
    few, many = seconds_for(GROUPS, folder), seconds_for(10 * GROUPS, folder)
    show_ratio("ten times the groups", many / few, f"{many:.1f} s, {few:.1f} s", at_most=12)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
