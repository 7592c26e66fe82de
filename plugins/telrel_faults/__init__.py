"""Fault prediction from telemetry: which devices will cross a fault level, when, and how sure."""

from collections.abc import Iterable
from typing import Any

from telrel_core import Method, hookimpl
from telrel_faults.fault_forecast import FAULT_FORECAST
from telrel_faults.order_search import Search, adjusted_procedure
from telrel_faults.regression import cochrane_orcutt

__all__ = ["Search", "adjusted_procedure", "cochrane_orcutt"]


@hookimpl
def telrel_analyses() -> Iterable[Method[Any]]:
    return [FAULT_FORECAST]
