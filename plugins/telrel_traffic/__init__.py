"""Busy-hour traffic and circuits from paid minutes, after ITU-T E.506, Annex A."""

from typing import Any

from telrel_core import Method, Recipe, hookimpl
from telrel_traffic.formulas.composite import busy_hour_erlangs, day_month_ratio, hour_day_ratio
from telrel_traffic.formulas.erlang import circuits_needed, erlang_b
from telrel_traffic.formulas.trend_and_season import forecast_minutes
from telrel_traffic.methods.busy_hour_traffic import BUSY_HOUR_TRAFFIC
from telrel_traffic.methods.traffic_factors import TRAFFIC_FACTORS
from telrel_traffic.methods.traffic_forecast import TRAFFIC_FORECAST
from telrel_traffic.recipes import CALL_RECORDS, ROUTE_TRAFFIC

__all__ = [
    "busy_hour_erlangs",
    "circuits_needed",
    "day_month_ratio",
    "erlang_b",
    "forecast_minutes",
    "hour_day_ratio",
]


@hookimpl
def telrel_metrics() -> list[Method[Any]]:
    return [BUSY_HOUR_TRAFFIC]


@hookimpl
def telrel_analyses() -> list[Method[Any]]:
    return [TRAFFIC_FACTORS, TRAFFIC_FORECAST]


@hookimpl
def telrel_recipes() -> list[Recipe]:
    return [ROUTE_TRAFFIC, CALL_RECORDS]
