"""Timing and reporting that the benchmarks share."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

TELREL = Path(sys.executable).with_name("telrel")


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def best_time(work: Callable[[], T], repeats: int = 3) -> tuple[float, T]:
    """The shortest of several runs, in seconds, and the last run's answer."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def process_costs(*commands: Sequence[object], repeats: int) -> list[Cost]:
    """For each command, the least wall time of the whole process and its least peak memory.

    The commands take turns, so that a slow spell of the machine falls on all alike.
    """
    # A child's peak starts from its parent's size, so a small go-between starts the command.
    go_between = [sys.executable, __file__]
    rounds = [
        [subprocess.check_output([*go_between, *map(str, each)]).split() for each in commands]
        for _ in range(repeats)
    ]
    return [
        Cost(min(float(run[0]) for run in runs), min(float(run[1]) for run in runs))
        for runs in zip(*rounds, strict=True)
    ]


def process_cost(*command: object, repeats: int = 3) -> Cost:
    return process_costs(command, repeats=repeats)[0]


def show_ratio(
    what: str, ratio: float, detail: str, *, at_least: float = 0, at_most: float = float("inf")
) -> None:
    """Print a measured ratio beside its target."""
    target = f"at least {at_least:g}" if at_least else f"at most {at_most:g}"
    verdict = "met" if at_least <= ratio <= at_most else "MISSED"
    print(f"{what}: {ratio:.2f} ({detail}); target {target}: {verdict}", flush=True)


def show_times(what: str, ours: Cost, other: Cost, *, at_most: float) -> None:
    detail = f"{ours.seconds:.2f} s, {other.seconds:.2f} s"
    show_ratio(what, ours.seconds / other.seconds, detail, at_most=at_most)


def show_memory(what: str, ours: Cost, other: Cost, *, at_most: float) -> None:
    detail = f"{ours.megabytes:.0f} MB, {other.megabytes:.0f} MB"
    show_ratio(what, ours.megabytes / other.megabytes, detail, at_most=at_most)


if __name__ == "__main__":
    began = time.perf_counter()
    child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    unit = 2**20 if sys.platform == "darwin" else 2**10
    print(time.perf_counter() - began, usage.ru_maxrss / unit)
    sys.exit(os.waitstatus_to_exitcode(status))
