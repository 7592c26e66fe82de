"""The headlines and notes of both methods."""

import pandas as pd

from telrel_cable.formulas.error_bounds import PAPER_ERRORS, SMALLEST_STUDIED
from telrel_cable.formulas.pair_model import PAPER_IMPEDANCE
from telrel_cable.inputs.entities import named
from telrel_cable.inputs.parameters import CablePairsParameters
from telrel_cable.inputs.projects import FIRST_CALENDAR_YEAR
from telrel_cable.presentation.tables import worst_first
from telrel_core import counted, listing

FEW_SAMPLES = 10


def year_name(year: float) -> str:
    return f"{year:.0f}" if year >= FIRST_CALENDAR_YEAR else f"year {year:.0f}"


def forecast_headline(total: pd.Series, plan: pd.DataFrame, confidence: float) -> str:
    if pd.isna(total["pairs_added"]):
        return "No entity has the figures to forecast its cable pairs."
    when = year_name(total["year"])
    sentence = f"No cable is needed in {when}"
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
    return f"{sentence}."


def forecast_notes(years: pd.DataFrame, params: CablePairsParameters) -> list[str]:
    """Where the model is stretched, or an input is unusual."""
    known = years["routes"].notna()
    first = years["year"] == years["year"].min()
    fill = years["assigned_pairs"] / years["available_pairs"]
    no_cable = years["pairs_added"] == 0
    cases = {
        "The model gives no cable, or less than none, for some years{}. That is shown as no cable "
        "needed, without bounds: the model is for growing routes, and single routes may still "
        "need relief.": no_cable,
        "Assigned pairs do not grow{}, yet a change of fill or cable size calls for cable. The "
        "model is for growing routes.": (years["growth"] <= 0) & (years["pairs_added"] > 0),
        "Some years{} have no estimate: they lack a usable forecast, assigned pairs or a cable "
        "size.": known & years["pairs_added"].isna(),
        "The pairs added{} would relieve every route once a year or more. The model does not "
        "cover that, and gives no bounds.": years["relief_probability"] >= 1,
        "The fill at last relief comes out above 100%{}, which suggests that `cable_size` is too "
        "large or that relief is overdue.": years["last_fill"] > 1,
        "The last cables hold more pairs than are available{}. Check `cable_size`.": first
        & (years["routes"] * years["cable_size"] > years["available_pairs"]),
        "The fill at next relief is below today's fill{}.": first & (years["next_fill"] < fill),
        "The fill at next relief is under 50%{}, which is unusually low.": years["next_fill"] < 0.5,
        "Growth is over 25% a year{}, which is unusually high.": (
            years["growth"] > 0.25 * years["assigned_pairs"]
        ),
        "Growth is under 0.2% a year{}. Note that it is a number of pairs, not a rate.": (
            years["growth"].between(0, 0.002 * years["assigned_pairs"], inclusive="neither")
        ),
        f"There are fewer routes{{}} than the {SMALLEST_STUDIED} of the smallest entity that the "
        "paper tested, so the bounds are rough.": years["routes"] < SMALLEST_STUDIED,
    }
    notes = [
        text.format(named(years["entity"][rows])) for text, rows in cases.items() if rows.any()
    ]
    if params.scaled_error is None and params.confidence not in PAPER_ERRORS:
        notes.append(
            "The paper measured its errors at 50% and 90% confidence only. The anticipated bound "
            "at this confidence follows a normal curve through those two."
        )
    if params.scaled_error is None and params.impedance != PAPER_IMPEDANCE:
        notes.append(
            f"The anticipated bound is the paper's, measured at an impedance of {PAPER_IMPEDANCE}. "
            "`cable_calibration` gives a `scaled_error` to go with your own."
        )
    return notes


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


def calibration_notes(samples: pd.DataFrame, curves: pd.DataFrame) -> list[str]:
    notes, usable = [], samples["scaled_error"].notna()
    if not usable.all():
        dropped = samples[~usable]
        names = (dropped["entity"].fillna("") + " " + dropped["year"].astype(str)).str.strip()
        notes.append(
            "An area-year is left out when none or all of its routes were relieved, or it has no "
            f"fill at last relief: {listing(names)}."
        )
    if 0 < usable.sum() < FEW_SAMPLES:
        notes.append(
            f"A 90th percentile of {counted(usable.sum(), 'area-year')} is rough; the paper had 21."
        )
    if small := (samples["routes"][usable] < SMALLEST_STUDIED).sum():
        notes.append(
            f"The paper's smallest area-year had {SMALLEST_STUDIED} growing routes, and "
            f"{small:,} here had fewer."
        )
    if curves["error_90"].max() - curves["error_90"].min() < 0.01:
        notes.append(
            "The fill at relief hardly changed, so this history says little about the impedance."
        )
    return notes
