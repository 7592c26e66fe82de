"""Which devices a table holds, what they are called, and what else belongs to each."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from telrel_core import Context, InputError, column_key, format_value, listing
from telrel_faults.formulas.batches import Array
from telrel_faults.formulas.chains import TIME
from telrel_faults.formulas.crossing import Levels
from telrel_faults.inputs.parameters import FaultParameters, Level, named_columns
from telrel_faults.inputs.timeline import changes

DEVICE = "device"
TARGET = "target"


@dataclass(frozen=True, eq=False)
class Groups:
    """The rows of a table, told apart by the ``by`` columns and ``device``."""

    codes: Array
    keys: pd.DataFrame
    """One row for each code."""

    @classmethod
    def of(cls, frame: pd.DataFrame, by: tuple[str, ...]) -> "Groups":
        # Without this, a file of many devices and no `by` would be averaged into one series.
        names = [*by, DEVICE] if DEVICE in frame and DEVICE not in by else list(by)
        if not names:
            return cls(np.zeros(len(frame), dtype=int), pd.DataFrame(index=range(1)))
        # The engine hands over each group's rows together, so few need looking up.
        heads = np.flatnonzero(changes(*(frame[name].array for name in names)))
        keys = frame[names].take(heads)
        codes = keys.groupby(names, sort=False, dropna=False).ngroup().to_numpy()
        example = np.zeros(codes.max(initial=-1) + 1, dtype=int)
        example[codes] = np.arange(len(codes))
        lengths = np.diff(heads, append=len(frame))
        return cls(codes.repeat(lengths), keys.take(example).reset_index(drop=True))

    def device_keys(self, targets: list[str], wide: bool) -> pd.DataFrame:
        """One row for each target and group. In wide form, a further column names the target."""
        count = len(self.keys)
        keys = self.keys.take(np.tile(np.arange(count), len(targets))).reset_index(drop=True)
        if wide:
            keys[TARGET if DEVICE in keys else DEVICE] = pd.array(np.repeat(targets, count), "str")
        return keys


def find_targets(frame: pd.DataFrame, params: FaultParameters, groups: Groups) -> list[str]:
    """The columns to forecast."""
    taken = {column_key(name) for name in [*groups.keys, *(c.name for c in named_columns(params))]}
    taken.add(TIME)
    numeric = frame.select_dtypes(["integer", "floating"]).columns
    targets = params.targets or [name for name in numeric if column_key(name) not in taken]
    if not targets and len(frame):
        raise InputError(
            f"There is no column of numbers to forecast among {listing(frame.columns, 12)}. "
            "Name one as the target.",
            parameter="target",
        )
    return targets


def fault_levels(
    frame: pd.DataFrame,
    params: FaultParameters,
    groups: Groups,
    keys: pd.DataFrame,
    targets: list[str],
    time: Array,
) -> Levels:
    """The levels of the devices in ``keys``. From a column, a group's latest known value counts."""

    def resolve(level: Level) -> Array:
        if isinstance(level, Mapping):
            return own_names(keys, targets).map(level).to_numpy(float, na_value=np.nan)
        if isinstance(level, str):
            order = np.argsort(time, kind="stable")
            latest = frame[level].take(order).groupby(groups.codes[order]).last()
            return np.resize(latest.reindex(groups.keys.index).to_numpy(float), len(keys))
        return np.full(len(keys), np.nan if level is None else level)

    return Levels(resolve(params.fault_below), resolve(params.fault_above))


def own_names(keys: pd.DataFrame, targets: list[str]) -> pd.Series:
    """The name by which a mapping of fault levels knows each device."""
    if keys.columns.empty:
        return pd.Series(targets, dtype="str")
    return as_text(keys[DEVICE] if DEVICE in keys and TARGET not in keys else keys.iloc[:, -1])


def full_names(keys: pd.DataFrame) -> list[str]:
    """The names of a few devices, as a reader sees them."""
    return [", ".join(map(format_value, row)) for row in keys.apply(as_text).to_numpy(object)]


def as_text(values: pd.Series) -> pd.Series:
    """Keys as text, so that 7 in one file matches "7" in another."""
    text = values.astype("str")
    return text.str.removesuffix(".0") if pd.api.types.is_float_dtype(values) else text


@dataclass(frozen=True, eq=False)
class Pairs:
    """Positions in a side input, each beside the position of a device that the row concerns."""

    rows: Array
    devices: Array


def match_rows(side: pd.DataFrame, keys: pd.DataFrame) -> Pairs:
    """Join on the columns that both have. With none, every row concerns every device."""
    shared = shared_keys(side, keys)
    left = {ours: as_text(side[theirs]).array for ours, theirs in shared.items()}
    right = {ours: as_text(keys[ours]).array for ours in shared}
    pairs = pd.DataFrame({**left, " row": np.arange(len(side))}).merge(
        pd.DataFrame({**right, " device": np.arange(len(keys))}),
        **({"on": list(shared)} if shared else {"how": "cross"}),
    )
    return Pairs(pairs[" row"].to_numpy(), pairs[" device"].to_numpy())


def shared_keys(side: pd.DataFrame, keys: pd.DataFrame) -> dict[str, str]:
    """Each key column that the side input has, with its spelling there."""
    spellings = {column_key(name): name for name in side}
    shared = {name: spellings[column_key(name)] for name in keys if column_key(name) in spellings}
    if not shared and DEVICE in side and len(keys.columns) == 1:
        return {keys.columns[0]: DEVICE}
    return shared


def as_headed(targets: list[str], params: FaultParameters, context: Context) -> dict[str, str]:
    """A device goes by its header, unless the parameters spell it otherwise or two share it."""
    levels = [each for each in (params.fault_below, params.fault_above) if isinstance(each, dict)]
    spelt = {*params.targets, *(name for level in levels for name in level)}
    names = {t: t if t in spelt else context.headers.get(t, t) for t in targets}
    uses = Counter(names.values())
    return {target: name if uses[name] == 1 else target for target, name in names.items()}
