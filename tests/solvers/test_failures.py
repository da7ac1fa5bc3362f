"""A solver that fails says how, and never says that it converged."""

import numpy as np
import pytest

from lib.model import BinaryLikelihood
from lib.solvers import backtracking_ascent, damped_newton, gradient_ascent, irls, newton_raphson
from tests.problems import case_problem, random_problem, reference_problem

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

second_order = pytest.mark.parametrize("solver", [newton_raphson, damped_newton, irls])


@pytest.fixture
def easy():
    return BinaryLikelihood(*random_problem(1))


@pytest.fixture
def homes():
    return BinaryLikelihood(*reference_problem("homes", ["intercept", "price"]))


@second_order
def test_a_saturating_start_is_singular(solver, homes):
    trace = solver(homes, [-0.4, 15.1])
    assert (trace.status, trace.n_iter) == ("singular", 0)


@second_order
@pytest.mark.parametrize("name", ["dummy_trap", "constant_column"])
def test_dependent_columns_are_singular(solver, name):
    ell = BinaryLikelihood(*case_problem(name))
    assert solver(ell, np.zeros(ell.n_parameters)).status == "singular"


@second_order
def test_running_out_of_iterations_is_said(solver, homes):
    trace = solver(homes, [0, 0], max_iter=2)
    assert (trace.status, trace.n_iter, trace.converged) == ("max_iter", 2, False)


@second_order
@pytest.mark.parametrize("max_iter", [100, 2000])
@pytest.mark.parametrize("tol", [1e-8, 1e-2])
@pytest.mark.parametrize(
    "name", ["complete_separation", "quasi_separation", "separated_by_weights"]
)
def test_separated_data_never_converge(solver, name, tol, max_iter):
    ell = BinaryLikelihood(*case_problem(name))
    trace = solver(ell, np.zeros(ell.n_parameters), tol=tol, max_iter=max_iter)
    assert trace.status in ("diverged", "singular")


@pytest.mark.parametrize("solver", [gradient_ascent, backtracking_ascent])
def test_ascent_that_slows_down_on_separated_data_has_not_converged(solver):
    ell = BinaryLikelihood(*case_problem("complete_separation"))
    assert not solver(ell, np.zeros(3), step_size=0.05, tol=1e-3).converged


def test_too_long_a_step_diverges(easy):
    trace = gradient_ascent(easy, np.zeros(easy.n_parameters), step_size=5, max_iter=200)
    assert trace.status == "diverged"


def test_too_short_a_step_stalls(easy):
    assert gradient_ascent(easy, np.zeros(easy.n_parameters), step_size=1e-12).status == "stalled"


def test_backtracking_survives_too_long_a_step(easy):
    assert backtracking_ascent(easy, np.zeros(easy.n_parameters), step_size=5).converged


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"start": [0]}, "start has 1 entries but the objective takes 2"),
        ({"start": [0, np.nan]}, "start holds NaN"),
        ({"step_size": -1}, "step_size must be a positive"),
        ({"tol": 0}, "tol must be positive"),
        ({"max_iter": -1}, "max_iter must not be negative"),
    ],
)
def test_bad_settings_are_named(homes, change, message):
    with pytest.raises(ValueError, match=message):
        gradient_ascent(homes, **{"start": [0, 0], "step_size": 0.1} | change)
