"""Lesson 06's saved results agree with scikit-learn and SciPy, and owe nothing to the test rows."""

import ast
import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest
from sklearn import metrics
from sklearn.datasets import load_breast_cancer
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedKFold, cross_val_predict, train_test_split
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from lib.course.layout import lesson_source
from lib.course.params import lesson_params
from lib.paths import COURSE_ROOT

NAME = "06_wisconsin_cancer"


def table(name):
    return pd.read_csv(COURSE_ROOT / "results/tables" / NAME / f"{name}.csv", index_col=0)


def pipeline(penalty):
    ridge = LogisticRegression(C=1 / penalty, solver="newton-cholesky", tol=1e-10)
    return make_pipeline(StandardScaler(), ridge)


@pytest.fixture(scope="module")
def params():
    return lesson_params(COURSE_ROOT, NAME)


@pytest.fixture(scope="module")
def saved():
    return json.loads((COURSE_ROOT / f"results/metrics/{NAME}.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def split(params):
    """The split of scikit-learn's own copy, in which 0 is malignant."""
    X, benign = load_breast_cancer(return_X_y=True)
    train, test, *labels = train_test_split(
        X, benign, test_size=params["test_fraction"], random_state=params["split_seed"]
    )
    return train, test, 1 - labels[0], 1 - labels[1]


@pytest.fixture(scope="module")
def out_of_fold(params, split):
    train, _, y, _ = split
    folds = StratifiedKFold(params["folds"], shuffle=True, random_state=params["fold_seed"])
    return {
        penalty: cross_val_predict(pipeline(penalty), train, y, cv=folds, method="predict_proba").T[
            1
        ]
        for penalty in sorted(params["penalties"])
    }


def test_the_baselines_get_the_customary_scores():
    right = table("test_results")["right"]
    assert (right["baseline, raw"], right["baseline, standardised"]) == (136, 137)


def test_the_penalty_has_the_least_loss_with_scaling_inside_each_fold(out_of_fold, split, saved):
    losses = {penalty: metrics.log_loss(split[2], p) for penalty, p in out_of_fold.items()}
    held_out = table("cross_validation")["held out"]
    np.testing.assert_allclose(held_out, list(losses.values()), atol=1e-5)
    assert saved["chosen_penalty"] == min(losses, key=losses.get)


def test_the_areas_are_those_of_scikit_learn(out_of_fold, split, saved):
    y, p = split[2], out_of_fold[saved["chosen_penalty"]]
    assert saved["cv_auc"] == pytest.approx(metrics.roc_auc_score(y, p))
    assert saved["cv_average_precision"] == pytest.approx(metrics.average_precision_score(y, p))


def test_the_chosen_threshold_makes_both_calls_equally_costly(params, saved):
    assert saved["threshold"] * params["miss_cost"] == pytest.approx(1 - saved["threshold"])


def test_mistakes_are_counted_with_malignant_as_the_event(out_of_fold, split, saved):
    y, p = split[2], out_of_fold[saved["chosen_penalty"]]
    counted = table("thresholds")[["false alarms", "missed"]].to_numpy()
    expected = [metrics.confusion_matrix(y, p >= t).ravel()[1:3] for t in (0.5, saved["threshold"])]
    np.testing.assert_array_equal(counted, expected)


def test_raw_features_do_as_badly_out_of_fold_as_the_prose_says(params, split):
    train, _, y, _ = split
    folds = StratifiedKFold(params["folds"], shuffle=True, random_state=params["fold_seed"])

    def predict(penalty):
        unscaled = pipeline(penalty)[-1]
        return cross_val_predict(unscaled, train, y, cv=folds, method="predict_proba")[:, 1]

    assert min(metrics.log_loss(y, predict(penalty)) for penalty in (0.1, 0.01, 0.001)) > 0.12
    _, false_alarms, missed, _ = metrics.confusion_matrix(y, predict(1) >= 0.5).ravel()
    our_cost = table("thresholds")["cost"].iloc[-1]
    assert round((false_alarms + params["miss_cost"] * missed) / our_cost) == 4


def test_the_final_fit_and_its_test_scores(split, saved):
    train, test, y_train, y_test = split
    fit = pipeline(saved["chosen_penalty"]).fit(train, y_train)
    expected = np.r_[fit[-1].intercept_, fit[-1].coef_[0]]
    np.testing.assert_allclose(table("coefficients")["logitlab"], expected, atol=1e-6)
    called = fit.predict_proba(test)[:, 1] >= saved["threshold"]
    specificity, sensitivity = metrics.recall_score(y_test, called, average=None)
    assert saved["test_sensitivity"] == pytest.approx(sensitivity)
    assert saved["test_specificity"] == pytest.approx(specificity)


def test_wilson_intervals_are_those_of_scipy():
    rates = table("test_intervals")
    tests = map(binomtest, rates["count"], rates["of"])
    expected = [tuple(test.proportion_ci(method="wilson")) for test in tests]
    np.testing.assert_allclose(rates[["low", "high"]], expected, atol=1e-6)


def test_nothing_reads_the_test_rows_between_the_split_and_their_section():
    source = lesson_source(COURSE_ROOT, NAME).read_text(encoding="utf-8")
    start, end = source.index("# ## Look first"), source.index("# ## Open the test rows")
    sealed = ast.parse(source[start:end].replace("len(test)", "0"))
    names = {node.id for node in ast.walk(sealed) if isinstance(node, ast.Name)}
    assert "y_train" in names
    assert not names & {"test", "y_test", "data", "features", "y"}
