import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

from lib.model import log_sigmoid, log_softmax, log_sum_exp, logit, sigmoid, softmax

pytestmark = pytest.mark.filterwarnings("error")

scores = st.lists(st.floats(-1000, 1000), min_size=2, max_size=6)


@given(scores)
def test_links_agree_with_scipy(t):
    np.testing.assert_allclose(sigmoid(t), special.expit(t), rtol=1e-13, atol=1e-300)
    np.testing.assert_allclose(log_sigmoid(t), special.log_expit(t), rtol=1e-13, atol=1e-300)
    np.testing.assert_allclose(softmax(t), special.softmax(t), rtol=1e-12, atol=1e-300)
    np.testing.assert_allclose(log_softmax(t), special.log_softmax(t), rtol=1e-12, atol=1e-14)
    np.testing.assert_allclose(log_sum_exp(t), special.logsumexp(t), rtol=1e-12, atol=1e-14)


def test_logits_of_a_thousand_stay_finite():
    assert sigmoid([-1000, 0, 1000]).tolist() == [0, 0.5, 1]
    assert log_sigmoid([-1000, 1000]).tolist() == [-1000, 0]
    assert softmax([[1000, -1000], [-1000, -1000]]).tolist() == [[1, 0], [0.5, 0.5]]
    assert log_softmax([1000, -1000]).tolist() == [0, -2000]


@given(st.floats(-700, 10))
def test_logit_undoes_the_sigmoid(t):
    assert logit(sigmoid(t)) == pytest.approx(t, abs=1e-10)


def test_logit_of_certainty_is_infinite():
    assert logit([0, 1]).tolist() == [-np.inf, np.inf]


@pytest.mark.parametrize("p", [-0.1, 1.1, np.nan])
def test_logit_refuses_what_is_no_probability(p):
    with pytest.raises(ValueError, match="between 0 and 1"):
        logit(p)
