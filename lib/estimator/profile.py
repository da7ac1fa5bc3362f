"""Profile-likelihood intervals: hold one term, refit the rest, and see how far ℓ falls."""

from dataclasses import replace

import numpy as np

from lib.estimator.climb import Stopping, climb
from lib.estimator.design import Mask
from lib.estimator.fitting import Solution
from lib.estimator.roots import solve_root
from lib.model.arrays import Array


class _NoMaximumError(Exception):
    """A refit did not converge, so this bound is not known."""


def profile_bounds(solution: Solution, wanted: Mask, z: float) -> Array:
    """Lower and upper bounds (classes × terms × 2) for the wanted terms, and NaN for the rest."""
    design, shape = solution.likelihood.design, solution.likelihood.shape
    recipes = design.to_user_units(np.eye(shape[1]))
    bounds = np.full((*wanted.shape, 2), np.nan)
    for k, term in np.argwhere(wanted):
        recipe = np.zeros(shape)
        recipe[k] = recipes[:, term]
        bounds[k, term] = [_bound(solution, recipe.ravel(), side * z) for side in (-1, 1)]
    return bounds


def _bound(solution: Solution, recipe: Array, z: float) -> float:
    """The value of recipe·θ, on z's side, at which the deviance has risen by z²."""
    from scipy.optimize import brentq

    summit, level = solution.summit, recipe / np.abs(recipe).max()
    problem = replace(solution.problem, level=level)
    # One standard error along the ridge of the quadratic approximation.
    whitened = solve_root(summit.root, level[summit.moving], transposed=True)
    stride = np.zeros_like(summit.theta)
    stride[summit.moving] = np.sign(z) * solve_root(
        summit.root, whitened / np.linalg.norm(whitened)
    )
    known = {0.0: (summit.theta, -abs(z))}

    def excess(distance: float) -> float:
        if distance not in known:
            nearest = min(known, key=lambda each: abs(each - distance))
            heading = (known[nearest][0] - summit.theta) / nearest if nearest else stride
            start = summit.theta + distance * heading
            top = climb(problem, start, Stopping(1e-6, 100))
            if not top.converged:
                raise _NoMaximumError
            known[distance] = top.theta, np.sqrt(2 * max(summit.value - top.value, 0.0)) - abs(z)
        return known[distance][1]

    near, gap, failures = 0.0, abs(z), 0
    while failures < 8 and gap < 1e30:
        try:
            if excess(near + gap) >= 0:
                distance = brentq(excess, near, near + gap, xtol=1e-9 * gap)
                return float(recipe @ summit.theta + distance * (recipe @ stride))
            near, gap = near + gap, 2 * gap
        except _NoMaximumError:  # too far in one go
            gap, failures = gap / 8, failures + 1
    return np.nan
