import numpy as np
import pytest
from scipy.stats import multivariate_normal

from lib import datasets
from lib.model import gaussian_log_density, gaussian_mle


@pytest.fixture
def people():
    return datasets.load("davis")[["weight", "height"]].to_numpy(float, copy=True)


@pytest.mark.parametrize("version", ["as_recorded", "row_12_mended"])
def test_the_estimate_is_rs(people, references, version):
    if version == "row_12_mended":
        people[11] = people[11, ::-1].copy()
    mean, covariance = gaussian_mle(people)
    expected = references["davis_gaussian"][version]
    np.testing.assert_allclose(mean, expected["mean"])
    np.testing.assert_allclose(covariance, expected["covariance"])


def test_the_density_is_scipys(people):
    mean, covariance = [60, 170], [[170, 90], [90, 80]]
    expected = multivariate_normal(mean, covariance).logpdf(people)
    np.testing.assert_allclose(gaussian_log_density(people, mean, covariance), expected)


def test_an_impossible_covariance_is_refused(people):
    with pytest.raises(ValueError, match="positive definite"):
        gaussian_log_density(people, [0, 0], [[1, 2], [2, 1]])
