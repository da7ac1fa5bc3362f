"""The search for the highest maximum of Firth's objective, which is not concave.

An outlying row adds much to the information while its probability is near a half. So there can be
one maximum with the decision boundary beside that row, and another with the row far from it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from operator import add

import numpy as np

from lib.estimator.data.factorisation import invert_triangular
from lib.estimator.optimise.firth import FirthLikelihood
from lib.estimator.optimise.iteration import IterationResult, maximise
from lib.estimator.optimise.likelihood import Likelihood, Point
from lib.estimator.optimise.problem import Problem
from lib.estimator.optimise.stopping import Stopping
from lib.model import sigmoid
from lib.model.arrays import Array

_ROUGH = Stopping(1e-2, 30, stop_at_separation=True, log_odds_tol=0.4)
_SAME_MAXIMUM = 0.25  # if no row's log-odds differ by more, Firth's fit is beside the plain one
_FAR_BELOW = 50  # in the objective: a point this much lower is not worth starting from
_ROWS_TRIED = 3
_MAXIMA_EXPLORED = 6
_SHARES_OF_PLAIN_FIT = (1, 1 / 2, 1 / 16)


def highest_maximum(
    problem: Problem, likelihood: Likelihood, found: IterationResult, stopping: Stopping
) -> IterationResult:
    """The best of `found` and the maxima reached from the plain fit and by moving outlying rows."""

    height = partial(_height, problem)
    maxima, unexplored = [found], [found]

    def climb_from(starts: Iterable[Array]) -> None:
        for start in starts:
            other = maximise(problem, start, stopping)
            if all(abs(height(other) - height(known)) > 1e-6 for known in maxima):
                maxima.append(other)
                if other.converged and height(other) > height(found) - _FAR_BELOW:
                    unexplored.append(other)

    null = likelihood.null_estimate()
    for plain in _plain_fits(problem, likelihood, found):
        if likelihood.log_odds_change(plain, plain - found.theta, relative=False) > _SAME_MAXIMUM:
            climb_from(null + share * (plain - null) for share in _SHARES_OF_PLAIN_FIT)
    # The moves are priced by the information alone, which is no guide under l1 or l2.
    for _ in range(_MAXIMA_EXPLORED if problem.l1 is None and problem.l2 is None else 0):
        if not unexplored:
            break
        # A lower maximum too, since the highest may need one row off the boundary and another on.
        unexplored.sort(key=height)
        climb_from(_outliers_moved(likelihood, unexplored.pop().theta))
    return max(maxima, key=height)


def _height(problem: Problem, result: IterationResult) -> float:
    """The objective with every penalty."""
    value = problem.value(Point(result.theta, result.value, result.theta, None))
    return -np.inf if np.isnan(value) else value


def _plain_fits(firth: Problem, likelihood: Likelihood, found: IterationResult) -> Iterator[Array]:
    """The fit as far as the first sign of separation, and on if an outlier gave that sign."""
    problem = replace(firth, objective=likelihood)
    result = maximise(problem, likelihood.null_estimate(), _ROUGH)
    yield result.theta
    if not result.converged:
        result = maximise(problem, result.theta, replace(_ROUGH, stop_at_separation=False))
        # True separation ends where no information is left, and the climb from there is slow.
        lowest = _height(firth, found) - _FAR_BELOW
        if result.converged and firth.value(firth.objective.at(result.theta)) > lowest:
            yield result.theta


def _outliers_moved(likelihood: Likelihood, theta: Array) -> list[Array]:
    """θ moved at least cost to put an outlying row on the boundary, or to take one off it."""
    design = likelihood.design
    inverse = invert_triangular(FirthLikelihood(likelihood).information_factor(theta)[1])

    def measure(rows: slice, block: Array) -> list[Array]:
        whitened = design.scores(inverse.T, block)
        return [np.array([likelihood.scores(theta, rows, block), (whitened**2).sum(axis=0)])]

    log_odds, variances = np.hstack(design.fold(measure, add))
    weighted = variances * (1.0 if likelihood.weights is None else likelihood.weights)
    leverages = weighted * sigmoid(log_odds) * sigmoid(-log_odds)
    # On the boundary a row adds this much to the penalty, less what the move takes from ℓ.
    gains = np.log1p(weighted / 4) / 2 - log_odds**2 / variances / 2
    is_candidate = (weighted > 4) & (leverages < 0.3) & (gains > -3)
    moves = [(row, -log_odds[row]) for row in _largest(gains, is_candidate)]
    for row in _largest(leverages, leverages > 0.3):
        side = 1.0 if likelihood.codes[row] else -1.0
        moves += [(row, side * errors * variances[row] ** 0.5) for errors in (3, 30)]
    starts = []
    for row, change in moves:
        terms = design.with_ones(design.block(np.array([row])))[:, 0]
        starts.append(theta + inverse @ (terms @ inverse) * change / variances[row])
    return starts


def _largest(values: Array, allowed: np.ndarray) -> np.ndarray:
    rows = np.flatnonzero(allowed)
    return rows[np.argsort(-values[rows], kind="stable")[:_ROWS_TRIED]]
