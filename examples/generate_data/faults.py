"""Write the demo's optical readings and its alarm log.

Example Telecom logs the received power of 20 fibre links once a day. Two links faded this year and
were repaired, and one was cut. Four are fading now, and one of those is already in alarm.
"""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import lfilter

DEMO = Path(__file__).parents[2] / "configs" / "examples" / "demo"

DAYS = pd.date_range(end="2025-12-31", periods=277)
SITES = {"North": "ALB", "South": "RIC", "East": "PVD", "West": "PIT"}
POWER, FAULT_LEVEL = "Received power (dBm)", -24.0
# The day on which a link starts to lose power, its loss in dB a day, and the day of its repair.
FADES = {
    "ALB-02": (0, 0.042, 150),
    "PIT-04": (40, 0.036, 215),
    "RIC-03": (30, 0.0225, None),
    "PVD-01": (60, 0.0238, None),
    "ALB-05": (20, 0.0195, None),
    "PIT-02": (70, 0.031, None),
}
CUTS = {"RIC-01": 190}


def main() -> None:
    random, day = np.random.default_rng(4), np.arange(len(DAYS))
    links = []
    for region, site in SITES.items():
        temperature = 24 + lfilter([1], [1, -0.7], random.normal(0, 1.2, len(day)))
        for link in (f"{site}-{number:02}" for number in range(1, 6)):
            power = -18 if link in FADES else random.uniform(-20, -16)
            power += lfilter([1], [1, -0.6], random.normal(0, 0.04, len(day)))
            power -= 0.05 * (temperature - 24)
            if link in FADES:
                start, rate, repair = FADES[link]
                power -= rate * (day - start).clip(0) * (day < (repair or len(day)))
            if link in CUTS:
                power[CUTS[link]] = -40
            readings = {POWER: power.round(2), "Cabinet temperature (C)": temperature.round(1)}
            links.append(pd.DataFrame({"date": DAYS, "region": region, "link": link, **readings}))
    frame = pd.concat(links)
    frame.to_csv(DEMO / "optical_power.csv", index=False)

    low = frame[frame[POWER] < FAULT_LEVEL].groupby(["region", "link"])["date"]
    alarms = pd.DataFrame({"raised": low.min(), "cleared": low.max() + pd.Timedelta(days=1)})
    alarms["cleared"] = alarms["cleared"].where(alarms["cleared"] <= DAYS[-1])
    alarms.sort_values("raised").to_csv(DEMO / "optical_alarms.csv")


if __name__ == "__main__":
    main()
