"""The headline and the notes."""

import pandas as pd

from telrel_core import counted, format_value, listing
from telrel_spares.inputs.parameters import SparesParameters
from telrel_spares.inputs.stock_list import StockList


def headline(total: pd.Series, params: SparesParameters) -> str:
    sized = total["lines"] - total["lines_unknown"]
    if not sized:
        return "No stock line has the units, failure rate and repair interval to size its spares."
    if params.max_risk:
        target = f"a risk under {percent(params.max_risk)}"
    elif params.system_life_years:
        target = f"at most one run-out in {counted(params.system_life_years, 'year')}"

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
    if lacking:
        return f"{sentence}. This leaves out {counted(lacking, 'line')} with an unknown input."
    return f"{sentence}."


def notes(stock: StockList, sized: pd.DataFrame) -> list[str]:
    """What is unusual, each time with the first few lines of which it holds."""
    lines, keys = stock.lines, sized.reindex(columns=["station", "part"])

    def differ(used: str, other: str) -> pd.Series:
        """Further apart than rounding explains."""
        return (lines[used] - lines[other]).abs() > 0.05 * lines[used]

    cases = {
        "`fit` and `mtbf_hours` disagree, and `fit` was used": differ("fit", "from_mtbf"),
        "`repair_months` and `repair_days` disagree, and the months were used": differ(
            "months", "from_days"
        ),
        "`repair_weeks` disagrees with the months or days, and was not used": differ(
            "months", "from_weeks"
        ),
        "The failure rate is under 1 FIT, which is unusually low": lines["fit"] < 1,
        "The repair interval is over two years, which is unusually long": lines["months"] > 24,
        "A pack's chance of failing within one repair interval is over 25%, which is unusually "
        "high": lines["p"] > 0.25,
        "One part is listed more than once at a station; each line is sized alone, though one "
        "shared stock would need fewer spares": keys.duplicated() & keys.notna().all(axis=1),
        f"The exact model needs more than the {stock.params.model}": sized["spares_exact"]
        > sized["spares"],
    }
    return [note_on(sized[which], what) for what, which in cases.items() if which.any()]


def note_on(rows: pd.DataFrame, what: str, most: int = 5) -> str:
    """A statement about some lines, followed by the first few of them."""
    more = f" and {len(rows) - most:,} more" if len(rows) > most else ""
    return f"{what} ({counted(len(rows), 'line')}): {listing(line_names(rows.head(most)))}{more}."


def line_names(rows: pd.DataFrame) -> list[str]:
    """What a person would call each line: "Amplifier at Norfolk"."""
    names = []
    for line in rows.reindex(columns=["part", "station", "active_units"]).itertuples():
        part = line.part if pd.notna(line.part) else f"{format_value(line.active_units)} units"
        names.append(f"{part} at {line.station}" if pd.notna(line.station) else str(part))
    return names


def percent(risk: float) -> str:
    """A risk in prose: 2%, 0.25%, or 1e-09 where a percentage would be all zeros."""
    return f"{100 * risk:.3g}%" if risk >= 1e-5 else f"{risk:.3g}"
