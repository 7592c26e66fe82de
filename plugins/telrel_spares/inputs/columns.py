"""The columns of a stock list."""

from telrel_core import Column

MOST_UNITS = 1e9

# Columns that stand for one another, and what each group tells. The first given is used.
NEEDED = {
    ("active_units",): "number of active units",
    ("fit", "mtbf_hours"): "failure rate",
    ("repair_months", "repair_days", "repair_weeks"): "repair interval",
}


def _repair(unit: str, description: str) -> Column:
    aliases = (f"repair_interval_{unit}", f"repair_time_{unit}")
    return Column(f"repair_{unit}", "number", description, unit=unit, aliases=aliases, above=0)


COLUMNS = (
    Column("station", "id", "Where the spares are kept.", aliases=("site", "depot")),
    Column("part", "id", "The type of pack.", aliases=("part_number", "circuit_pack")),
    Column(
        "active_units",
        "integer",
        "Packs of this type in service at the station.",
        aliases=("units", "units_in_service", "installed_units"),
        minimum=0,
        maximum=MOST_UNITS,
    ),
    Column(
        "fit",
        "number",
        "One pack's failure rate, in failures in 1e9 hours.",
        aliases=("fits", "fit_rate", "failure_rate_fit", "failure_rate_fits"),
        minimum=0,
    ),
    Column(
        "mtbf_hours",
        "number",
        "One pack's mean time between failures, where `fit` is not given.",
        unit="hours",
        aliases=("mtbf",),
        above=0,
    ),
    _repair("months", "From a failure until the pack is back in stock. A month is 730 hours."),
    _repair("days", "The same in days, where `repair_months` is not given."),
    _repair("weeks", "The same in weeks, where neither is given."),
    Column(
        "spares_held",
        "integer",
        "Spares that the station owns, those away for repair included.",
        aliases=("held", "stock", "spares_in_stock"),
        minimum=0,
        maximum=MOST_UNITS,
    ),
    Column("unit_cost", "number", "The price of one pack.", aliases=("unit_price",), minimum=0),
)
