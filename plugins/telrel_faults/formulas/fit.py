"""A fitted Cochrane-Orcutt model for each device, and the figures that follow from it."""

from dataclasses import dataclass, replace

import numpy as np

from telrel_faults.formulas.batches import Array, PerDevice, ratio

VANISHING = 1e-8
"""Within this of zero, 1 - sum of theta cannot be divided by."""


@dataclass(frozen=True, eq=False)
class Fit(PerDevice):
    """A model for each device. One with too few readings has order -1 and a NaN constant."""

    order: Array
    constant: Array
    """b0' = b0 (1 - sum of theta), which stays finite when theta sums to 1: it is then a drift."""
    slopes: Array
    """b, as [device, driver]; 0 for a driver that is not ``used``."""
    used: Array
    theta: Array
    """[device, lag]; 0 beyond the device's own order."""
    rows: Array
    squares: Array
    """The sum of the squares of v over those ``rows``."""
    iterations: Array
    converged: Array
    spread: Array
    """S[device, term, term], upper triangular, where S S' is the covariance of (b0', b, theta)."""

    @classmethod
    def blank(cls, devices: int, drivers: int, lags: int) -> "Fit":
        """The record of devices that have not been fitted."""
        return cls(
            order=np.full(devices, -1),
            constant=np.full(devices, np.nan),
            slopes=np.zeros((devices, drivers)),
            used=np.zeros((devices, drivers), dtype=bool),
            theta=np.zeros((devices, lags)),
            rows=np.zeros(devices, dtype=int),
            squares=np.full(devices, np.nan),
            iterations=np.zeros(devices, dtype=int),
            converged=np.zeros(devices, dtype=bool),
            spread=np.zeros((devices, 1 + drivers + lags, 1 + drivers + lags)),
        )

    @property
    def fitted(self) -> Array:
        return self.order >= 0

    @property
    def vanishes(self) -> Array:
        """Whether 1 - sum of theta is zero, so that b0 does not exist."""
        return np.abs(1 - self.theta.sum(axis=1)) < VANISHING

    @property
    def intercept(self) -> Array:
        """b0 = b0' / (1 - sum of theta)."""
        return ratio(self.constant, self._remainder)

    @property
    def freedom(self) -> Array:
        """Rows less coefficients."""
        return np.maximum(self.rows - 1 - self.used.sum(axis=1) - self.order, 1)

    @property
    def sigma(self) -> Array:
        """The standard deviation of v."""
        return np.sqrt(self.squares / self.freedom)

    @property
    def std_errors(self) -> Array:
        """[device, term] for (b0, b, theta); NaN for a term that is not in the model.

        As is usual, those of b0 and b come from the filtered regression, given theta.
        """
        terms = 1 + self.slopes.shape[1]
        errors = np.sqrt(np.vecdot(self.spread, self.spread))
        filtered = self.spread[:, :terms, :terms]
        share = self.freedom / (self.freedom + np.maximum(self.order, 0))
        errors[:, :terms] = np.sqrt(np.vecdot(filtered, filtered) * share[:, None])
        errors[:, 0] = ratio(errors[:, 0], np.abs(self._remainder))
        has_lag = np.arange(self.theta.shape[1]) < self.order[:, None]
        return np.where(np.column_stack([self.fitted, self.used, has_lag]), errors, np.nan)

    @property
    def _remainder(self) -> Array:
        return np.where(self.vanishes, 0.0, 1 - self.theta.sum(axis=1))

    def padded(self, lags: int) -> "Fit":
        """The same models with room for more lags."""
        (devices, had), terms = self.theta.shape, self.spread.shape[1]
        theta, spread = np.zeros((devices, lags)), np.zeros((devices, *[terms + lags - had] * 2))
        theta[:, :had], spread[:, :terms, :terms] = self.theta, self.spread
        return replace(self, theta=theta, spread=spread)
