import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from lib.model import BinaryLikelihood, SoftmaxLikelihood
from tests.problems import random_problem, with_ones

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

seeds = st.integers(0, 10_000)
both_models = pytest.mark.parametrize(
    ("model", "classes"), [(BinaryLikelihood, 2), (SoftmaxLikelihood, 3)]
)


def central_differences(f, x, h=1e-5):
    return np.array([(f(x + step) - f(x - step)) / (2 * h) for step in h * np.eye(len(x))])


def assert_same_surface(first, second, beta):
    for part in ("value", "gradient", "hessian"):
        found, expected = getattr(first, part)(beta), getattr(second, part)(beta)
        np.testing.assert_allclose(found, expected, rtol=1e-10, atol=1e-10)


@given(seeds)
def test_binary_value_is_the_bernoulli_likelihood_less_the_penalty(seed):
    X, y = random_problem(seed)
    beta = np.random.default_rng(seed).normal(size=X.shape[1])
    bernoulli = stats.bernoulli(special.expit(X @ beta)).logpmf(y).sum()
    expected = bernoulli - 3 / 2 * (beta[1:] ** 2).sum()
    assert BinaryLikelihood(X, y, l2=3).value(beta) == pytest.approx(expected)


@given(seeds)
def test_softmax_value_is_the_categorical_likelihood_less_the_penalty(seed):
    X, y = random_problem(seed, classes=3)
    B = np.random.default_rng(seed).normal(size=(3, X.shape[1]))
    B[0, 0] = 0
    categorical = special.log_softmax(X @ B.T, axis=1)[np.arange(len(y)), y].sum()
    expected = categorical - 3 / 2 * (B[:, 1:] ** 2).sum()
    assert SoftmaxLikelihood(X, y, l2=3).value(B.ravel()[1:]) == pytest.approx(expected)


@both_models
@given(seed=seeds, l2=st.sampled_from([0, 2.5]))
def test_derivatives_agree_with_finite_differences(model, classes, seed, l2):
    X, y = random_problem(seed, classes)
    rng = np.random.default_rng(seed)
    ell = model(X, y, weights=rng.uniform(0, 3, len(y)), l2=l2)
    beta = rng.normal(size=ell.n_parameters)
    np.testing.assert_allclose(ell.gradient(beta), central_differences(ell.value, beta), atol=1e-6)
    np.testing.assert_allclose(
        ell.hessian(beta), central_differences(ell.gradient, beta), atol=1e-6
    )


@both_models
@given(seed=seeds)
def test_weights_equal_repeated_rows(model, classes, seed):
    X, y = random_problem(seed, classes)
    rng = np.random.default_rng(seed)
    counts = rng.integers(0, 4, len(y))
    weighted = model(X, y, weights=counts, l2=1)
    repeated = model(X.repeat(counts, axis=0), y.repeat(counts), l2=1)
    assert_same_surface(weighted, repeated, rng.normal(size=weighted.n_parameters))


@given(seeds)
def test_two_class_softmax_equals_binary(seed):
    X, y = random_problem(seed)
    beta = np.random.default_rng(seed).normal(size=X.shape[1])
    assert_same_surface(SoftmaxLikelihood(X, y), BinaryLikelihood(X, y), beta)


@pytest.mark.parametrize("model", [BinaryLikelihood, SoftmaxLikelihood])
def test_logits_of_a_thousand_stay_finite(model):
    # Two rows are right with certainty, and two are wrong by 1000 each.
    ell, beta = model(with_ones([-1, 1, -1, 1]), [0, 1, 1, 0]), np.array([0, 1000.0])
    assert ell.value(beta) == -2000
    assert ell.gradient(beta).tolist() == [0, -2]
    assert not ell.hessian(beta).any()


@pytest.mark.parametrize("model", [BinaryLikelihood, SoftmaxLikelihood])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"X": [[1, np.nan], [1, 2]]}, "X holds NaN"),
        ({"X": [1, 2]}, "X must have 2 dimension"),
        ({"X": [[1, "tall"], [1, 2]]}, "X must hold numbers"),
        ({"y": [0, 1, 1]}, "X has 2 rows but y has 3"),
        ({"y": [1, 2]}, "y must"),
        ({"weights": [1, -1]}, "must not be negative"),
        ({"l2": -1}, "l2 must be"),
        ({"X": [[5, 1], [7, 2]], "l2": 1}, "column of ones"),
    ],
)
def test_bad_input_is_named(model, change, message):
    with pytest.raises(ValueError, match=message):
        model(**{"X": [[1, 1], [1, 2]], "y": [0, 1]} | change)
