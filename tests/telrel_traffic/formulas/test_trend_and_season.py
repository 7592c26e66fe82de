import numpy as np
import pytest

from telrel_traffic import forecast_minutes
from telrel_traffic.formulas.trend_and_season import TrendAndSeason

MONTH = np.arange(60)
SEASON = np.sin(MONTH * np.pi / 6)


def noisy_routes(count, seed=0):
    noise, steps = np.random.default_rng(seed).normal(size=(2, count, len(MONTH)))
    return 1e6 * np.exp(0.08 * SEASON + 0.02 * noise + (0.01 + 0.015 * steps).cumsum(axis=1))


@pytest.mark.parametrize(("level", "slope"), [(0, 0), (0.3, 0), (0.5, 0.04)])
def test_least_squares_agrees_with_a_kalman_filter_across_gaps(level, slope):
    from statsmodels.tsa.statespace.structural import UnobservedComponents

    series = np.log(noisy_routes(1)[0, :40])
    series[[17, 18, 30]] = np.nan
    times = np.flatnonzero(np.isfinite(series))
    model = TrendAndSeason(times, np.arange(40, 52), 12, "undamped", np.array([[level, slope]]))
    ours = model.predict(series[None, times])

    peer = UnobservedComponents(
        series, "lltrend", seasonal=12, stochastic_seasonal=False, use_exact_diffuse=True
    ).filter([1, level, slope])
    noise = np.nanmean(
        np.where(np.isfinite(series), peer.standardized_forecasts_error[0], np.nan)[13:] ** 2
    )
    theirs = peer.get_forecast(12)
    np.testing.assert_allclose(ours.mean[0], theirs.predicted_mean, rtol=1e-9)
    np.testing.assert_allclose(ours.variance[0], noise * theirs.var_pred_mean, rtol=1e-6)


@pytest.mark.parametrize(
    ("truth", "compound"),
    [(1e6 * 1.02**MONTH * (1 + 0.1 * SEASON), True), (1e6 + 3e4 * MONTH + 1e5 * SEASON, False)],
)
def test_a_clean_series_is_continued_exactly_in_its_own_shape(truth, compound):
    made = forecast_minutes(truth[None, :36], 24)
    np.testing.assert_allclose(made.minutes[0], truth[36:], rtol=1e-7)
    assert made.compound[0] == compound


def test_the_damped_model_agrees_with_a_kalman_filter():
    from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

    level, swing, season, drift = 0.3, 0.05, 0.2, 0.1
    series = np.log(noisy_routes(1)[0, :30] / 1e6)
    model = TrendAndSeason(
        np.arange(30), np.arange(30, 38), 4, "damped", np.array([[level, swing, season, drift]])
    )
    ours = model.predict(series[None])

    # The state is the level, the drift, the swing, and the four quarters, the present one first.
    move = np.zeros((7, 7))
    move[:3, :3], move[3:, 3:] = [[1, 1, 1], [0, 1, 0], [0, 0, 0.9]], np.roll(np.eye(4), 1, axis=1)
    steps = np.diag([level, 0, swing * (1 - 0.9**2), 0, 0, 0, season])
    peer = KalmanFilter(
        1,
        7,
        design=[[1, 0, 0, 1, 0, 0, 0]],
        obs_cov=[[1]],
        transition=move,
        selection=np.eye(7),
        state_cov=steps,
    )
    peer.bind(np.append(series, [np.nan] * 8))
    peer.initialize_known(np.zeros(7), np.diag([0, drift, swing, *[1e8] * 4]))
    theirs = peer.filter()
    noise = np.mean(theirs.standardized_forecasts_error[0, 4:30] ** 2)
    np.testing.assert_allclose(ours.mean[0], theirs.forecasts[0, 30:], rtol=1e-5)
    np.testing.assert_allclose(
        ours.variance[0], noise * theirs.forecasts_error_cov[0, 0, 30:], rtol=1e-5
    )


def test_the_bound_of_a_short_rising_series_does_not_explode():
    history = np.array([[100.0, 130, 120, 170, 160, 210]])
    assert forecast_minutes(history, 24, trend="undamped").high.max() > 1_000 * 210
    # Even the top of the interval stays under the six months' growth, compounded.
    assert forecast_minutes(history, 24).high.max() < 210 * 2.1 ** (24 / 5)


def test_growth_that_has_lasted_is_not_damped_away():
    truth = 1e6 * 1.015**MONTH
    history = truth[:36] * np.random.default_rng(3).lognormal(0, 0.02, (200, 36))
    ahead = forecast_minutes(history, 24).minutes[:, -1]
    assert np.median(ahead) == pytest.approx(truth[-1], rel=0.02)


@pytest.mark.parametrize(("first", "factor"), [(12, 0.5), (24, 3), (30, 1.6)])
def test_a_sudden_change_of_level_is_not_read_as_growth(first, factor):
    history = np.where(MONTH[:36] < first, 100, 100.0 * factor)
    history = history * np.random.default_rng(4).lognormal(0, 0.01, (5, 36))
    np.testing.assert_allclose(forecast_minutes(history, 24).minutes, 100 * factor, rtol=0.05)


def test_the_shape_of_growth_can_be_imposed():
    line = 100.0 + 10 * MONTH[None, :12]
    assert forecast_minutes(line, 12, growth="compound").minutes[0, -1] > 1.05 * 330
    assert not forecast_minutes(1.05 ** MONTH[None, :12], 1, growth="linear").compound[0]


def test_minutes_follow_the_working_days_only_on_routes_where_they_did():
    days = np.random.default_rng(1).uniform(23, 27, len(MONTH))
    truth = np.array([1e4 * days * 1.01**MONTH, 1e6 * 1.01**MONTH])
    made = forecast_minutes(truth[:, :36], 24, busy_days=days)
    np.testing.assert_allclose(made.minutes, truth[:, 36:], rtol=1e-7)


@pytest.mark.parametrize("confidence", [0.8, 0.95])
def test_undamped_intervals_hold_their_share_on_steady_and_wandering_routes(confidence):
    random = np.random.default_rng(2)
    noise, level, slope = random.normal(0, 0.01, (3, 2_000, len(MONTH)))
    level *= random.choice([0, 0.5, 1, 3], (2_000, 1))
    slope *= random.choice([0, 0.01, 0.1, 0.5], (2_000, 1))
    routes = 1e6 * np.exp(0.08 * SEASON + noise + (0.01 + level + slope.cumsum(1)).cumsum(1))
    made = forecast_minutes(routes[:, :48], 12, confidence=confidence, trend="undamped")
    within = (made.low <= routes[:, 48:]) & (routes[:, 48:] <= made.high)
    assert within.mean() == pytest.approx(confidence, abs=0.03)


def test_damped_intervals_hold_at_least_their_share_on_routes_whose_growth_wanders():
    noise, level, slope = np.random.default_rng(2).normal(0, 0.01, (3, 1_000, len(MONTH)))
    routes = np.exp(0.08 * SEASON + noise + (0.005 + level + 0.1 * slope.cumsum(1)).cumsum(1))
    made = forecast_minutes(routes[:, :48], 12)
    assert 0.93 < ((made.low <= routes[:, 48:]) & (routes[:, 48:] <= made.high)).mean() < 0.99


def test_a_route_is_forecast_the_same_alone_and_among_others():
    routes = noisy_routes(5)
    routes[1, :20] = routes[3, 33] = np.nan
    alone = [forecast_minutes(route[None], 6).high[0] for route in routes]
    np.testing.assert_allclose(forecast_minutes(routes, 6).high, alone, rtol=1e-9)


def test_a_dying_route_never_goes_below_nothing():
    made = forecast_minutes(np.array([[50.0, 40, 30, 20, 10, 0], [0, 0, 0, 0, 0, 0]]), 6)
    np.testing.assert_allclose([made.minutes, made.low], 0, atol=1e-9)
    assert (made.low >= 0).all()


def test_zeros_before_a_route_opened_are_not_growth():
    made = forecast_minutes(np.array([[0, 0, 0, 500, 500, 500, 500.0]]), 3)
    np.testing.assert_allclose(made.minutes, 500)


def test_a_season_needs_two_years_and_a_forecast_four_periods():
    routes = noisy_routes(3)[:, :24]
    routes[1, 0] = routes[2, :21] = np.nan
    made = forecast_minutes(routes, 1)
    assert made.seasonal.tolist() == [True, False, False]
    assert np.isnan(made.minutes[:, 0]).tolist() == [False, False, True]
