"""Doubts about a stock list: caveats where they could change the headline, and else notes."""

import pandas as pd

from telrel_core import Caveat, counted, format_value
from telrel_spares.formulas.risk_models import exact_risk
from telrel_spares.formulas.spare_levels import HOURS_A_MONTH
from telrel_spares.inputs.columns import HOLDINGS
from telrel_spares.inputs.stock_list import StockList
from telrel_spares.presentation.labels import line_names, percent, some_lines

Doubts = tuple[list[str], list[str]]
"""Caveats, and notes."""

ROUNDING = 0.05
CHECK_UNIT = "Check its unit, which the header or the data set's `units` may state."


def stock_doubts(stock: StockList) -> Doubts:
    """What is unusual in the rates, intervals and stock that were read."""
    lines, keys = stock.lines, stock.rows.reindex(columns=["station", "part"])
    cases = [
        (
            _disagree(stock.rates),
            "The list gives two failure rates that disagree for {}.",
            "The first of fit, mtbf_hours, annual_failure_rate and failure_rate was used. Correct "
            "or remove the wrong one.",
        ),
        (
            _disagree(stock.intervals.drop(columns="lead_time")),
            "The list gives two repair intervals that disagree for {}.",
            "The first of repair_months, repair_days, repair_weeks and repair_time was used. "
            "Correct or remove the wrong one.",
        ),
        (
            (lines["fit"] < 1) & (lines["units"] > 0) & ~lines["from_field"],
            "The failure rate is unusually low for {}, so more spares may be needed.",
            f"It is under 1 FIT. {CHECK_UNIT}",
        ),
        (
            lines["months"] > 24,
            "The repair interval is unusually long for {}, so fewer spares may do.",
            f"It is over two years. {CHECK_UNIT}",
        ),
        (
            (lines["months"] * HOURS_A_MONTH < 24) & (lines["units"] > 0),
            "The repair interval is under a day for {}. If that is only the time to swap a pack, "
            "many more spares are needed.",
            "Give the time until a failed pack is back in stock.",
        ),
        (
            (lines["p"] > 0.25) & (lines["months"] <= 24),
            "The failure rate is unusually high for {}: over a quarter of the packs would fail "
            "within one repair interval.",
            CHECK_UNIT,
        ),
        (
            keys.duplicated() & keys.notna().all(axis=1),
            "The list has {} more than once. Each line is sized alone, though one stock would "
            "need fewer spares.",
            "Give one line for each part at a station.",
        ),
        *_holding_cases(stock),
    ]
    caveats: list[str] = [
        Caveat(text.format(some_lines(stock.rows[which])), mend=mend)
        for which, text, mend in cases
        if which.any()
    ]
    notes = list(stock.notes)
    if (
        stock.has("lead_time")
        and stock.intervals.count().drop("lead_time").sum() < lines["months"].count()
    ):
        notes.append("Where a line has no repair interval, its lead time stands for that.")
    field_caveats, field_notes = _field_doubts(stock)
    return caveats + field_caveats, notes + field_notes


def model_doubts(stock: StockList, spares: pd.Series, exact_need: pd.Series) -> Doubts:
    """Where the exact model finds ``spares`` too few. At twice the limit, that is a caveat."""
    model, lines = stock.params.model, stock.lines
    under = stock.rows[spares < exact_need]
    if under.empty:
        return [], []
    at = under.index
    risk = pd.Series(exact_risk(spares[at], lines["units"][at], lines["p"][at]), at)
    times = (risk / stock.max_risk()[at]).sort_values(ascending=False, kind="stable")
    note = (
        f"The exact model needs more than the {model} ({counted(len(under), 'line')}): "
        f"{some_lines(under, 5)}."
    )
    if times.iloc[0] < 2:
        return [], [note]
    worst, others = times.index[0], int((times >= 2).sum()) - 1
    caveat = (
        f"The {model} model understates the risk for {line_names(under.loc[[worst]])[0]}: with "
        f"{counted(spares[worst], 'spare')} the true risk is {percent(risk[worst], 2)}, and "
        f"{exact_need[worst]:,.0f} are needed."
    )
    if others:
        caveat += f" It is over twice the limit on {counted(others, 'more line')}."
    return [Caveat(caveat, mend="Set model: exact.")], [note]


def price_doubts(unpriced: pd.DataFrame, has_budget: bool) -> list[str]:
    if unpriced.empty:
        return []
    effect = "the budget buys none" if has_budget else "the cost leaves that out"
    return [
        Caveat(
            f"There is no price for {some_lines(unpriced)}, where spares are short, so {effect}.",
            mend='Fill in or map the price of one pack: columns: {unit_cost: "its header"}.',
        )
    ]


def stranded_surplus(lines: pd.DataFrame) -> list[str]:
    """Surplus that might save a purchase, were its part or its station known."""
    surplus, bought = lines["spares_held"] > lines["spares"], lines[lines["buy"] > 0]
    stranded = {
        "part": lines["station"].nunique() > 1 and len(bought) > 0,
        "station": lines["kind"].isin(bought["kind"]),
    }
    return [
        Caveat(
            f"The surplus on {counted(which.sum(), 'line')} is not moved, since the list names no "
            f"{name} for it. Less may need to be bought.",
            mend=f'Fill in or map the {name}: columns: {{{name}: "its header"}}.',
        )
        for name, wanted in stranded.items()
        if (which := surplus & lines[name].isna() & wanted).any()
    ]


def _disagree(alternatives: pd.DataFrame) -> pd.Series:
    least = alternatives.min(axis=1)
    return alternatives.max(axis=1) - least > ROUNDING * least


def _holding_cases(stock: StockList) -> list[tuple[pd.Series, str, str]]:
    parts = stock.rows[[name for name in HOLDINGS if stock.has(name)]].sum(axis=1)
    if "held" not in stock.lines:
        text = "Stock is not judged: for {} the list gives only what is in repair or on order."
        return [(parts > 0, text, 'Map the spares on the shelf: columns: {on_hand: "its header"}.')]
    if stock.has("on_hand"):
        text = "The total held for {} was used, but is not on hand, in repair and on order summed."
        which = stock.rows["on_hand"].notna() & ((stock.lines["held"] - parts).abs() > 0)
        return [(which, text, "Correct or remove the column that is wrong.")]
    text = (
        "The stock of {} is taken to include the spares in repair and on order. If it does not, "
        "fewer are short."
    )
    mend = (
        'If it counts the shelf alone, map it: columns: {on_hand: "its header"}. If not, set '
        "ignore: [in_repair, on_order]."
    )
    return [(parts > 0, text, mend)]


def _field_doubts(stock: StockList) -> Doubts:
    if not stock.observed:
        unused = Caveat(
            "The failure rates are not checked against the returns, since the list does not say "
            "over what time those were counted.",
            mend="Give observed_years as a column or a parameter, or set ignore: [returns].",
        )
        return [unused] if stock.has("returns") else [], []
    rows, lines, params = stock.rows, stock.lines, stock.params
    caveats: list[str] = []
    notes = []
    if used := int(lines["from_field"].sum()):
        rate = "the upper bound of the rate" if params.plan_on == "field_upper" else "the rate"
        notes.append(f"Spares are sized on {rate} in the field for {counted(used, 'line')}.")
    if (unseen := lines["from_field"] & (lines["fit"] == 0)).any():
        text = f"Spares for {some_lines(rows[unseen])} are sized on no failures, as none was seen."
        caveats.append(Caveat(text, mend="Set plan_on: field_upper."))

    outside = stock.outside_bounds()
    if not (doubted := outside & ~lines["from_field"]).any():
        return caveats, notes
    # Too low a data sheet's rate comes first, since that is the one that empties a shelf.
    worst = (rows["field_fit_lower"] / lines["sheet_fit"].clip(lower=1e-9))[doubted].idxmax()
    field, sheet = rows["field_fit"][worst], lines["sheet_fit"][worst]
    text = (
        f"Returns of {line_names(rows.loc[[worst]])[0]} show {field:,.0f} FIT "
        f"({rows['field_fit_lower'][worst]:,.0f} to {rows['field_fit_upper'][worst]:,.0f}), but "
        f"spares are sized on the data sheet's {format_value(round(sheet, 1))}, so "
        f"{'more may be needed' if field > sheet else 'fewer may do'}."
    )
    if others := int(doubted.sum()) - 1:
        text += f" The two also disagree on {counted(others, 'more line')}."
    # On a long list, a few data sheets fall outside their bounds by chance.
    tested, miss = (rows["field_fit"] + lines["sheet_fit"]).count(), 1 - params.confidence
    if outside.sum() <= miss * tested and not stock.outside_bounds(1 - miss / tested).any():
        return caveats, [*notes, f"{text} Chance explains that among {tested:,} lines."]
    if params.plan_on == "higher":
        return caveats, [*notes, text]
    return [
        *caveats,
        Caveat(text, mend="To size on the returns, set plan_on: field or higher."),
    ], notes
