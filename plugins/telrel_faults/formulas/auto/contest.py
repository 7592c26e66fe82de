"""``model: auto``: each device forecast by what has done best in its own backtest."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from telrel_faults.formulas.adjusted_procedure import choose_model
from telrel_faults.formulas.ar_forecast import last_known
from telrel_faults.formulas.auto.blend import Blend, weigh
from telrel_faults.formulas.auto.glitches import mend
from telrel_faults.formulas.auto.onset import onset_rate
from telrel_faults.formulas.auto.past_errors import PastErrors
from telrel_faults.formulas.auto.rivals import Rivals
from telrel_faults.formulas.auto.seasons import detect_period
from telrel_faults.formulas.auto.wear_out import WearOut
from telrel_faults.formulas.backtest import outcomes
from telrel_faults.formulas.batches import Array, ratio, slices, zero_filled
from telrel_faults.formulas.chains import Forecaster
from telrel_faults.formulas.crossing import Levels, chances
from telrel_faults.formulas.model_names import COCHRANE_ORCUTT, MODELS, NEW_SLIDE
from telrel_faults.formulas.outlook import Outlook

ORIGINS = 24
TESTED_SHARE = 2 / 3
"""The backtest covers this share of a history, or two horizons for each origin if that is less."""
FARTHEST_TESTED = 512
FEWEST_READINGS = 4
"""With fewer, no origin has both a slope behind it and two outcomes."""
SHORT_HISTORY = 24
"""With fewer steps than this, a device borrows from the others that are as short."""
CELLS_OF_A_RIVAL = 180_000


@dataclass(frozen=True, eq=False)
class Contest:
    """Cochrane-Orcutt and its rivals, for a batch of devices."""

    forecaster: Forecaster
    horizon: int
    periods: Array
    """[device, season]: the steps in a day, a week, a year, and a cycle if the user gave one."""
    wear_out: WearOut | None = None

    def __getitem__(self, devices: Array | slice) -> "Contest":
        wear_out = self.wear_out and self.wear_out[devices]
        return replace(self, periods=self.periods[devices], wear_out=wear_out)

    def outlook(
        self, series: Array, regression: Array, levels: Levels, confidence: float
    ) -> Outlook:
        """The blended forecast, given Cochrane-Orcutt's as ``regression[device, 1, step]``."""
        (devices, _, steps), past = series.shape, self._past_regression(series)
        cells = past[0].size + self.horizon + steps if steps >= SHORT_HISTORY else 0
        return Outlook.join(
            [
                self[part]._outlook(
                    series[part, 0], past[part], regression[part], levels[part], confidence
                )
                for part in slices(devices, cells, CELLS_OF_A_RIVAL)
            ]
        )

    def replay(self, series: Array, origins: Array, horizon: int) -> Array:
        """[device, origin, step]: forecasts by the blend that was chosen at the first origin."""
        mended = mend(series, self.periods)
        series = np.concatenate([mended.values[:, None], series[:, 1:]], axis=1)
        seen = series[..., : origins[0] + 1]
        rivals, blend = self._backtest(seen[:, 0], self._past_regression(seen))
        paths = replace(rivals, values=mended.values).paths(origins, horizon)
        paths[COCHRANE_ORCUTT] = regression = self.forecaster.replay(series, origins, horizon)
        choice = choose_model(self.forecaster.chain.model_columns(seen), self.forecaster.search)
        stands = choice.met_threshold[:, None, None]
        blended, _ = _with_onsets(blend.of(paths), mended.values, origins)
        return np.where(stands, regression, blended) - mended.offset[:, origins, None]

    def _origins(self, steps: int) -> Array:
        tested = min(int(steps * TESTED_SHARE), 2 * ORIGINS * self.horizon)
        return np.arange(steps - 2, max(steps - 2 - tested, 0), -tested // ORIGINS)[::-1]

    def _past_regression(self, series: Array) -> Array:
        origins = self._origins(series.shape[2])
        reach = min(self.horizon, series.shape[2] - 1 - origins[0], FARTHEST_TESTED)
        return self.forecaster.replay(series, origins, reach)

    def _backtest(self, values: Array, past_regression: Array) -> tuple[Rivals, Blend]:
        origins, reach = self._origins(values.shape[1]), past_regression.shape[2]
        short, values = values.shape[1] < SHORT_HISTORY, np.ascontiguousarray(values)
        rivals = Rivals(values, self.horizon, self._seasons(values), short, self.wear_out)
        paths = rivals.paths(origins, reach) | {COCHRANE_ORCUTT: past_regression}
        return rivals, weigh(paths, outcomes(values, origins, reach), origins, short)

    def _outlook(
        self,
        values: Array,
        past_regression: Array,
        regression: Array,
        levels: Levels,
        confidence: float,
    ) -> Outlook:
        from scipy.special import stdtr, stdtrit

        (devices, steps), (rivals, blend) = values.shape, self._backtest(values, past_regression)
        last = np.array([steps - 1])
        paths = rivals.paths(last, self.horizon)
        paths[COCHRANE_ORCUTT] = regression
        forecast, slides = _with_onsets(blend.of(paths), values, last)
        # The models may part ways now more than they used to, which past errors cannot show.
        dispute = blend.of({name: (path - forecast) ** 2 for name, path in paths.items()})[:, 0]
        dispute[:, : blend.dispute.shape[1]] -= zero_filled(blend.dispute)
        past = PastErrors(blend.errors, self._origins(steps), self.horizon)
        floor = _floor(values, levels)
        forecast = np.maximum(forecast[:, 0], floor)
        deviation = np.sqrt(past.deviation**2 + dispute.clip(0))
        by_step = chances(forecast, deviation, levels, partial(stdtr, past.freedom)).sum(axis=0)
        freedoms, of_step = np.unique(past.freedom, return_inverse=True)
        margin = stdtrit(freedoms, (1 + confidence) / 2)[of_step] * deviation
        places = [MODELS.index(name) for name in blend.names]
        weights, errors = np.zeros((2, devices, len(MODELS)))
        weights[:, places], errors[:, places] = blend.weights, blend.relative_errors
        weights[slides[:, 0]], errors[:, -1] = np.array(MODELS) == NEW_SLIDE, np.nan
        risk = np.fmax(
            past.crossing_probability(forecast, deviation, levels), by_step.max(axis=1)
        ).clip(max=1)
        outlook = Outlook.of(forecast, margin, levels, by_step, risk, blend.skill)
        lower = np.maximum(outlook.lower, floor)
        return replace(outlook, lower=lower, weights=weights, relative_errors=errors)

    def _seasons(self, values: Array) -> Array:
        """The seasons that the history holds twice, with any cycle that it shows besides."""
        steps = values.shape[1] - np.isfinite(values).argmax(axis=1)
        periods = np.where(2 * self.periods <= steps[:, None], self.periods, 0.0)
        cycle = detect_period(values)[:, None]
        known = (np.abs(cycle - periods) < 0.05 * cycle).any(axis=1) | (periods[:, -1] > 0)
        periods[~known, -1] = cycle[~known, 0]
        return periods


def _with_onsets(paths: Array, values: Array, origins: Array) -> tuple[Array, Array]:
    """The paths, with each new slide carried on where they do not go half as far; and where."""
    change = onset_rate(values, origins)[..., None] * np.arange(1, paths.shape[2] + 1)
    last = last_known(values)[:, origins, None]
    lagging = ratio(paths - last, change)[..., -1] < 0.5
    return np.where(lagging[..., None], last + change, paths), lagging


def _floor(values: Array, levels: Levels) -> Array:
    """0 for readings that have come down to it and never gone under, as traffic does."""
    low, high = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
    return np.where((low >= 0) & (low <= high / 20) & ~(levels.below <= 0), 0.0, -np.inf)[:, None]
