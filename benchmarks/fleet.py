"""The whole command on a fleet's telemetry, beside a GLSAR loop and statsforecast's AutoETS.

Usage: fleet.py [large]. With `large`, it also runs on many files, and at ten times the size.

The peers take one device at a time, so each is timed on a sample and scaled to the fleet. They are
given arrays, and read and write nothing. AutoETS needs the `bench` extra.
"""

import os
import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pandas as pd
from measure import TELREL, Cost, best_time, process_cost, show_ratio
from scipy.signal import lfilter
from statsmodels.api import GLSAR

DEVICES, POINTS, DEVICES_IN_A_FILE = 20_000, 277, 1000
SAMPLE, ROUNDS = 2000, 3
ORDERS = range(5)
TOLERANCE, MAX_ITERATIONS = 1e-8, 50  # The tolerance is telrel's own.
CONFIG = """\
data: {{telemetry: {path}}}
steps:
  faults:
    use: fault_forecast
    model: {model}
    by: device
    target: y
    drivers: [x1, x2]
    max_order: 4
    max_iterations: {iterations}
    fault_above: 128
"""


def telemetry(number: int) -> pd.DataFrame:
    random, shape = np.random.default_rng(number), (DEVICES_IN_A_FILE, POINTS)
    x1, x2 = 100 + lfilter([1], [1, -0.7], random.normal(size=(2, *shape)))
    y = 50 + 1.5 * x1 - 0.8 * x2 + lfilter([1], [1, -0.6, -0.25], random.normal(size=shape))
    names = [f"port-{number * DEVICES_IN_A_FILE + n:07}" for n in range(DEVICES_IN_A_FILE)]
    times = pd.date_range("2025-01-01", periods=POINTS, freq="h", tz="UTC")
    index = pd.MultiIndex.from_product([names, times], names=["device", "time"])
    return pd.DataFrame({"y": y.ravel(), "x1": x1.ravel(), "x2": x2.ravel()}, index).reset_index()


def command_cost(folder: Path, path: str, *flags: str, model: str = "auto", repeats: int) -> Cost:
    config = folder / "fleet.yaml"
    config.write_text(CONFIG.format(path=path, model=model, iterations=MAX_ITERATIONS))
    words = ["run", config, "--format", "html", "--out", folder / "out", *flags]
    return process_cost(TELREL, *words, repeats=repeats)


def glsar_loop(fleet: pd.DataFrame) -> None:
    y = fleet["y"].to_numpy().reshape(-1, POINTS)
    designs = fleet[["x1", "x2"]].assign(one=1.0).to_numpy().reshape(-1, POINTS, 3)
    with warnings.catch_warnings(action="ignore"):
        for values, design in zip(y, designs, strict=True):
            GLSAR(values, design, rho=0).fit()  # Order 0 has nothing to iterate.
            for order in ORDERS[1:]:
                GLSAR(values, design, rho=order).iterative_fit(MAX_ITERATIONS, rtol=TOLERANCE)


def auto_ets(values: np.ndarray) -> None:
    """With no season, which is its fastest."""
    from statsforecast.models import AutoETS

    AutoETS().forecast(values, 15, level=[95])


def auto_ets_seconds(sample: pd.DataFrame) -> float:
    """On every core. The best of two runs leaves out the workers' start."""
    y = sample["y"].to_numpy().reshape(-1, POINTS)
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        return best_time(lambda: list(pool.map(auto_ets, y, chunksize=20)), repeats=2)[0]


def beside_peers(folder: Path) -> None:
    fleet = pd.concat(map(telemetry, range(DEVICES // DEVICES_IN_A_FILE)), ignore_index=True)
    fleet.to_parquet(folder / "one.parquet")
    sample, scale = fleet[: SAMPLE * POINTS], DEVICES / SAMPLE
    # They take turns, so that a slow spell of the machine falls on all alike.
    loops, autos, alones = [], [], []
    for _ in range(ROUNDS):
        loops.append(scale * best_time(lambda: glsar_loop(sample), repeats=1)[0])
        autos.append(command_cost(folder, "one.parquet", repeats=1))
        alones.append(command_cost(folder, "one.parquet", model="cochrane_orcutt", repeats=1))
    loop = min(loops)
    auto, alone = (min(costs, key=lambda cost: cost.seconds) for costs in (autos, alones))
    pairs = [
        ("GLSAR loop / auto", loop, auto, 10),
        ("GLSAR loop / cochrane_orcutt", loop, alone, 20),
    ]
    if find_spec("statsforecast"):
        pairs.append(("AutoETS / auto", scale * auto_ets_seconds(sample), auto, 10))
    else:
        print("AutoETS was not run: statsforecast is not installed.")
    for what, theirs, ours, target in pairs:
        detail = f"{theirs:.0f} s, {ours.seconds:.1f} s in {ours.megabytes:.0f} MB"
        show_ratio(what, theirs / ours.seconds, detail, at_least=target)


def ten_times_the_size(folder: Path) -> None:
    files = DEVICES // DEVICES_IN_A_FILE
    for number in range(10 * files):
        part = folder / "large" / ("small" if number < files else "rest") / f"{number:03}.parquet"
        part.parent.mkdir(parents=True, exist_ok=True)
        telemetry(number).to_parquet(part)
    small = command_cost(folder, "large/small", repeats=2)
    large = command_cost(folder, "large", repeats=1)
    detail = f"{large.seconds:.1f} s, {small.seconds:.1f} s"
    show_ratio("ten times the devices, time", large.seconds / small.seconds, detail, at_most=12)
    detail = f"{large.megabytes:.0f} MB, {small.megabytes:.0f} MB"
    show_ratio(
        "ten times the devices, memory", large.megabytes / small.megabytes, detail, at_most=1.5
    )
    spread = command_cost(folder, "large", "--workers", "2", repeats=1)
    print(f"{10 * DEVICES:,} devices on two workers: {spread.seconds:.1f} s")
    for what, name in (("read", "large"), ("written", "out")):
        size = sum(path.stat().st_size for path in (folder / name).rglob("*.parquet"))
        print(f"Parquet {what}: {size / 2**20:,.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        beside_peers(Path(scratch))
        if "large" in sys.argv:
            ten_times_the_size(Path(scratch))
