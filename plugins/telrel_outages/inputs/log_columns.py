"""The columns of an outage log, which every method shares, and their headings.

Two aliases that claim one column are an error, so an alias is here only if a log is unlikely to
carry it beside another. That is why "Root cause" and "Direct cause" are not a ``cause``.
"""

from typing import Any

from telrel_core import Column, Label, Parameters

BASES = {"historic": ("historical", "h"), "real_time": ("real time", "real-time", "realtime", "rt")}

REPORT_TYPES = {
    "notification": ("notice", "notified"),
    "initial": ("initial report",),
    "final": ("final report",),
    "withdrawn": ("withdrawal", "withdraw", "withdrawn report"),
}

_USER_KINDS = {
    "wireline": (),
    "wireless": ("wireless non-paging users",),
    "paging": (),
    "cable": ("cable telephony users",),
    "satellite": (),
}
_PEOPLE = ("users", "customers", "subscribers")
USER_FIELDS = ("users", *(f"{kind}_users" for kind in _USER_KINDS))


def _count(name: str, description: str, *aliases: str, unit: str = "count") -> Column:
    """A measure of size that most outages lack, so that a blank means none."""
    return Column(name, "number", description, unit=unit, aliases=aliases, minimum=0, blank=0)


def _circuits(kind: str) -> Column:
    forms = (
        "{}",
        "{}s affected",
        "{}s impacted",
        "affected {}s",
        "{} count",
        "{} circuits",
        "{} equivalents",
        "number of {}s",
        "no of {}s",
        "number of affected {}s",
    )
    aliases = (form.format(kind) for form in forms)
    return _count(f"{kind}s", f"{kind.upper()} circuits affected.", *aliases, unit="")


LOG_COLUMNS = (
    Column(
        "id",
        "id",
        "The outage's ticket or report number.",
        aliases=(
            "outage id",
            "outage number",
            "incident id",
            "ticket",
            "ticket id",
            "ticket number",
            "report number",
            "serial number for report",
        ),
    ),
    Column(
        "start",
        "time",
        "When the outage began.",
        aliases=(
            "started",
            "started at",
            "began",
            "begin",
            "outage start",
            "event began",
            "incident began",
            "date of incident",
            "local time incident began",
        ),
    ),
    Column(
        "end",
        "time",
        "When service was restored. Without it, the start plus the duration.",
        aliases=(
            "ended",
            "ended at",
            "outage end",
            "restored",
            "restored at",
            "restoration",
        ),
        not_before="start",
    ),
    Column(
        "duration_minutes",
        "duration",
        "How long it lasted, or the minutes beyond `duration_hours`. Without it, end less start.",
        unit="minutes",
        # A bare "Down time" is as often the time of day at which service went down.
        aliases=(
            "duration",
            "outage duration",
            "outage duration minutes",
            "downtime min",
            "downtime minutes",
        ),
        minimum=0,
    ),
    Column(
        "duration_hours",
        "duration",
        "The hours of the duration, as on the NORS form. They are added into `duration_minutes`.",
        unit="hours",
        aliases=(
            "duration h",
            "duration hrs",
            "outage duration hours",
            "outage duration hrs",
            "downtime h",
            "downtime hrs",
            "downtime hours",
        ),
        minimum=0,
    ),
    Column(
        "users",
        "number",
        "Users potentially affected. It becomes the largest of all the user fields.",
        aliases=(
            "users affected",
            "affected users",
            "customers",
            "customers affected",
            "affected customers",
            "subscribers affected",
            "affected subscribers",
            "lines affected",
            "affected lines",
            *(f"{who} impacted" for who in _PEOPLE),
            *(f"impacted {who}" for who in _PEOPLE),
            *(
                f"{number} {who}{affected}"
                for number in ("number of", "no of")
                for who in _PEOPLE[:2]
                for affected in ("", " affected", " impacted")
            ),
            "number of potentially affected",
            "number of potentially affected users",
        ),
        unit="count",
        minimum=0,
    ),
    *(
        _count(
            f"{kind}_users",
            f"{kind.capitalize()} users potentially affected.",
            f"{kind} users affected",
            f"{kind} users impacted",
            *aliases,
        )
        for kind, aliases in _USER_KINDS.items()
    ),
    _count(
        "blocked_calls",
        "Calls blocked.",
        "number of blocked calls",
        "number of affected blocked calls",
    ),
    Column("blocked_calls_basis", "text", "How the blocked calls were counted.", choices=BASES),
    _count("lost_mtp_messages", "SS7 MTP messages lost.", "lost ss7 mtp messages"),
    Column(
        "lost_mtp_basis",
        "text",
        "How the lost messages were counted.",
        aliases=("lost mtp messages basis", "lost ss7 mtp messages basis"),
        choices=BASES,
    ),
    _circuits("ds3"),
    _circuits("oc3"),
    Column(
        "e911",
        "flag",
        "Whether E911 service was affected.",
        aliases=(
            "911",
            "e-911",
            "e911 affected",
            "911 affected",
            "e911 impacted",
            "911 impacted",
            "e911 outage",
        ),
    ),
    Column(
        "report_type",
        "text",
        "The stage of the report. For one `id`, only the latest stage counts.",
        aliases=("initial or final report", "type of report"),
        choices=REPORT_TYPES,
    ),
    Column("cause", "text", "What caused the outage."),
)

ELEMENT = Column(
    "element",
    "id",
    "The site, link or service that was down.",
    aliases=("site", "site id", "node", "host", "link", "circuit", "network element"),
)
PLANNED = Column(
    "planned",
    "flag",
    "Whether it was planned work.",
    aliases=("planned work", "planned maintenance", "planned outage", "scheduled maintenance"),
)
ONGOING = Column(
    "ongoing",
    "flag",
    "Whether an outage with no end is known to be still going on.",
    aliases=("still open", "is open", "still down", "in progress"),
)
# To declare a column renames and retypes it, which would break a stored `where: site = 4`, and
# refuse a log with both a site and a node. So only what cannot work without these three declares
# them. For the other methods `prepare` copies them from the columns that pass through.
ELEMENT_COLUMNS = (ELEMENT, PLANNED, ONGOING)
ELEMENT_LOG_COLUMNS = (*LOG_COLUMNS, *ELEMENT_COLUMNS)

SIZE_COLUMNS = ("users", "blocked_calls", "ds3s", "oc3s", "lost_mtp_messages")


class LogParameters(Parameters):
    tidy: bool = True
    """False leaves repeated rows, spellings and the like unmended, for every step of the log."""


def untidied(recorded: dict[str, Any]) -> dict[str, Any]:
    """The parameters of a record from before logs were tidied."""
    return {"tidy": False} | recorded


OUTAGE_LABELS = {
    "id": Label("Outage"),
    "element": Label("Element"),
    "duration_minutes": Label("Duration", format="duration"),
    "users": Label("Users", format=",.0f"),
    "user_minutes": Label("User-minutes", format=",.0f"),
    "customers": Label("Customers", format=",.0f"),
    "customers_basis": Label("Size taken from"),
    "e911": Label("E911"),
    "outage_index": Label("Outage index", format=",.2f"),
    "outages": Label("Outages", format=",.0f"),
    "indexed": Label("With an index", format=",.0f"),
    "total_index": Label("Total outage index", format=",.1f"),
}
