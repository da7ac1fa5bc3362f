"""Lesson 7's saved results against R, scikit-learn and SciPy, and its batched solver."""

import ast

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import chi2
from sklearn.linear_model import LogisticRegression

from lib import datasets
from lib.course.layout import lesson_source
from lib.course.params import lesson_params
from lib.model import sigmoid
from lib.paths import COURSE_ROOT

LESSON = "07_inference"
DOLLARS_IN_A_UNIT = np.array([1, 100, 1000, 1])


def saved(name, index=0):
    return pd.read_csv(COURSE_ROOT / "results/tables" / LESSON / f"{name}.csv", index_col=index)


def peer_fit(X, y, weights=None):
    peer = LogisticRegression(C=np.inf, solver="newton-cholesky", tol=1e-12)
    return peer.fit(X, y, sample_weight=weights)


@pytest.fixture(scope="module")
def fit_many():
    """The lesson's own solver, lifted out of its source."""
    tree = ast.parse(lesson_source(COURSE_ROOT, LESSON).read_text(encoding="utf-8"))
    tree.body = [node for node in tree.body if isinstance(node, ast.FunctionDef)]
    scope = {"np": np, "pd": pd, "sigmoid": sigmoid, "Array": np.ndarray}
    scope["tol"] = lesson_params(COURSE_ROOT, LESSON)["tol"]
    exec(compile(tree, LESSON, "exec"), scope)
    return scope["fit_many"]


def test_batched_newton_equals_scikit_learn_on_each_table(fit_many):
    x = np.array([25.0, 40.0, 45.0, 65.0])
    tables = np.random.default_rng(0).integers(1, 30, size=(10, 4, 2))
    tables[0] = [[500, 0], [3, 1], [1, 2], [0, 1]]  # steep, and barely overlapping
    rows, labels = np.repeat(x, 2)[:, None], np.tile([0, 1], 4)
    for table, beta in zip(tables, fit_many(x, tables), strict=True):
        peer = peer_fit(rows, labels, table.ravel())
        assert beta == pytest.approx([peer.intercept_[0], peer.coef_[0, 0]], rel=1e-5, abs=1e-6)


@pytest.mark.parametrize(
    ("table", "slope"),
    [
        ([[2, 0], [0, 0], [0, 3]], np.inf),
        ([[2, 0], [1, 1], [0, 3]], np.inf),
        ([[0, 2], [1, 1], [3, 0]], -np.inf),
        ([[2, 0], [1, 0], [3, 0]], np.nan),
        ([[0, 2], [0, 1], [0, 3]], np.nan),
        ([[0, 0], [2, 3], [0, 0]], np.nan),
    ],
)
def test_tables_with_no_estimate_get_no_finite_slope(fit_many, table, slope):
    np.testing.assert_equal(fit_many(np.arange(3.0), np.array([table]))[0, 1], slope)


@pytest.mark.parametrize("column", ["estimate", "std_error"])
def test_default_summary_is_rs_in_larger_units(references, column):
    expected = list(references["default_full"][column].values()) * DOLLARS_IN_A_UNIT
    assert saved("default_summary")[column].to_numpy() == pytest.approx(expected, rel=1e-5)


def test_student_odds_ratio_and_interval(references):
    fit = references["default_full"]
    estimate, error = fit["estimate"]["student[Yes]"], fit["std_error"]["student[Yes]"]
    expected = np.exp(estimate + 1.959964 * error * np.array([0, -1, 1]))
    assert saved("odds_ratios").loc["student"].to_numpy() == pytest.approx(expected, rel=1e-5)


def test_model_choice_uses_rs_criteria(references):
    models = saved("model_choice")
    names = {"balance": "balance", "student": "student", "full": "balance + income + student"}
    for case, name in names.items():
        fit = references[f"default_{case}"]
        bic = -2 * fit["log_likelihood"] + len(fit["estimate"]) * np.log(10_000)
        assert list(models.loc[name, ["AIC", "BIC"]]) == pytest.approx([fit["aic"], bic])
    assert models["AIC"].idxmin() == models["BIC"].idxmin() == "balance + student"


def test_likelihood_ratio_for_two_terms(references):
    small, large = (references[f"default_{case}"]["log_likelihood"] for case in ("balance", "full"))
    expected = [2 * (large - small), 2, np.exp(small - large)]  # the tail of χ²₂ is exp(−G/2)
    found = saved("likelihood_ratio_tests").loc["income and student"]
    assert list(found) == pytest.approx(expected, rel=1e-5)


def test_profile_interval_ends_where_the_deviance_has_risen_by_the_critical_value(references):
    iris = datasets.load("iris").query("species != 'setosa'")
    x, sign = iris["petal_length"].to_numpy(), np.where(iris["species"] == "virginica", 1, -1)

    def deviance(intercept, slope):
        return 2 * np.logaddexp(0, -sign * (intercept + slope * x)).sum()

    least = -2 * references["iris_overlap"]["log_likelihood"]
    for slope in saved("slope_intervals", [0, 1]).loc["irises", "profile"]:
        rise = minimize_scalar(deviance, bracket=(-80, -20), args=(slope,)).fun - least
        assert rise == pytest.approx(chi2.ppf(0.95, 1), rel=1e-5)


def test_coverage_supports_what_the_lesson_says_of_it():
    coverage = saved("coverage", [0, 1])
    share, error = coverage["coverage"], coverage["mc_error"]
    assert error.to_numpy() == pytest.approx(np.sqrt(share * (1 - share) / coverage["studies"]))
    assert share[25, "Wald"] > 0.95 + 2 * error[25, "Wald"]
    assert share[25, "bootstrap"] < 0.95 - 4 * error[25, "bootstrap"]
    assert share.xs("profile", level="method").to_numpy() == pytest.approx(0.95, abs=0.025)


def test_the_swapped_row_is_the_influential_one():
    assert saved("influential_rows").index[0] == 12
    davis = datasets.load("davis")
    peers = [peer_fit(rows[["weight"]], rows["sex"]) for rows in (davis, davis.drop(11))]
    expected = [peer.coef_[0, 0] for peer in peers]
    assert list(saved("davis_refit")["estimate"]) == pytest.approx(expected, rel=1e-6)


def test_age_dummies_have_the_standard_errors_of_two_by_two_tables():
    ill = np.array([1, 2, 3, 5, 6, 5, 13, 8])
    variance = 1 / ill + 1 / (np.array([10, 15, 12, 15, 13, 8, 17, 10]) - ill)
    expected = np.sqrt(np.r_[variance[0], variance[0] + variance[1:]])
    assert saved("age_dummies")["std_error"].to_numpy() == pytest.approx(expected, rel=1e-5)
