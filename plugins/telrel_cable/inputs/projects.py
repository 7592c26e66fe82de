"""Planned projects, summed by entity and year, and the ones that fit nowhere."""

import numpy as np
import pandas as pd

from telrel_cable.formulas.pair_model import Array
from telrel_cable.inputs.entities import UNNAMED, Entities, named
from telrel_cable.inputs.parameters import CablePairsParameters, Project
from telrel_core import Context, InputError, Prepared, counted

FIRST_CALENDAR_YEAR = 1900


def planned_projects(params: CablePairsParameters, context: Context) -> pd.DataFrame:
    """The side input, or the inline list in the same form."""
    if isinstance(params.projects, str):
        return context.inputs["projects"]
    records = [
        item.model_dump(exclude_none=True) if isinstance(item, Project) else {"pairs": item}
        for item in params.projects or ()
    ]
    return pd.DataFrame(records or {"pairs": []})


def yearly_plans(projects: pd.DataFrame, entities: Entities, by: tuple[str, ...]) -> Prepared:
    """A row for each entity and year up to its last project, numbered as the forecast's are."""
    names = entities.plant.index
    shape = len(names), len(entities.years)
    row, column = _entity_positions(projects, names, by), _year_positions(projects, entities.years)
    placed = (row >= 0) & (column >= 0)

    def tally(values: Array) -> Array:
        """Sums by entity and year. A last row and column hold those of unknown entity or year."""
        sums = np.zeros((shape[0] + 1, shape[1] + 1))
        np.add.at(sums, (row[placed], column[placed]), values[placed])
        return sums

    pairs = projects["pairs"].to_numpy(float)
    counts, planned = tally(np.ones(len(pairs))), tally(np.nan_to_num(pairs))[:-1, :-1]
    in_doubt = tally(np.isnan(pairs) * 1.0)[:-1, :-1]
    in_doubt += counts[:-1, -1:] + counts[-1:, :-1] + counts[-1, -1]
    # An empty year before an entity's last project is a plan for nothing; after it, no plan yet.
    reached = counts[:-1, :-1][:, ::-1].cumsum(axis=1)[:, ::-1] > 0

    table = pd.DataFrame(
        {
            "projects": counts[:-1, :-1].ravel().astype(int),
            "projects_unknown": in_doubt.ravel().astype(int),
            "planned_pairs": planned.ravel(),
        }
    )

    notes, caveats = [], []
    incomplete = placed & (np.isnan(pairs) | (row == shape[0]) | (column == shape[1]))
    if incomplete.any():
        notes.append(
            f"The plan lacks {counted(incomplete.sum(), 'project')} of unknown pairs, year or "
            "entity. A year that they could change is left undecided."
        )
    if (beyond := (row >= 0) & (column < 0)).any():
        caveats.append(
            f"Not checked: {counted(beyond.sum(), 'project')} outside the years forecast."
        )
    if len(projects) and not (covered := reached.any(axis=1)).all():
        notes.append(f"There is no plan to check{named(names[~covered])}.")
    return Prepared(table[reached.ravel()], notes=notes, caveats=caveats)


def stray_projects(
    projects: pd.DataFrame, entities: pd.DataFrame, by: tuple[str, ...]
) -> list[str]:
    """Caveats on the projects that belong to no entity, or to no group, of the data."""
    caveats = []
    for key in dict.fromkeys(("entity", *by)):
        if key not in projects or entities[key].isna().any():
            continue
        given = projects[key].dropna()
        if len(stray := given[~given.isin(entities[key])]):
            what = f"{counted(len(stray), 'project')}{named(stray)}"
            caveats.append(f"Not checked: {what}, for which there is no data.")
        if key in by and (blank := len(projects) - len(given)):
            caveats.append(f"Not checked: {counted(blank, 'project')} with no {key}.")
    return caveats


def _entity_positions(projects: pd.DataFrame, names: pd.Index, by: tuple[str, ...]) -> np.ndarray:
    """-1 for another entity's project, and one past the end for a project with none."""
    has_names = "entity" in projects and projects["entity"].notna().any()
    if has_names and UNNAMED not in names:
        unknown = len(names) if len(names) > 1 or by else 0
        return np.where(projects["entity"].isna(), unknown, names.get_indexer(projects["entity"]))
    unclaimed = [name for name in by if name not in projects]
    if len(names) > 1 or (has_names and projects["entity"].nunique() > 1):
        unclaimed.append("entity")
    if unclaimed and len(projects):
        raise InputError(
            f"To tell whose each project is, both the projects and the data need `{unclaimed[0]}`.",
            parameter="projects",
        )
    return np.full(len(projects), 0 if len(names) else -1)


def _year_positions(projects: pd.DataFrame, years: range) -> np.ndarray:
    """-1 for a year that is not forecast, and one past the end for a project with none."""
    if "year" not in projects or projects["year"].isna().all():
        return np.zeros(len(projects), int)
    if years[-1] < FIRST_CALENDAR_YEAR <= projects["year"].min():
        raise InputError(
            f"The projects have calendar years, but the forecast's are numbered from {years[0]}. "
            "Set first_year to the year that follows the counts of assigned pairs.",
            parameter="projects",
        )
    found = pd.Index(years).get_indexer(projects["year"])
    return np.where(projects["year"].isna(), len(years), found)
