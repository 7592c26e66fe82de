import numpy as np
import pytest
from pytest import approx

from telrel_faults.formulas.diagnostics import autocorrelation, durbin_watson


@pytest.fixture(scope="module")
def case(forecast, fleet, plain_loop):
    frame = fleet()
    frame.loc[[30, 140], "y"] += 25
    y, x = frame["y"].to_numpy(), frame[["a", "b"]].to_numpy().T
    fit = plain_loop(y, x, 1)
    errors = y - fit.b[0] - fit.b[1:] @ x
    found = forecast(frame, target="y", drivers=["a", "b"], order=1)
    return frame, found, errors, errors[1:] - fit.theta[0] * errors[:-1]


def test_acf_and_pacf_match_statsmodels(case):
    from statsmodels.tsa.stattools import acf, pacf

    _, found, errors, innovations = case
    table = found.autocorrelation
    assert list(table["acf"]) == approx(acf(errors, nlags=12)[1:], abs=1e-7)
    assert list(table["pacf"]) == approx(pacf(errors, nlags=12, method="ldb")[1:], abs=1e-7)
    assert list(table["acf_after"]) == approx(acf(innovations, nlags=12)[1:], abs=1e-7)


def test_durbin_watson_matches_statsmodels(case):
    from statsmodels.stats import stattools

    _, found, errors, innovations = case
    row = found.diagnostics.iloc[0]
    assert row["durbin_watson"] == approx(stattools.durbin_watson(innovations))
    assert row["durbin_watson_before"] == approx(stattools.durbin_watson(errors - errors.mean()))


def test_normality_matches_scipy(forecast, fleet):
    from scipy.stats import jarque_bera

    frame = fleet()
    found = forecast(frame, target="y", order=0).diagnostics
    assert found["normality_p"].item() == approx(jarque_bera(frame["y"]).pvalue)


def test_outliers_match_matplotlibs_boxplot(case):
    from matplotlib.cbook import boxplot_stats

    frame, found, _, innovations = case
    expected = [len(boxplot_stats(np.asarray(v))[0]["fliers"]) for v in (frame["y"], innovations)]
    assert found.diagnostics[["outliers", "residual_outliers"]].iloc[0].tolist() == expected
    assert min(expected) >= 2


def test_correlations_match_pandas(case):
    frame, found, *_ = case
    matrix = frame[["y", "a", "b"]].corr()
    ours = found.correlation.set_index(["variable", "other"])["correlation"].to_dict()
    assert ours == approx({pair: matrix.loc[pair] for pair in [("y", "a"), ("y", "b"), ("a", "b")]})


def test_no_pair_spans_a_gap():
    series = np.array([[1.0, 1, np.nan, -1, -1]])
    assert durbin_watson(series)[0] == 0
    assert autocorrelation(series, 1)[0, 0] == 0.5
