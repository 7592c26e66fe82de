"""The headline of each method."""

import pandas as pd

from telrel_cable.formulas.pair_model import PAPER_IMPEDANCE
from telrel_cable.inputs.entities import named
from telrel_cable.presentation.labels import LABELS, year_name
from telrel_cable.presentation.relief import route_names
from telrel_cable.presentation.tables import worst_first
from telrel_core import KeyFigure, counted


def forecast_headline(
    total: pd.Series, plan: pd.DataFrame, overdue: pd.DataFrame, confidence: float
) -> str:
    past = ""
    if len(overdue):
        routes = counted(len(overdue), "growing route is", "growing routes are")
        past = f" {routes} already past the relief fill: {route_names(overdue)}."
    if pd.isna(total["pairs_added"]):
        return "No entity has the figures to forecast its cable pairs." + past
    when = year_name(total["year"])
    none = "The totals call for no cable" if total["routes_due"] else "No cable is needed"
    sentence = f"{none} in {when}"
    if total["pairs_added"] > 0:
        sentence = f"About {total['pairs_added']:,.0f} cable pairs are needed in {when}"
    if pd.notna(total["upper"]):
        sentence += (
            f" ({total['lower']:,.0f} to {total['upper']:,.0f} at {100 * confidence:g}% confidence)"
        )
    if total["routes_left_out"]:
        sentence += f", leaving out {counted(total['routes_left_out'], 'route')}"
    if total["entities_unknown"]:
        lacking = counted(total["entities_unknown"], "entity", "entities")
        sentence += f", with no estimate for {lacking}"

    if total["plans_outside"]:
        worst = plan.loc[worst_first(plan)[:1]]
        deviation, year = worst["deviation"].iloc[0], worst["year"].iloc[0]
        others = total["plans_outside"] - 1
        sentence += (
            f". The plan for {year_name(year)}{named(worst['entity'])} is {abs(deviation):.0%} "
            f"{'above' if deviation > 0 else 'below'} the model, outside its bounds"
        ) + (f", as {'is' if others == 1 else 'are'} {others:,.0f} more" if others else "")
    elif total["plans_checked"] < len(plan):
        undecided = counted(len(plan) - total["plans_checked"], "yearly plan")
        sentence += f". {undecided} of {len(plan):,} cannot be checked"
    elif len(plan):
        sentence += ". The plan is inside the bounds"
    return f"{sentence}.{past}"


def key_figures(total: pd.Series, hides_routes: bool) -> list[KeyFigure]:
    """A total that hides full routes is no key figure."""
    when, figures = year_name(total["year"]), []
    if pd.notna(total["pairs_added"]) and not hides_routes:
        figures.append(KeyFigure(LABELS["pairs_added"], total["pairs_added"], period=when))
    if total["routes_overdue"]:
        figures.append(KeyFigure(LABELS["routes_overdue"], total["routes_overdue"], better="lower"))
    return figures


def calibration_headline(fit: pd.Series) -> str:
    if not fit["samples"]:
        return (
            "The history is too thin to calibrate: it takes two year-end counts in a row, and "
            "growing routes of which some, but not all, were relieved."
        )
    headline = (
        f"An impedance of {fit['impedance']:g} fits {counted(fit['samples'], 'area-year')} best: "
        f"at 200 routes, 9 estimates in 10 are within {fit['error_90']:.0%}"
    )
    if fit["impedance"] != PAPER_IMPEDANCE:
        headline += f", against {fit['error_90_at_default']:.0%} with the paper's {PAPER_IMPEDANCE}"
    return f"{headline}."
