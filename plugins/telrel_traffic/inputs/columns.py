"""The columns of a table of routes and months, and those of call records."""

from telrel_core import Column
from telrel_traffic.formulas.erlang import MOST_ERLANGS
from telrel_traffic.inputs.streams import STREAM_COLUMNS


def _share(name: str, description: str, *aliases: str) -> Column:
    return Column(name, "number", description, unit="fraction", above=0, maximum=1, aliases=aliases)


MONTH = Column(
    "month",
    "period",
    "The month, quarter or year of the traffic.",
    aliases=("period", "date", "quarter", "year", "billing_month"),
)
TRAFFIC_COLUMNS = (
    *STREAM_COLUMNS,
    Column(
        "paid_minutes",
        "number",
        "M: the minutes paid for in the period.",
        unit="minutes",
        minimum=0,
        aliases=("minutes", "billed_minutes", "paid_time", "minutes_of_use", "mou"),
    ),
    Column(
        "erlangs",
        "number",
        "A: the traffic measured in the busy hour, in place of M and its factors.",
        unit="erlangs",
        minimum=0,
        maximum=MOST_ERLANGS,
        aliases=("busy_hour_erlangs", "bh_erlangs", "busy_hour_traffic", "offered_erlangs"),
    ),
    Column("weekdays", "number", "X: weekdays in the month or period.", above=0, maximum=366),
    Column(
        "non_weekdays",
        "number",
        "Y: weekend days and holidays in the month or period.",
        minimum=0,
        maximum=366,
    ),
    Column(
        "weekend_ratio",
        "number",
        "r: a non-weekday's traffic over a weekday's.",
        unit="fraction",
        minimum=0,
    ),
    _share("day_ratio", "d: a weekday's share of the month, in place of X, Y and r."),
    _share("busy_hour_ratio", "h: the busy hour's share of a weekday."),
    Column(
        "time_difference_hours",
        "duration",
        "The time difference between the route's ends, in place of h.",
        unit="hours",
        minimum=-26,
        maximum=26,
        aliases=("time_difference",),
    ),
    _share("efficiency", "e: paid time over occupied time in the busy hour.", "efficiency_factor"),
    Column(
        "circuits_installed",
        "integer",
        "The circuits in service.",
        unit="circuits",
        minimum=0,
        maximum=MOST_ERLANGS,
        aliases=("installed", "installed_circuits", "circuits_in_service", "trunks"),
    ),
    Column(
        "module_size",
        "integer",
        "The circuits that are added at a time.",
        unit="circuits",
        minimum=1,
    ),
)
LEAD_TIME = Column(
    "lead_time_months",
    "duration",
    "The time from ordering circuits to having them in service.",
    unit="months",
    minimum=0,
    maximum=1200,
    aliases=("lead_time",),
)


RECORD_COLUMNS = (
    Column(
        "start",
        "time",
        "When the circuit was seized; for totals, the start of the hour.",
        required=True,
        aliases=("seized", "call_start", "hour", "timestamp", "date", "time"),
    ),
    Column(
        "paid_minutes",
        "duration",
        "The time paid for: 0 for an unpaid or failed call.",
        required=True,
        unit="minutes",
        minimum=0,
        aliases=("paid", "paid_time", "paid_duration", "billed", "billed_duration"),
    ),
    Column(
        "occupied_minutes",
        "duration",
        "The time from seizure to release.",
        unit="minutes",
        minimum=0,
        aliases=("occupied", "occupied_time", "holding_time", "duration"),
    ),
    Column(
        "end",
        "time",
        "When the circuit was released, in place of the occupied time.",
        not_before="start",
        aliases=("released", "cleared", "call_end"),
    ),
    *STREAM_COLUMNS,
)
