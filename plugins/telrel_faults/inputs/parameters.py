"""The parameters of ``fault_forecast``, and the columns that they name."""

import re
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Any, Literal, Self

from pydantic import Field, NonNegativeInt, field_validator, model_validator

from telrel_core import Column, OneOrMore, Parameters, or_percent
from telrel_faults.formulas.adjusted_procedure import Search
from telrel_faults.formulas.chains import TIME, Chain, Forecaster
from telrel_faults.formulas.cochrane_orcutt import MAX_ITERATIONS
from telrel_faults.formulas.driver_models import DRIVER_LAGS, DriverMethod, DriverModel

MOST_LAGS = 100
_UNITS = {
    1: "s sec secs second seconds",
    60: "m min mins minute minutes",
    3600: "h hr hrs hour hours",
    86_400: "d day days",
    604_800: "w week weeks",
}

Names = OneOrMore[str]
Level = Annotated[float | str | dict[str, float] | None, Field(union_mode="left_to_right")]


def microseconds(interval: str) -> int:
    """The length of an interval such as ``5min``.

    >>> microseconds("1.5 h"), microseconds("D")
    (5400000000, 86400000000)
    """
    # To pandas, "1M" and "MS" are months. Here they must not pass for minutes.
    match = re.fullmatch(r"\s*(\d{1,6}(?:\.\d+)?)?\s*(?!M\s*$)([a-zA-Z]+)\s*", interval)
    for seconds, spellings in _UNITS.items():
        if match and match[2].lower() in spellings.split() and float(match[1] or 1) >= 1e-3:
            return round(float(match[1] or 1) * seconds * 1_000_000)
    raise ValueError(f'"{interval}" is not an interval such as 30s, 5min, 1h, 1d or 1w')


class FaultParameters(Parameters):
    target: Names | None = None
    """The column to forecast, or a list with one column for each device. By default, the ends of
    the `topology`, or else every numeric column that no other parameter names."""
    drivers: Names = Field(default_factory=list)
    """Columns that explain the target. `time` among them adds a straight-line trend."""
    topology: dict[str, Names] = Field(default_factory=dict)
    """For each column, the upstream columns from which it is forecast."""
    resample: str | None = None
    """Average the readings over intervals of this length, such as `5min`, `1h` or `1d`."""

    model: Literal["auto", "cochrane_orcutt"] = "auto"
    """`auto` blends Cochrane-Orcutt with simple rivals, by how each does in the device's own
    backtest. `cochrane_orcutt` is the adjusted procedure alone, on the readings as they are."""
    worn_out: str | None = None
    """A data set with the readings of units that ran to failure, for `auto` to learn from."""

    holdout: int = Field(15, ge=0)
    """Last steps held back to test each order."""
    threshold: float = Field(1e-3, gt=0)
    """The search stops at the first order whose SSE, MSE, MAPE and distance of R² from 1 are all
    under this."""
    max_order: int = Field(4, ge=0, le=MOST_LAGS)
    """The highest order of the errors to try."""
    order: int | None = Field(None, ge=0, le=MOST_LAGS)
    """Use Cochrane-Orcutt of this order for the target, with no search and no rivals."""
    max_iterations: int = Field(MAX_ITERATIONS, ge=1, le=100_000)
    """Passes of the Cochrane-Orcutt procedure after which a fit is reported as not converged."""

    horizon: int = Field(15, ge=0)
    """Steps to forecast. A step is a device's usual interval between readings."""
    confidence: Annotated[float, *or_percent(gt=0, lt=1)] = 0.95
    """The share of outcomes that the forecast interval should hold."""
    fault_below: Level = None
    """A reading under this is a fault: a number, a column, or a number for each device by name."""
    fault_above: Level = None
    """A reading over this is a fault, in the same forms."""
    percent_levels: bool | None = None
    """Whether a level of 90 means 90% for readings written as `95%`. By default it does if a level
    is over 1, and the results are then in percent. With `false`, 90% is 0.9."""

    driver_futures: str | None = None
    """A data set with the coming values of drivers, by `time` or one row a step."""
    driver_method: DriverMethod = "ar"
    """How to forecast a driver that has neither given values nor upstream columns."""
    arima_order: tuple[NonNegativeInt, NonNegativeInt, NonNegativeInt] = (1, 1, 1)
    """The (p, d, q) of `arima`."""
    season: int | None = Field(None, ge=2)
    """Steps in one season, for `holt_winters`, and for `auto` in place of a detected one."""
    window: int = Field(12, ge=1)
    """Steps that `moving_average` takes the mean of."""

    alarms: str | None = None
    """A data set of alarms or tickets, against which past forecasts are scored."""

    @field_validator("resample")
    @classmethod
    def _is_an_interval(cls, interval: str | None) -> str | None:
        if interval is not None:
            microseconds(interval)
        return interval

    @field_validator("arima_order")
    @classmethod
    def _can_be_estimated(cls, order: tuple[int, int, int]) -> tuple[int, int, int]:
        if order[1] > 2 or max(order) > MOST_LAGS:
            raise ValueError(f"d may be at most 2, and p and q at most {MOST_LAGS}")
        return order

    @field_validator("topology")
    @classmethod
    def _has_no_cycle(cls, topology: dict[str, list[str]]) -> dict[str, list[str]]:
        try:
            TopologicalSorter(topology).prepare()
        except CycleError as error:
            cycle = " -> ".join(reversed(error.args[1]))
            raise ValueError(f"the topology has a cycle, {cycle}; remove one link") from None
        return topology

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if TIME in [*self.targets, *self.topology]:
            raise ValueError("time can be a driver, but cannot be forecast")
        for target in self.targets:
            if target in self.chain(target).upstream:
                raise ValueError(f'"{target}" would drive itself; remove it from the drivers')
        below, above = self.fault_below, self.fault_above
        if isinstance(below, float) and isinstance(above, float) and below >= above:
            raise ValueError("fault_below must be less than fault_above, or all is a fault")
        if self.alarms is not None and not (self.has_level and self.horizon):
            raise ValueError("alarms need a horizon, and fault_below or fault_above")
        if self.worn_out is not None and not self.has_rivals:
            raise ValueError("worn_out needs model: auto and a horizon, and no fixed order")
        return self

    @property
    def has_rivals(self) -> bool:
        return self.model == "auto" and self.order is None and self.horizon > 0

    @property
    def interval(self) -> int | None:
        """``resample``, in microseconds."""
        return microseconds(self.resample) if self.resample else None

    @property
    def has_level(self) -> bool:
        return self.fault_below is not None or self.fault_above is not None

    @property
    def targets(self) -> list[str]:
        """The targets that the parameters settle; none if they are left to the data."""
        upstream = {*self.drivers, *(name for names in self.topology.values() for name in names)}
        ends = [name for name in self.topology if name not in upstream]
        return list(dict.fromkeys(self.target or ends))

    def chain(self, target: str) -> Chain:
        drivers = dict.fromkeys([*self.drivers, *self.topology.get(target, ())])
        return Chain(tuple(drivers), self.topology)

    def forecaster(self, chain: Chain) -> Forecaster:
        search = Search(
            order=self.order,
            max_order=self.max_order,
            holdout=self.holdout,
            threshold=self.threshold,
            max_iterations=self.max_iterations,
        )
        driver_model = DriverModel(
            method=self.driver_method,
            max_order=max(self.max_order, DRIVER_LAGS),
            arima_order=self.arima_order,
            season=self.season,
            window=self.window,
        )
        return Forecaster(chain, search, driver_model)


def as_recorded(recorded: dict[str, Any]) -> dict[str, Any]:
    """A record that names no model was made by Cochrane-Orcutt alone, with 95% as 0.95."""
    return {"model": "cochrane_orcutt", "percent_levels": False} | recorded


def named_columns(params: FaultParameters) -> list[Column]:
    """The columns that the parameters name, so that the reader finds and checks them."""
    linked = [name for node, names in params.topology.items() for name in (node, *names)]
    levels = [level for level in (params.fault_below, params.fault_above) if isinstance(level, str)]
    roles = {
        **dict.fromkeys(levels, "A fault level"),
        **dict.fromkeys([*params.drivers, *linked], "A driver"),
        **dict.fromkeys(params.targets, "The reading to forecast"),
    }
    roles.pop(TIME, None)
    return [
        Column(name, "number", role, required=True, infinite=name in params.targets)
        for name, role in roles.items()
    ]
