"""Headings and citations that the methods share."""

from typing import Literal

from telrel_core import Label

Role = Literal["model", "reference", "good", "warning", "alert"]

ATIS_REPORT = "ATIS, draft technical report on the analysis of FCC-reportable service outage data"

OUTAGE_LABELS = {
    "id": Label("Outage"),
    "duration_minutes": Label("Duration", "minutes", ",.0f"),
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


def period_order(periods: int, groups: bool) -> str | None:
    """The ``rank_by`` of a table of periods: pages cut a long one, and must keep the latest."""
    return "period" if periods > 24 or groups else None
