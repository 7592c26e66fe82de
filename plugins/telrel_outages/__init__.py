"""Outage analysis: an impact index, control charts, trends and a summary of an outage log."""

from typing import Any

from telrel_core import Method, hookimpl
from telrel_outages.outage_index import OUTAGE_INDEX
from telrel_outages.weights import s_curve

__all__ = ["s_curve"]


@hookimpl
def telrel_metrics() -> list[Method[Any]]:
    return [OUTAGE_INDEX]
