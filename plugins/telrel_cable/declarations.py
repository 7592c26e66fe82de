"""The columns and parameters of `cable_pairs`, and those that `cable_calibration` shares."""

from typing import Annotated

from pydantic import Field

from telrel_cable.pair_model import PAPER_IMPEDANCE
from telrel_core import Column, Parameters, or_percent

REFERENCE = (
    'W. N. Bell and S. Blum, "A Model of Cable Pairs Added at the Main Frames for a Large Entity", '
    "Bell System Technical Journal 57(4), 1978"
)

ENTITY = Column("entity", "id", "The area or company that the row belongs to.", aliases=("area",))
PLANT = (
    Column(
        "assigned_pairs",
        "number",
        "Pairs in use at the main frame, W.",
        required=True,
        aliases=("assigned", "working_pairs"),
        minimum=0,
    ),
    Column(
        "available_pairs",
        "number",
        "Pairs terminated on the main frame, those in use included, P.",
        required=True,
        aliases=("available", "terminated_pairs"),
        above=0,
    ),
    Column(
        "cable_size",
        "number",
        "Pairs in the last cable terminated; for an entity, the mean over its routes, S.",
        required=True,
        aliases=("average_cable_size", "last_cable_size"),
        above=0,
    ),
)

COLUMNS = (
    ENTITY,
    Column(
        "routes",
        "integer",
        "Feeder routes in the entity, N. Without this column, each row is one route.",
        aliases=("number_of_routes", "feeder_routes"),
        minimum=1,
    ),
    Column("route", "id", "The route's name, where a row is a route.", aliases=("feeder_route",)),
    Column(
        "year",
        "integer",
        "The year that the row forecasts. An entity may have a row for each year.",
        minimum=0,
        maximum=9999,
    ),
    *PLANT,
    Column("growth", "number", "Rise in assigned pairs over the year, G.", unit="pairs"),
    Column(
        "next_fill",
        "number",
        "Fill at which routes will next be relieved, F.",
        unit="fraction",
        aliases=("fill_at_next_relief",),
        above=0,
        maximum=1,
    ),
    Column(
        "size_change",
        "number",
        "Change in `cable_size` over the year, dS. Blank is none.",
        unit="pairs",
        blank=0,
    ),
    Column(
        "last_fill",
        "number",
        "A route's fill at its last relief, for its chance of relief. Blank is the entity's.",
        unit="fraction",
        aliases=("fill_at_last_relief",),
        above=0,
        maximum=1,
    ),
)

PROJECT_COLUMNS = (
    Column("project", "id", "The project's name."),
    ENTITY,
    Column("year", "integer", "The year in which its cable is terminated.", minimum=0),
    Column(
        "pairs",
        "number",
        "Pairs that it adds at the main frame.",
        required=True,
        aliases=("pairs_added", "planned_pairs"),
        minimum=0,
    ),
)

Fill = Annotated[float, *or_percent(gt=0, le=1)]
Chance = Annotated[float, *or_percent(gt=0, lt=1)]
Pairs = Annotated[float, Field(ge=0)]


class Project(Parameters):
    """One planned relief project."""

    pairs: Pairs
    """Pairs that it adds at the main frame."""
    year: int | None = None
    """The year in which its cable is terminated."""
    entity: str | None = None
    """The entity, where the data holds several."""
    project: str | None = None
    """Its name."""


class CablePairsParameters(Parameters):
    impedance: float = Field(PAPER_IMPEDANCE, ge=0, le=1)
    """Theta: the share of a change in fill at relief that does not take effect within a year."""
    years: int | None = Field(None, ge=1)
    """Years to forecast. By default, as many as are given year by year, or else 5."""
    first_year: int | None = Field(None, ge=0, le=9999)
    """What to call the first year. By default, the data's first `year`, or else 1."""
    confidence: Chance = 0.9
    """The chance that the pairs really added fall inside the bounds."""
    relief_probability: Chance | None = None
    """Lambda: the share of routes relieved in a year. By default, dP / (N S)."""
    scaled_error: float | None = Field(None, gt=0)
    """Your own error at 200 routes and this confidence, from `cable_calibration`."""
    growth: float | Annotated[list[float], Field(min_length=1)] | None = None
    """Each entity's G, in place of the column: one value, or a list by year."""
    next_fill: Fill | Annotated[list[Fill], Field(min_length=1)] | None = None
    """Each entity's F, in place of the column: one value, or a list by year."""
    size_change: float | Annotated[list[float], Field(min_length=1)] | None = None
    """Each entity's dS, in place of the column: one value, or a list by year."""
    projects: str | list[Project | Pairs] | None = None
    """Planned projects to check: a data set's name, or a list of projects or of their pairs."""
