"""The log-likelihood of softmax regression, with its gradient and block Hessian."""

import numpy as np
from numpy.typing import ArrayLike

from lib.model.arrays import Array, checked_data
from lib.model.links import log_softmax, softmax


class SoftmaxLikelihood:
    """ℓ for labels 0, …, K−1, less (l2/2)‖B‖² over all but the intercepts.

    B has one row of coefficients for each class. Adding one vector to every row changes no
    probability, so some of B is held at zero and solvers see only the rest, as a flat vector θ.
    Without a penalty all of row 0 is held: class 0 is the reference. A penalty treats the
    classes alike and settles the slopes by itself, so only class 0's intercept is held.
    """

    def __init__(
        self, X: ArrayLike, y: ArrayLike, weights: ArrayLike | None = None, l2: float = 0.0
    ) -> None:
        self.X, labels, self.weights, self.ridge = checked_data(X, y, weights, l2)
        classes = np.unique(labels)
        if len(classes) < 2 or (classes != np.arange(len(classes))).any():
            raise ValueError("y must number two or more classes 0, 1, …, K−1, with none missing")
        self.Y = (labels[:, None] == classes).astype(float)
        self._held = 1 if l2 > 0 else self.X.shape[1]

    @property
    def n_parameters(self) -> int:
        """The length of θ."""
        return self.Y.shape[1] * self.X.shape[1] - self._held

    def coefficients(self, theta: Array) -> Array:
        """The K × (p+1) matrix B that θ stands for."""
        return np.concatenate([np.zeros(self._held), theta]).reshape(-1, self.X.shape[1])

    def value(self, theta: Array) -> float:
        """ℓ = Σᵢ Σₖ Yᵢₖ log Pᵢₖ."""
        B = self.coefficients(theta)
        terms = (self.Y * log_softmax(self.X @ B.T)).sum(axis=1)
        return float(self.weights @ terms - (self.ridge * B * B).sum() / 2)

    def gradient(self, theta: Array) -> Array:
        """Row k of ∇ℓ is Xᵀ(yₖ − pₖ)."""
        B = self.coefficients(theta)
        P = softmax(self.X @ B.T)
        residuals = np.where(self.Y == 1, _complement(P), -P)
        rows = (residuals.T * self.weights) @ self.X - self.ridge * B
        return rows.ravel()[self._held :]

    def hessian(self, theta: Array) -> Array:
        """Block (k, m) of ∇²ℓ is −Xᵀ diag(pₖ(δₖₘ − pₘ)) X."""
        P = softmax(self.X @ self.coefficients(theta).T)
        rest, classes = _complement(P), range(P.shape[1])

        def block(k: int, m: int) -> Array:
            w = self.weights * P[:, k] * (rest[:, k] if k == m else -P[:, m])
            return -(self.X.T * w) @ self.X - (k == m) * np.diag(self.ridge)

        whole = np.block([[block(k, m) for m in classes] for k in classes])
        return whole[self._held :, self._held :]


def _complement(P: Array) -> Array:
    """1 − P as the sum of the other classes' probabilities, which keeps its digits near P = 1."""
    return P @ (1 - np.eye(P.shape[1]))
