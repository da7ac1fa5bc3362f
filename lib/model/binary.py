"""The log-likelihood of two-class logistic regression, with its gradient and Hessian."""

import numpy as np
from numpy.typing import ArrayLike

from lib.model.arrays import Array, checked_data
from lib.model.links import log_sigmoid, sigmoid


def residual(eta: Array, y: Array) -> Array:
    """y − p, without the cancellation in 1 − p when p is near 1."""
    sign = 2 * y - 1
    return sign * sigmoid(-sign * eta)


def variance(eta: Array) -> Array:
    """p(1 − p), the diagonal of W."""
    return sigmoid(eta) * sigmoid(-eta)


class BinaryLikelihood:
    """ℓ(β) for labels 0 and 1, less (l2/2)‖β‖² over all but the intercept.

    `X` starts with a column of ones. `weights` are frequencies: a row of weight 3 counts thrice.
    """

    def __init__(
        self, X: ArrayLike, y: ArrayLike, weights: ArrayLike | None = None, l2: float = 0.0
    ) -> None:
        self.X, self.y, self.weights, self.ridge = checked_data(X, y, weights, l2)
        if not np.isin(self.y, (0, 1)).all():
            raise ValueError("y must hold only 0 and 1; give grouped counts as weights")

    @property
    def n_parameters(self) -> int:
        """The length of β."""
        return self.X.shape[1]

    def value(self, beta: Array) -> float:
        """ℓ = Σ log σ(±η), with + for an event and − otherwise."""
        terms = log_sigmoid((2 * self.y - 1) * (self.X @ beta))
        return float(self.weights @ terms - (self.ridge * beta) @ beta / 2)

    def gradient(self, beta: Array) -> Array:
        """∇ℓ = Xᵀ(y − p)."""
        return self.X.T @ (self.weights * residual(self.X @ beta, self.y)) - self.ridge * beta

    def hessian(self, beta: Array) -> Array:
        """∇²ℓ = −XᵀWX, with W kept as a vector."""
        w = self.weights * variance(self.X @ beta)
        return -(self.X.T * w) @ self.X - np.diag(self.ridge)
