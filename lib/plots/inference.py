"""Figures of sampling variation: repeated studies, intervals, their coverage, and a band."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from lib.model import logit, sigmoid
from lib.model.arrays import Array
from lib.plots.style import BLUE, GREEN, GREY, INK, PURPLE, SKY, VERMILION, WIDE

# The two ends of an interval, by data set and method.
Intervals = Mapping[tuple[str, str], Sequence[float]]

_METHOD_COLOURS = {"Wald": VERMILION, "profile": BLUE, "bootstrap": GREEN}
_CURVES_DRAWN = 60


def repeated_studies(estimates: Array, truth: Array, covariance: Array) -> Figure:
    """Curves fitted to simulated heart studies, and their coefficients in the 95% ellipse."""
    figure, (left, right) = plt.subplots(1, 2, figsize=WIDE)
    age = np.linspace(20, 70, 60)
    X = np.c_[np.ones_like(age), age]
    curves = left.plot(age, sigmoid(X @ estimates[:_CURVES_DRAWN].T), c=GREY, lw=0.8, alpha=0.4)
    curves[0].set_label(f"{len(curves)} of the studies")
    left.plot(age, sigmoid(X @ truth), color=VERMILION, lw=3, label="the truth")
    left.set(xlabel="age (years)", ylabel="probability of heart disease", ylim=(0, 1))
    left.legend(loc="upper left")

    angle = np.linspace(0, 2 * np.pi, 200)
    radius = np.sqrt(-2 * np.log(0.05))  # the 95% point of χ² with two degrees of freedom
    ellipse = (
        truth + radius * np.c_[np.cos(angle), np.sin(angle)] @ np.linalg.cholesky(covariance).T
    )
    right.plot(*estimates.T, ".", color=GREY, ms=4, alpha=0.5, label="one study")
    right.plot(*ellipse.T, color=BLUE, lw=2, label="95% ellipse, from theory")
    right.plot(*truth, "X", color=VERMILION, mec="white", ms=13, label="the truth")
    right.set(xlabel="intercept (log-odds)", ylabel="slope (log-odds a year)")
    right.legend(loc="upper right")
    return figure


def profiles(
    curves: Mapping[str, pd.DataFrame], intervals: Intervals, cut: float, units: Mapping[str, str]
) -> Figure:
    """For each data set, the rise in deviance against the slope: exact, and as Wald has it."""
    figure, axes = plt.subplots(1, len(curves), figsize=WIDE, sharey=True)
    for ax, (name, curve) in zip(axes, curves.items(), strict=True):
        ax.axhline(cut, color=INK, lw=1)
        for method, line, marker in (("profile", "-", "o"), ("Wald", "--", "s")):
            colour, ends = _METHOD_COLOURS[method], intervals[name, method]
            ax.plot(curve[method], line, color=colour, label=method)
            ax.plot(ends, [cut, cut], marker, color=colour, ms=8)
            ax.vlines(ends, 0, cut, color=colour, lw=1, linestyles=":")
        ax.text(curve["Wald"].idxmin(), cut + 0.2, f"{cut:.2f}", ha="center")
        ax.set(title=name.capitalize(), xlabel=f"slope ({units[name]})", ylim=(0, 8))
    axes[0].set_ylabel("rise in deviance")
    axes[0].legend(loc="upper center")
    return figure


def three_intervals(
    resampled: Mapping[str, Array], intervals: Intervals, units: Mapping[str, str]
) -> Figure:
    """For each data set, a histogram of bootstrap slopes over the three intervals."""
    figure, axes = plt.subplots(1, len(resampled), figsize=WIDE, sharey=True)
    rows = -0.22 * np.arange(1, len(_METHOD_COLOURS) + 1)
    for ax, (name, slopes) in zip(axes, resampled.items(), strict=True):
        finite = slopes[np.isfinite(slopes)]
        # Rounding keeps a slope on the same side of a bin's edge on every processor.
        shown = np.round([finite.min() * 0.99, np.quantile(finite, 0.995)], 3)
        heights, edges = np.histogram(finite, bins=45, range=tuple(shown))
        ax.stairs(heights / heights.max(), edges, fill=True, color=GREEN, alpha=0.45)
        for row, (method, colour) in zip(rows, _METHOD_COLOURS.items(), strict=True):
            ends = intervals[name, method]
            ax.plot(ends, [row, row], "|-", color=colour, lw=3.5, ms=13, mew=2.5)
        ax.set(title=name.capitalize(), xlabel=f"slope ({units[name]})", ylim=(-0.8, 1.05))
        ax.grid(axis="y", visible=False)
    axes[0].set_yticks([0.5, *rows], ["resampled\nslopes", *_METHOD_COLOURS])
    return figure


def coverage(table: pd.DataFrame) -> Figure:
    """Misses on each side of the truth. `table` is indexed by study size and method."""
    sizes = table.index.unique(0)
    figure, axes = plt.subplots(1, len(sizes), figsize=WIDE, sharey=True, squeeze=False)
    top = 100 * max(table[["below", "above"]].max().max(), 0.03) * 1.4
    sides = (("below", -0.19, SKY, ""), ("above", 0.19, PURPLE, "//"))
    for ax, size in zip(axes[0], sizes, strict=True):
        rows = table.loc[size]
        places = np.arange(len(rows))
        for side, shift, colour, hatch in sides:
            error = 100 * np.sqrt(rows[side] * (1 - rows[side]) / rows["studies"])
            look = {"color": colour, "hatch": hatch, "edgecolor": "white", "capsize": 3}
            label = f"interval {side} the truth"
            ax.bar(places + shift, 100 * rows[side], 0.36, yerr=error, label=label, **look)
        ax.axhline(2.5, color=INK, ls="--", lw=1.2, label="promised: 2.5% a side")
        ax.set_xticks(places, [f"{m}\ncovers {c:.1%}" for m, c in rows["coverage"].items()])
        ax.set(title=f"{size} people", ylim=(0, top))
        ax.grid(axis="x", visible=False)
    axes[0, 0].set_ylabel("misses (% of studies,\n± Monte Carlo error)")
    axes[0, 0].yaxis.set_major_locator(MaxNLocator(6, integer=True))
    axes[0, -1].legend(loc="upper right")
    return figure


def band(age: ArrayLike, eta: Array, margin: Array, shares: ArrayLike, at: Array) -> Figure:
    """The band eta ± margin as log-odds and as probabilities, with the shares observed `at`."""
    figure, (left, right) = plt.subplots(1, 2, figsize=WIDE)
    lines = np.array([eta - margin, eta, eta + margin])
    for ax, (low, fit, high), seen in (
        (left, lines, logit(shares)),
        (right, sigmoid(lines), shares),
    ):
        ax.fill_between(age, low, high, color=BLUE, alpha=0.2, lw=0, label="95% band")
        ax.plot(age, fit, color=BLUE, label="fit")
        ax.plot(at, seen, "o", color=INK, label="observed in an age group")
        ax.set_xlabel("age (years)")
    left.set_ylabel("log-odds of heart disease")
    right.set(ylabel="probability of heart disease", ylim=(0, 1))
    left.legend(loc="upper left")
    return figure
