"""Write circuits.csv: twelve circuits over two years, which fail twice as often from July 2025."""

from pathlib import Path

import numpy as np
import pandas as pd


def circuits() -> pd.DataFrame:
    random = np.random.default_rng(7)
    fees = {f"ETH-{101 + n}": fee for n, fee in enumerate([450, 800, 1200, 2400] * 3)}
    months = pd.period_range("2024-01", "2025-12", freq="M").astype(str)
    rows = pd.MultiIndex.from_product([months, fees], names=["Month", "Circuit"]).to_frame(False)
    rows["Monthly fee"] = rows["Circuit"].map(fees)
    rows["Outages"] = random.poisson(np.where(rows["Month"] >= "2025-07", 0.7, 0.35))
    rows["Downtime (min)"] = random.gamma(rows["Outages"], 22).round().astype(int)
    fibre_cut = (rows["Month"] == "2025-11") & (rows["Circuit"] == "ETH-107")
    rows.loc[fibre_cut, ["Outages", "Downtime (min)"]] += [1, 2600]
    return rows


if __name__ == "__main__":
    circuits().to_csv(Path(__file__).with_name("circuits.csv"), index=False, lineterminator="\n")
