"""The traffic forecast's accuracy: on ENACOM's mobile minutes, and on simulated routes.

Usage: python benchmarks/traffic_backtest.py [FOLDER with enacom_moviles_minutos.xlsx]
"""

import sys
from pathlib import Path

import numpy as np

import telrel_core
from telrel_traffic import forecast_minutes

# The standard deviations of a month's step in the level and in the slope, on a log scale.
TRENDS = {"steady": (0, 0), "wandering level": (0.01, 0), "wandering growth": (0.03, 0.003)}


def enacom(file: Path) -> None:
    for months in (12, 36, 120):
        step = telrel_core.calc(
            "traffic_forecast",
            file,
            columns={"month": ["anio", "trimestre"], "paid_minutes": "total"},
            backtest_months=months,
        )
        print(f"\nENACOM, the last {months} months. {step.result.notes[-1]}")
        print(step.tables["backtest"].as_text(4).to_string(index=False))


def simulated(routes: int = 2_000, known: int = 36, ahead: int = 24) -> None:
    random = np.random.default_rng(506)
    month = np.arange(known + ahead)
    print(f"\nWithin the 95% interval, 1, 12 and 24 months ahead ({routes:,} simulated routes)")
    for name, (level, slope) in TRENDS.items():
        noise, level_steps, slope_steps = random.normal(size=(3, routes, len(month)))
        trend = (0.01 + level * level_steps + slope * slope_steps.cumsum(axis=1)).cumsum(axis=1)
        minutes = 1e6 * np.exp(trend + 0.08 * np.sin(month * np.pi / 6) + 0.02 * noise)
        made, actual = forecast_minutes(minutes[:, :known], ahead), minutes[:, known:]
        within = ((made.low <= actual) & (actual <= made.high)).mean(axis=0)
        print(f"{name}: {within[0]:.1%}, {within[11]:.1%}, {within[23]:.1%}")


def main() -> None:
    simulated()
    if len(sys.argv) > 1:
        enacom(Path(sys.argv[1]) / "enacom_moviles_minutos.xlsx")


if __name__ == "__main__":
    main()
