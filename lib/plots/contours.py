"""A two-parameter log-likelihood on a grid, and its contours."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_hex

from lib.model import BinaryLikelihood, log_sigmoid
from lib.model.arrays import Array
from lib.plots.style import INK

__all__ = ["LikelihoodGrid", "grid_around", "likelihood_grid"]

# The demonstrations draw their contours in these greys too.
CONTOUR_LINE, CONTOUR_LABEL = "#999999", "#333333"


class LikelihoodGrid(NamedTuple):
    """Heights on a grid. The three arrays have one shape."""

    intercepts: Array
    slopes: Array
    heights: Array


def likelihood_grid(
    likelihood: BinaryLikelihood, intercepts: tuple[float, float], slopes: tuple[float, float]
) -> LikelihoodGrid:
    """ℓ between the given limits, for an intercept and one predictor."""
    # Rounding the predictor to one of 1,000 values cannot be seen, and leaves far fewer rows.
    x = likelihood.X[:, 1]
    grain = np.ptp(x) / 1000
    rounded = np.column_stack([np.round(x / grain) * grain, likelihood.y])
    rows, row_of = np.unique(rounded, axis=0, return_inverse=True)
    weights = np.bincount(row_of.ravel(), likelihood.weights)
    x, sign = rows[:, 0], 2 * rows[:, 1] - 1
    # The limits and the heights are rounded, or their last bits would decide how a contour closes.
    limits = [[float(f"{end:.6g}") for end in ends] for ends in (intercepts, slopes)]
    across, up = np.meshgrid(*(np.linspace(low, high, 61) for low, high in limits))
    heights = [log_sigmoid(sign * (across[0][:, None] + slope * x)) @ weights for slope in up[:, 0]]
    return LikelihoodGrid(across, up, np.round(heights, 5))


def grid_around(
    likelihood: BinaryLikelihood,
    best: Array,
    intercepts: tuple[float, float],
    slopes: tuple[float, float],
) -> LikelihoodGrid:
    """ℓ between limits that are multiples of the `best` coefficients, and so suit any units."""
    across, up = np.sort(best[:, None] * np.array([intercepts, slopes]))
    return likelihood_grid(likelihood, tuple(across), tuple(up))


def contour_shades(bands: int) -> list[str]:
    """A grey for each band between contours, from the darkest, at the maximum, outwards."""
    return [to_hex(str(shade)) for shade in np.linspace(0.80, 0.99, bands)]


def draw_contours(
    axes: Axes, grid: LikelihoodGrid, maximum: Array, drops: Array, label_format: str = ""
) -> None:
    """Contours at the given drops below the highest point, and a star on the maximum.

    With a `label_format`, such as ".0f", each contour is labelled with its value of ℓ.
    """
    # Near the maximum the root of the drop is linear in β, so a coarse grid is enough.
    depth, levels = np.sqrt(grid.heights.max() - grid.heights), np.sqrt(drops)
    surface = (grid.intercepts, grid.slopes, depth)
    axes.contourf(*surface, levels=[0, *levels], colors=contour_shades(len(levels)))
    lines = axes.contour(*surface, levels=levels, colors=CONTOUR_LINE, linewidths=0.7)
    if label_format:
        values = (format(grid.heights.max() - drop, label_format) for drop in drops)
        labels = {level: v.replace("-", "−") for level, v in zip(levels, values, strict=True)}
        axes.clabel(lines, fmt=labels, fontsize=11, colors=CONTOUR_LABEL)
    axes.plot(*maximum, "*", color="white", markeredgecolor=INK, markersize=14, zorder=5)
    axes.grid(False)
