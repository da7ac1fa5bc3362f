"""Gradient ascent's step size against its path."""

import numpy as np
from numpy.typing import ArrayLike

from lib.demos.demo import Demo, Frame
from lib.demos.frames import Slider
from lib.demos.panel import Axis, Panel
from lib.demos.surface import Hill, path_marks
from lib.model.arrays import Array
from lib.model.binary import BinaryLikelihood
from lib.solvers import gradient_ascent

__all__ = ["step_size_demo"]

_MULTIPLES = (0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16, 20)
_STEPS = 100
_FLOOR = -4
_TOO_LARGE = "too large to settle: sooner or later it bounces"


def step_size_demo(X: ArrayLike, y: ArrayLike) -> None:
    """Drag α, in multiples of the safe step 4/λmax(XᵀX), and watch 100 steps from β = 0.

    `X` has two columns, the first of them ones, and `y` holds 0 and 1.
    """
    data = BinaryLikelihood(X, y)
    if data.n_parameters != 2:
        raise ValueError(f"X needs the ones and one predictor, not {data.n_parameters} columns")
    if (data.X[:, 0] != 1).any():
        raise ValueError("X must start with a column of ones: the intercept")
    hill = Hill.pooled(data.X[:, 1], data.y)
    safe = 4 / np.linalg.eigvalsh(data.X.T @ data.X)[-1]
    curvature = -hill.likelihood.hessian(hill.summit)
    largest_that_settles = 2 / np.linalg.eigvalsh(curvature)[-1]
    errors = np.sqrt(np.diag(np.linalg.inv(curvature)))
    reach = np.maximum(np.abs(hill.summit), 3 * errors)
    low = np.minimum(hill.summit, 0) - reach * np.where(hill.summit < 0, 1.2, 0.2)
    high = np.maximum(hill.summit, 0) + reach * np.where(hill.summit < 0, 0.2, 1.2)
    contours = hill.panel(
        f"{_STEPS} steps on the contours of ℓ",
        Axis("Intercept β₀", low[0], high[0]),
        Axis("Slope β₁", low[1], high[1]),
    )
    first = hill.shortfalls(np.zeros((1, 2)), _FLOOR)[0]
    progress = Panel(
        "Height still to climb",
        Axis("Step", -3, _STEPS + 3),
        Axis.of_powers("Maximum of ℓ, less ℓ", _FLOOR - 0.3, first + 1),
    )

    def draw(i: int) -> Frame:
        alpha = _MULTIPLES[i] * safe
        path = gradient_ascent(hill.likelihood, [0, 0], alpha, max_iter=_STEPS).iterates
        shortfalls = hill.shortfalls(path, _FLOOR)
        verdict = _progress(shortfalls) if alpha < largest_that_settles else _TOO_LARGE
        return Frame(
            [
                path_marks(contours, path[:, 0], path[:, 1], dot=5, width=1.4),
                path_marks(progress, np.arange(len(path), dtype=float), shortfalls, dot=0),
            ],
            f"α = {alpha:.2g}: {verdict}",
        )

    stops = [f"{multiple:g} × safe" for multiple in _MULTIPLES]
    Demo(
        "The path of gradient ascent with the chosen step size on the contours of the "
        "log-likelihood, beside the height still to climb after each step.",
        [contours, progress],
        [Slider(label="Step size α", stops=stops, start=_MULTIPLES.index(1))],
        draw,
    ).show()


def _progress(shortfalls: Array) -> str:
    if shortfalls[-1] <= _FLOOR:
        return f"within {10.0**_FLOOR:g} of the maximum after {np.argmin(shortfalls)} steps"
    return f"still climbing, {float(f'{10 ** shortfalls[-1]:.2g}'):g} below the maximum"
