"""Forecasting a series through the chain of series that drive it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from graphlib import TopologicalSorter

import numpy as np

from telrel_faults.formulas.adjusted_procedure import Search, fit_by_bic
from telrel_faults.formulas.ar_forecast import FittedSeries, Projection
from telrel_faults.formulas.batches import Array, ratio, zero_filled
from telrel_faults.formulas.crossing import ForecastErrors
from telrel_faults.formulas.driver_models import DriverModel, straight_line
from telrel_faults.formulas.fit import Fit

TIME = "time"
"""As a driver, the number of steps since a device's first reading: a trend with a known future."""


@dataclass(frozen=True, eq=False)
class Chain:
    """A target and all that lies upstream of it, as the columns of a batch."""

    drivers: Sequence[str]
    topology: Mapping[str, Sequence[str]]

    @cached_property
    def upstream(self) -> list[str]:
        """The names of columns 1, 2, ...: the target's own drivers first."""
        names = list(self.drivers)
        for name in names:
            names += [source for source in self.topology.get(name, ()) if source not in names]
        return names

    @cached_property
    def sources(self) -> dict[int, list[int]]:
        """The columns that drive each column, with every column after those that drive it."""
        named = [self.drivers, *(self.topology.get(name, ()) for name in self.upstream)]
        graph = {i: [1 + self.upstream.index(n) for n in names] for i, names in enumerate(named)}
        return {column: graph[column] for column in TopologicalSorter(graph).static_order()}

    def model_columns(self, series: Array, column: int = 0) -> Array:
        """One column and its drivers, as a regression takes them."""
        return np.take(series, [column, *self.sources[column]], axis=1)


@dataclass(frozen=True, eq=False)
class ChainForecast:
    """Every column of a chain, projected; and how much each one moves the target."""

    projections: Mapping[int, Projection]
    gains: Mapping[int, Array]

    @property
    def paths(self) -> Array:
        """The target's forecast, as [device, origin, step]."""
        return self.projections[0].paths

    def errors(self) -> ForecastErrors:
        """The error of the target's forecast from the last origin, with all that drivers add."""
        responses, loadings, innovations = [], [], []
        for column, projection in self.projections.items():
            noise, gain = projection.noise(), self.gains[column][:, None]
            responses.append(_scaled(gain, noise.response))
            loadings.append(_scaled(gain[..., None], noise.loadings))
            innovations.append(zero_filled(noise.innovations))
        # Drivers often move together, so their errors add or cancel as they have in the past.
        products = np.array([[np.vecdot(a, b) for a in innovations] for b in innovations]).T
        diagonal = np.arange(len(innovations))
        size = np.sqrt(products[:, diagonal, diagonal])
        correlation = zero_filled(ratio(products, size[:, None] * size[..., None]))
        correlation[:, diagonal, diagonal] = 1 + 1e-12
        independent = np.linalg.cholesky(correlation).mT @ np.stack(responses, axis=1)
        return ForecastErrors(independent, np.concatenate(loadings, axis=1))


@dataclass(frozen=True, eq=False)
class Forecaster:
    """How each column of a chain is modelled."""

    chain: Chain
    search: Search
    driver_model: DriverModel

    def forecast(
        self,
        series: Array,
        target: FittedSeries,
        fit: Callable[[Array, Search], Fit],
        origins: Array,
        horizon: int,
        given: Array | None = None,
    ) -> ChainForecast:
        """Project each column from its drivers' projections, or else from its own past.

        Upstream models are estimated up to the first origin, those with drivers by ``fit``.
        ``given[device, column, step]`` replaces a forecast wherever it is not NaN.
        """
        cut = origins[0] + 1
        projections: dict[int, Projection] = {}
        slopes: dict[int, Array] = {}
        for column, sources in self.chain.sources.items():
            if column and not sources:
                is_time = self.chain.upstream[column - 1] == TIME
                project = straight_line if is_time else self.driver_model.project
                projection = project(series[:, column], cut, origins, horizon)
            else:
                model = target
                if column:
                    own, search = (
                        self.chain.model_columns(series, column),
                        replace(self.search, order=None),
                    )
                    model = FittedSeries(fit(own[..., :cut], search), own)
                slopes[column] = model.fit.slopes
                filled = np.empty((len(series), len(sources), series.shape[2]))
                paths = np.empty((len(series), len(sources), len(origins), horizon))
                for place, source in enumerate(sources):
                    filled[:, place] = projections[source].filled
                    paths[:, place] = projections[source].paths
                # A driver that has no effect may be unknown.
                filled[slopes[column] == 0] = paths[slopes[column] == 0] = 0.0
                projection = model.project(filled, paths, origins)
            if given is not None:
                known = given[:, column, None]
                paths = np.where(np.isnan(known), projection.paths, known)
                projection = replace(projection, paths=paths)
            projections[column] = projection
        return ChainForecast(projections, self._gains(slopes, given))

    def replay(self, series: Array, origins: Array, horizon: int) -> Array:
        """[device, origin, step]: forecasts by models chosen and fitted at the first origin."""
        columns, cut = self.chain.model_columns(series), origins[0] + 1
        model = FittedSeries(fit_by_bic(columns[..., :cut], self.search), columns)
        return self.forecast(series, model, fit_by_bic, origins, horizon).paths

    def _gains(self, slopes: Mapping[int, Array], given: Array | None) -> dict[int, Array]:
        """What a unit of error in each column does to the target, over every route between them."""
        gains = {c: np.full(len(slopes[0]), float(c == 0)) for c in self.chain.sources}
        for column, sources in reversed(self.chain.sources.items()):
            if given is not None:
                gains[column] *= np.isnan(given[:, column]).any(axis=1)
            for place, source in enumerate(sources):
                gains[source] += gains[column] * slopes[column][:, place]
        return gains


def _scaled(gain: Array, effect: Array) -> Array:
    """``gain * effect``, where a series that has no effect may be unknown."""
    return np.where(gain == 0, 0.0, gain * effect)
