"""Lesson 02's saved results, against R, SciPy and scikit-learn."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy import differentiate, special, stats
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression

from lib import datasets
from lib.paths import COURSE_ROOT

LESSON = "02_maximum_likelihood"
VERSIONS = ["as recorded", "row 12 mended"]


def saved(name):
    return pd.read_csv(COURSE_ROOT / f"results/tables/{LESSON}/{name}.csv", index_col=0)


@pytest.mark.parametrize("version", VERSIONS)
def test_gaussian_estimates_are_those_of_r(version, references):
    expected = references["davis_gaussian"][version.replace(" ", "_")]
    (weight, both), (_, height) = expected["covariance"]
    row = [*expected["mean"], weight, height, both, both / np.sqrt(weight * height)]
    assert list(saved("davis_gaussians").loc[version]) == pytest.approx(row, rel=1e-6)


def test_headline_numbers(references):
    metrics = json.loads((COURSE_ROOT / f"results/metrics/{LESSON}.json").read_bytes())
    assert metrics == pytest.approx(
        {
            "heart_log_likelihood": references["chd_groups"]["log_likelihood"],
            "coin_log_likelihood": -100 * stats.bernoulli(0.43).entropy(),
            "swapped_row": 12,
        }
    )


def test_the_product_underflows_and_the_sum_does_not(references):
    whole = saved("underflow").loc[10_000]
    assert whole["product"] == 0
    assert whole["sum of logs"] == pytest.approx(references["default_balance"]["log_likelihood"])


def test_derivatives_are_those_of_scipys_binomial():
    groups = datasets.load("chd_groups")
    age, people, ill = groups[["age", "people", "with_disease"]].to_numpy().T

    def value(beta):
        p = special.expit(beta[0][..., None] + beta[1][..., None] * age)
        return stats.binom.logpmf(ill, people, p).sum(axis=-1)

    point = np.array([-2.0, 0.06])
    gradient = differentiate.jacobian(value, point, initial_step=0.01).df
    hessian = differentiate.hessian(value, point, initial_step=0.01).ddf
    for _, column in saved("finite_differences").items():
        assert list(column) == pytest.approx([*gradient, *hessian.ravel()], abs=0.01)


def test_both_summits_are_that_of_r(references):
    fit = references["chd_groups"]
    expected = [*fit["estimate"].values(), fit["log_likelihood"]]
    np.testing.assert_allclose(saved("heart_estimates"), [expected, expected], atol=1e-4)


@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize(
    "method, model",
    [
        ("LDA", LinearDiscriminantAnalysis(solver="lsqr")),
        ("logistic regression", LogisticRegression(C=np.inf, solver="newton-cholesky", tol=1e-10)),
    ],
)
def test_boundaries_are_those_of_scikit_learn(method, model, version):
    davis = datasets.load("davis")
    if version == "row 12 mended":
        davis.loc[11, ["weight", "height"]] = [57, 166]
    model.fit(davis[["weight", "height"]], davis.sex == "M")
    ours = saved("lda_and_logistic").loc[f"{method}, {version}"]
    assert list(ours) == pytest.approx([*model.intercept_, *model.coef_[0]], rel=1e-5)
