"""How many spare packs a station needs, after Wang and Dean, and what to move and buy."""

from typing import Any

from telrel_core import Method, Recipe, hookimpl
from telrel_spares.formulas.risk_models import distributed_risk, exact_risk, simple_risk
from telrel_spares.formulas.spare_levels import SpareLevel, failure_probability, spare_level
from telrel_spares.methods.spares import SPARES
from telrel_spares.methods.spares_plan import SPARES_PLAN
from telrel_spares.recipes import STOCK_LIST

__all__ = [
    "SpareLevel",
    "distributed_risk",
    "exact_risk",
    "failure_probability",
    "simple_risk",
    "spare_level",
]


@hookimpl
def telrel_metrics() -> list[Method[Any]]:
    return [SPARES]


@hookimpl
def telrel_analyses() -> list[Method[Any]]:
    return [SPARES_PLAN]


@hookimpl
def telrel_recipes() -> list[Recipe]:
    return [STOCK_LIST]
