"""Figures of sampling variation: repeated studies, intervals, their coverage, and a band."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike
from scipy.stats import chi2

from lib.model import logit, sigmoid
from lib.model.arrays import Array
from lib.plots.style import (
    BLUE,
    GREEN,
    GREY,
    INK,
    PURPLE,
    SINGLE,
    SKY,
    SPECIES_COLOURS,
    SPECIES_MARKERS,
    VERMILION,
    WIDE,
)

# The two ends of an interval, by data set and method.
Intervals = Mapping[tuple[str, str], Sequence[float]]

_METHOD_COLOURS = {"Wald": VERMILION, "profile": BLUE, "bootstrap": GREEN}
_CURVES_DRAWN = 60
_LOW = (WIDE[0], 3.8)  # leaves room on the slide for a formula or two lines


def repeated_studies(
    estimates: Array, truth: Array, covariance: Array | None = None, ages: ArrayLike = (25, 65)
) -> Figure:
    """Curves fitted to simulated heart studies, and their coefficients (in an ellipse, given V)."""
    figure, (left, right, side) = plt.subplots(1, 3, figsize=WIDE, width_ratios=[3, 3, 1])
    age = np.linspace(np.min(ages) - 5, np.max(ages) + 5, 60)
    X = np.c_[np.ones_like(age), age]
    curves = left.plot(age, sigmoid(X @ estimates[:_CURVES_DRAWN].T), c=GREY, lw=0.8, alpha=0.4)
    curves[0].set_label(f"{len(curves)} of the studies")
    left.plot(age, sigmoid(X @ truth), color=VERMILION, lw=3, label="the truth")
    left.set(xlabel="age (years)", ylabel="probability of heart disease", ylim=(0, 1))
    left.legend(loc="upper left")
    _cloud(right, estimates, truth, covariance)

    slopes = estimates[:, 1]
    span = slopes.min().round(3), slopes.max().round(3)
    counts, edges = np.histogram(slopes, 24, span)
    side.stairs(counts, edges, orientation="horizontal", fill=True, color=GREY, alpha=0.5)
    middle, se = slopes.mean(), slopes.std(ddof=1)
    side.errorbar(counts.max() / 3, middle, se, color=INK, lw=2, capsize=5)
    side.text(counts.max() / 3, middle + 1.5 * se, "± 1 se")
    side.set(xlabel="studies", xticks=[], ylim=right.get_ylim())
    side.tick_params(labelleft=False)
    return figure


def ellipse(estimates: Array, truth: Array, covariance: Array) -> Figure:
    """The coefficients of simulated heart studies, and the ellipse that should hold 95% of them."""
    figure, ax = plt.subplots(figsize=SINGLE)
    _cloud(ax, estimates, truth, covariance)
    return figure


def _cloud(ax: Axes, estimates: Array, truth: Array, covariance: Array | None) -> None:
    ax.plot(*estimates.T, ".", color=GREY, ms=4, alpha=0.5, label="one study")
    if covariance is not None:
        angle = np.linspace(0, 2 * np.pi, 200)
        circle = np.sqrt(chi2.ppf(0.95, 2)) * np.c_[np.cos(angle), np.sin(angle)]
        edge = truth + circle @ np.linalg.cholesky(covariance).T
        ax.plot(*edge.T, color=BLUE, lw=2, label="95% ellipse, from theory")
    ax.plot(*truth, "X", color=VERMILION, mec="white", ms=13, label="the truth")
    ax.set(xlabel="intercept (log-odds)", ylabel="slope (log-odds per year)")
    ax.legend(loc="upper right")


def curvature(shift: Array, heights: Mapping[str, Array]) -> Figure:
    """For each study, ℓ less its maximum, against the log-odds less its estimate."""
    figure, ax = plt.subplots(figsize=SINGLE)
    for (name, height), line in zip(heights.items(), ("--", "-"), strict=True):
        ax.plot(shift, height, line, lw=3, label=name)
    ax.set(xlabel=r"log-odds minus its estimate, $\beta_0 - \hat\beta_0$", ylim=(-4, 0.3))
    ax.set_ylabel(r"$\ell(\beta_0) - \ell(\hat\beta_0)$")
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def many_intervals(slopes: Array, margins: Array, truth: float) -> Figure:
    """Each study's interval for the slope. Those that miss the truth stand out."""
    figure, ax = plt.subplots(figsize=(10, 2.8))
    study, missed = np.arange(1, len(slopes) + 1), abs(slopes - truth) > margins
    ax.axhline(truth, color=INK, lw=1.5, label="the true slope")
    for rows, look, colour, width, label in (
        (~missed, "o", BLUE, 1.2, "interval contains it"),
        (missed, "s", VERMILION, 3, "interval misses it"),
    ):
        ax.vlines(study[rows], (slopes - margins)[rows], (slopes + margins)[rows], colour, lw=width)
        ax.plot(study[rows], slopes[rows], look, color=colour, ms=3 + width, label=label)
    ax.set(xlabel="simulated study", ylabel="slope\n(log-odds per year)", xlim=(0, len(slopes) + 1))
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def chi_squared(degrees: Sequence[int]) -> Figure:
    """A χ² density for each number of degrees of freedom, with its top 5% shaded."""
    figure, axes = plt.subplots(1, len(degrees), figsize=(WIDE[0], 3.0), sharey=True)
    end = chi2.ppf(0.99, max(degrees))
    for ax, q in zip(axes, degrees, strict=True):
        cut = chi2.ppf(0.95, q)
        whole, tail = np.linspace(0.02, end, 300), np.linspace(cut, end, 100)
        ax.plot(whole, chi2.pdf(whole, q), color=INK)
        ax.fill_between(tail, chi2.pdf(tail, q), color=VERMILION, lw=0)
        ax.vlines(cut, 0, 0.2, color=VERMILION, ls="--", lw=1.5)
        ax.text(min(cut - 0.8, 0.5 * end), 0.21, f"top 5% starts\nat {cut:.2f}", va="bottom")
        ax.set(title=f"$q = {q}$", xlabel="fall in deviance, $G$", xlim=(0, end), ylim=(0, 0.4))
        ax.locator_params(axis="x", nbins=4, steps=[1, 5, 10])
    axes[0].set_ylabel("density")
    return figure


def chance_falls(falls: Array) -> Figure:
    """The falls in deviance that a useless predictor gave, beside χ² with one degree of freedom."""
    figure, ax = plt.subplots(figsize=_LOW)
    edges, cut = np.arange(0, 8.5, 0.5), chi2.ppf(0.95, 1)
    middles = edges[:-1] + 0.25
    counts = np.histogram(falls.clip(0), edges)[0]
    ax.bar(middles, 100 * counts / len(falls), 0.46, color=SKY, label="simulated studies")
    expected = 100 * np.diff(chi2.cdf(edges, 1))
    ax.plot(middles, expected, "o", color=INK, ms=7, label=r"a squared Gaussian, $\chi^2_1$")
    ax.axvline(cut, color=VERMILION, ls="--", lw=2)
    ax.text(cut + 0.1, 18, f"{np.mean(falls > cut):.1%} of the studies\nare above {cut:.2f}")
    ax.set(xlabel="fall in deviance, $G$", ylabel="% of studies", xlim=(0, 8))
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def hauck_donner(events: Array, wald: Array, root_of_fall: Array) -> Figure:
    """Wald's statistic and the root of the likelihood-ratio statistic, as two groups move apart."""
    figure, ax = plt.subplots(figsize=_LOW)
    ax.plot(events, root_of_fall, color=BLUE, lw=3, label=r"likelihood ratio, $\sqrt{G}$")
    ax.plot(events, wald, "--", color=VERMILION, lw=3, label="Wald, $Z$")
    ax.set(xlabel="events in the second group", ylabel="test statistic", ylim=(0, None))
    ax.legend(loc="upper left")
    return figure


def optimism() -> Figure:
    """A sketch of −2ℓ for the fitted outcomes and for new ones, with the gaps that AIC adds."""
    figure, ax = plt.subplots(figsize=_LOW)
    theta = np.linspace(-0.6, 1.7, 100)
    ax.plot(theta, theta**2, "--", color=PURPLE, lw=3, label="new outcomes, on average")
    ax.plot(theta, (theta - 1) ** 2 - 1, color=BLUE, lw=3, label="our outcomes")
    ax.axhline(0, color=GREY, lw=1)
    for end in (-1, 1):
        ax.annotate("", (1, end), (1, 0), arrowprops={"arrowstyle": "<->", "color": INK})
        ax.text(1.03, end / 2, "$d + 1$", va="center")
    ax.set_xticks([0, 1], [r"the truth, $\theta^*$", r"our estimate, $\hat\theta$"])
    ax.set(ylabel=r"$-2\ell$", yticks=[], ylim=(-1.3, 2))
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def overlap(counts: pd.DataFrame, beta: Array) -> Figure:
    """The fitted sigmoid, with a mark for each iris. `counts` has a row for each petal length."""
    figure, ax = plt.subplots(figsize=_LOW)
    length = np.linspace(counts.index.min(), counts.index.max(), 200)
    for outcome, species in enumerate(("versicolor", "virginica")):
        flowers = counts.iloc[:, outcome]
        stacked = np.concatenate([np.arange(1, count + 1) for count in flowers])
        height = outcome + (2 * outcome - 1) * 0.045 * stacked
        look: dict[str, Any] = {"color": SPECIES_COLOURS[species], "ms": 5, "label": species}
        ax.plot(flowers.index.repeat(flowers), height, SPECIES_MARKERS[species], **look)
    ax.plot(length, sigmoid(beta[0] + beta[1] * length), color=INK, label="fit")
    ax.axvline(-beta[0] / beta[1], color=GREY, ls="--", lw=1.5, label="boundary, p = 0.5")
    ax.set(xlabel="petal length (cm)", ylabel="probability of virginica", yticks=[0, 0.5, 1])
    ax.legend(loc="upper left")
    return figure


def one_profile(rises: pd.Series, ends: ArrayLike, at_zero: float, label: str) -> Figure:
    """The rise in deviance against one coefficient, with its 95% interval and the test of zero."""
    figure, ax = plt.subplots(figsize=(WIDE[0], 3.0))
    (low, high), cut = np.asarray(ends), chi2.ppf(0.95, 1)
    ax.plot(rises, color=BLUE, lw=3)
    ax.axvspan(low, high, color=BLUE, alpha=0.12, lw=0)
    words = f"profile interval:\n{low:.2f} to {high:.2f}".replace("-", "−")
    ax.text((low + high) / 2, 1.15 * cut, words, ha="center")
    ax.axhline(cut, color=INK, lw=1)
    ax.annotate(f"{cut:.2f}", (rises.index[0], cut), (0, 5), textcoords="offset points")
    ax.plot(0, at_zero, "o", color=INK, ms=9)
    ax.annotate(
        f"$G$ = {at_zero:.2f}", (0, at_zero), (-10, 4), textcoords="offset points", ha="right"
    )
    ax.set(xlabel=label, ylabel="rise in deviance", ylim=(0, None))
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
    for ax, (name, slopes) in zip(axes, resampled.items(), strict=True):
        finite = slopes[np.isfinite(slopes)]
        ends = {method: intervals[name, method] for method in _METHOD_COLOURS}
        shown = finite.min() * 0.99, np.quantile(finite, 0.995)
        _histogram_over_intervals(ax, finite, shown, 45, ends)
        ax.set(title=name.capitalize(), xlabel=f"slope ({units[name]})")
    return figure


def against_zero(resampled: Array, ends: Mapping[str, Sequence[float]], label: str) -> Figure:
    """One coefficient's bootstrap estimates over its three intervals, with zero marked."""
    figure, ax = plt.subplots(figsize=_LOW)
    _histogram_over_intervals(ax, resampled, (resampled.min(), resampled.max()), 24, ends)
    ax.axvline(0, color=INK, ls="--", lw=1.5)
    ax.annotate("no difference", (0, 0.9), (6, 0), textcoords="offset points")
    room = 0.2 * np.ptp(np.r_[resampled, 0])  # for the words beside zero
    ax.set(xlabel=label, xlim=(None, max(room, resampled.max())))
    return figure


def _histogram_over_intervals(
    ax: Axes,
    values: Array,
    shown: tuple[float, float],
    bins: int,
    ends: Mapping[str, Sequence[float]],
) -> None:
    rows = -0.22 * np.arange(1, len(_METHOD_COLOURS) + 1)
    # Rounding keeps a value on the same side of a bin's edge on every processor.
    heights, edges = np.histogram(values, bins=bins, range=tuple(np.round(shown, 3)))
    ax.stairs(heights / heights.max(), edges, fill=True, color=GREEN, alpha=0.45)
    for row, (method, colour) in zip(rows, _METHOD_COLOURS.items(), strict=True):
        ax.plot(ends[method], [row, row], "|-", color=colour, lw=3.5, ms=13, mew=2.5)
    ax.set_ylim(-0.8, 1.05)
    ax.set_yticks([0.5, *rows], ["bootstrap\nestimates", *_METHOD_COLOURS])
    ax.grid(axis="y", visible=False)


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
        ax.axhline(2.5, color=INK, ls="--", lw=1.2, label="exact interval: 2.5% each side")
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
