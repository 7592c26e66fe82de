"""The columns of a stock list."""

from telrel_core import Column

MOST_UNITS = 1e9

# Columns that stand for one another. On each line, the first that is given is used.
RATES = ("fit", "mtbf_hours", "annual_failure_rate", "failure_rate")
INTERVALS = ("repair_months", "repair_days", "repair_weeks", "repair_time", "lead_time")
HOLDINGS = ("on_hand", "in_repair", "on_order")


def _packs(name: str, description: str, *aliases: str) -> Column:
    return Column(
        name, "integer", description, unit="packs", aliases=aliases, minimum=0, maximum=MOST_UNITS
    )


def _repair(unit: str, description: str) -> Column:
    aliases = (f"repair_interval_{unit}", f"repair_time_{unit}")
    return Column(f"repair_{unit}", "number", description, unit=unit, aliases=aliases, above=0)


COLUMNS = (
    Column("station", "id", "Where the spares are kept.", aliases=("site", "depot")),
    Column("part", "id", "The type of pack.", aliases=("part_number", "part_no", "circuit_pack")),
    _packs(
        "active_units",
        "Packs of this type in service at the station.",
        *("units", "units_in_service"),
        *("installed_units", "installed_base", "install_base", "installed_qty", "qty_installed"),
    ),
    Column(
        "fit",
        "number",
        "One pack's failure rate, in failures in 1e9 hours.",
        unit="FIT",
        aliases=("fits", "fit_rate", "failure_rate_fit", "failure_rate_fits"),
        minimum=0,
    ),
    Column(
        "mtbf_hours",
        "number",
        "Or its mean time between failures.",
        unit="hours",
        aliases=("mtbf",),
        above=0,
    ),
    Column(
        "annual_failure_rate",
        "number",
        "Or the share of packs that fail in a year.",
        unit="fraction",
        aliases=("afr", "annualized_failure_rate", "annualised_failure_rate"),
        minimum=0,
        maximum=1,
    ),
    Column(
        "failure_rate",
        "number",
        "Or its rate in any unit that is stated, such as per million hours.",
        unit="FIT",
        aliases=("fpmh", "failures_per_million_hours"),
        minimum=0,
    ),
    _repair("months", "From a failure until the pack is back in stock. A month is 730 hours."),
    _repair("days", "Or the same in days."),
    _repair("weeks", "Or the same in weeks."),
    Column(
        "repair_time",
        "duration",
        "Or the same in any unit that is stated.",
        unit="days",
        aliases=("repair_interval", "turnaround", "turnaround_time", "repair_turnaround", "tat"),
        above=0,
    ),
    Column(
        "lead_time",
        "duration",
        "The time to get a new pack, in a stated unit, for a line with no repair interval.",
        unit="days",
        above=0,
    ),
    _packs(
        "spares_held",
        "Spares that the station owns, those in repair and on order included.",
        *("held", "stock", "spares_in_stock"),
    ),
    _packs(
        "on_hand",
        "Or the spares on the shelf, to which the next two are added.",
        *("qty_on_hand", "on_hand_qty", "stock_on_hand", "spares_on_hand", "in_stock"),
    ),
    _packs("in_repair", "Spares away for repair. Blank is none.", "at_repair", "qty_in_repair"),
    _packs("on_order", "Spares ordered and not yet come. Blank is none.", "qty_on_order"),
    Column(
        "unit_cost",
        "number",
        "The price of one pack.",
        aliases=("unit_price", "cost_each"),
        minimum=0,
    ),
    _packs("returns", "Packs that failed in `observed_years`.", "field_returns"),
    Column(
        "observed_years",
        "number",
        "The time over which returns were counted, with `active_units` in service.",
        unit="years",
        aliases=("years_observed", "observed", "observation_period"),
        above=0,
    ),
)

WEIGHT = Column(
    "weight",
    "number",
    "How much the line's risk counts under a budget. Blank is 1.",
    aliases=("risk_weight",),
    minimum=0,
)
