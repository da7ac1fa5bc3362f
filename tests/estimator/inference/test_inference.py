"""Tests, intervals and diagnostics, against their definitions."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.optimize import minimize
from scipy.special import expit, logit

from lib import LogisticRegression
from lib.datasets import load
from lib.errors import InputError
from lib.estimator import likelihood_ratio_test
from lib.model import BinaryLikelihood, SoftmaxLikelihood
from tests.estimator.oracles import firth_objective, quiet_fit, simulate, textbook, with_ones

X, Y = simulate(60, 2)
Z, WEIGHTS = with_ones(X), 1.0 + np.arange(60) % 3
ESTIMATE, ERRORS, _ = textbook(Z, Y, WEIGHTS)
COVARIANCE = np.linalg.inv(-BinaryLikelihood(Z, Y, WEIGHTS).hessian(ESTIMATE))
P = expit(Z @ ESTIMATE)


@pytest.fixture(scope="module")
def model():
    return LogisticRegression().fit(X, Y, WEIGHTS)


def test_summary(model):
    low, high = stats.norm.interval(0.9, ESTIMATE, ERRORS)
    expected = {
        "estimate": ESTIMATE,
        "std_error": ERRORS,
        "z": ESTIMATE / ERRORS,
        "p_value": stats.chi2.sf((ESTIMATE / ERRORS) ** 2, 1),
        "ci_low": low,
        "ci_high": high,
        "odds_ratio": np.exp(ESTIMATE),
    }
    index = pd.Index(["intercept", "x0", "x1"], name="term")
    pd.testing.assert_frame_equal(model.summary(level=0.9), pd.DataFrame(expected, index=index))
    assert_allclose(model.covariance_, COVARIANCE, rtol=1e-7)
    with pytest.raises(InputError, match="level"):
        model.summary(level=95)


def test_residuals(model):
    deviances = -2 * WEIGHTS * stats.bernoulli.logpmf(Y, P)
    expected = {
        "response": Y - P,
        "pearson": (Y - P) * np.sqrt(WEIGHTS / (P * (1 - P))),
        "deviance": np.sign(Y - P) * np.sqrt(deviances),
    }
    for kind, values in expected.items():
        assert_allclose(model.residuals(X, Y, kind, WEIGHTS), values)
    assert model.deviance_ == pytest.approx(deviances.sum())
    with pytest.raises(InputError, match="not one of the fitted classes"):
        model.residuals(X, Y + 1)


def test_leverage(model):
    orthonormal, _ = np.linalg.qr(Z * np.sqrt(WEIGHTS * P * (1 - P))[:, None])
    assert_allclose(model.leverage(X, WEIGHTS), (orthonormal**2).sum(axis=1), rtol=1e-7)


@pytest.mark.parametrize("offset", [0, 1e8])
def test_probability_intervals(offset):
    frame = pd.DataFrame(X + offset, index=np.arange(60) + 100)
    table = LogisticRegression().fit(frame, Y, WEIGHTS).predict_interval(frame)
    bounds = stats.norm.interval(0.95, Z @ ESTIMATE, np.sqrt(np.diag(Z @ COVARIANCE @ Z.T)))
    assert_allclose(table.T, [P, *expit(bounds)], rtol=1e-6)
    assert table.index.equals(frame.index)


def test_softmax_diagnostics():
    X, y = simulate(90, 2, classes=3)
    model, likelihood = LogisticRegression().fit(X, y), SoftmaxLikelihood(with_ones(X), y)
    theta = textbook(with_ones(X), y)[0]

    def log_odds(theta):
        powers = np.exp(likelihood.coefficients(theta) @ [1, *X[0]])
        return logit(powers / powers.sum())

    slopes = np.array([log_odds(theta + h) - log_odds(theta - h) for h in 1e-6 * np.eye(6)]) / 2e-6
    errors = np.sqrt(np.diag(slopes.T @ np.linalg.solve(-likelihood.hessian(theta), slopes)))
    bounds = expit(stats.norm.interval(0.95, log_odds(theta), errors))
    assert_allclose(model.predict_interval(X).loc[0, ["ci_low", "ci_high"]].T, bounds, rtol=1e-6)
    assert model.leverage(X).sum() == pytest.approx(6)
    assert (model.residuals(X, y) ** 2).sum() == pytest.approx(-2 * likelihood.value(theta))
    fitted = model.predict_proba(X)
    assert_allclose(model.residuals(X, y, "pearson"), (likelihood.Y - fitted) / np.sqrt(fitted))


@pytest.mark.parametrize("kind", ["plain", "firth", "softmax"])
def test_the_deviance_at_a_profile_bound_has_risen_by_the_quantile(kind):
    X, y = simulate(60, 1, classes=3 if kind == "softmax" else 2)
    Z = with_ones(X + 3)
    height = {
        "plain": lambda theta: BinaryLikelihood(Z, y, WEIGHTS).value(theta),
        "firth": lambda theta: firth_objective(theta, Z, y, WEIGHTS),
        "softmax": lambda theta: SoftmaxLikelihood(Z, y, WEIGHTS).value(theta),
    }[kind]
    model = LogisticRegression(firth=kind == "firth").fit(X + 3, y, WEIGHTS)
    theta = model.summary().estimate.to_numpy()
    table = model.profile_intervals(X + 3, y, WEIGHTS, level=0.9)
    assert ((table.ci_low < theta) & (theta < table.ci_high)).all()
    for (j, _), bound in np.ndenumerate(table):
        best = minimize(lambda rest, j=j, b=bound: -height(np.insert(rest, j, b)), theta[1:] * 0)
        assert 2 * (height(theta) + best.fun) == pytest.approx(stats.chi2.ppf(0.9, 1), abs=1e-5)


def test_a_firth_profile_follows_the_highest_of_several_ridges():
    iris = load("iris").query("species != 'versicolor'")
    x, y = iris[["petal_length"]].to_numpy(), (iris.species == "virginica").to_numpy()
    model = LogisticRegression(firth=True).fit(x, y)
    top = firth_objective(model.summary().estimate.to_numpy(), with_ones(x), y, None)
    for slope in model.profile_intervals(x, y).loc["x0"]:
        grid = [[-slope * boundary, slope] for boundary in np.linspace(2, 4.5, 500)]
        best = max(firth_objective(np.array(beta), with_ones(x), y, None) for beta in grid)
        assert 2 * (top - best) == pytest.approx(stats.chi2.ppf(0.95, 1), abs=1e-3)


def test_profiles_need_the_fitted_data_and_no_penalty(model):
    for other in ((X, Y), (X * 2, Y, WEIGHTS), (X, 1 - Y, WEIGHTS)):
        with pytest.raises(InputError, match="given to fit"):
            model.profile_intervals(*other)
    with pytest.raises(InputError, match="penalised"):
        LogisticRegression(l2=1).fit(X, Y).profile_intervals(X, Y)


def test_under_separation_intervals_are_those_of_the_rows_that_overlap():
    rare = (np.arange(60) < 12) & (Y == 1)
    wider, rest = np.column_stack([X, rare]), LogisticRegression().fit(X[~rare], Y[~rare])
    model = quiet_fit(wider, Y)
    profile, intervals = model.profile_intervals(wider, Y), model.predict_interval(wider)
    assert_allclose(profile[:3], rest.profile_intervals(X[~rare], Y[~rare]), rtol=1e-6)
    assert_allclose(intervals[~rare], rest.predict_interval(X[~rare]), rtol=1e-6)
    assert profile.loc["x2"].isna().all()
    assert intervals.ci_low[rare].isna().all()


def test_likelihood_ratio_test_is_the_g_test_on_a_table():
    counts = np.array([[20, 5], [12, 11], [6, 16]])
    dummies, y = np.eye(3)[:, 1:].repeat(2, axis=0), [0, 1] * 3
    smaller, larger = (quiet_fit(each, y, counts.ravel()) for each in (dummies * 0, dummies))
    expected = stats.chi2_contingency(counts, lambda_="log-likelihood")
    result = likelihood_ratio_test(smaller, larger)
    assert result == pytest.approx((expected.statistic, expected.dof, expected.pvalue))


def test_likelihood_ratio_test_refuses_what_it_cannot_compare(model):
    smaller, noise = quiet_fit(X[:, :1], Y, WEIGHTS), simulate(60, 3, seed=1)[0]
    for first, second, cause in (
        (model, smaller, "must come second"),
        (quiet_fit(X[:, :1], Y), model, "same rows"),
        (smaller, quiet_fit(X, Y, WEIGHTS, l2=1), "penalised"),
        (smaller, quiet_fit(X, Y, WEIGHTS, max_iter=1), "did not converge"),
        (model, quiet_fit(noise, Y, WEIGHTS), "not nested"),
    ):
        with pytest.raises(InputError, match=cause):
            likelihood_ratio_test(first, second)


def test_a_summary_prints_every_column_in_a_narrow_terminal():
    table = LogisticRegression().fit([[0], [1], [2], [3]], [0, 1, 0, 1]).summary()
    with pd.option_context("display.width", 40, "display.max_columns", 2):
        assert {"z", "p_value", "ci_low", "odds_ratio"} <= set(str(table).split())
