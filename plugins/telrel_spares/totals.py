"""Totals of sized stock lines, each with a count of the lines that it lacks."""

import pandas as pd

SUMMED = ("active_units", "spares", "spares_held", "shortfall", "cost")
LACKING = {"spares": "lines_unknown", "shortfall": "shortfall_unknown", "cost": "cost_unknown"}


def totals_by(rows: pd.DataFrame, key: str) -> pd.DataFrame:
    """One row for each station or part. Lines without one are totalled under an unknown name."""
    sums = _terms(rows).groupby(rows[key], dropna=False).sum(min_count=1)
    return _without_false_zero(sums.reset_index())


def grand_total(rows: pd.DataFrame) -> pd.DataFrame:
    """The same columns in one row. A sum of no known values is unknown, and a count is 0."""
    terms = _terms(rows)
    sums = {name: [values.sum(min_count=int(name in SUMMED))] for name, values in terms.items()}
    return _without_false_zero(pd.DataFrame(sums).astype(terms.dtypes))


def _without_false_zero(totals: pd.DataFrame) -> pd.DataFrame:
    """Where no short line has a price, the cost is unknown, though the other lines cost 0."""
    if "cost" not in totals:
        return totals
    unpriced = (totals["cost"] == 0) & (totals["cost_unknown"] > totals["shortfall_unknown"])
    return totals.assign(cost=totals["cost"].mask(unpriced))


def _terms(rows: pd.DataFrame) -> pd.DataFrame:
    """What each line adds to each total."""
    terms = {"lines": pd.Series(1, rows.index)}
    for name in SUMMED:
        if name in rows:
            terms[name] = rows[name].astype("float64" if name == "cost" else "Int64")
    if "shortfall" in rows:
        terms["lines_short"] = rows["shortfall"].gt(0).fillna(False).astype(int)
    for name, count in LACKING.items():
        if name in rows:
            terms[count] = rows[name].isna().astype(int)
    return pd.DataFrame(terms)
