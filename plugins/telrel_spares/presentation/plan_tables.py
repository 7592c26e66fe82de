"""A plan as tables: transfers, orders, what a shared depot would save, and risk against money."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from telrel_core import Label, Table
from telrel_spares.formulas.budget import Allocation
from telrel_spares.formulas.risk_models import MODELS
from telrel_spares.formulas.spare_levels import spare_level
from telrel_spares.formulas.transfers import match_surplus, sums_before
from telrel_spares.inputs.parameters import PlanParameters
from telrel_spares.presentation.labels import PLAN_LABELS, with_risks

CURVE_POINTS = 60


@dataclass(frozen=True)
class Plan:
    lines: pd.DataFrame
    """The lines, with what each gives, takes and buys, and its spares and risk after that."""
    transfers: pd.DataFrame

    @property
    def cost(self) -> float:
        """Unknown where something is bought, and none of it has a price."""
        costs = self.lines["cost"][self.lines["buy"] > 0]
        return costs.sum(min_count=min(len(costs), 1))

    @property
    def risk(self) -> float:
        return float(self.lines["weight"] @ self.lines["planned_risk"])


def plan_for(lines: pd.DataFrame, target: pd.Series, model: str) -> Plan:
    """Reach each line's target. Surplus goes first where a purchase is dearest, or risk highest."""
    excess = (lines["spares_held"] - target).to_numpy()
    shortfall = (-excess).clip(0)
    priority = np.lexsort((-lines["held_risk"], -lines["unit_cost"])).argsort()
    moves = match_surplus(lines["pool"].to_numpy(), excess.clip(0), shortfall, priority)
    moved_in, moved_out = (
        np.bincount(end, moves.packs, len(lines)).astype(int)
        for end in (moves.target, moves.source)
    )
    buy = shortfall - moved_in
    source, receiver = lines.iloc[moves.source], lines.iloc[moves.target]
    ready = source["ready"].to_numpy() - sums_before(moves.packs, moves.source)
    transfers = pd.DataFrame(
        {
            "part": source["part"].array,
            "from_station": source["station"].array,
            "to_station": receiver["station"].array,
            "move": moves.packs,
            "move_later": moves.packs - ready.clip(0, moves.packs),
        }
    )
    after = lines["spares_held"] + shortfall - moved_out
    planned = lines.assign(
        moved_in=moved_in,
        moved_out=moved_out,
        buy=buy,
        cost=np.where(buy > 0, buy * lines["unit_cost"], 0),
        planned_spares=after,
        planned_risk=MODELS[model](after, lines["active_units"], lines["p"]),
    )
    elsewhere = transfers["from_station"] != transfers["to_station"]
    return Plan(planned, transfers[elsewhere].reset_index(drop=True))


def plan_summary(plan: Plan, listed: int) -> dict[str, float]:
    lines = plan.lines
    return {
        "lines": listed,
        "lines_unknown": listed - len(lines),
        "lines_short": (lines["spares_held"] < lines["spares"]).sum(),
        "lines_still_short": (lines["planned_spares"] < lines["spares"]).sum(),
        "move": plan.transfers["move"].sum(),
        "buy": lines["buy"].sum(),
        "cost": plan.cost if len(lines) else np.nan,
        "cost_unknown": lines["cost"].isna().sum(),
        "held_risk": lines["weight"] @ lines["held_risk"],
        "planned_risk": plan.risk,
        "weighted": bool((lines["weight"] != 1).any()),
    }


def summary_table(summary: dict[str, float]) -> Table:
    labels = PLAN_LABELS | {
        "held_risk": Label("Sum of risks as held"),
        "planned_risk": Label("Sum of risks after"),
    }
    show = ["lines", "lines_short", "move", "buy", "cost", "lines_still_short"]
    return Table(pd.DataFrame([summary]), "The plan", labels, show=show, in_pages=False)


def plan_tables(plan: Plan, params: PlanParameters) -> dict[str, Table]:
    """The working first, and what to do last."""
    lines, labels = plan.lines.reset_index(drop=True), with_risks(PLAN_LABELS, plan.lines)
    names = [name for name in ("station", "part") if lines[name].notna().any()]
    outcome = ["spares_held", "spares", "planned_spares", "held_risk", "planned_risk"]
    still_short = lines[lines["planned_spares"] < lines["spares"]]
    orders = lines.loc[lines["buy"] > 0, ["station", "part", "buy", "unit_cost", "cost", *outcome]]
    priced = ["unit_cost", "cost"] if orders["cost"].notna().any() else []
    shared, transfers = _shared_depot(lines, params), plan.transfers
    saved = ["part", "stations", "spares_separate", "spares_shared", "spares_saved"]
    saved += ["value_saved"] if shared["value_saved"].notna().any() else []
    moved = list(transfers.columns[: None if transfers["move_later"].any() else -1])

    def table(rows: pd.DataFrame, title: str, show: list[str], rank_by: str) -> Table:
        rows = rows.reset_index(drop=True)
        return Table(rows, title, labels, show=show, rank_by=rank_by, in_pages=len(rows) > 0)

    working = lines.drop(columns=["kind", "pool", "ready"]).rename(
        columns={"p": "failure_probability"}
    )
    return {
        "lines": Table(working, "Stock lines", labels, in_pages=False),
        "shared_depot": table(shared, "What one shared depot would save", saved, saved[-1]),
        "still_short": table(
            still_short[names + outcome],
            "Lines that the budget leaves short",
            names + outcome,
            "planned_risk",
        ),
        "transfers": table(transfers, "What to do: move these spares", moved, "move"),
        "orders": table(
            orders,
            "What to do: buy these spares",
            [*names, "buy", *priced, "held_risk", "planned_risk"],
            "cost" if priced else "buy",
        ),
    }


def budget_curve(allocation: Allocation, reach: float) -> pd.DataFrame:
    """The sum of the risks at some sums of money up to ``reach``."""
    sums = np.linspace(0, reach, CURVE_POINTS)
    points = np.unique(allocation.costs.searchsorted(sums, "right") - 1)
    return pd.DataFrame({"cost": allocation.costs[points], "risk": allocation.risks[points]})


def _shared_depot(lines: pd.DataFrame, params: PlanParameters) -> pd.DataFrame:
    """Each part that serves at several stations, sized as one line at its tightest limit."""
    served = lines[lines["active_units"] > 0]
    parts = (
        served.assign(failures=served["active_units"] * served["p"])
        .groupby("kind")
        .agg(
            part=("part", "first"),
            stations=("station", "nunique"),
            active_units=("active_units", "sum"),
            spares_separate=("spares", "sum"),
            failures=("failures", "sum"),
            limit=("max_risk", "min"),
            price=("unit_cost", "mean"),
        )
    )
    parts = parts[parts["stations"] > 1]
    units, p = parts["active_units"], parts.pop("failures") / parts["active_units"]
    level = spare_level(MODELS[params.model], units, p, parts.pop("limit"), params.min_spares)
    saved, price = parts["spares_separate"] - level.spares.astype(int), parts.pop("price")
    return parts.assign(
        spares_shared=level.spares.astype(int), spares_saved=saved, value_saved=saved * price
    )
