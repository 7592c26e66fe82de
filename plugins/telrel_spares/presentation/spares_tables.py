"""Stock lines with their spares, and totals that count the lines that they lack."""

import numpy as np
import pandas as pd

from telrel_core import Label, Table
from telrel_spares.formulas.risk_models import MODELS
from telrel_spares.formulas.transfers import match_surplus
from telrel_spares.inputs.stock_list import StockList, part_numbers
from telrel_spares.presentation.labels import LABELS, with_risks

CURVE_LINES = 10
CURVE_POINTS = 25

SUMMED = ("active_units", "spares", "spares_held", "shortfall", "cost")
LACKING = {"spares": "lines_unknown", "shortfall": "shortfall_unknown", "cost": "cost_unknown"}


def sizes(stock: StockList) -> pd.DataFrame:
    """The columns that `spares` adds to each line."""
    chosen, levels = stock.params.model, {model: stock.level(model) for model in MODELS}
    added = pd.DataFrame({"failure_probability": stock.lines["p"], "max_risk": stock.max_risk()})
    for suffix, model in (("", chosen), *((f"_{model}", model) for model in MODELS)):
        added[f"spares{suffix}"] = pd.array(levels[model].spares, dtype="Int64")
        added[f"risk{suffix}"] = levels[model].risk
    if "held" in stock.lines:
        held = stock.lines["held"]
        shortfall = (levels[chosen].spares - held).clip(lower=0)
        added["held_risk"] = MODELS[chosen](held, stock.lines["units"], stock.lines["p"])
        added["shortfall"] = shortfall.astype("Int64")
        added["cost"] = _priced(shortfall, stock.rows)
    return added


def spares_tables(
    stock: StockList, rows: pd.DataFrame, curves: pd.DataFrame, shorter: list[float]
) -> dict[str, Table]:
    summary, savings = _totals(rows), _repair_savings(stock, rows, shorter)
    if "shortfall" in rows:
        summary["coverable"] = int(covered_by_surplus(rows).sum())
    has_stock, has_prices = "spares_held" in rows, "unit_cost" in rows
    cost = ["cost"] if has_stock and has_prices else []
    if has_stock:
        rank_by, line_results = "held_risk", ["spares_held", "held_risk", "shortfall", *cost]
    else:
        rank_by, line_results = "spares", ["risk", *(f"spares_{model}" for model in MODELS)]
    # Each count of unknown lines includes the one before it, so the pages need only the last.
    lacking = LACKING["cost" if cost else "shortfall" if has_stock else "spares"]
    totals = ["lines", "spares", "spares_held", "lines_short", "shortfall", *cost]
    totals += [lacking] if summary[lacking].any() else []

    tables = {
        "summary": Table(summary, "All stock", LABELS, show=totals, in_pages=False),
        "rows": Table(
            rows,
            "Stock lines",
            with_risks(LABELS, rows),
            show=["station", "part", "active_units", "spares", *line_results],
            rank_by=rank_by,
        ),
    }
    for key in ("station", "part"):
        if key in rows:
            frame = _totals(rows, key)
            tables[f"{key}s"] = Table(
                frame,
                f"Totals by {key}",
                LABELS,
                show=[key, *totals],
                rank_by="shortfall" if has_stock else "spares",
                in_pages=1 < len(frame) < len(rows),
            )
    tables |= field_rates(stock)
    saved = ["repair_share", "spares", "spares_saved", "shortfall"]
    saved += ["value_saved"] if has_prices else []
    lacking = "value_unknown" if has_prices else "lines_unknown"
    saved += [lacking] if savings[lacking].any() else []
    tables["repair_savings"] = Table(
        savings, "What a faster repair would save", LABELS, show=saved, in_pages=len(savings) > 1
    )
    curves, labels = curves.reset_index(drop=True), LABELS | {"spares": Label("Spares")}
    tables["risk_curves"] = Table(curves, "Risk against spares", labels, in_pages=False)
    return tables


def field_rates(stock: StockList) -> dict[str, Table]:
    """The data sheet's rate beside the field's, on the lines that have returns."""
    if not stock.observed:
        return {}
    bounded = ["field_fit", "field_fit_lower", "field_fit_upper"]
    rates = stock.rows.filter(["station", "part", "returns", *bounded]).assign(
        sheet_fit=stock.lines["sheet_fit"], outside_bounds=stock.outside_bounds()
    )
    rates = rates.dropna(subset="field_fit").reset_index(drop=True)
    title = f"Failure rates in the field, with {100 * stock.params.confidence:g}% bounds"
    return {"field_rates": Table(rates, title, LABELS, rank_by="outside_bounds")}


def risk_curves(rows: pd.DataFrame) -> pd.DataFrame:
    """Each model's risk against spares, for the lines most at risk or, without stock, largest.

    The index is each line's position in ``rows``, and the worst line comes first.
    """
    lines = rows.reset_index(drop=True).reindex(
        columns=[
            *(name for name in ("station", "part") if name in rows),
            *("active_units", "failure_probability", "spares", "spares_held", "held_risk"),
        ]
    )
    lines = lines[lines["active_units"] * lines["failure_probability"] > 0]
    lines = lines.sort_values(["held_risk", "spares"], ascending=False).head(CURVE_LINES)
    marked = lines[["spares", "spares_held"]].astype(float)
    margin = 2 + np.floor(np.sqrt(marked["spares"]) / 2)
    least = (marked.min(axis=1) - margin + 1).clip(lower=0)
    counts = np.linspace(least, marked["spares"] + margin, CURVE_POINTS, axis=1).round()

    curves = lines.loc[lines.index.repeat(CURVE_POINTS)].assign(spares=counts.ravel().astype(int))
    curves = curves[~curves.set_index("spares", append=True).index.duplicated()]
    risks = {
        f"risk_{name}": model(
            curves["spares"], curves["active_units"], curves["failure_probability"]
        )
        for name, model in MODELS.items()
    }
    return curves.drop(columns=["failure_probability", "spares_held", "held_risk"]).assign(**risks)


def covered_by_surplus(rows: pd.DataFrame) -> pd.Series:
    """How much of each line's shortfall the same part's surplus elsewhere would cover."""
    placed = rows.reindex(columns=["station", "part", "spares", "spares_held"]).dropna()
    excess = (placed["spares_held"] - placed["spares"]).to_numpy(int)
    moves = match_surplus(part_numbers(placed["part"]), excess.clip(0), (-excess).clip(0), excess)
    covered = pd.Series(np.bincount(moves.target, moves.packs, len(placed)), placed.index)
    return covered.reindex(rows.index, fill_value=0)


def _totals(rows: pd.DataFrame, key: str | None = None) -> pd.DataFrame:
    """One row in all, or one for each station or part. A sum of no known values is unknown."""
    terms = pd.DataFrame({"lines": 1}, rows.index)
    for name in (name for name in SUMMED if name in rows):
        terms[name] = rows[name].astype("float64" if name == "cost" else "Int64")
    if "shortfall" in rows:
        terms["lines_short"] = rows["shortfall"].gt(0).fillna(False).astype(int)
    for name in (name for name in LACKING if name in rows):
        terms[LACKING[name]] = rows[name].isna().astype(int)
    if key:
        sums = terms.groupby(rows[key], dropna=False).sum(min_count=1).reset_index()
    else:
        total = {name: [each.sum(min_count=int(name in SUMMED))] for name, each in terms.items()}
        sums = pd.DataFrame(total).astype(terms.dtypes)
    if "cost" in sums:
        # Where no short line has a price, the cost is unknown, though the other lines cost 0.
        unpriced = (sums["cost"] == 0) & (sums["cost_unknown"] > sums["shortfall_unknown"])
        sums["cost"] = sums["cost"].mask(unpriced)
    return sums


def _repair_savings(stock: StockList, rows: pd.DataFrame, shorter: list[float]) -> pd.DataFrame:
    """Totals at today's repair interval and at each shorter one."""
    today, params, records = rows["spares"].astype(float), stock.params, []
    for share in sorted({1.0, *shorter}, reverse=True):
        needed = pd.Series(
            stock.level(params.model, share).spares if share < 1 else today, rows.index
        )
        saved = today - needed
        value = _priced(saved, rows)
        unpriced = value.sum() == 0 and value.count() < saved.count()
        record = {
            "repair_share": share,
            "spares": needed.sum(min_count=1),
            "spares_saved": saved.sum(min_count=1),
            "value_saved": np.nan if unpriced else value.sum(min_count=1),
            "lines_unknown": needed.isna().sum(),
            "value_unknown": value.isna().sum(),
        }
        if "spares_held" in rows:
            record["shortfall"] = (needed - rows["spares_held"]).clip(lower=0).sum(min_count=1)
        records.append(record)
    return pd.DataFrame(records)


def _priced(packs: pd.Series, rows: pd.DataFrame) -> pd.Series:
    """No packs cost nothing, whatever their price."""
    return (packs * rows.get("unit_cost", np.nan)).mask(packs == 0, 0)
