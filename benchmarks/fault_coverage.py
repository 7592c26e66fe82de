"""Whether the forecast intervals, the order and the fault probability are right on noisy fleets.

Each fleet is simulated past its last reading. The drivers' futures are withheld, so the intervals
must allow for them.
"""

import sys
from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import telrel_core

HORIZON, WARM_UP = 15, 300


@dataclass(frozen=True)
class Fleet:
    theta: tuple[float, ...]
    points: int = 277
    missing: float = 0.0
    driver_correlation: float = 0.0
    heavy_tails: bool = False


FLEETS = {
    "AR(0)": Fleet(()),
    "AR(1)": Fleet((0.7,)),
    "AR(2)": Fleet((0.6, 0.25)),
    "AR(3)": Fleet((0.5, -0.3, 0.4)),
    "AR(1), theta 0.97": Fleet((0.97,)),
    "AR(1), correlated drivers": Fleet((0.7,), driver_correlation=0.9),
    "AR(1), a tenth missing": Fleet((0.7,), missing=0.1),
    "AR(1), 60 points": Fleet((0.7,), points=60),
    "AR(1), heavy tails": Fleet((0.7,), heavy_tails=True),
}


@dataclass(frozen=True)
class Outcome:
    coverage: pd.Series
    """The share of outcomes inside the 95% interval, at each step."""
    true_order: float
    predicted_faults: float
    actual_faults: float


def simulate(fleet: Fleet, devices: int, seed: int, model: str = "auto") -> Outcome:
    random, shape = np.random.default_rng(seed), (devices, WARM_UP + fleet.points + HORIZON)
    first, other = random.normal(size=(2, *shape))
    second = fleet.driver_correlation * first + np.sqrt(1 - fleet.driver_correlation**2) * other
    a, b = 40 + lfilter([1], [1, -0.8], first), 10 + lfilter([1], [1, -0.5], second)
    shocks = (
        random.standard_t(4, shape) / 2**0.5 if fleet.heavy_tails else random.normal(size=shape)
    )
    y = 20 + 0.8 * a + 0.5 * b + lfilter([1], np.r_[1, -np.array(fleet.theta)], shocks)
    past, future = slice(WARM_UP, -HORIZON), y[:, -HORIZON:]
    level = float(np.quantile(y[:, past], 0.05))

    frame = pd.DataFrame({n: v[:, past].ravel() for n, v in {"y": y, "a": a, "b": b}.items()})
    frame["unit"] = np.arange(devices).repeat(fleet.points)
    lost = random.random(len(frame)) < fleet.missing
    frame.loc[lost & (frame.index % fleet.points < fleet.points - 1), "y"] = np.nan
    settings = {"target": "y", "drivers": ["a", "b"], "horizon": HORIZON, "fault_below": level}
    step = telrel_core.calc("fault_forecast", frame, by="unit", model=model, **settings)

    forecast, summary = step.tables["forecast"].frame, step.tables["summary"].frame
    actual = future[forecast["unit"].astype(int), forecast["step"] - 1]
    inside = (forecast["lower"] <= actual) & (actual <= forecast["upper"])
    sound = summary[summary["status"] != "past level"]
    return Outcome(
        coverage=inside.groupby(forecast["step"]).mean(),
        true_order=(summary["order"] == len(fleet.theta)).mean(),
        predicted_faults=sound["fault_probability"].mean(),
        actual_faults=(future[sound["unit"].astype(int)] < level).any(axis=1).mean(),
    )


def main() -> None:
    missed = False
    models = ("auto", "cochrane_orcutt")
    for model, (seed, (name, fleet)) in product(models, enumerate(FLEETS.items())):
        found = simulate(fleet, 4000, seed, model)
        coverage = found.coverage
        missed |= not coverage.between(0.92, 0.98).all() or found.true_order <= 0.5
        print(
            f"{model}, {name}: coverage {coverage.mean():.1%} ({coverage.min():.1%} to "
            f"{coverage.max():.1%} by step); true order {found.true_order:.0%}; faults "
            f"predicted {found.predicted_faults:.1%}, actual {found.actual_faults:.1%}"
        )
    print("target 92% to 98% coverage, and mostly the true order:", "MISSED" if missed else "met")
    sys.exit(int(missed))


if __name__ == "__main__":
    main()
