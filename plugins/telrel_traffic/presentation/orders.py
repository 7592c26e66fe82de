"""What to order: circuits in whole modules, and the words for them."""

from typing import Any

import numpy as np
import pandas as pd

from telrel_core import Table, counted
from telrel_traffic.formulas.gaps import Array
from telrel_traffic.presentation.labels import LABELS


def in_modules(circuits: Array, shortfall: Array, module_size: Array) -> dict[str, Any]:
    """The modules that the circuits fill, and the order that makes up the shortfall."""
    modules = np.ceil(shortfall / module_size)
    columns = {
        "modules": np.ceil(circuits / module_size),
        "order_modules": modules,
        "order_circuits": np.where(np.isnan(module_size), shortfall, modules * module_size),
    }
    return {name: pd.array(values, "Int64") for name, values in columns.items()}


def order_table(routes: pd.DataFrame, keys: list[str], figures: list[str]) -> Table:
    """The routes that need an order, with those of the figures that any of them has."""
    orders = routes.loc[routes["order_circuits"].fillna(0) > 0, [*keys, *figures]]
    show = [*keys, *(name for name in figures if orders[name].notna().any())]
    return Table(orders, "What to order", LABELS, show=show, in_pages=len(orders) > 0)


def order_in_words(routes: pd.DataFrame) -> str:
    """Such as "order 2 modules (60 circuits)"."""
    orders = routes[routes["order_circuits"].fillna(0) > 0]
    circuits = counted(orders["order_circuits"].sum(), "circuit")
    if orders["order_modules"].isna().any():
        return f"order {circuits}"
    return f"order {counted(orders['order_modules'].sum(), 'module')} ({circuits})"
