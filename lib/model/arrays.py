"""The array type of the course, and the checks on data that every likelihood shares."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def finite_array(values: ArrayLike, name: str, ndim: int) -> Array:
    """`values` as floats, refused unless non-empty, finite and of `ndim` dimensions."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold numbers only: {error}") from None
    if array.ndim != ndim:
        raise ValueError(f"{name} must have {ndim} dimension(s), but its shape is {array.shape}")
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    if not np.isfinite(array).all():
        raise ValueError(f"{name} holds NaN or infinity")
    return array


def checked_data(
    X: ArrayLike, y: ArrayLike, weights: ArrayLike | None, l2: float
) -> tuple[Array, Array, Array, Array]:
    """X, y, the row weights, and each column's ridge penalty (none for the intercept)."""
    X, y = finite_array(X, "X", 2), finite_array(y, "y", 1)
    weights = np.ones(len(X)) if weights is None else finite_array(weights, "weights", 1)
    for name, column in (("y", y), ("weights", weights)):
        if len(column) != len(X):
            raise ValueError(f"X has {len(X)} rows but {name} has {len(column)}")
    if (weights < 0).any():
        raise ValueError("weights must not be negative")
    if not 0 <= l2 < np.inf:
        raise ValueError(f"l2 must be a finite number, zero or more, not {l2}")
    if l2 > 0 and (X[:, 0] != 1).any():
        raise ValueError("with a penalty, X must start with a column of ones: the intercept")
    ridge = np.full(X.shape[1], float(l2))
    ridge[0] = 0.0
    return X, y, weights, ridge
