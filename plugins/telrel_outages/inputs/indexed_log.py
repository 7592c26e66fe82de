"""A log with each outage's size in customers, its weights and its index."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from telrel_core import RowIssue
from telrel_outages.formulas.arrays import Floats, Mask
from telrel_outages.formulas.index_weights import largest_measure
from telrel_outages.inputs.cells import numbers, row_issues
from telrel_outages.inputs.index_parameters import IndexParameters
from telrel_outages.inputs.log_columns import SIZE_COLUMNS


@dataclass(frozen=True)
class IndexedLog:
    """A log with the index's columns, and why some outages have none."""

    rows: pd.DataFrame
    issues: list[RowIssue]
    undecided: dict[str, Mask]
    """For each basis column, the outages whose size hangs on a basis that is not stated."""


def index_log(log: pd.DataFrame, parameters: IndexParameters) -> IndexedLog:
    """Index = service weights x duration weight x magnitude weight."""
    minutes = numbers(log, "duration_minutes")
    customers, measure, undecided = _sizes(log, parameters)
    duration_weight = parameters.duration_weight.weigh(minutes)
    magnitude_weight = parameters.magnitude_weight.weigh(customers)
    flags = [name for name, weight in parameters.service_weights.items() if weight and name in log]
    flags = [name for name in flags if name != "general"]
    services: float | Floats = parameters.service_weights["general"]
    for name in flags:
        services = services + parameters.service_weights[name] * numbers(log, name)

    added = {
        "duration_minutes": minutes,
        "customers": customers,
        "customers_basis": measure,
        "duration_weight": duration_weight,
        "magnitude_weight": magnitude_weight,
        "outage_index": services * duration_weight * magnitude_weight,
    }
    # A Series is taken as it is, where a bare array would be copied.
    rows = log.assign(**{name: pd.Series(v, log.index, copy=False) for name, v in added.items()})

    # Each outage is listed once, under the first thing that it lacks.
    lacks = [
        *((basis, "count without a basis", marked) for basis, marked in undecided.items()),
        ("users", "size unknown", np.isnan(customers)),
        ("duration_minutes", "duration unknown", np.isnan(minutes)),
        *((name, f"{name} unknown", log[name].isna().to_numpy()) for name in flags),
    ]
    issues = []
    unlisted = np.ones(len(log), dtype=bool)
    for column, reason, marked in lacks:
        present = column if column in log else None
        # What no outage has is said once, and is no fault of each.
        if column in undecided or not marked.all():
            issues += row_issues(log, marked & unlisted, f"no index ({reason})", present)
        unlisted &= ~marked
    return IndexedLog(rows, issues, undecided)


def _sizes(
    log: pd.DataFrame, parameters: IndexParameters
) -> tuple[Floats, pd.Categorical, dict[str, Mask]]:
    """Each outage's largest measure, the column that gave it, and those that a basis would decide.

    A count with no basis does no harm while another measure is at least as large on either basis.
    Otherwise the size is unknown: to use the next largest would understate it.
    """
    per_unit: dict[str, float | Floats] = {
        "ds3s": parameters.customers_per_ds3,
        "oc3s": parameters.customers_per_ds3 * parameters.ds3s_per_oc3,
    }
    at_most = {}
    for count, basis, factors in (
        ("blocked_calls", "blocked_calls_basis", parameters.customers_per_blocked_call),
        ("lost_mtp_messages", "lost_mtp_basis", parameters.customers_per_lost_message),
    ):
        if count in log:
            factor = np.full(len(log), np.nan)
            for name, value in factors if basis in log else ():
                factor[log[basis].isin([name]).to_numpy()] = value
            per_unit[count] = factor
            highest = numbers(log, count) * max(factors.historic, factors.real_time)
            at_most[basis] = np.where(np.isnan(factor), highest, 0)

    measures = {name: numbers(log, name) for name in SIZE_COLUMNS if name in log}
    for name in measures.keys() & per_unit.keys():
        # "No DS3s" says nothing about the size of an outage whose users are unknown.
        measures[name] = np.where(measures[name] > 0, measures[name] * per_unit[name], np.nan)
    if "ds3s" in measures and "oc3s" in measures:
        # Circuits are one measure, whichever kind they are.
        measures["ds3s"] += np.nan_to_num(measures["oc3s"])
    customers, largest = largest_measure(measures.values(), len(log))

    undecided = {basis: most > np.nan_to_num(customers) for basis, most in at_most.items()}
    for outages in undecided.values():
        customers[outages] = np.nan
        largest[outages] = -1
    names = pd.Index(list(measures), dtype="str")
    return customers, pd.Categorical.from_codes(largest, names), undecided
