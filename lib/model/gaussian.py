"""The multivariate Gaussian: the case where maximum likelihood has a closed form."""

import numpy as np
from numpy.typing import ArrayLike

from lib.model.arrays import Array, finite_array


def gaussian_mle(X: ArrayLike) -> tuple[Array, Array]:
    """The mean and covariance that make the rows of X most likely. The divisor is n."""
    X = finite_array(X, "X", ndim=2)
    mean = X.mean(axis=0)
    deviations = X - mean
    return mean, deviations.T @ deviations / len(X)


def gaussian_log_density(X: ArrayLike, mean: ArrayLike, covariance: ArrayLike) -> Array:
    """log N(x; μ, Σ) for each row x of X."""
    deviations = finite_array(X, "X", ndim=2) - finite_array(mean, "mean", ndim=1)
    try:
        root = np.linalg.cholesky(finite_array(covariance, "covariance", ndim=2))
    except np.linalg.LinAlgError:
        raise ValueError("covariance must be a positive definite matrix") from None
    squared_distances = (np.linalg.solve(root, deviations.T) ** 2).sum(axis=0)
    log_determinant = 2 * np.log(np.diag(root)).sum()
    return -(len(root) * np.log(2 * np.pi) + log_determinant + squared_distances) / 2
