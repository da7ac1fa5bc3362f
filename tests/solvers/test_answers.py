"""Every solver reaches R's estimate, or scikit-learn's where there is a penalty."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.linear_model import LogisticRegression

from lib import datasets
from lib.model import BinaryLikelihood, SoftmaxLikelihood, softmax
from lib.solvers import backtracking_ascent, damped_newton, gradient_ascent, irls, newton_raphson
from tests.problems import CASES, case_problem, random_problem, reference_problem, with_ones

FITS = ["default_balance", "default_student", "default_full", "chd_groups", "homes", "iris_overlap"]


def values(terms):
    return list(terms.values())


@pytest.mark.parametrize("solver", [newton_raphson, damped_newton, irls])
@pytest.mark.parametrize("name", FITS)
def test_second_order_solvers_match_r(references, name, solver):
    expected = references[name]
    ell = BinaryLikelihood(*reference_problem(name, expected["estimate"]))
    trace = solver(ell, np.zeros(ell.n_parameters))
    assert trace.converged
    np.testing.assert_allclose(trace.estimate, values(expected["estimate"]), rtol=1e-8)
    assert ell.value(trace.estimate) == pytest.approx(expected["log_likelihood"], abs=1e-8)
    std_errors = np.sqrt(np.diag(np.linalg.inv(-ell.hessian(trace.estimate))))
    np.testing.assert_allclose(std_errors, values(expected["std_error"]), rtol=1e-5)


@pytest.mark.parametrize("solver", [gradient_ascent, backtracking_ascent])
@pytest.mark.parametrize("name", ["chd_groups", "homes"])
def test_ascent_on_standardised_data_matches_r(references, name, solver):
    expected = references[name]["estimate"]
    X, y, weights = reference_problem(name, expected)
    centre, spread = X[:, 1].mean(), X[:, 1].std()
    ell = BinaryLikelihood(with_ones((X[:, 1] - centre) / spread), y, weights)
    trace = solver(ell, [0, 0], step_size=2 / ell.weights.sum())
    assert trace.converged
    slope = trace.estimate[1] / spread
    np.testing.assert_allclose([trace.estimate[0] - slope * centre, slope], values(expected), 1e-5)


def test_softmax_matches_r(references):
    expected, iris = references["iris_softmax"], datasets.load("iris")
    ell = SoftmaxLikelihood(with_ones(iris.sepal_length), iris.species.factorize()[0])
    trace = newton_raphson(ell, np.zeros(4))
    assert trace.converged
    rows = [[0, 0], *map(values, expected["estimate"].values())]
    np.testing.assert_allclose(ell.coefficients(trace.estimate), rows, rtol=2e-5)
    assert ell.value(trace.estimate) == pytest.approx(expected["log_likelihood"], abs=1e-7)


def test_step_halving_mends_what_full_steps_cannot():
    expected = json.loads((CASES / "expected.json").read_text())["full_steps_diverge"]
    ell = BinaryLikelihood(*case_problem("full_steps_diverge"))
    assert newton_raphson(ell, [0, 0]).status == irls(ell, [0, 0]).status == "diverged"
    trace = damped_newton(ell, [0, 0])
    assert trace.converged
    np.testing.assert_allclose(trace.estimate, values(expected["estimate"]), rtol=1e-7)
    assert (np.diff([ell.value(beta) for beta in trace.iterates]) > -1e-10).all()


@pytest.mark.parametrize("classes", [2, 3])
def test_ridge_matches_scikit_learn(classes):
    X, y = random_problem(4, classes)
    peer = LogisticRegression(C=1 / 2.5, solver="newton-cholesky", tol=1e-12).fit(X[:, 1:], y)
    ell = (BinaryLikelihood if classes == 2 else SoftmaxLikelihood)(X, y, l2=2.5)
    theta = damped_newton(ell, np.zeros(ell.n_parameters)).estimate
    B = np.array([0 * theta, theta]) if classes == 2 else ell.coefficients(theta)
    np.testing.assert_allclose(softmax(X @ B.T), peer.predict_proba(X[:, 1:]), atol=1e-8)


@given(seed=st.integers(0, 10_000), l2=st.sampled_from([0, 1.5]))
def test_irls_takes_newtons_steps(seed, l2):
    X, y = random_problem(seed)
    ell = BinaryLikelihood(X, y, np.random.default_rng(seed).integers(1, 4, len(y)), l2)
    newton, squares = (solver(ell, np.zeros(X.shape[1])) for solver in (newton_raphson, irls))
    assert newton.converged and squares.converged
    np.testing.assert_allclose(squares.iterates, newton.iterates, atol=1e-10)


def test_the_trace_holds_the_start_and_each_step_as_worked_by_hand():
    # At zero, ∇ℓ = Σ(y − ½) = 1 and −∇²ℓ = n/4 = 1.
    ell = BinaryLikelihood(np.ones((4, 1)), [1, 1, 1, 0])
    assert gradient_ascent(ell, [0], step_size=0.25, max_iter=1).iterates.tolist() == [[0], [0.25]]
    trace = newton_raphson(ell, [0])
    assert trace.iterates[:2].tolist() == [[0], [1]]
    assert trace.estimate == pytest.approx([np.log(3)])
