"""Outage analysis: an impact index, availability, control charts, trends and a summary of a log.

The formulas, for use on plain arrays:

- ``s_curve``: the stand-in curve for the duration and magnitude weights.
- ``count_limits``: Poisson or negative-binomial control limits for a count.
- ``total_limits``: compound-Poisson limits for a total, from the outages' ``Severities``.
- ``trend_z``: the test statistic for a trend.
- ``fit_trend``: the maximum-likelihood initial rate and trend factor.
"""

from typing import Any

from telrel_core import Method, Recipe, Transform, hookimpl
from telrel_outages.formulas.index_weights import s_curve
from telrel_outages.formulas.series.count_limits import count_limits
from telrel_outages.formulas.series.total_limits import Severities, total_limits
from telrel_outages.formulas.series.trend import fit_trend, trend_z
from telrel_outages.methods.availability import AVAILABILITY
from telrel_outages.methods.control_chart import CONTROL_CHART
from telrel_outages.methods.merge_outages import MERGE_OUTAGES
from telrel_outages.methods.outage_index import OUTAGE_INDEX
from telrel_outages.methods.outage_summary import OUTAGE_SUMMARY
from telrel_outages.methods.pair_events import PAIR_EVENTS
from telrel_outages.methods.trend import TREND
from telrel_outages.recipes.companions import INVENTORY
from telrel_outages.recipes.outage_log import OUTAGE_LOG
from telrel_outages.recipes.ready_counts import READY_COUNTS

__all__ = ["Severities", "count_limits", "fit_trend", "s_curve", "total_limits", "trend_z"]


@hookimpl
def telrel_metrics() -> list[Method[Any]]:
    return [OUTAGE_INDEX]


@hookimpl
def telrel_analyses() -> list[Method[Any]]:
    return [OUTAGE_SUMMARY, AVAILABILITY, CONTROL_CHART, TREND]


@hookimpl
def telrel_transforms() -> list[Transform[Any]]:
    return [PAIR_EVENTS, MERGE_OUTAGES]


@hookimpl
def telrel_recipes() -> list[Recipe]:
    return [OUTAGE_LOG, INVENTORY, READY_COUNTS]
