"""An outage's size in customers, from whichever measures the log gives."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from telrel_outages.cells import numbers
from telrel_outages.index_parameters import IndexParameters
from telrel_outages.weights import Floats, largest_measure

SIZE_COLUMNS = ("users", "blocked_calls", "ds3s", "oc3s", "lost_mtp_messages")


@dataclass(frozen=True)
class Sizes:
    customers: Floats
    basis: pd.Categorical
    """The column that gave the size."""
    undecided: dict[str, NDArray[np.bool_]]
    """For each basis column, the outages whose size hangs on a basis that is not stated."""


def outage_sizes(log: pd.DataFrame, parameters: IndexParameters) -> Sizes:
    """The largest measure of each outage.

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
    size = largest_measure(measures, len(log))

    undecided = {basis: most > np.nan_to_num(size.customers) for basis, most in at_most.items()}
    for outages in undecided.values():
        size.customers[outages] = np.nan
        size.measure[outages] = -1
    names = pd.Index(list(measures), dtype="str")
    return Sizes(size.customers, pd.Categorical.from_codes(size.measure, names), undecided)
