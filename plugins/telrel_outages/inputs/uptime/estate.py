"""The elements whose time in service is the base, and which of them each outage is of."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, column_key, counted, listing
from telrel_outages.formulas.arrays import Floats
from telrel_outages.formulas.downtime import NEVER
from telrel_outages.formulas.episodes import Integers
from telrel_outages.formulas.spells import Spells, union
from telrel_outages.inputs.cells import numbers
from telrel_outages.inputs.row_keys import Groups, folded, key_codes, one_spelling, positions_in
from telrel_outages.inputs.uptime.covered_time import CoveredTime
from telrel_outages.inputs.uptime.parameters import AvailabilityParameters

WHOLE_NETWORK = "(whole network)"
_MOST_PAIRS = 5_000_000
_EVERY_ELEMENT = ("all", "any", "*")


@dataclass(frozen=True, kw_only=True)
class Estate:
    """Elements, known by their positions. Those that are only a number share one, with no name."""

    listed: pd.DataFrame
    """`element`, and whatever else an inventory says of each."""
    count: Floats
    """How many elements each position stands for."""
    weight: Floats
    target: Floats
    serving: Spells
    windows: Spells
    """Agreed maintenance of one element each."""
    of_row: Integers
    """The element of each row of the log, or -1."""
    groups: Groups
    crossed: tuple[str, ...] = ()
    """The `by` columns that tell outages apart and not elements, as a cause does."""


def estate_of(
    log: pd.DataFrame, parameters: AvailabilityParameters, time: CoveredTime, context: Context
) -> Estate:
    names = log["element"] if "element" in log else pd.Series(WHOLE_NETWORK, log.index, "str")
    stock = context.inputs.get("elements", names.drop_duplicates().to_frame("element"))
    if "elements" in context.inputs and "element" not in log:
        raise InputError(
            "no column of the log says which of these was down. Name it, as in columns: "
            f'{{element: "Site"}}. The log has {listing(log.columns, 12)}.',
            parameter="elements",
        )
    codes = key_codes([stock["element"]], len(stock))
    stock, codes = stock[codes >= 0], codes[codes >= 0]
    listed = stock[~pd.Index(codes).duplicated()].reset_index(drop=True)
    of_row = positions_in(listed["element"], names)
    serving, count = _in_service(stock, codes, time), np.ones(len(listed))

    if isinstance(stated := parameters.elements, int):
        if stated < len(listed):
            raise InputError(
                f"the log names {counted(len(listed), 'element')}, which is more than {stated:,}.",
                parameter="elements",
            )
        serving = union(serving, Spells.of(len(listed), 0, time.length))
        count = np.append(count, stated - len(listed))
        listed = listed.reindex(range(len(count)))

    weight, target = numbers(listed, "weight"), numbers(listed, "target")
    usual = 1.0 if np.isnan(weight).all() else float(np.nanmean(weight))
    target = np.where(target > 1, np.round(target / 100, 12), target)
    return Estate(
        listed=listed,
        count=count,
        weight=np.nan_to_num(weight, nan=usual),
        target=np.where(np.isnan(target), parameters.target or np.nan, target),
        serving=serving,
        windows=_own_windows(context.inputs.get("maintenance"), listed["element"], time),
        of_row=of_row,
        groups=Groups.of(listed, ()),
    )


def divided(estate: Estate, log: pd.DataFrame, is_stated: bool, by: tuple[str, ...]) -> Estate:
    """The estate by group. Where the inventory has a `by` column, it says who is in each group.

    For any other column, an element stands once for each value: for all of them if the elements
    are stated, and otherwise for those under which it is in the log.
    """
    theirs = {column_key(name): name for name in estate.listed}
    shared = {
        name: values
        for name in by
        if (values := estate.listed.get(theirs.get(column_key(name)))) is not None
        # A column of one name but other values, such as a status, means something else there.
        and (log.empty or (positions_in(values.dropna(), log[name]) >= 0).any())
    }
    crossed = tuple(name for name in by if name not in shared)
    kinds, size, known = Groups.of(log, crossed), len(estate.listed), estate.of_row >= 0
    pair_of_row = kinds.codes * size + estate.of_row
    if is_stated and len(kinds) * size > _MOST_PAIRS:
        raise InputError(
            f"this would set each of {len(kinds):,} groups against all {size:,} elements. Group by "
            "a column of the elements' data set, or by one with fewer values.",
            parameter="by",
        )
    pairs = np.arange(len(kinds) * size) if is_stated else np.unique(pair_of_row[known])
    if "element" in shared:
        pairs = pairs[estate.listed["element"].notna().to_numpy()[pairs % size]]
    kind, element = np.divmod(pairs, max(size, 1))

    keys = {name: kinds.keys[name].array.take(kind) for name in crossed}
    keys |= {name: one_spelling(values).array.take(element) for name, values in shared.items()}
    return replace(
        estate,
        listed=estate.listed.take(element).reset_index(drop=True),
        count=estate.count[element],
        weight=estate.weight[element],
        target=estate.target[element],
        serving=_of_each(estate.serving, element),
        windows=_of_each(estate.windows, element),
        of_row=np.where(known, np.searchsorted(pairs, pair_of_row), -1),
        groups=Groups.of(pd.DataFrame(keys), by),
        crossed=crossed,
    )


def shared_windows(windows: pd.DataFrame | None, time: CoveredTime) -> Spells:
    if windows is None:
        return NEVER
    return _windows(windows, np.where(is_for_all(windows), 0, -1), time)


def is_for_all(windows: pd.DataFrame) -> np.ndarray:
    if "element" not in windows:
        return np.ones(len(windows), bool)
    names = folded(pd.Index(windows["element"]))
    return names.isna() | names.isin(_EVERY_ELEMENT)


def _own_windows(windows: pd.DataFrame | None, names: pd.Series, time: CoveredTime) -> Spells:
    if windows is None or "element" not in windows:
        return NEVER
    return _windows(windows, positions_in(names, windows["element"]), time)


def _windows(windows: pd.DataFrame, keys: Integers, time: CoveredTime) -> Spells:
    starts, ends = time.offsets(windows["start"]), time.offsets(windows["end"])
    usable = (keys >= 0) & (ends > starts)
    return union(time.spells(keys[usable], starts[usable], ends[usable]))


def _in_service(stock: pd.DataFrame, codes: Integers, time: CoveredTime) -> Spells:
    """An element that is listed twice is in service whenever either row says so."""
    starts, ends = np.zeros(len(stock)), np.full(len(stock), np.inf)
    if "in_service_from" in stock:
        starts = time.offsets(stock["in_service_from"], blank=0)
    if "in_service_to" in stock:
        clocks = pd.DatetimeIndex(stock["in_service_to"]).tz_localize(None)
        last_days = clocks == clocks.normalize()
        ends = time.on_the_clock(clocks + pd.to_timedelta(last_days * 1, "D"), blank=np.inf)
    spells = time.spells(codes, starts, ends)
    return union(spells.pick(spells.ends > spells.starts))


def _of_each(spells: Spells, elements: Integers) -> Spells:
    """The spells of each of these elements, keyed by its place among them."""
    first, after = (np.searchsorted(spells.keys, elements, side) for side in ("left", "right"))
    place = np.repeat(np.arange(len(elements)), after - first)
    rows = np.arange(len(place)) + (after - np.cumsum(after - first))[place]
    return spells.pick(rows)._replace(keys=place)
