"""`spares_plan` beside `spares` on 100,000 stock lines, and its budgets beside an exact solver.

The solver is SciPy's HiGHS, on lists with no transfers. For the long list, the plan is set against
the bound that buying fractions of a spare would reach.
"""

import time

import numpy as np
import pandas as pd
from measure import show_ratio
from scipy import sparse
from scipy.optimize import LinearConstraint, milp
from spare_levels import stock_list

from telrel_core import calc
from telrel_spares import exact_risk

MOST_BOUGHT = 60


def cpu_time(method: str, stock: pd.DataFrame, **parameters: object) -> tuple[float, pd.Series]:
    times = []
    for _ in range(3):
        start = time.process_time()
        step = calc(method, stock, **parameters)
        times.append(time.process_time() - start)
    return min(times), step.tables["summary"].frame.iloc[0]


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


def main() -> None:
    stock = stock_list()
    sizing, _ = cpu_time("spares", stock)
    seconds, _ = cpu_time("spares_plan", stock)
    detail = f"{seconds:.2f} s against {sizing:.2f} s"
    show_ratio("A spares plan, times the time of spares", seconds / sizing, detail, at_most=3)
    scarce = stock.assign(spares_held=stock["spares_held"] // 4)
    one_price = scarce.assign(unit_cost=scarce.groupby("part")["unit_cost"].transform("first"))
    for what, lines in (("part", one_price), ("line", scarce)):
        seconds, total = cpu_time("spares_plan", lines, budget=2e8)
        detail = f"{seconds:.2f} s"
        if what == "part":
            detail += f"; risk {total['planned_risk'] / total['risk_floor'] - 1:.0e} over its bound"
        show_ratio(f"With a budget, and a price by {what}", seconds / sizing, detail, at_most=3)

    for count in (30, 300):
        lines = scarce.head(count).drop(columns="station")
        budget = 10_000 * count
        ours = calc("spares_plan", lines, budget=budget).tables["summary"].frame["planned_risk"][0]
        print(f"Risk left on {count} lines: {ours:.6f}, against {least_risk(lines, budget):.6f}")


if __name__ == "__main__":
    main()
