"""The four scenarios of Appendix A of "Predicting Fault In Telecommunication Network".

The paper does not give its series. A sine of 3 degrees a step has its coefficients and its
held-back sum of squares; each driver is that sine, scaled, plus noise.
"""

import sys
from dataclasses import dataclass

import numpy as np
import pandas as pd

import telrel_core

POINTS, HORIZON = 277, 15
THETA = (2 * np.cos(np.radians(3)), -1.0)


@dataclass(frozen=True)
class Scenario:
    correlations: tuple[float, ...]
    means: tuple[float, ...] = (100,)
    deviations: tuple[float, ...] = (3.55,)
    phase: float = 0
    fault_below: float | None = None


SCENARIOS = {
    "correlation 0.4": Scenario((0.4,)),
    "correlation 0.8": Scenario((0.8,)),
    # This phase puts a trough of the wave just after the last reading.
    "dip under a fault level": Scenario((0.4,), phase=135, fault_below=402),
    "five drivers": Scenario(
        (0.6, 0.5, 0.4, 0.3, 0.2), (1000, 900, 800, 700, 600), (60, 50, 40, 30, 20)
    ),
}


def failures(scenario: Scenario, samples: int, seed: int) -> pd.DataFrame:
    """For each sample, its SSE and whether it failed.

    A sample passes if the search stops at AR(2) with the true coefficients, the forecast is the
    wave's continuation, and any dip is found at the right step.
    """
    wave = 500 + 100 * np.sin(np.radians(3 * np.arange(1, POINTS + HORIZON + 1) + scenario.phase))
    y, future = wave[:POINTS], wave[POINTS:]
    r = np.array(scenario.correlations)
    # This noise leaves the drivers uncorrelated with one another, as in the paper.
    noise = np.random.default_rng(seed).multivariate_normal(
        0 * r, np.eye(len(r)) - np.outer(r, r), (samples, POINTS), method="cholesky"
    )
    x = scenario.means + scenario.deviations * (np.outer((y - y.mean()) / y.std(), r) + noise)
    drivers = [f"x{number}" for number in range(1, len(r) + 1)]
    frame = pd.DataFrame(x.reshape(-1, len(r)), columns=drivers)
    frame = frame.assign(y=np.tile(y, samples), sample=np.arange(samples).repeat(POINTS))
    settings = {"target": "y", "drivers": drivers, "fault_below": scenario.fault_below}
    step = telrel_core.calc("fault_forecast", frame, by="sample", horizon=HORIZON, **settings)

    def table(name: str) -> pd.DataFrame:
        return step.tables[name].frame.set_index("sample")

    summary = table("summary").sort_index()
    estimates = table("coefficients").pivot(columns="term", values="estimate")
    truth = pd.Series({"intercept": 500, **dict.fromkeys(drivers, 0), "ar1": THETA[0], "ar2": -1})
    forecast = table("forecast").pivot(columns="step", values="forecast")
    passed = (summary["order"] == 2) & summary["met_threshold"] & summary["converged"]
    passed &= ((estimates[truth.index] - truth).abs() < 1e-6).all(axis=1)
    passed &= ((forecast - future).abs() < 1e-6).all(axis=1)
    if scenario.fault_below:
        passed &= (
            summary["first_fault_step"] == np.flatnonzero(future < scenario.fault_below)[0] + 1
        )
    sse = table("orders").query("chosen")["sse"]
    return pd.DataFrame({"sse": sse, "failed": ~passed.fillna(False)})


def main() -> None:
    failed = 0
    for seed, (name, scenario) in enumerate(SCENARIOS.items()):
        samples = failures(scenario, 1000, seed)
        failed += samples["failed"].sum()
        count = f"{samples['failed'].sum()} of {len(samples):,} failed"
        print(f"{name}: {count}; largest holdout SSE {samples['sse'].max():.1e}")
    sys.exit(int(failed > 0))


if __name__ == "__main__":
    main()
