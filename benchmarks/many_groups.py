"""Ten times the groups, for a method that leaves the grouping to the engine."""

from functools import partial

from measure import best_time, show_ratio
from outage_logs import outage_log

import telrel_core

GROUPS, ROWS_IN_A_GROUP = 100, 100


def seconds_for(groups: int) -> float:
    log = outage_log(groups * ROWS_IN_A_GROUP)
    log["site"] = log.index % groups
    return best_time(partial(telrel_core.calc, "trend", log, by="site"), repeats=2)[0]


def main() -> None:
    few, many = seconds_for(GROUPS), seconds_for(10 * GROUPS)
    show_ratio("ten times the groups", many / few, f"{many:.2f} s, {few:.2f} s", at_most=12)


if __name__ == "__main__":
    main()
