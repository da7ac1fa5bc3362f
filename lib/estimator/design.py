"""The design matrix, centred and scaled, served in cache-sized blocks without copying X."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from lib.estimator.threads import in_parallel
from lib.model.arrays import Array

Index = NDArray[np.intp]
Mask = NDArray[np.bool_]
Result = TypeVar("Result")

_BLOCK_CELLS = 200_000
_BLOCK_ROWS = 16_384
_COPIED_CELLS = 500_000  # up to here, one transposed copy is cheaper than preparing each block
_TASKS = 16  # fixed, so that sums do not depend on the number of threads
_GLIMPSE = 63


@dataclass(frozen=True, eq=False)
class Design:
    """Z = [1, (X − centre) / scale] on some rows and columns of X.

    `centre` and `scale` have an entry for every column of X. Blocks are transposed, a row for
    each column of X, and leave out the ones.
    """

    X: NDArray[Any]
    intercept: bool
    centre: Array
    scale: Array
    rows: Index | None = None
    columns: Index | None = None

    @property
    def n_rows(self) -> int:
        return len(self.X if self.rows is None else self.rows)

    @cached_property
    def n_terms(self) -> int:
        return self.intercept + len(self.centre if self.columns is None else self.columns)

    @cached_property
    def kept(self) -> Index:
        """The positions in X of the columns in use."""
        return np.arange(len(self.centre)) if self.columns is None else self.columns

    @property
    def offsets(self) -> Array:
        """How far each term was shifted, in units of its scale."""
        return self.by_term((self.centre / self.scale)[self.kept], 0.0)

    def by_term(self, by_column: Array, for_intercept: float) -> Array:
        return np.concatenate([[for_intercept], by_column]) if self.intercept else by_column

    def on_columns(self, positions: Index) -> "Design":
        """The same design on some of its columns."""
        return (
            self
            if len(positions) == len(self.kept)
            else replace(self, columns=self.kept[positions])
        )

    def on_rows(self, positions: Index) -> "Design":
        """The same design on some of its rows."""
        return replace(self, rows=positions if self.rows is None else self.rows[positions])

    def column(self, j: int) -> Array:
        """Column j of X itself, on the rows in use."""
        return np.asarray(self.X[:, j] if self.rows is None else self.X[self.rows, j], dtype=float)

    def raw(self, rows: slice | Index) -> NDArray[Any]:
        """Rows of X itself, on the columns in use."""
        chosen = rows if self.rows is None else self.rows[rows]
        if isinstance(chosen, slice) or not self.X.flags.c_contiguous:
            values = self.X[chosen]
        else:
            values = self.X.take(chosen, axis=0)
        return values if self.columns is None else values[:, self.columns]

    def block(self, rows: slice | Index) -> Array:
        """Some rows, transposed. The result may be a view of X: never write to it."""
        return self._prepare(rows) if self._copy is None else self._copy[:, rows]

    def with_ones(self, block: Array) -> Array:
        """A block with the intercept's row put back."""
        return np.vstack([np.ones(block.shape[1]), block]) if self.intercept else block

    def scores(self, coefficients: Array, block: Array) -> Array:
        """Zθ for a vector θ, or for each row of a matrix."""
        if not self.intercept:
            return coefficients @ block
        scores = coefficients[..., 1:] @ block
        scores += coefficients[..., :1]
        return scores

    def fold(
        self,
        work: Callable[[slice, Array], Result],
        combine: Callable[[Result, Result], Result],
        width: int = 1,
    ) -> Result:
        """Combine `work(rows, block)` over all rows; `work` needs `width` blocks of scratch."""
        cells = max(self.n_terms, 1) * width
        n, size = self.n_rows, min(max(_BLOCK_CELLS // cells, 256), _BLOCK_ROWS)
        if n <= size:
            return work(slice(0, n), self.block(slice(0, n)))
        starts = range(0, n, size)
        share = -(-len(starts) // _TASKS)

        def task(some: range) -> Result:
            spans = (slice(start, min(start + size, n)) for start in some)
            return reduce(combine, (work(rows, self.block(rows)) for rows in spans))

        tasks = [starts[first : first + share] for first in range(0, len(starts), share)]
        _ = self._copy  # made once, before the threads start
        # A thread must have enough to do, and all their scratch must stay small beside X.
        return reduce(combine, in_parallel(task, tasks, most=len(starts) // 8))

    def reach(self) -> Array:
        """The largest magnitude of each term."""
        return self.by_term(self.fold(lambda _, block: np.abs(block).max(axis=1), np.maximum), 1.0)

    def to_user_units(self, theta: Array) -> Array:
        """Coefficients for Z (terms on the last axis) as coefficients for all of X."""
        result = np.zeros((*theta.shape[:-1], self.intercept + len(self.centre)))
        slopes = theta[..., self.intercept :] / self.scale[self.kept]
        result[..., self.intercept + self.kept] = slopes
        if self.intercept:
            result[..., 0] = theta[..., 0] - slopes @ self.centre[self.kept]
        return result

    @cached_property
    def _copy(self) -> Array | None:
        cells = self.n_rows * self.n_terms
        is_small = cells <= _COPIED_CELLS or 8 * cells <= self.X.size
        return np.ascontiguousarray(self._prepare(slice(None))) if is_small else None

    @cached_property
    def _is_plain(self) -> bool:
        return self.X.dtype == np.float64 and not self.centre.any() and (self.scale == 1).all()

    def _prepare(self, rows: slice | Index) -> Array:
        values = self.raw(rows).T
        if self._is_plain:
            return values
        block = np.subtract(values, self.centre[self.kept, None], order="C", dtype=float)
        block *= 1 / self.scale[self.kept, None]
        return block


def quick_design(X: NDArray[Any], intercept: bool, rows: Index | None) -> Design:
    """A design centred and scaled by the medians of a few rows, which outliers cannot move."""
    p = X.shape[1]
    plain = Design(X, intercept, np.zeros(p), np.ones(p), rows)
    count = min(plain.n_rows, _GLIMPSE)
    glimpse = plain.raw(np.arange(count) * plain.n_rows // count).astype(float)
    centre = np.sort(glimpse, axis=0)[count // 2] if intercept else plain.centre
    distances = np.sort(np.abs(glimpse - centre), axis=0)
    ties = (distances == 0).sum(axis=0)
    scale = distances[(ties + count - 1) // 2, np.arange(p)]
    for j in np.flatnonzero(scale == 0):
        scale[j] = np.abs(plain.column(j) - centre[j]).max() or 1.0
    # Powers of two rescale without rounding.
    return replace(plain, centre=centre, scale=np.ldexp(1.0, np.frexp(scale)[1] - 1))


def unshifted_if_harmless(design: Design) -> Design:
    """For large X with no great offsets, a design whose blocks are views of X."""
    is_large = design.n_rows * design.n_terms > _COPIED_CELLS
    if is_large and np.abs(design.offsets).max() < 16 and np.abs(np.log2(design.scale)).max() < 100:
        return replace(
            design, centre=np.zeros_like(design.centre), scale=np.ones_like(design.scale)
        )
    return design


def canonical_design(design: Design, weights: Array | None) -> Design:
    """The design centred and scaled by medians of all its rows, so whatever their order."""
    centre, scale = np.zeros_like(design.centre), np.ones_like(design.scale)
    for j in design.kept:
        column = design.column(j)
        if design.intercept:
            centre[j] = _median(column, weights)
        distances = np.abs(column - centre[j])
        apart = distances > 0
        if apart.any():
            scale[j] = _median(distances[apart], None if weights is None else weights[apart])
    return replace(design, centre=centre, scale=scale)


def _median(values: Array, weights: Array | None) -> float:
    """The lower median: always one of the values, so that ties with it stay exact."""
    if weights is None:
        middle = (len(values) - 1) // 2
        return np.partition(values, middle)[middle]
    order = np.argsort(values)
    running = np.cumsum(weights[order])
    return values[order[np.searchsorted(running, running[-1] * (0.5 - 1e-12))]]
