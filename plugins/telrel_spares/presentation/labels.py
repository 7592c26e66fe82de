"""What columns, lines and risks are called, and the paper."""

import pandas as pd

from telrel_core import Label, format_value, listing
from telrel_spares.formulas.risk_models import MODELS

REFERENCE = 'H. Wang and B. Dean, "A Distributed Binomial Model for Determining Sparing Levels"'

LABELS = {
    "active_units": Label("In service", format=",.0f"),
    "fit": Label("Failure rate", "FIT"),
    "mtbf_hours": Label("MTBF", "hours"),
    "repair_months": Label("Repair interval", "months"),
    "repair_days": Label("Repair interval", "days"),
    "failure_probability": Label("Chance that a pack fails in an interval"),
    "max_risk": Label("Risk limit"),
    "spares": Label("Spares needed", format=",.0f"),
    "risk": Label("Risk"),
    **{f"spares_{model}": Label(f"Needed, {model} model", format=",.0f") for model in MODELS},
    **{f"risk_{model}": Label(f"Risk, {model} model") for model in MODELS},
    "spares_held": Label("Spares held", format=",.0f"),
    "held_risk": Label("Risk as held"),
    "shortfall": Label("Spares short", format=",.0f"),
    "cost": Label("Cost of shortfall", format=",.0f"),
    "lines_unknown": Label("Lines not sized"),
    "shortfall_unknown": Label("Lines of unknown shortfall"),
    "cost_unknown": Label("Lines of unknown cost"),
    "repair_share": Label("Repair interval", "share of today's", ".0%"),
    "spares_saved": Label("Spares saved", format=",.0f"),
    "value_saved": Label("Value saved", format=",.0f"),
    "value_unknown": Label("Lines of unknown value"),
    "on_hand": Label("On hand", format=",.0f"),
    "returns": Label("Returns", format=",.0f"),
    "sheet_fit": Label("Data sheet", "FIT", ",.0f"),
    "field_fit": Label("In the field", "FIT", ",.0f"),
    "field_fit_lower": Label("Lower bound", "FIT", ",.0f"),
    "field_fit_upper": Label("Upper bound", "FIT", ",.0f"),
    "outside_bounds": Label("Data sheet outside"),
    "coverable": Label("Covered by surplus", format=",.0f"),
}
PLAN_LABELS = LABELS | {
    "from_station": Label("From"),
    "to_station": Label("To"),
    "move": Label("Spares to move", format=",.0f"),
    "move_later": Label("Of which not yet on the shelf", format=",.0f"),
    "buy": Label("Spares to buy", format=",.0f"),
    "unit_cost": Label("Price", format=",.0f"),
    "cost": Label("Cost of purchases", format=",.0f"),
    "planned_spares": Label("Held after", format=",.0f"),
    "planned_risk": Label("Risk after"),
    "cost_to_limit": Label("Cost of meeting every limit", format=",.0f"),
    "spares_separate": Label("Needed at the stations", format=",.0f"),
    "spares_shared": Label("Needed at one depot", format=",.0f"),
}


def with_risks(labels: dict[str, Label], rows: pd.DataFrame) -> dict[str, Label]:
    """Percentages, unless the limit is so small that they would all read as zero."""
    spec = ".1e" if (rows["max_risk"] < 1e-3).any() else ".2%"
    return labels | {
        name: Label(label.text, format=spec) for name, label in labels.items() if "risk" in name
    }


def some_lines(rows: pd.DataFrame, most: int = 3) -> str:
    """The names of the first few lines, and how many more there are."""
    more = f" and {len(rows) - most:,} more" if len(rows) > most else ""
    return listing(line_names(rows.head(most))) + more


def line_names(rows: pd.DataFrame) -> list[str]:
    """What a person would call each line: "Amplifier at Norfolk"."""
    names = []
    for line in rows.reindex(columns=["part", "station", "active_units"]).itertuples():
        part = line.part if pd.notna(line.part) else f"{format_value(line.active_units)} units"
        names.append(f"{part} at {line.station}" if pd.notna(line.station) else str(part))
    return names


def percent(risk: float, digits: int = 3) -> str:
    """A risk in prose: 2%, 0.25%, or 1e-09 where a percentage would be all zeros."""
    risk = float(f"{risk:.{digits}g}")
    return f"{100 * risk:.3g}%" if risk >= 1e-5 else f"{risk:.3g}"
