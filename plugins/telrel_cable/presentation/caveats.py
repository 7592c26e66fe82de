"""Where the model is stretched: caveats where that could change the headline, and else notes."""

import pandas as pd

from telrel_cable.formulas.error_bounds import PAPER_ERRORS, SMALLEST_STUDIED
from telrel_cable.formulas.pair_model import PAPER_IMPEDANCE
from telrel_cable.inputs.entities import named
from telrel_cable.inputs.parameters import CablePairsParameters
from telrel_cable.presentation.relief import route_names
from telrel_core import Caveat, counted, listing

FEW_SAMPLES = 10

Doubts = tuple[list[str], list[str]]
"""Caveats, and notes."""


def forecast_doubts(years: pd.DataFrame, params: CablePairsParameters) -> Doubts:
    """The headline is about the first year, so what only a later year shows is a note."""
    first = years["year"] == years["year"].min()
    n, w, p, g = (years[name] for name in ("routes", "assigned_pairs", "available_pairs", "growth"))
    oversized = first & (n * years["cable_size"] > p)
    unusual = [
        (
            (g <= 0) & (years["pairs_added"] > 0),
            "Assigned pairs do not grow{}, yet a change of fill or cable size calls for cable. The "
            "model is for growing routes.",
            "With route rows, `where: growth > 0` sizes the growing ones alone.",
        ),
        (
            years["relief_probability"] >= 1,
            "The pairs added{} would relieve every route once a year or more. The model does not "
            "cover that, and gives no bounds.",
            "Check growth, next_fill and cable_size.",
        ),
        (
            (years["last_fill"] > 1) & ~oversized,
            "The fill at last relief comes out above 100%{}: either relief is overdue, or the "
            "cable size is too large.",
            "cable_size is the last cable alone, not all that were terminated.",
        ),
        (
            oversized,
            "The last cables hold more pairs than are available{}.",
            "cable_size is the last cable alone, and for an entity the mean over its routes.",
        ),
        (
            first & (years["next_fill"] < w / p) & (years["next_fill"] >= 0.5),
            "The fill at next relief is below today's fill{}, so more cable is due at once than "
            "the model adds in a year.",
            "Check next_fill.",
        ),
        (
            years["next_fill"] < 0.5,
            "The fill at next relief is under 50%{}, which is unusually low.",
            "next_fill is the share of pairs in use at relief, not the share that is spare.",
        ),
        (
            g > 0.25 * w,
            "Growth is over 25% a year{}, which is unusually high.",
            "growth is one year's rise, not the pairs that will then be assigned.",
        ),
        (
            (g > 0) & (g < 0.002 * w),
            "Growth is under 0.2% a year{}. It was read as a number of pairs, not a rate.",
            "If it is a rate, write it with its sign, as 4%.",
        ),
    ]
    caveats: list[str] = [
        Caveat(text.format(named(years["entity"][rows & first])), mend=mend)
        for rows, text, mend in unusual
        if (rows & first).any()
    ]
    cases = {
        "The model gives no cable, or less than none, for some years{}. That is shown as no cable "
        "needed, without bounds: the model is for growing routes, and single routes may still "
        "need relief.": years["pairs_added"] == 0,
        "Some years{} have no estimate: they lack a usable forecast, assigned pairs or a cable "
        "size.": n.notna() & years["pairs_added"].isna(),
        f"There are fewer routes{{}} than the {SMALLEST_STUDIED} of the smallest entity that the "
        "paper tested, so the bounds are rough.": n < SMALLEST_STUDIED,
    }
    cases |= {
        f"After the first year: {text[0].lower()}{text[1:]}": rows
        for rows, text, _ in unusual
        if not (rows & first).any()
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
    return caveats, notes


def hidden_relief(relief: pd.DataFrame, first: pd.DataFrame) -> list[str]:
    """Entities whose routes that are due take more cable than the model allows for all."""
    taken = relief.groupby("entity")["relief_pairs"].transform("sum")
    allowed = first["upper"].fillna(first["pairs_added"]).reindex(relief["entity"]).to_numpy()
    hidden = relief[taken > allowed]
    if hidden.empty:
        return []
    return [
        f"The totals{named(hidden['entity'])} hide routes that are due relief, since spare pairs "
        f"on one route cannot serve another. Relieving {route_names(hidden)} takes about "
        f"{hidden['relief_pairs'].sum():,.0f} pairs."
    ]


def calibration_doubts(samples: pd.DataFrame, curves: pd.DataFrame) -> Doubts:
    caveats, notes, usable = [], [], samples["scaled_error"].notna()
    if not usable.all():
        dropped = samples[~usable]
        names = (dropped["entity"].fillna("") + " " + dropped["year"].astype(str)).str.strip()
        notes.append(
            "An area-year is left out when none or all of its routes were relieved, or it has no "
            f"fill at last relief: {listing(names)}."
        )
    if 0 < usable.sum() < FEW_SAMPLES:
        caveats.append(
            f"A 90th percentile of {counted(usable.sum(), 'area-year')} is rough; the paper had 21."
        )
    if small := (samples["routes"][usable] < SMALLEST_STUDIED).sum():
        notes.append(
            f"The paper's smallest area-year had {SMALLEST_STUDIED} growing routes, and "
            f"{small:,} here had fewer."
        )
    if curves["error_90"].max() - curves["error_90"].min() < 0.01:
        caveats.append(
            "The fill at relief hardly changed, so this history says little about the impedance."
        )
    return caveats, notes
