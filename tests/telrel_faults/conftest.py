import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from telrel_core import Context
from telrel_faults.methods.fault_forecast import FAULT_FORECAST


@pytest.fixture(scope="session")
def forecast():
    """Runs the method on a typed frame, as the engine would on one block."""

    def run(frame, *, by=(), inputs=None, **parameters):
        inputs = inputs or {}
        params = FAULT_FORECAST.parameters(**parameters, **{name: name for name in inputs})
        context = Context(by=tuple(by), inputs=inputs)
        result = FAULT_FORECAST.compute(frame, params, context)
        result = FAULT_FORECAST.conclude(result, params, context)
        tables = {name: table.frame for name, table in result.tables.items()}
        notes, caveats = " ".join(result.notes), " ".join(result.caveats)
        return SimpleNamespace(**tables, result=result, notes=notes, caveats=caveats)

    return run


@pytest.fixture(scope="session")
def noisy():
    """Makes y[device, time] = 50 + 1.5 x1 - 0.8 x2 + AR errors, and x[device, driver, time]."""

    def make(devices=1, points=277, theta=(0.6, 0.25), seed=0):
        random = np.random.default_rng(seed)
        x = 20 + lfilter([1], [1, -0.7], random.normal(size=(devices, 2, points)))
        errors = lfilter([1], np.r_[1, -np.array(theta)], random.normal(size=(devices, points)))
        return 50 + 1.5 * x[:, 0] - 0.8 * x[:, 1] + errors, x

    return make


@pytest.fixture(scope="session")
def hours():
    return lambda count: pd.date_range("2025-01-01", periods=count, freq="h", tz="UTC", unit="us")


@pytest.fixture(scope="session")
def fleet(noisy, hours):
    """Makes the same in long form, read hourly from devices d0, d1, ..."""

    def make(devices=1, points=277, **options):
        y, x = noisy(devices, points, **options)
        names = np.repeat([f"d{number}" for number in range(devices)], points)
        times = hours(points)[np.tile(np.arange(points), devices)]
        readings = {"y": y.ravel(), "a": x[:, 0].ravel(), "b": x[:, 1].ravel()}
        return pd.DataFrame({"device": names, "time": times, **readings})

    return make


@pytest.fixture(scope="session")
def wave():
    """The paper's series at steps 1 to n."""
    return lambda count=277: 500 + 100 * np.sin(np.radians(3 * np.arange(1, count + 1)))


@pytest.fixture(scope="session")
def plain_loop():
    """The published procedure for one series, row by row and with no short cut."""

    def fit(y, x, order, iterations=5000):
        design = np.column_stack([np.ones(len(y)), *x])
        known = np.isfinite(design).all(axis=1) & np.isfinite(y)
        rows = np.array([t for t in range(order, len(y)) if known[t - order : t + 1].all()])
        lags = rows[:, None] - np.arange(1, order + 1)
        b, theta = np.linalg.lstsq(design[known], y[known])[0], np.zeros(order)
        for _ in range(iterations):
            e, previous = y - design @ b, theta
            theta = np.linalg.lstsq(e[lags], e[rows])[0]
            filtered = design[rows] - theta @ design[lags]
            filtered[:, 0] = 1
            b = np.linalg.lstsq(filtered, y[rows] - y[lags] @ theta)[0]
            b[0] /= 1 - theta.sum()
            if np.allclose(theta, previous, rtol=0, atol=1e-12):
                break

        def predict(future_x):
            e = list(y - design @ b)
            for _ in range(future_x.shape[1]):
                e.append(sum(weight * e[-lag] for lag, weight in enumerate(theta, 1)))
            return b[0] + b[1:] @ future_x + e[len(y) :]

        return SimpleNamespace(b=b, theta=theta, rows=len(rows), predict=predict)

    return fit


@pytest.fixture(scope="session")
def benchmark_script():
    folder = Path(__file__).parents[2] / "benchmarks"
    return lambda name: SimpleNamespace(**runpy.run_path(str(folder / f"{name}.py")))


@pytest.fixture(scope="session")
def ports(hours):
    steps, noise = np.arange(200), np.random.default_rng(2).normal(0, 0.002, (4, 200))
    courses = {"steady": 0 * steps, "later": -0.0236 * steps, "gone": -0.03 * steps}
    courses["sooner"] = -0.0247 * steps
    readings = {name: 20 + course + noise[i] for i, (name, course) in enumerate(courses.items())}
    return pd.DataFrame({"time": hours(200), **readings, "idle": 18.0})
