"""A two-parameter log-likelihood as a landscape, with a solver's path across it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from lib.model.arrays import Array
from lib.plots.style import INK

__all__ = ["Landscape", "survey"]


class Landscape(NamedTuple):
    """Heights on a grid. The three arrays have one shape."""

    intercepts: Array
    slopes: Array
    heights: Array


def survey(height: Callable[[Array], float], intercepts: Array, slopes: Array) -> Landscape:
    """`height` at every pair of an intercept and a slope."""
    across, up = np.meshgrid(intercepts, slopes)
    heights = [height(beta) for beta in np.column_stack([across.ravel(), up.ravel()])]
    return Landscape(across, up, np.reshape(heights, across.shape))


def draw_contours(axes: Axes, land: Landscape, summit: Array, drops: Array) -> None:
    """Contours at the given drops below the highest point, and a star on the summit."""
    # Near a summit the root of the drop is linear in β, so it interpolates well on a coarse grid.
    depth, levels = np.sqrt(land.heights.max() - land.heights), np.sqrt(drops)
    grid = (land.intercepts, land.slopes, depth)
    shades = np.linspace(0.80, 0.99, len(levels))
    axes.contourf(*grid, levels=[0, *levels], colors=[str(shade) for shade in shades])
    axes.contour(*grid, levels=levels, colors="#999999", linewidths=0.7)
    axes.plot(*summit, "*", color="white", markeredgecolor=INK, markersize=14, zorder=5)
    axes.grid(False)
