"""Lesson 8's saved results against R, scikit-learn and counts made by other means."""

import json

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss
from sklearn.model_selection import StratifiedKFold, cross_val_score, train_test_split
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from lib import datasets
from lib.course.params import lesson_params
from lib.paths import COURSE_ROOT

LESSON = "08_separation_and_regularisation"
PARAMS = lesson_params(COURSE_ROOT, LESSON)


def saved(name):
    return pd.read_csv(COURSE_ROOT / "results/tables" / LESSON / f"{name}.csv", index_col=0)


def peer(penalty, lasso):
    # A huge intercept_scaling all but frees the intercept, which liblinear would penalise.
    l1 = {"l1_ratio": 1, "solver": "liblinear", "intercept_scaling": 1e3, "random_state": 0}
    options = l1 if lasso else {"solver": "newton-cholesky"}
    model = LogisticRegression(C=1 / penalty, tol=1e-8, max_iter=10_000, **options)
    return make_pipeline(StandardScaler(), model)


@pytest.fixture(scope="module")
def split():
    tumours = datasets.load("wisconsin")
    malignant = tumours.pop("diagnosis") == "malignant"
    return train_test_split(
        tumours, malignant, test_size=PARAMS["test_fraction"], random_state=PARAMS["seed"]
    )


@pytest.fixture(scope="module")
def metrics():
    return json.loads((COURSE_ROOT / "results/metrics" / f"{LESSON}.json").read_bytes())


def test_firths_estimate_is_rs(metrics, references):
    expected = list(references["iris_separated_firth"]["estimate"].values())
    assert [metrics["firth_intercept"], metrics["firth_slope"]] == pytest.approx(expected, abs=1e-5)


def test_firths_interval_profiles_over_the_highest_peak(metrics, references):
    iris = datasets.load("iris").query("species != 'versicolor'")
    X = np.c_[np.ones(len(iris)), iris["petal_length"]]
    sign = np.where(iris["species"] == "virginica", 1, -1)

    def objective(*beta):
        eta = X @ beta
        information = X.T / (2 + 2 * np.cosh(eta)) @ X
        return np.linalg.slogdet(information).logabsdet / 2 - np.logaddexp(0, -sign * eta).sum()

    top = objective(*references["iris_separated_firth"]["estimate"].values())
    for slope in (metrics["firth_slope_low"], metrics["firth_slope_high"]):
        best = max(objective(intercept, slope) for intercept in np.linspace(-30, 0, 601))
        assert 2 * (top - best) == pytest.approx(3.8415, abs=0.05)


def test_the_programme_counts_the_separable_rows():
    verdicts = saved("verdicts")
    no_balance = (datasets.load("default")["balance"] == 0).sum()
    assert list(verdicts["separable"]) == [0, 17 - 3, 14, 100, no_balance, 0, 569]
    assert list(verdicts["status_"] == "separated") == list(verdicts["separable"] > 0)


def test_unseparated_terms_are_the_fit_to_the_other_rows():
    rest = datasets.load("default").query("balance > 0")
    cells = pd.crosstab(rest["student"], rest["default"]).to_numpy()
    log_odds = np.log(cells[:, 1] / cells[:, 0])
    summary = saved("quasi_summary")
    expected = [log_odds[1] - log_odds[0], np.sqrt((1 / cells).sum())]
    assert list(summary.loc["student", ["estimate", "std_error"]]) == pytest.approx(expected, 1e-5)
    assert summary.loc["no_balance"].isna().all()


def test_software_misleads_as_the_lesson_says():
    reports, wald = saved("sklearn_reports"), saved("wald_on_separated")
    assert (reports["warnings"] == 0).all()
    assert (np.diff(reports["slope"]) > 0).all()
    assert (np.diff(wald["deviance"]) < 0).all()
    assert wald["p_value"].iloc[0] < 0.001 < 0.5 < wald["p_value"].iloc[-1]


def test_the_lessons_lasso_solver_equals_scikit_learn(split):
    train, _, y_train, _ = split
    ours = saved("lasso_check")["our solver"].drop("intercept")
    theirs = peer(10, lasso=True).fit(train[ours.index], y_train)[-1].coef_[0]
    assert ours.to_numpy() == pytest.approx(theirs, abs=1e-3)
    assert list(ours == 0) == [False, False, False, True]


@pytest.mark.parametrize("rule", ["lowest loss", "one s.e."])
@pytest.mark.parametrize("penalty", ["ridge", "lasso"])
def test_chosen_models_score_as_in_scikit_learn(split, penalty, rule):
    train, test, y_train, y_test = split
    row = saved("choices").loc[f"{penalty}, {rule}"]
    model = peer(row["λ"], lasso=penalty == "lasso").fit(train, y_train)
    folds = StratifiedKFold(PARAMS["folds"], shuffle=True, random_state=PARAMS["seed"])
    held_out = -cross_val_score(model, train, y_train, cv=folds, scoring="neg_log_loss").mean()
    assert row["CV loss"] == pytest.approx(held_out, abs=2e-4)
    assert row["test loss"] == pytest.approx(log_loss(y_test, model.predict_proba(test)), abs=2e-4)
    assert row["features"] == np.count_nonzero(model[-1].coef_)
