"""Fault prediction from telemetry: which devices will cross a fault level, when, and how sure."""

from collections.abc import Iterable
from typing import Any

from telrel_core import Method, Recipe, hookimpl
from telrel_faults.formulas.adjusted_procedure import Search, adjusted_procedure
from telrel_faults.formulas.cochrane_orcutt import cochrane_orcutt
from telrel_faults.methods.fault_forecast import FAULT_FORECAST
from telrel_faults.recipes import TELEMETRY

__all__ = ["Search", "adjusted_procedure", "cochrane_orcutt"]


@hookimpl
def telrel_analyses() -> Iterable[Method[Any]]:
    return [FAULT_FORECAST]


@hookimpl
def telrel_recipes() -> list[Recipe]:
    return [TELEMETRY]
