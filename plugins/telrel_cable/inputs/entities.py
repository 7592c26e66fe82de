"""Entities and their forecasts, from one row an entity or one row a route."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from telrel_cable.formulas.pair_model import Array, compounded, last_fill
from telrel_cable.inputs.columns import COUNTS
from telrel_cable.inputs.parameters import CablePairsParameters
from telrel_cable.inputs.past_counts import latest_counts
from telrel_cable.inputs.screening import Screen
from telrel_core import Caveat, Context, InputError, RowIssue, listing

FORECASTS = ["growth", "next_fill", "size_change"]
BY_YEAR = [*FORECASTS, "growth_rate"]
DEFAULT_YEARS = 5
UNNAMED = ""


@dataclass(frozen=True)
class Entities:
    """What the model needs. An entity that cannot be modelled keeps its place, with NaN."""

    plant: pd.DataFrame
    """N, W, P and S at the start, and ``rows_left_out``, indexed by the entity's name."""
    forecasts: dict[str, Array]
    """G, F and dS, each with a row for an entity and a column for a year."""
    years: range
    routes: pd.DataFrame
    """Where rows are routes: each with its growth in pairs, and whether it was ``summed``."""
    by_route: bool
    routes_left_out: int
    issues: list[RowIssue]
    notes: list[str]
    caveats: list[str]


def read_entities(frame: pd.DataFrame, params: CablePairsParameters, context: Context) -> Entities:
    """Sum or pick each entity's plant, and spread its forecasts over the years."""
    latest = latest_counts(frame, params, context)
    frame, stated = _with_growth_in_two_parts(latest.rows, params), _stated(params)
    if "growth" not in frame and "growth" not in stated:
        raise InputError(
            "There is no growth. Give it as a column or a parameter, in pairs a year or as a "
            "percentage such as 4%; or give the assigned pairs of two years or more."
        )
    needed = [name for name in ("growth", "next_fill") if name in frame and name not in stated]
    replaced = [name for name in FORECASTS if name in stated and name in latest.rows]
    notes = [*latest.notes, *(f"The parameter `{name}` replaces that column." for name in replaced)]
    caveats = list(latest.caveats)

    by_route = "routes" not in frame
    absent = [name for name in ("year", "route", "last_fill", *BY_YEAR) if name not in frame]
    rows = frame.assign(entity=_names(frame, by_route), **dict.fromkeys(absent, np.nan))
    screen = Screen(rows)
    screen.require("entity", *(["year"] if rows["year"].notna().any() else []))
    start = _start_year(screen.kept, by_route)
    screen.leave_out(latest.stale, "has no count as recent as the others")
    current = screen.kept.index
    for name in (name for name in BY_YEAR if name not in stated):
        unknown = rows[name].isna() & rows.index.isin(context.unknown.get(name, ()))
        screen.leave_out(unknown, f"{name} is unknown", name)
    if by_route:
        caveats += _route_caveats(frame.assign(entity=rows["entity"]))
        plant, forecast = _sum_routes(screen, needed)
    else:
        plant, forecast = _pick_entities(screen, needed, start)
        caveats += _restated(screen, plant)
    if forecast.loc[forecast["offset"] > 0, needed].isna().any(axis=None):
        notes.append("Where a later year's growth or fill is blank, the year before's is used.")

    left_out = rows.loc[~screen.usable, "entity"].value_counts()
    names = pd.Index(rows["entity"].dropna().unique(), name="entity")
    plant = plant.reindex(names).assign(rows_left_out=left_out.reindex(names, fill_value=0))
    covered = max([1, *map(len, stated.values()), *(forecast["offset"].nlargest(1) + 1)])
    count = params.years or (int(covered) if covered > 1 else DEFAULT_YEARS)
    if count > context.limits.horizon:
        raise InputError(
            f"{count:,} years is more than the limit of {context.limits.horizon:,} "
            "(limits.horizon).",
            rows=() if params.years else rows["year"].nlargest(1).index,
            parameter="years" if params.years else None,
        )
    first = start if params.first_year is None else params.first_year
    forecasts = {name: _by_year(forecast, name, stated.get(name), names, count) for name in BY_YEAR}
    forecasts["growth"] = compounded(
        plant["assigned_pairs"], forecasts["growth"], forecasts.pop("growth_rate")
    )
    if "next_fill" not in frame and "next_fill" not in stated:
        fill = last_fill(*(plant[name] for name in ("routes", *COUNTS)))
        forecasts["next_fill"][:] = np.minimum(fill, 1)[:, None]
        caveats.append(
            Caveat(
                "No fill at relief is given, so routes are taken to be relieved as full as they "
                "were last time.",
                mend="Give next_fill as a column or a parameter, such as 85%.",
            )
        )
    if not by_route:
        # A year's row that cannot be used ends the forecast; the year before must not stand in.
        end = rows[~screen.usable].groupby("entity")["year"].min().reindex(names) - start
        forecasts["growth"][np.arange(count) >= end.to_numpy()[:, None]] = np.nan
    return Entities(
        plant,
        forecasts,
        years=range(first, first + count),
        routes=_routes(rows.loc[current if by_route else []], stated, screen),
        by_route=by_route,
        routes_left_out=int((~screen.usable).sum()) if by_route else 0,
        issues=[*latest.issues, *screen.issues],
        notes=notes,
        caveats=caveats,
    )


def named(entities: pd.Index | pd.Series) -> str:
    """The words " in North, South", or none where the one entity has no name."""
    names = [name for name in entities.unique() if name != UNNAMED]
    return f" in {listing(names)}" if names else ""


def _with_growth_in_two_parts(frame: pd.DataFrame, params: CablePairsParameters) -> pd.DataFrame:
    """G = ``growth`` + ``growth_rate`` x W. A row gives one, and then the other is 0."""
    if params.growth_from == "pairs":
        frame = frame.drop(columns="growth_rate", errors="ignore")
    if "growth" not in frame and "growth_rate" not in frame:
        return frame
    pairs, rate = (each for _, each in frame.reindex(columns=["growth", "growth_rate"]).items())
    return frame.assign(growth=pairs.fillna(0 * rate), growth_rate=(0 * pairs).fillna(rate))


def _stated(params: CablePairsParameters) -> dict[str, Array]:
    """The forecasts that parameters give, by year."""
    stated = {name: getattr(params, name) for name in FORECASTS}
    if growth := params.growth:
        stated["growth"] = [0 if isinstance(each, str) else each for each in growth]
        stated["growth_rate"] = [
            float(each[:-1]) / 100 if isinstance(each, str) else 0 for each in growth
        ]
    return {name: np.array(values, float) for name, values in stated.items() if values}


def _routes(rows: pd.DataFrame, stated: dict[str, Array], screen: Screen) -> pd.DataFrame:
    growth = rows["growth"] + (rows["growth_rate"] * rows["assigned_pairs"]).fillna(0)
    if "growth" in stated and (rate := stated["growth_rate"][0]):
        growth = growth.fillna(rate * rows["assigned_pairs"])
    fill = stated["next_fill"][0] if "next_fill" in stated else rows["next_fill"]
    return rows.assign(growth=growth, next_fill=fill, summed=screen.usable[rows.index])


def _names(frame: pd.DataFrame, by_route: bool) -> pd.Series:
    if "entity" in frame and frame["entity"].notna().any():
        return frame["entity"].astype("str")
    if by_route or len(frame) == 1 or ("year" in frame and frame["year"].is_unique):
        return pd.Series(UNNAMED, frame.index, dtype="str")
    return "Entity " + pd.Series(range(1, len(frame) + 1), frame.index).astype("str")


def _start_year(rows: pd.DataFrame, by_route: bool) -> int:
    if rows["year"].isna().all():
        return 1
    start = int(rows["year"].min())
    begins = rows["year"] if by_route else rows.groupby("entity")["year"].transform("min")
    if (late := begins > start).any():
        what = "Route rows must all be for" if by_route else "Entities must all start in"
        raise InputError(
            f"{what} one year, but here are {start} and {begins[late].iloc[0]:.0f}. If these are "
            "past counts, set growth_from: history. If not, pick the year with `where`.",
            rows=rows.index[late],
            column="year",
        )
    return start


def _route_caveats(rows: pd.DataFrame) -> list[str]:
    if "route" in rows:
        repeats = rows.loc[rows.duplicated(["entity", "route"]), "route"].dropna().unique()
        repeated = f"Routes that are listed more than once count each time: {listing(repeats)}."
        return [Caveat(repeated, mend="Give one row a route.")] if len(repeats) else []
    if len(rows) and rows["entity"].is_unique:
        raise InputError(
            "There is no `routes` column, which an entity's totals need. If each row is one "
            "route, name it in a `route` column."
        )
    mend = "If so, name them in a `route` column. If rows are totals, count theirs in `routes`."
    return [Caveat("Each row is taken as one route.", mend=mend)] if len(rows) else []


def _sum_routes(screen: Screen, needed: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Section 3.2: S and dS are means, and F is the mean weighted by available pairs."""
    rows = screen.rows
    screen.require(*COUNTS, *needed)
    _check_plant(screen, rows["cable_size"], needed)
    routes = screen.kept.fillna({"size_change": 0})
    routes["filled"] = routes["next_fill"] * routes["available_pairs"]
    routes["rising"] = routes["growth_rate"] * routes["assigned_pairs"]
    grouped = routes.groupby("entity")
    sums = grouped[["assigned_pairs", "available_pairs", "growth", "filled", "rising"]].sum()
    entities = sums.join(grouped[["cable_size", "size_change"]].mean()).assign(
        routes=grouped.size(),
        growth_rate=(sums["rising"] / sums["assigned_pairs"]).fillna(0),
        next_fill=sums["filled"] / sums["available_pairs"],
        offset=0,
    )
    return entities[["routes", *COUNTS]], entities.reset_index()


def _pick_entities(
    screen: Screen, needed: list[str], start: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """An entity's first row gives its plant, and any later rows only their year's forecast."""
    rows = screen.rows
    if (repeated := screen.kept.duplicated(["entity", "year"])).any():
        raise InputError(
            f'"{screen.kept["entity"][repeated].iloc[0]}" has more than one row. Give one row an '
            "entity, or tell its rows apart with a `year` column.",
            rows=repeated.index[repeated],
            column="entity",
        )
    offset = rows["year"].fillna(start) - start
    screen.require("routes", *COUNTS, *needed, among=offset == 0)
    _check_plant(screen, rows["routes"] * rows["cable_size"], needed, among=offset == 0)
    plant = rows[screen.usable & (offset == 0)].set_index("entity")[["routes", *COUNTS]]

    modelled = rows["entity"].isin(plant.index)
    screen.leave_out(~modelled, "its entity's first year cannot be used")
    return plant, screen.kept.assign(offset=offset[screen.usable].astype(int))


def _restated(screen: Screen, plant: pd.DataFrame) -> list[str]:
    """List the later rows that give a plant of their own."""
    rows = screen.rows
    opening = plant.reindex(rows["entity"]).set_axis(rows.index)
    restated = screen.usable & ((rows[plant.columns] - opening).abs() > 0).any(axis=1)
    if not restated.any():
        return []
    reason = "only its forecast is used: the model carries the first year's plant forward"
    screen.issues.append(RowIssue(restated, reason))
    return [
        Caveat(
            f"The forecast starts from the plant of {rows['year'].min():.0f}, and the counts of "
            f"later years{named(rows['entity'][restated])} are not used.",
            mend="If those are past counts, set growth_from: history.",
        )
    ]


def _check_plant(
    screen: Screen, last_cables: pd.Series, needed: list[str], among: pd.Series | bool = True
) -> None:
    rows = screen.rows
    screen.check_fill(among)
    # The last cable is among the available pairs, unless some were retired since. At twice as
    # many, equation 25 has no meaning.
    too_large = last_cables >= 2 * rows["available_pairs"]
    reason = "makes the last cables at least twice the available pairs"
    screen.leave_out(among & too_large, reason, "cable_size", invalid=True)
    if "growth" in needed:
        too_low = rows["growth"] < -rows["assigned_pairs"]
        reason = "is a loss of more pairs than are assigned"
        screen.leave_out(among & too_low, reason, "growth", invalid=True)
    no_cable = rows["size_change"] <= -rows["cable_size"]
    reason = "would leave a cable size of 0 or less"
    screen.leave_out(among & no_cable, reason, "size_change", invalid=True)


def _by_year(
    forecast: pd.DataFrame, name: str, stated: Array | None, entities: pd.Index, count: int
) -> Array:
    """One forecast for each entity and year. The last value given holds for the years after."""
    if stated is not None:
        return np.tile(stated.take(range(count), mode="clip"), (len(entities), 1))
    given = forecast.fillna({"size_change": 0}).pivot(index="entity", columns="offset", values=name)
    return np.array(given.reindex(index=entities, columns=range(count)).ffill(axis=1), float)
