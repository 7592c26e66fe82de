"""`spares_plan` beside `spares` on 100,000 stock lines, and its budgets beside an exact solver.

The solver is SciPy's HiGHS, on lists with no transfers. For the long list, the plan is set against
the bound that buying fractions of a spare would reach.
"""

from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from measure import TELREL, process_costs, show_times
from scipy import sparse
from scipy.optimize import LinearConstraint, milp
from spare_levels import stock_list

from telrel_core import calc
from telrel_spares import exact_risk

MOST_BOUGHT = 60
BUDGET = 200_000_000


def least_risk(stock: pd.DataFrame, budget: float) -> float:
    """One binary for each line and number bought."""
    bought = np.arange(MOST_BOUGHT)
    held, units, fit, months, price = (
        stock[[name]].to_numpy()
        for name in ("spares_held", "active_units", "fit", "repair_months", "unit_cost")
    )
    risk = exact_risk(held + bought, units, fit * months * 730 / 1e9).ravel()
    one_each = LinearConstraint(sparse.kron(sparse.eye(len(stock)), np.ones(MOST_BOUGHT)), 1, 1)
    money = LinearConstraint((price * bought).ravel(), ub=budget)
    best = milp(risk, constraints=[one_each, money], integrality=1, options={"mip_rel_gap": 1e-6})
    return best.fun


def summary(stock: pd.DataFrame, budget: float) -> pd.Series:
    return calc("spares_plan", stock, budget=budget).tables["summary"].frame.iloc[0]


def main() -> None:
    stock = stock_list()
    scarce = stock.assign(spares_held=stock["spares_held"] // 4)
    one_price = scarce.assign(unit_cost=scarce.groupby("part")["unit_cost"].transform("first"))
    budget = ["--set", f"budget={BUDGET}"]
    cases = {
        "A spares plan": (stock, []),
        "With a budget, and a price for each part": (one_price, budget),
        "With a budget, and a price for each line": (scarce, budget),
    }
    with TemporaryDirectory() as folder:
        path = Path(folder, "stock.csv")
        for what, (lines, settings) in cases.items():
            lines.to_csv(path, index=False)
            plan, sizing = process_costs(
                [TELREL, "calc", "spares_plan", path, *settings],
                [TELREL, "calc", "spares", path],
                repeats=2,
            )
            show_times(f"{what}, over the time of spares", plan, sizing, at_most=3)

    total = summary(one_price, BUDGET)
    print(f"Risk left, over its bound: {total['planned_risk'] / total['risk_floor'] - 1:.0e}")
    for count in (30, 300):
        lines, money = scarce.head(count).drop(columns="station"), 10_000 * count
        ours, best = summary(lines, money)["planned_risk"], least_risk(lines, money)
        print(f"Risk left on {count} lines: {ours:.6f}, against {best:.6f}")


if __name__ == "__main__":
    main()
