"""The columns of the plant today, of planned projects, and of route history."""

from dataclasses import replace

from telrel_core import Column


def _fill(name: str, description: str, *aliases: str) -> Column:
    return Column(name, "number", description, unit="fraction", aliases=aliases, above=0, maximum=1)


ENTITY = Column("entity", "id", "The area or company that the row belongs to.", aliases=("area",))
ROUTE = Column(
    "route", "id", "The route's name, where a row is a route.", aliases=("feeder_route",)
)
YEAR = Column(
    "year",
    "integer",
    "The year forecast; or, in a history, the year counted.",
    minimum=0,
    maximum=9999,
)
PERIOD = Column(
    "period", "period", "In place of `year`, the period at whose end the pairs were counted."
)
PLANT = (
    Column(
        "assigned_pairs",
        "number",
        "Pairs in use at the main frame, W.",
        unit="pairs",
        required=True,
        aliases=("assigned", "working_pairs", "pairs_assigned", "pairs_in_use"),
        minimum=0,
    ),
    Column(
        "available_pairs",
        "number",
        "Pairs terminated on the main frame, those in use included, P.",
        unit="pairs",
        required=True,
        aliases=("available", "terminated_pairs", "pairs_available", "pairs_terminated"),
        above=0,
    ),
    Column(
        "cable_size",
        "number",
        "Pairs in the last cable terminated; for an entity, the mean over its routes, S.",
        unit="pairs",
        required=True,
        aliases=("average_cable_size", "last_cable_size"),
        above=0,
    ),
)

COUNTS = [column.name for column in PLANT]

PLANT_COLUMNS = (
    ENTITY,
    Column(
        "routes",
        "integer",
        "Feeder routes in the entity, N. Without this column, each row is one route.",
        aliases=("number_of_routes", "feeder_routes"),
        minimum=1,
    ),
    ROUTE,
    YEAR,
    PERIOD,
    *PLANT,
    Column(
        "growth",
        "number",
        "Rise in assigned pairs over the year, G: pairs, or a percentage.",
        unit="pairs/year",
        aliases=("annual_growth", "growth_per_year"),
        percent_to="growth_rate",
    ),
    Column(
        "growth_rate",
        "number",
        "Or that rise as a share of the assigned pairs. It compounds.",
        unit="fraction",
        aliases=("annual_growth_rate", "cagr"),
        minimum=-1,
        maximum=1,
    ),
    _fill(
        "next_fill",
        "Fill at which routes will next be relieved, F.",
        "fill_at_next_relief",
        "relief_fill",
    ),
    Column(
        "size_change", "number", "Change in `cable_size` in the year, dS.", unit="pairs", blank=0
    ),
    _fill(
        "last_fill",
        "A route's fill at its last relief, for its chance of relief. Blank is the entity's.",
        "fill_at_last_relief",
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
        unit="pairs",
        required=True,
        aliases=("pairs_added", "planned_pairs"),
        minimum=0,
    ),
)


HISTORY_COLUMNS = (
    ENTITY,
    replace(ROUTE, description="The route's name.", required=True),
    replace(YEAR, description="The year at whose end the pairs were counted."),
    PERIOD,
    *PLANT,
    _fill(
        "relief_fill", "The route's fill when it got a new cable in this year.", "fill_at_relief"
    ),
    Column(
        "relief_month",
        "integer",
        "The month of that relief, 1 to 12, from which a missing `relief_fill` is estimated.",
        minimum=1,
        maximum=12,
    ),
)
