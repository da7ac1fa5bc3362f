"""Lesson 11's comparisons of classifiers, and its density from a classifier."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import MaxNLocator, PercentFormatter

from lib.model.arrays import Array
from lib.plots.style import (
    CLASS_MARKERS,
    EVENT,
    GREEN,
    GREY,
    INK,
    NON_EVENT,
    ORANGE,
    PURPLE,
    SHORT,
    WIDE,
)

__all__ = ["densities", "dimensions", "learning_curves", "neighbourhoods"]

# Blue and vermilion mean the classes. A regularised method is the dashed twin of the plain one.
_LOOKS = {
    "LDA": (GREEN, "s-"),
    "shrunk LDA": (GREEN, "s--"),
    "naive Bayes": (PURPLE, "^-"),
    "logistic": (INK, "o-"),
    "ridge logistic": (INK, "o--"),
    "nearest neighbours": (ORANGE, "D-"),
}


def learning_curves(
    errors: Mapping[str, pd.DataFrame], lowest: Mapping[str, float], one_axis: bool = True
) -> Figure:
    """A panel for each table of error rates, which has a row for each n and a column a method.

    `lowest` holds the Bayes error of those panels for which it is known.
    """
    figure, panels = plt.subplots(1, len(errors), figsize=WIDE, sharey=one_axis)
    for axes, (name, table) in zip(panels, errors.items(), strict=True):
        _error_rates(axes, table, lowest.get(name))
        axes.set(title=name, xlabel="training rows, $n$")
        axes.margins(x=0.09, y=0.09)
        if one_axis:
            axes.label_outer()
    if one_axis:  # end on a tick, so that the lowest curves can be read too
        bottom = panels[0].get_ylim()[0]
        panels[0].set_ylim(bottom=max(t for t in panels[0].get_yticks() if t <= bottom))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=6)
    return figure


def neighbourhoods(U: Array, y: Array, u: Array, counts: Sequence[int]) -> Figure:
    """A panel for each m, with a circle around the m rows that are nearest to `u`."""
    figure, panels = plt.subplots(1, len(counts), figsize=(8.4, SHORT), sharey=True)
    distances = np.linalg.norm(U - u, axis=1)
    order = distances.argsort()
    reach = 1.2 * distances[order[max(counts)]]
    half_frame = reach * np.array([1.2, 1])
    whole = (np.abs(U - u) < 0.95 * half_frame).all(axis=1)  # the frame would cut the others
    for axes, m in zip(panels, counts, strict=True):
        radius = distances[order[m - 1 : m + 1]].mean()
        axes.add_patch(Circle(tuple(u), radius, facecolor="#F2F2F2", edgecolor=INK))
        for k, colour in enumerate((NON_EVENT, EVENT)):
            shown = whole & (y == k)
            near, far = (U[shown & side].T for side in (distances < radius, distances > radius))
            axes.plot(*near, CLASS_MARKERS[k], color=colour, ms=8, label=f"class {k}")
            axes.plot(*far, CLASS_MARKERS[k], color=colour, ms=8, alpha=0.35)
        axes.plot(*u, "*", color=INK, ms=14, label="new row, $u$")
        axes.set(
            title=f"$m = {m}$",
            xlabel="first measurement",
            ylabel="second measurement",
            aspect="equal",
            xlim=u[0] + half_frame[0] * np.array([-1, 1]),
            ylim=u[1] + half_frame[1] * np.array([-1, 1]),
        )
        axes.label_outer()
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center")
    return figure


def dimensions(errors: pd.DataFrame, lowest: float, nearness: pd.Series) -> Figure:
    """Error rates against d, beside the nearest row's distance as a share of the mean distance."""
    figure, (left, right) = plt.subplots(1, 2, figsize=WIDE)
    _error_rates(left, errors, lowest)
    left.set(title="Useless measurements cause mistakes", ylim=(0, None))
    left.legend(loc="lower right")
    colour, line = _LOOKS["nearest neighbours"]
    right.plot(nearness, line, color=colour)
    right.set(
        title="The nearest row is no longer near",
        ylabel="nearest distance / mean distance",
        ylim=(0, 1),
    )
    _doubling(right, nearness.index)
    for axes in (left, right):
        axes.set_xlabel("measurements, $d$")
    return figure


def densities(weight: Array, grid: Array, curves: Mapping[str, Array]) -> Figure:
    """A histogram of weights under two estimates of their density."""
    figure, axes = plt.subplots()
    edges = [edge - 0.5 for edge in range(int(weight.min()), int(weight.max()) + 6, 5)]
    axes.hist(weight, edges, density=True, color=GREY, alpha=0.3, label="the data")
    for (name, curve), line, colour in zip(curves.items(), ("--", "-"), (GREEN, INK), strict=True):
        axes.plot(grid, curve, line, color=colour, label=name)
    axes.set(xlabel="weight (kg)", ylabel="density (per kg)")
    axes.legend(loc="upper right")
    return figure


def _error_rates(axes: Axes, table: pd.DataFrame, lowest: float | None) -> None:
    for method, rates in table.items():
        colour, line = _LOOKS.get(str(method), (None, "x-"))
        fill = "white" if "--" in line else colour
        axes.plot(rates, line, color=colour, markerfacecolor=fill, linewidth=2, label=method)
    if lowest is not None:
        axes.axhline(lowest, color=GREY, linestyle=":", linewidth=2, label="Bayes error")
    axes.set_ylabel("error rate on new rows")
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    _doubling(axes, table.index)


def _doubling(axes: Axes, places: pd.Index) -> None:
    axes.set_xscale("log")
    axes.set_xticks(places, [str(place) for place in places])
    axes.minorticks_off()
