"""The model's results as tables: by year, by route and in total."""

import numpy as np
import pandas as pd

from telrel_cable.declarations import CablePairsParameters
from telrel_cable.entities import COUNTS, Entities, named
from telrel_cable.error_bounds import PAPER_ERRORS, anticipated_bound, ideal_bound
from telrel_cable.pair_model import PAPER_IMPEDANCE, positive, project_pairs, relief_chance

SMALLEST_STUDIED = 42
"""Routes in the smallest entity of the paper's Table III."""


def year_table(entities: Entities, params: CablePairsParameters) -> pd.DataFrame:
    """A row for each entity and year: the plant at its start, the pairs added, and the bounds."""
    plant, count = entities.plant, len(entities.years)
    n, w, p, s = (plant[name].to_numpy(float) for name in ("routes", *COUNTS))
    ahead = project_pairs(n, w, p, s, **entities.forecasts, impedance=params.impedance)
    by_year = {
        "assigned_pairs": ahead.assigned,
        "available_pairs": ahead.available,
        "cable_size": ahead.cable_size,
        **entities.forecasts,
        "last_fill": ahead.last_fill,
        "growth_term": ahead.terms.growth,
        "fill_term": ahead.terms.fill,
        "size_term": ahead.terms.size,
        "pairs_added": ahead.pairs_added,
    }
    years = pd.DataFrame(
        {
            "entity": plant.index.repeat(count),
            "year": np.tile(entities.years, len(plant)),
            "routes": n.repeat(count),
            **{name: values.ravel() for name, values in by_year.items()},
        }
    )
    added = years["pairs_added"]
    share = params.relief_probability or added / positive(years["routes"] * years["cable_size"])
    years["relief_probability"] = share
    # The bounds are shares of the estimate, and say nothing where that is no cable at all.
    share = years["relief_probability"].where(added > 0)
    years["ideal_bound"] = ideal_bound(years["routes"], share, params.confidence)
    years["anticipated_bound"] = bound = anticipated_bound(
        years["routes"], share, params.confidence, params.scaled_error
    )
    return years.assign(lower=added * np.maximum(1 - bound, 0), upper=added * (1 + bound))


def year_totals(years: pd.DataFrame) -> pd.DataFrame:
    """Pairs added by year, by all the entities that have an estimate for the first.

    Their errors, being independent, add in squares.
    """
    years = years[years["pairs_added"].notna().groupby(years["entity"]).transform("first")]
    added = years["pairs_added"]
    squares = ((years["upper"] - added) ** 2).where(added > 0, 0)
    total = added.groupby(years["year"]).sum(skipna=False)
    margin = np.sqrt(squares.groupby(years["year"]).sum(skipna=False)).where(total > 0)
    return pd.DataFrame(
        {"pairs_added": total, "lower": (total - margin).clip(lower=0), "upper": total + margin}
    ).reset_index()


def route_table(
    routes: pd.DataFrame, first: pd.DataFrame, params: CablePairsParameters
) -> pd.DataFrame:
    """Each route's chance of relief in the first year. ``first`` is that year, by entity."""
    entity = first.reindex(routes["entity"]).set_axis(routes.index)
    table = routes.reindex(columns=["entity", "route", *COUNTS, "growth", "next_fill", "last_fill"])
    table["last_fill"] = table["last_fill"].fillna(entity["last_fill"])
    if params.next_fill is not None:
        table["next_fill"] = entity["next_fill"]
    w, p, s, g, f, a = (table[name] for name in (*COUNTS, "growth", "next_fill", "last_fill"))
    return table.assign(
        fill=w / p,
        relief_chance=relief_chance(p, s, a, g, f),
        years_to_relief=(p * f - w).clip(lower=0) / positive(g),
    )


def model_notes(years: pd.DataFrame, params: CablePairsParameters) -> list[str]:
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
