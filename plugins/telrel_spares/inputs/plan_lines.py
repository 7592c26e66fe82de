"""The lines that a plan can use, and what each may give, take and buy."""

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, RowIssue
from telrel_spares.formulas.budget import Ladders, Supply
from telrel_spares.formulas.risk_models import MODELS
from telrel_spares.formulas.spare_levels import spare_level
from telrel_spares.inputs.parameters import PlanParameters
from telrel_spares.inputs.stock_list import StockList, part_numbers

MOST_SPARES_WEIGHED = 20_000_000


def plan_lines(
    stock: StockList, params: PlanParameters, context: Context
) -> tuple[pd.DataFrame, list[RowIssue]]:
    """Each line whose need and stock are known. Lines of one ``pool`` may exchange spares."""
    if "held" not in stock.lines:
        raise InputError(
            "There is no stock to plan from. Give on_hand or spares_held as a column. If a header "
            'of another name holds the spares on the shelf, map it: columns: {on_hand: "its '
            'header"}. If no spares are owned yet, set spares_held to 0.'
        )
    given = stock.rows.reindex(columns=["station", "part", "on_hand", "unit_cost", "weight"])
    # A store with no units in service needs none, whatever else it leaves blank.
    store = stock.lines["units"] == 0
    kind = part_numbers(given["part"])
    lines = given[["station", "part"]].assign(
        kind=kind,
        pool=part_numbers(given["part"].where(given["station"].notna() & params.transfers)),
        active_units=stock.lines["units"],
        p=stock.lines["p"].mask(store, 0),
        max_risk=stock.max_risk().mask(store, 0.5),
        spares_held=stock.lines["held"],
        spares=np.where(store, 0, stock.level(params.model).spares),
        unit_cost=given["unit_cost"].fillna(given["unit_cost"].groupby(kind).transform("max")),
        weight=given["weight"].fillna(1),
    )
    shelf = given["on_hand"] - np.where(store, 0, params.min_spares)
    lines["ready"] = shelf.clip(lower=0).fillna(lines["spares_held"])
    if params.budget is not None:
        lines["weight"] = lines["weight"].mask(lines.index.isin(context.unknown.get("weight", ())))

    issues = [
        RowIssue(each.rows[~store[each.rows]], each.reason, each.column) for each in stock.issues
    ]
    issues.append(RowIssue(lines["spares_held"].isna(), "the stock held is unknown"))
    issues.append(RowIssue(lines["weight"].isna(), "the weight is unknown", "weight"))
    lines = lines.dropna(subset=["spares", "spares_held", "weight"])
    lines = lines.astype(dict.fromkeys(["spares", "spares_held", "ready"], int))
    risk = MODELS[params.model](lines["spares_held"], lines["active_units"], lines["p"])
    return lines.assign(held_risk=risk), issues


def choices(
    lines: pd.DataFrame, params: PlanParameters, money: float
) -> tuple[pd.Series, Ladders, Supply]:
    """What each line keeps in any case; what more spares would do for it; and their supply.

    Surplus is free to all lines of its pool, and more is priced at the lowest of their prices.
    """
    kept = np.minimum(lines["spares"], lines["spares_held"])
    surplus = lines["spares_held"] - kept
    shares = surplus.groupby(lines["pool"]).transform("sum") > 0
    group = pd.factorize(np.where(shares, lines["pool"], -1 - np.arange(len(lines))))[0]
    price = lines["unit_cost"].groupby(group).min().fillna(np.inf).to_numpy()
    supply = Supply(group, np.bincount(group, surplus).astype(int), price)

    model = MODELS[params.model]
    units, p, weight = (lines[name].to_numpy(float) for name in ("active_units", "p", "weight"))
    negligible = np.minimum(params.negligible_risk, lines["max_risk"])
    ample = spare_level(model, units, p, negligible).spares
    affordable = np.divide(money, price, out=np.full(price.size, np.inf), where=price > 0)
    obtainable = (supply.free + np.ceil(affordable))[group]
    most = np.clip(ample - kept.to_numpy(), 0, obtainable).astype(int)
    if most.sum() > MOST_SPARES_WEIGHED:
        raise InputError(
            f"A budget would have to weigh {most.sum():,} spares one by one, and the limit is "
            f"{MOST_SPARES_WEIGHED:,}. Plan a part of the list at a time, with `where`.",
            parameter="budget",
        )
    return kept, Ladders.of(model, kept.to_numpy(), most, units, p, weight), supply
