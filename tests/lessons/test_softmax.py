"""Lesson 05's saved results agree with R and with scikit-learn."""

import json

import numpy as np
import pandas as pd
import pytest
from sklearn.datasets import load_iris
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss
from sklearn.multiclass import OneVsRestClassifier

from lib.course.params import lesson_params
from lib.paths import COURSE_ROOT

NAME = "05_softmax"
FLOWERS, SPECIES = load_iris(return_X_y=True)
PETALS = FLOWERS[:, 2:]


def table(name):
    return pd.read_csv(COURSE_ROOT / "results/tables" / NAME / f"{name}.csv", index_col=0)


def ridge():
    penalty = lesson_params(COURSE_ROOT, NAME)["penalty"]
    return LogisticRegression(C=1 / penalty, solver="newton-cholesky", tol=1e-12)


@pytest.fixture
def r_coefficients(references):
    return pd.DataFrame(references["iris_softmax"]["estimate"]).T


def test_coefficients_are_those_of_r(r_coefficients):
    coefficients = table("coefficients")
    assert (coefficients.loc["setosa"] == 0).all()
    np.testing.assert_allclose(coefficients.iloc[1:], r_coefficients, rtol=1e-5)


def test_newton_and_ascent_reach_the_maximum_that_r_does(references):
    summit = references["iris_softmax"]["log_likelihood"]
    metrics = json.loads((COURSE_ROOT / f"results/metrics/{NAME}.json").read_text(encoding="utf-8"))
    assert metrics["log_likelihood"] == pytest.approx(summit, abs=1e-5)
    assert metrics["ascent_log_likelihood"] == pytest.approx(summit, abs=1e-5)


def test_neighbouring_species_have_even_odds_at_the_boundaries(r_coefficients):
    lengths = table("pairs")["even odds at (cm)"]
    first, second = (r_coefficients.to_numpy() @ [1, length] for length in lengths)
    assert first[0] == pytest.approx(0, abs=1e-4)
    assert second[0] == pytest.approx(second[1], abs=1e-4)


def test_ridge_coefficients_are_those_of_scikit_learn():
    fit, coefficients = ridge().fit(PETALS, SPECIES), table("ridge_coefficients")
    np.testing.assert_allclose(coefficients.iloc[:, 1:], fit.coef_, atol=1e-5)
    intercepts = fit.intercept_ - fit.intercept_[0]
    np.testing.assert_allclose(coefficients["intercept"], intercepts, atol=1e-4)


@pytest.mark.parametrize("model", ["Softmax", "One-against-rest"])
def test_the_comparison_is_that_of_scikit_learn(model):
    fit = (ridge() if model == "Softmax" else OneVsRestClassifier(ridge())).fit(PETALS, SPECIES)
    row = table("one_against_rest").loc[model]
    assert row["right"] == (fit.predict(PETALS) == SPECIES).sum()
    loss = log_loss(SPECIES, fit.predict_proba(PETALS), normalize=False)
    assert row["log-likelihood"] == pytest.approx(-loss, abs=1e-4)
