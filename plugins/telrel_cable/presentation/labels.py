"""What the columns of the results are called, and the paper."""

from telrel_cable.formulas.pair_model import PAPER_IMPEDANCE
from telrel_cable.inputs.projects import FIRST_CALENDAR_YEAR
from telrel_core import Label

REFERENCE = (
    'W. N. Bell and S. Blum, "A Model of Cable Pairs Added at the Main Frames for a Large Entity", '
    "Bell System Technical Journal 57(4), 1978"
)


LABELS = {
    "routes": Label("Routes", format=",.0f"),
    "assigned_pairs": Label("Assigned", "pairs", ",.0f"),
    "available_pairs": Label("Available", "pairs", ",.0f"),
    "cable_size": Label("Cable size", "pairs", ",.0f"),
    "growth": Label("Growth", "pairs", ",.0f"),
    "size_change": Label("Change of cable size", "pairs"),
    "fill": Label("Fill today", format=".1%"),
    "next_fill": Label("Fill at next relief", format=".1%"),
    "last_fill": Label("Fill at last relief", format=".1%"),
    "growth_term": Label("For growth", "pairs", "z,.0f"),
    "fill_term": Label("For change of fill", "pairs", "z,.0f"),
    "size_term": Label("For change of size", "pairs", "z,.0f"),
    "pairs_added": Label("Pairs to add", format=",.0f"),
    "total_pairs_added": Label("Pairs to add, all years", format=",.0f"),
    "relief_probability": Label("Share of routes relieved", format=".1%"),
    "ideal_bound": Label("Ideal bound", "±", ".0%"),
    "anticipated_bound": Label("Anticipated bound", "±", ".0%"),
    "lower": Label("Lower bound", "pairs", ",.0f"),
    "upper": Label("Upper bound", "pairs", ",.0f"),
    "planned_pairs": Label("Planned", "pairs", ",.0f"),
    "projects_unknown": Label("Projects in doubt"),
    "deviation": Label("Plan against model", format="+z.0%"),
    "relief_chance": Label("Model's chance of relief", format=".0%"),
    "years_to_relief": Label("Time to relief", "years", ",.1f"),
    "years_to_full": Label("Time until full", "years", ",.1f"),
    "relief_pairs": Label("Cable to add", "pairs", ",.0f"),
    "routes_overdue": Label("Routes past the relief fill", format=",.0f"),
    "entities_unknown": Label("Entities without a forecast"),
    "last_year": Label("Last year", format=".0f"),
    "plans_checked": Label("Yearly plans checked"),
    "plans_outside": Label("Yearly plans outside the bounds"),
}


CALIBRATION_LABELS = LABELS | {
    "impedance": Label("Impedance", format=".2f"),
    "error_90": Label("Scaled error, 90th percentile", format=".1%"),
    "error_50": Label("Scaled error, median", format=".1%"),
    "bias": Label("Bias", format="+z.1%"),
    "error_90_at_default": Label(f"90th percentile at impedance {PAPER_IMPEDANCE}", format=".1%"),
    "samples": Label("Area-years"),
    "next_fill": Label("Fill at relief", format=".1%"),
    "actual_pairs": Label("Pairs added", format=",.0f"),
    "estimated_pairs": Label("Model's estimate", "pairs", ",.0f"),
    "scaled_error": Label("Scaled error", format="+z.1%"),
}


def year_name(year: float) -> str:
    return f"{year:.0f}" if year >= FIRST_CALENDAR_YEAR else f"year {year:.0f}"
