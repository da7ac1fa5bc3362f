"""From checked data to an estimate: aliasing, then the climb, then separation if it is in doubt."""

from dataclasses import dataclass, replace
from operator import add

import numpy as np

from lib.estimator.aliasing import aliased_columns, is_plainly_full_rank
from lib.estimator.climb import Stopping, Summit, climb
from lib.estimator.design import Mask, canonical_design, quick_design, streamlined
from lib.estimator.firth import FirthLikelihood
from lib.estimator.inputs import Data, Settings, require_finite
from lib.estimator.likelihood import Likelihood
from lib.estimator.problem import Problem
from lib.estimator.roots import suits_single_precision
from lib.estimator.separation import Separation, find_separation, hardest_pairs, proves_overlap
from lib.estimator.subsample import close_in, subsample
from lib.model.arrays import Array

_FAR_OFF = 1e4  # median absolute deviations


@dataclass(frozen=True, eq=False)
class Solution:
    """A finished climb. Under separation, `problem` is the limit that the likelihood approaches."""

    likelihood: Likelihood
    problem: Problem
    summit: Summit
    aliased: Mask
    separation: Separation | None = None


def solve(data: Data, settings: Settings) -> Solution:
    """Fit the model that the settings describe."""
    likelihood, sample, aliased = prepare(data, settings)
    if sample is not None:
        solution = _solve_from_sample(likelihood, sample, aliased, settings)
        if solution is not None:
            return solution
        require_finite(data.X, data.names)
    problem, start = pose(likelihood, settings), likelihood.null_estimate()
    in_doubt = not (settings.is_penalised or settings.firth) and len(problem.free) > 0
    summit = _climb(problem, start, settings, wary=in_doubt)
    if not in_doubt or proves_overlap(likelihood, summit):
        return Solution(likelihood, problem, summit, aliased)

    standard = replace(likelihood, design=canonical_design(likelihood.design, likelihood.weights))
    separation = find_separation(standard, hardest_pairs(likelihood, summit.theta))
    if separation is None:
        if not summit.converged:
            start = _start_without_outliers(likelihood, summit)
            summit = _climb(problem, start, settings, summit.n_iter)
        return Solution(likelihood, problem, summit, aliased)
    limit = Problem(replace(standard, ruled_out=separation.ruled_out), separation.free)
    summit = _climb(limit, np.zeros_like(start), settings)
    return Solution(standard, limit, summit, aliased, separation)


def prepare(data: Data, settings: Settings) -> tuple[Likelihood, Likelihood | None, Mask]:
    """The likelihood to climb, a subsample of it if one would help, and the aliased columns.

    With a subsample, X may not have been searched for NaN: the first gradient will show one.
    """
    design = quick_design(data.X, settings.fit_intercept, data.rows)
    fast, aliased = streamlined(design), np.zeros(data.X.shape[1], dtype=bool)
    likelihood = Likelihood(fast, data.codes, data.weights, data.totals)
    takes_shortcuts = settings.solver == "newton" and not (settings.l1 or settings.firth)
    sample = subsample(likelihood) if takes_shortcuts else None
    if sample is not None and data.rows is None:
        few = sample.design.on_rows(np.arange(0, sample.design.n_rows, 8))
        if is_plainly_full_rank(few):
            return likelihood, sample, aliased
    require_finite(data.X, data.names)
    if not is_plainly_full_rank(fast):
        aliased = aliased_columns(design)
    if aliased.any() and (settings.firth or not settings.is_penalised):
        likelihood = replace(likelihood, design=fast.on_columns(np.flatnonzero(~aliased)))
        sample = subsample(likelihood) if takes_shortcuts else None
    return likelihood, sample, aliased


def _solve_from_sample(
    likelihood: Likelihood, sample: Likelihood, aliased: Mask, settings: Settings
) -> Solution | None:
    """The tuned path. If a subsample of full rank overlaps, so does the whole."""
    wary, within = not settings.is_penalised, 2 * sample.mean_weight**0.5
    trial = pose(replace(sample, single=True), settings)
    rough = climb(trial, sample.null_estimate(), Stopping(within, 30, wary, settled=0.4))
    if not (proves_overlap(sample, rough) if wary else rough.converged):
        return None
    problem = pose(replace(likelihood, single=suits_single_precision(rough.root)), settings)
    near = close_in(
        problem, rough.theta, rough.root, settings.max_iter - 1, likelihood.null_value()
    )
    if near is None:
        return None
    summit = _climb(problem, near[0], settings, spent=near[1], thrifty=True)
    return Solution(likelihood, pose(likelihood, settings), summit, aliased)


def _start_without_outliers(likelihood: Likelihood, stopped: Summit) -> Array:
    """The fit to all but the far-off rows, if it beats where a climb stopped.

    Until a far-off row is saturated its curvature swamps the others', and steps are tiny.
    """
    design = canonical_design(likelihood.design, likelihood.weights)
    sizes = np.concatenate(design.fold(lambda _, block: [np.abs(block).max(axis=0)], add))
    near = np.flatnonzero(sizes < _FAR_OFF)
    if not 0 < len(near) < len(sizes):
        return stopped.theta
    rest = likelihood.on_rows(near)
    problem = Problem(rest, stopped.moving)
    theta = climb(problem, np.zeros_like(stopped.theta), Stopping(1e-3, 30, wary=True)).theta
    return theta if likelihood.at(theta).value > stopped.value else stopped.theta


def pose(likelihood: Likelihood, settings: Settings) -> Problem:
    """The objective, its free entries, and the penalties in the design's units."""
    (classes, terms), design = likelihood.shape, likelihood.design
    objective = FirthLikelihood(likelihood) if settings.firth else likelihood
    if not settings.is_penalised:
        return Problem(objective, np.arange(terms if classes > 1 else 0, classes * terms))
    # A penalty settles softmax's slopes by itself, so only the first intercept is held.
    free = np.arange(int(classes > 1 and design.intercept), classes * terms)
    per_unit = np.tile(design.by_term(1 / design.scale[design.kept], 0.0), classes)
    l1 = np.minimum(settings.l1 * per_unit, 1e300) if settings.l1 else None
    l2 = np.minimum(settings.l2 * per_unit**2, 1e300) if settings.l2 else None
    return Problem(objective, free, l1, l2)


def _climb(
    problem: Problem,
    start: Array,
    settings: Settings,
    spent: int = 0,
    wary: bool = False,
    thrifty: bool = False,
) -> Summit:
    stopping = Stopping(settings.tol, settings.max_iter - spent, wary, thrifty)
    summit = climb(problem, start, stopping, settings.solver)
    return replace(summit, n_iter=spent + summit.n_iter) if spent else summit
