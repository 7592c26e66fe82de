import numpy as np
from pytest import approx
from scipy.special import comb, ndtr

from telrel_faults.formulas.crossing import ForecastErrors, Levels, chances, crossing_probability


def probability(response, below=np.nan, above=np.nan):
    errors = ForecastErrors(response[None, None], np.zeros((1, 0, len(response))))
    levels, path = Levels(np.array([below]), np.array([above])), np.zeros((1, len(response)))
    by_step = chances(path, errors.deviation, levels, ndtr).sum(axis=0)
    return crossing_probability(path, errors, levels, by_step)[0]


def test_independent_steps_multiply_their_chances():
    noise = np.eye(20)[0]
    assert probability(noise, above=2) == approx(1 - ndtr(2) ** 20, abs=0.025)
    assert probability(noise, -2.5, 2) == approx(1 - (ndtr(2) - ndtr(-2.5)) ** 20, abs=0.025)


def test_a_random_walk_follows_sparre_andersen():
    assert probability(np.ones(10), below=0) == approx(1 - comb(20, 10) / 4**10, abs=0.025)


def test_a_long_walk_follows_the_reflection_principle():
    assert probability(np.ones(2000), above=45) == approx(2 * ndtr(-45 / 2000**0.5), abs=0.03)
