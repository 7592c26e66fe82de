"""The headline of each method, and what to do about a shortfall."""

import pandas as pd

from telrel_core import Table, counted, format_value, listing
from telrel_spares.inputs.parameters import PlanParameters, StockParameters
from telrel_spares.presentation.labels import percent
from telrel_spares.presentation.spares_tables import covered_by_surplus

ACTION_PARTS = 8


def spares_headline(total: pd.Series, params: StockParameters) -> str:
    sized = total["lines"] - total["lines_unknown"]
    if not sized:
        return "No stock line has the units, failure rate and repair interval to size its spares."
    target = _target(params)
    if pd.isna(total.get("shortfall")):
        lacking = total["lines_unknown"]
        sentence = (
            f"Holding {counted(sized, 'stock line')} to {target} takes "
            f"{counted(total['spares'], 'spare')}"
        )
    else:
        lacking = total["shortfall_unknown"]
        checked = counted(total["lines"] - lacking, "line")
        sentence = f"Stock is enough for {target} on {checked}, with none short"
        if total["lines_short"]:
            sentence = (
                f"Stock is short on {total['lines_short']:,.0f} of {checked}: {target} takes "
                f"{counted(total['shortfall'], 'more spare')}"
            )
        unpriced = total["cost_unknown"] - lacking
        if unpriced < total["lines_short"]:
            sentence += f", costing {total['cost']:,.0f}"
            sentence += f" without {counted(unpriced, 'unpriced line')}" if unpriced else ""
        if total["coverable"]:
            sentence += f". Surplus at other stations could cover {total['coverable']:,.0f} of them"
    return f"{sentence}.{_leaving_out(lacking)}"


def plan_headline(total: pd.Series, params: PlanParameters) -> str:
    planned = total["lines"] - total["lines_unknown"]
    if not planned:
        return "No stock line has the units, failure rate, repair interval and stock to plan from."
    buy = f"buy {counted(total['buy'], 'spare')}" if total["buy"] else "buy nothing"
    if total["buy"] and pd.notna(total["cost"]):
        buy += f" for {total['cost']:,.0f}"
        buy += f" of the budget of {params.budget:,.0f}" if params.budget is not None else ""
    move = f"move {counted(total['move'], 'spare')} between stations and " if total["move"] else ""
    then = " then" if total["buy"] or total["move"] else ""
    outcome = f"stock is{then} enough for {_target(params)} on {counted(planned, 'line')}"
    if total["lines_still_short"]:
        outcome = (
            f"stock is still too low for {_target(params)} on "
            f"{total['lines_still_short']:,.0f} of {counted(planned, 'line')}"
        )
    sentence = f"{(move + buy).capitalize()}: {outcome}."
    if params.budget is not None and then:
        weighted = "weighted " * bool(total["weighted"])
        before, after = (
            format_value(total[name], ",.3g" if total[name] < 100 else ",.0f")
            for name in ("held_risk", "planned_risk")
        )
        sentence += f" The sum of the lines' {weighted}risks falls from {before} to {after}."
    if params.budget is not None and pd.notna(total["cost_to_limit"]):
        sentence += f" Just meeting the limit on every line costs {total['cost_to_limit']:,.0f}."
    return sentence + _leaving_out(total["lines_unknown"])


def actions(rows: pd.DataFrame, total: pd.Series, understated: bool) -> Table:
    """The spares to add or, where no stock is given, to hold; the parts that take most first."""
    verb, column = ("Add", "shortfall") if pd.notna(total.get("shortfall")) else ("Hold", "spares")
    lines = rows.reindex(columns=["part", "station"]).assign(
        packs=rows[column].astype(float), covered=covered_by_surplus(rows)
    )
    lines = lines[lines["packs"] > 0].sort_values("packs", ascending=False, kind="stable")
    parts = lines["part"].astype("str").fillna("")
    totals = lines["packs"].groupby(parts).sum().sort_values(ascending=False, kind="stable")
    covered, said = lines["covered"].groupby(parts).sum(), []
    for part, packs in totals.head(ACTION_PARTS).items():
        what = counted(packs, "spare") + (f" of {part}" if part else "")
        where = _stations(lines[parts == part], packs)
        said.append(f"{verb} {what}{where}.{_from_surplus(covered[part], packs)}")
    if len(rest := totals.iloc[ACTION_PARTS:]):
        what = f"{counted(rest.sum(), 'spare')} of {counted(len(rest), 'other part')}"
        said.append(f"{verb} {what}.{_from_surplus(covered[rest.index].sum(), rest.sum())}")
    if understated:
        said.append("Before ordering, size the list by the exact model, which needs more.")
    return Table(pd.DataFrame({"action": said}, dtype="str"), "What to do", in_pages=bool(said))


def _stations(lines: pd.DataFrame, packs: float) -> str:
    placed = lines.dropna(subset="station")
    if placed["packs"].tolist() == [packs]:
        return f" at {placed['station'].iloc[0]}"
    where = listing(f"{each.packs:,.0f} at {each.station}" for each in placed.itertuples())
    return f": {where}" if where else ""


def _from_surplus(covered: float, packs: float) -> str:
    if covered == packs:
        return " Surplus at other stations covers that, so buy none."
    rest = f" Take {covered:,.0f} from surplus at other stations, and buy {packs - covered:,.0f}."
    return rest if covered else ""


def _target(params: StockParameters) -> str:
    if params.max_risk:
        return f"a risk under {percent(params.max_risk)}"
    return f"at most one run-out in {counted(params.system_life_years or 0, 'year')}"


def _leaving_out(lines: float) -> str:
    return f" This leaves out {counted(lines, 'line')} with an unknown input." if lines else ""
