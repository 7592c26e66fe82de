"""Blending forecasts by how they did from earlier origins."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from telrel_faults.formulas.batches import Array, known_mean, known_quantile, ratio, zero_filled
from telrel_faults.formulas.model_names import LAST_VALUE, WORN_OUT

SHARPNESS = 10
"""A weight is the inverse of the past error to this power: 7% more error, half the weight."""
NEGLIGIBLE = 0.02
"""A weight under this share of the best is dropped, lest a wild forecast count a little."""
HALF_LIFE = 0.25
"""An origin counts half as much as one that is later by this share of the backtest."""
FLEET_SAY = 4
"""For a short history, the fleet's errors count this many times as much as the device's own."""
WORN_OUT_ALLOWANCE = 2
"""A device's own past cannot show its end, so worn-out units may err this many times as much."""


@dataclass(frozen=True, eq=False)
class Blend:
    names: list[str]
    weights: Array
    """[device, model]; all 0 for a device that no model could be tested on."""
    relative_errors: Array
    """[device, model]: the absolute error in the backtest, over that of the last value."""
    errors: Array
    """[device, origin, step]: those of the blend, with weights from the other origins alone."""
    dispute: Array
    """[device, step]: the usual variance among the models that were blended."""
    skill: Array

    def of(self, paths: Mapping[str, Array]) -> Array:
        """The weighted mean of ``paths[name][device, origin, step]``, where they are known."""
        total, weight = np.zeros((2, *paths[LAST_VALUE].shape))
        for name, weights in zip(self.names, self.weights.T, strict=True):
            share = weights[:, None, None] * np.isfinite(paths[name])
            total += share * zero_filled(paths[name])
            weight += share
        return ratio(total, weight)


def weigh(paths: Mapping[str, Array], actual: Array, origins: Array, as_fleet: bool) -> Blend:
    """Weigh the models whose ``paths[name][device, origin, step]`` foretold ``actual``."""
    names = list(paths)
    # The first reading alone gives nothing to tell the models apart.
    scored = np.isfinite(actual) & np.isfinite(paths["drift"])
    errors, loss = (
        np.empty((len(names), *actual.shape)),
        np.empty((len(actual), len(names), len(origins))),
    )
    unscored, ones = np.flatnonzero(~scored), np.ones(actual.shape[2])
    for place, name in enumerate(names):
        np.subtract(actual, paths[name], out=errors[place]).put(unscored, 0.0)
        loss[:, place] = np.abs(errors[place]) @ ones
    tested = scored.sum(axis=2)[:, None] > 0
    able = np.isfinite(loss) & tested
    errors[~able.swapaxes(0, 1)] = 0.0
    ready = able.sum(axis=2) >= np.maximum(tested.sum(axis=2) / 3, 1)
    relative = ratio(np.where(able, loss, 0).sum(axis=2), (able * loss[:, :1]).sum(axis=2))

    # Where a model could not yet forecast, it is taken to have done as the others did.
    typical = known_quantile(np.where(ready[..., None], loss, np.nan).mT, 0.5)
    loss = zero_filled(np.where(able, loss, typical[:, None]))
    # A shock that no model foresaw must not drown what the other origins tell.
    loss *= ratio(1.0, np.sqrt(zero_filled(typical)), 0.0)[:, None]
    if WORN_OUT in paths:
        loss[:, names.index(WORN_OUT)] /= WORN_OUT_ALLOWANCE
    if as_fleet:
        loss *= ratio(1.0, loss[:, 0].sum(axis=1), 0.0)[:, None, None]
        loss += FLEET_SAY * loss.mean(axis=0)

    # Each origin is judged by those that share no outcome with it, and the future by them all.
    apart = np.abs(origins[:, None] - origins) >= min(actual.shape[2], np.ptp(origins) // 3 + 1)
    votes = np.vstack([apart, np.ones(len(origins))]) * recency(origins, HALF_LIFE)
    running = np.concatenate([able, ready[..., None]], axis=2) & ready[..., None]
    totals = np.where(running, (loss[:, :, None] @ votes.T)[:, :, 0] + 1e-300, np.inf)
    weights = zero_filled(totals.min(axis=1, keepdims=True) / totals) ** SHARPNESS
    weights[weights < NEGLIGIBLE] = 0.0
    weights = ratio(weights, weights.cumsum(axis=1)[:, -1:], 0.0)

    blended, squares = np.zeros((2, *actual.shape))
    for place in range(len(names)):
        share = weights[:, place, :-1, None] * errors[place]
        blended += share
        squares += share * errors[place]
    # An origin before the leading models could forecast says nothing of their errors.
    telling = (weights[..., -1:] * able).sum(axis=1) >= 0.5
    scored &= (telling | ~telling.any(axis=1, keepdims=True))[..., None]
    ours, naive = (np.vecdot(each * scored, each).sum(axis=1) for each in (blended, errors[0]))
    blended[~scored] = np.nan
    dispute = known_mean(np.ascontiguousarray((squares - blended**2).mT))
    return Blend(names, weights[..., -1], relative, blended, dispute, 1 - ratio(ours, naive))


def recency(origins: Array, half_life: float) -> Array:
    """A weight for each origin, which halves over this share of their span."""
    return 0.5 ** ((origins[-1] - origins) / max(np.ptp(origins), 1) / half_life)
