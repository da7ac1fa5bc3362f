"""Lesson 01's saved results, against R, the syllabus's counts and scikit-learn."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from sklearn.linear_model import LinearRegression

from lib import datasets
from lib.paths import COURSE_ROOT

RESULTS = COURSE_ROOT / "results"


def table(name):
    return pd.read_csv(RESULTS / "tables/01_sigmoid" / f"{name}.csv", index_col=0)


@pytest.fixture(scope="module")
def metrics():
    return json.loads((RESULTS / "metrics/01_sigmoid.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("data, fit", [("heart", "chd_groups"), ("default", "default_balance")])
def test_curves_are_those_of_r(data, fit, metrics, references):
    ours = [metrics[f"{data}_intercept"], metrics[f"{data}_slope"]]
    assert ours == pytest.approx(list(references[fit]["estimate"].values()), rel=1e-6)


def test_group_means_are_the_published_ones():
    groups = table("heart_groups")
    published = [0.100, 0.133, 0.250, 0.333, 0.462, 0.625, 0.765, 0.800]
    assert list(groups.with_disease / groups.people) == pytest.approx(published, abs=5e-4)


def test_readings_follow_from_the_coefficients_of_r(references):
    intercept, slope = references["chd_groups"]["estimate"].values()
    halfway, steepest, year, decade, at_55 = table("heart_readings").value

    def curve(age):
        return expit(intercept + slope * age)

    def odds(age):
        return curve(age) / (1 - curve(age))

    assert curve(halfway) == pytest.approx(0.5)
    assert steepest == pytest.approx((curve(halfway + 1e-3) - curve(halfway - 1e-3)) / 2e-3)
    assert [year, decade] == pytest.approx([odds(31) / odds(30), odds(65) / odds(55)])
    assert at_55 == pytest.approx(curve(55))


def test_every_group_is_within_one_person_of_its_expected_count():
    studies = table("simulated_studies")
    assert studies.expected.sum() == pytest.approx(43)
    assert (studies.observed - studies.expected).abs().max() < 1


def test_least_squares_goes_negative_as_often_as_in_scikit_learn(metrics):
    customers = datasets.load("default")
    line = LinearRegression().fit(customers[["balance"]], customers.default == "Yes")
    assert metrics["negative_predictions"] == (line.predict(customers[["balance"]]) < 0).sum() > 0


def test_each_numbering_is_right_as_often_as_in_scikit_learn():
    iris, saved = datasets.load("iris"), table("renumberings").right
    length = iris[["petal_length"]]
    for order, right in saved.items():
        codes = iris.species.map(order.split(", ").index)
        fitted = LinearRegression().fit(length, codes).predict(length)
        assert right == (np.digitize(fitted, [0.5, 1.5]) == codes).sum()
    assert saved.nunique() == 3
