"""The loop that all three solvers share: a step, a line search, and a strict test for the top."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from lib.estimator.design import Index
from lib.estimator.lasso import lasso_step, working_set
from lib.estimator.likelihood import Point
from lib.estimator.roots import solve_root
from lib.model.arrays import Array

_RESCALE_EVERY = 20  # gradient steps between changes of coordinates
_WARY_CURVATURES = 30
_ROUNDING_FLOOR = 1e-4  # standard errors: steps that stop shrinking below this are rounding
_NEGLIGIBLE_DRIFT = 2e-4


class Objective(Protocol):
    """`Likelihood` or `FirthLikelihood`."""

    @property
    def mean_weight(self) -> float: ...
    def at(self, theta: Array, curvature: bool = False) -> Point: ...
    def root(self, point: Point, free: Index, ridge: Array, by_qr: bool = False) -> Array: ...
    def drift(self, theta: Array, step: Array, relative: bool) -> float: ...


@dataclass(frozen=True, eq=False)
class Problem:
    """Maximise objective − Σ l1ⱼ|θⱼ| − Σ l2ⱼθⱼ²/2 over the free entries of θ.

    With `level`, every step keeps level·θ as it is.
    """

    objective: Objective
    free: Index
    l1: Array | None = None
    l2: Array | None = None
    level: Array | None = None

    def height(self, point: Point) -> float:
        height = point.value
        if self.l1 is not None:
            height -= self.l1 @ np.abs(point.theta)
        if self.l2 is not None:
            height -= (self.l2 * point.theta) @ point.theta / 2
        return height

    def gradient(self, point: Point) -> Array:
        """The gradient of everything but the l1 term."""
        return point.gradient if self.l2 is None else point.gradient - self.l2 * point.theta

    def slope(self, point: Point, step: Array) -> float:
        """The derivative of the height along a step."""
        slope = self.gradient(point) @ step
        if self.l1 is not None:
            slope -= self.l1 @ np.where(point.theta == 0, np.abs(step), np.sign(point.theta) * step)
        return slope

    def ridge(self, moving: Index) -> Array:
        return np.zeros(len(moving)) if self.l2 is None else self.l2[moving]

    def moving(self, point: Point) -> Index:
        """The entries of θ that the next step may change."""
        if self.l1 is None:
            return self.free
        return working_set(point.theta, self.gradient(point), self.l1, self.free)

    def step(self, point: Point, moving: Index, root: Array) -> tuple[Array, float]:
        """The step to the top of the quadratic with curvature RᵀR, and its length ‖Rδ‖."""
        step, gradient = np.zeros(len(point.theta)), self.gradient(point)[moving]
        if self.l1 is not None:
            step[moving] = lasso_step(point.theta[moving], gradient, root, self.l1[moving])
            whitened = root @ step[moving]
        else:
            whitened = solve_root(root, gradient, transposed=True)
            if self.level is not None:
                normal = solve_root(root, self.level[moving], transposed=True)
                whitened = whitened - normal * (normal @ whitened) / (normal @ normal)
            step[moving] = solve_root(root, whitened)
        return step, float(whitened @ whitened) ** 0.5


@dataclass(frozen=True, eq=False)
class Summit:
    """Where a climb ended. `root` is the curvature's there, on the entries `moving`."""

    theta: Array
    value: float
    root: Array
    moving: Index
    n_iter: int
    converged: bool


def climb(
    problem: Problem,
    start: Array,
    solver: str,
    tol: float,
    max_iter: int,
    wary: bool = False,
    thrifty: bool = False,
    settled: float = 1e-5,
) -> Summit:
    """Climb until the Newton step is under `tol` standard errors and settles every row.

    A row is settled if the step changes its log-odds by less than `settled`.
    A `wary` climb gives up at the first sign of separation. A `thrifty` one, for large data,
    saves the last pass when the step before it is so short that it will land within `tol`.
    """
    objective, first_order = problem.objective, solver == "gradient_ascent"
    eager = solver == "newton" and problem.l1 is None  # curvature comes with each evaluation
    unit = objective.mean_weight**0.5
    point = objective.at(start, eager)
    n_iter = curvatures = age = 0
    previous, stride, least = np.inf, 1.0, np.zeros(0)
    while True:
        if age == 0:
            moving, stride, curvatures = problem.moving(point), 1.0, curvatures + 1
            root = _curvature_root(problem, point, moving, by_qr=solver == "irls")
        step, length = problem.step(point, moving, root if age == 0 else root / stride**0.5)
        if n_iter >= max_iter or not length < np.inf:
            break
        error = length / min(unit, 1.0)
        is_short = length < 0.02 * unit
        if age == 0 and (is_short or error <= tol):
            stalled = previous / 2 <= length < _ROUNDING_FLOOR * unit
            if wary or thrifty or stalled or error <= tol:
                drift = objective.drift(point.theta, step, relative=not wary)
                # A step that changes log-odds by d leaves at most d times its length to go, and
                # over many rows, where the changes cancel, less than a hundredth of that.
                lands = thrifty and drift < _NEGLIGIBLE_DRIFT and error * drift <= 100 * tol
                if lands or (drift < settled and error <= tol) or (stalled and drift < 1e-3):
                    value = point.value + point.gradient @ step - length**2 / 2
                    return Summit(point.theta + step, value, root, moving, n_iter + 1, True)
                if wary and is_short and drift > 0.5:
                    break
        if wary and age == 0:
            pivots = np.abs(root.diagonal())
            least = pivots / 100 if curvatures == 1 else least
            if curvatures > _WARY_CURVATURES or (pivots < least).any():  # information is draining
                break
        if age == 0:
            previous = length
        reached = _line_search(problem, point, step, eager, stretch=not wary)
        if reached is None:
            if age == 0:
                break
            age = 0
            continue
        if first_order:
            stride = _stride(problem, point, reached, moving, root)
            age = 0 if error <= tol else (age + 1) % _RESCALE_EVERY
        point, n_iter = reached, n_iter + 1
    return Summit(point.theta, point.value, root, moving, n_iter, False)


def _curvature_root(problem: Problem, point: Point, moving: Index, by_qr: bool) -> Array:
    ridge = problem.ridge(moving)
    root = problem.objective.root(point, moving, ridge, by_qr)
    if problem.l1 is None and np.count_nonzero(root.diagonal()) == len(root):
        return root
    # A lasso may try collinear terms together, and saturated rows may leave no curvature at all.
    sizes = np.sqrt(np.einsum("ij,ij->j", root, root))
    floor = np.where(sizes > 0, 1e-11 * sizes, 1e-11)
    if (np.abs(root.diagonal()) > floor).all():
        return root
    return np.linalg.qr(np.vstack([root, np.diag(floor)]), mode="r")


def _line_search(
    problem: Problem, point: Point, step: Array, curvature: bool, stretch: bool
) -> Point | None:
    """Shorten a step until it does not descend, or lengthen one that falls well short."""
    height = problem.height(point)
    floor = height - 1e-13 * abs(height)

    def acceptable(trial: Point) -> bool:
        reached = problem.height(trial)
        # Where rounding hides the change in height, the slope still tells.
        hidden = reached >= height - 1e-6 * abs(height)
        return reached >= floor or (hidden and problem.slope(trial, step) >= 0)

    for attempt in range(100):
        trial = problem.objective.at(point.theta + step, curvature and attempt == 0)
        if acceptable(trial):
            break
        step = step / (2 if attempt < 10 else 16)
    else:
        return None
    # Newton gains one unit of log-odds a step on a far outlier, which may need hundreds.
    if stretch and attempt == 0 and problem.slope(trial, step) > problem.slope(point, step) / 3 > 0:
        for doubling in range(1, 60):
            further = problem.objective.at(point.theta + step * 2.0**doubling)
            crossed = problem.l1 is not None and (further.theta * trial.theta < 0).any()
            crossed |= problem.l1 is not None and further.theta[trial.theta == 0].any()
            if crossed or not (acceptable(further) and problem.slope(further, step) > 0):
                break
            trial = further
    return trial


def _stride(problem: Problem, old: Point, new: Point, moving: Index, root: Array) -> float:
    """Barzilai and Borwein's step size: one over the curvature met on the last step."""
    moved = (new.theta - old.theta)[moving]
    bend = moved @ (problem.gradient(old) - problem.gradient(new))[moving]
    return float(np.clip(np.sum((root @ moved) ** 2) / bend, 1e-8, 1e8)) if bend > 0 else 1.0
