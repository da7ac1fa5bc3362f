"""Lesson 02's pictures of likelihoods: their factors, their shapes and their surface."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lib.model import sigmoid
from lib.model.arrays import Array
from lib.plots.contours import LikelihoodGrid, draw_contours
from lib.plots.ranges import span
from lib.plots.style import BLUE, EVENT, GREEN, GREY, INK, NON_EVENT, PURPLE, SHORT, WIDE

__all__ = [
    "along_a_line",
    "best_curve",
    "candidate_curves",
    "coin_likelihood",
    "concave_or_not",
    "outcome_probabilities",
    "repeated_coins",
    "row_costs",
    "surface_and_contours",
    "three_shapes",
]

_LOG_LIKELIHOOD = r"log-likelihood $\ell$"
_CANDIDATE_LOOKS = ((PURPLE, "-."), (BLUE, "-"), (GREEN, "--"))
_RISK = {"xlabel": "age (years)", "ylabel": "probability of heart disease"}


def candidate_curves(age: Array, y: Array, curves: Mapping[str, Array]) -> Figure:
    """Each age's share of events, under up to three named curves."""
    figure, axes, ages = _shares_by_age(age, y)
    axes.axhline(0.5, color=GREY, linewidth=1)
    for (name, beta), (colour, dashes) in zip(curves.items(), _CANDIDATE_LOOKS, strict=False):
        p = sigmoid(beta[0] + beta[1] * ages)
        axes.plot(ages, p, dashes, color=colour)
        right = span(ages, 0.012)[1]
        axes.text(right, p[-1], name, color=colour, va="center", size=15, weight="bold")
    axes.set_xlim(span(ages, 0.02)[0], span(ages, 0.1)[1])
    axes.legend(loc="upper left", fontsize=14, edgecolor=GREY)
    return figure


def best_curve(
    age: Array, y: Array, curves: Mapping[str, Array], scores: Mapping[str, float]
) -> Figure:
    """The first of the `curves` in bold, over the three candidates. `scores` gives each one's ℓ."""
    figure, axes, ages = _shares_by_age(age, y)
    looks = ((EVENT, "-"), *_CANDIDATE_LOOKS)
    for k, ((name, beta), (colour, dashes)) in enumerate(zip(curves.items(), looks, strict=False)):
        p, label = sigmoid(beta[0] + beta[1] * ages), rf"{name}: $\ell = {scores[name]:.2f}$"
        axes.plot(ages, p, dashes, color=colour, linewidth=1.3 if k else 4, label=label)
    figure.legend(loc="outside right center", fontsize=15)
    return figure


def coin_likelihood(q: Array, log_likelihood: Array) -> Figure:
    """A coin's likelihood beside its logarithm, with the peak marked on each."""
    figure, (left, right) = plt.subplots(1, 2, figsize=WIDE)
    power = int(np.floor(log_likelihood.max() / np.log(10)))
    for axes, height in ((left, np.exp(log_likelihood) / 10.0**power), (right, log_likelihood)):
        axes.plot(q, height, color=BLUE)
        _mark_peak(axes, q, height, r"$\hat q$")
        axes.set(xlabel="probability of disease $q$", xlim=(0, 1))
    left.set(title="Likelihood", ylabel=f"$L$, in units of $10^{{{power}}}$")
    right.set(title="Log-likelihood", ylabel=r"$\ell = \log L$")
    return figure


def repeated_coins(estimates: Mapping[int, Array], truth: float) -> Figure:
    """ℓ/n of many experiments, from their proportions of heads, for each number of tosses."""
    figure, panels = plt.subplots(1, len(estimates), figsize=WIDE, sharey=True)
    q = np.linspace(0.002, 0.998, 250)
    for axes, (tosses, shares) in zip(panels, estimates.items(), strict=True):
        heights = np.outer(np.log(q), shares) + np.outer(np.log(1 - q), 1 - shares)
        axes.plot(q, heights, color=BLUE, linewidth=1.2, alpha=0.4)
        axes.axvline(truth, color=INK, linestyle="--", linewidth=1.4, label="true value")
        axes.plot(shares, heights.max(axis=0), "o", color=EVENT, mec="white", label="maximum")
        axes.set(title=f"$n$ = {tosses:,} tosses", xlabel="probability $q$", ylim=(-1.5, 0.05))
    panels[0].set_ylabel(r"log-likelihood per toss, $\ell / n$")
    panels[-1].legend(loc="upper right", edgecolor=GREY)
    return figure


def outcome_probabilities(age: Array, y: Array, beta: Array) -> Figure:
    """A curve, and for each of a few people a bar as long as the probability of their outcome."""
    figure, axes = plt.subplots(figsize=WIDE)
    ages = np.linspace(*span(age, 1 / 8), 101)
    axes.plot(ages, sigmoid(beta[0] + beta[1] * ages), color=INK)
    p = sigmoid(beta[0] + beta[1] * age)
    for k, colour, label in ((1, EVENT, "ill: $p$"), (0, NON_EVENT, "healthy: $1 - p$")):
        own = y == k
        lengths, bottoms = (p[own], 0 * p[own]) if k else (1 - p[own], p[own])
        axes.bar(
            age[own],
            lengths,
            1.2,
            bottoms,
            color=colour,
            hatch=None if k else "//",
            edgecolor="white",
            label=label,
        )
        for x, length, bottom in zip(age[own], lengths, bottoms, strict=True):
            axes.text(
                x + 0.9, bottom + length / 2, f"{length:.2f}", color=colour, va="center", size=15
            )
    axes.set(ylim=(0, 1), **_RISK)
    figure.legend(loc="outside upper center", ncols=2, fontsize=14)
    return figure


def row_costs(
    eta: Array, p: Array, if_event: Array, if_not: Array, squared: Array | None = None
) -> Figure:
    """One row's cross-entropy for either outcome, and an event's `squared` residual if given."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, SHORT), sharey=True)
    for axes, across in ((left, p), (right, eta)):
        axes.plot(across, if_event, color=EVENT, label=r"$y = 1$: $-\log p$")
        axes.plot(across, if_not, "--", color=NON_EVENT, label=r"$y = 0$: $-\log(1 - p)$")
        if squared is not None:
            axes.plot(across, squared, ":", color=INK, label=r"$y = 1$: $(1 - p)^2$")
    left.set(xlabel="predicted probability $p$", ylabel="loss of one row")
    right.set(xlabel=r"log-odds $\eta$")
    left.legend(loc="upper center", fontsize=13)
    return figure


def along_a_line(
    grid: LikelihoodGrid, best: Array, start: Array, v: Array, r: Array, heights: Array
) -> Figure:
    """A map of ℓ crossed by the line `start` + `r` `v`, beside the `heights` of ℓ on that line."""
    figure, (chart, profile) = plt.subplots(1, 2, figsize=(WIDE[0], 2.9))
    draw_contours(chart, grid, best, np.array([2, 12, 35, 80]))
    chart.plot(*(start + np.outer(r, v)).T, color=BLUE)
    profile.plot(r, heights, color=BLUE)
    for far, name in enumerate((r"$\beta$", r"$\beta + v$", r"$\beta + 2v$")):
        for axes, point, offset in (
            (chart, start + far * v, ((6, -19), (-8, 8), (12, -10))[far]),
            (profile, (far, np.interp(far, r, heights)), (-12 if far < 2 else 12, 7)),
        ):
            axes.plot(*point, "o", color=INK, markersize=8)
            axes.annotate(
                name,
                tuple(point),
                offset,
                textcoords="offset points",
                ha="left" if offset[0] > 0 else "right",
                size=15,
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 1},
            )
    chart.set(xlabel=r"intercept $\beta_0$", ylabel=r"slope $\beta_1$ (per year)")
    chart.set_title(r"Contours of $\ell$; the star is its maximum")
    profile.set(xlabel="$r$", ylabel=r"$\ell(\beta + r v)$", title=r"$\ell$ along the blue line")
    profile.margins(y=0.2)
    return figure


def concave_or_not(slopes: Array, log_likelihood: Array, minus_squares: Array) -> Figure:
    """Two measures of fit against one slope, each with a chord: from peak to peak, if two."""
    figure, (left, right) = plt.subplots(1, 2, figsize=WIDE)
    for axes, height in ((left, log_likelihood), (right, minus_squares)):
        peaks = np.flatnonzero(np.diff(np.sign(np.diff(height))) < 0) + 1
        ends = peaks[[0, -1]] if len(peaks) > 1 else [len(slopes) // 10, 3 * len(slopes) // 5]
        axes.plot(slopes, height, color=BLUE)
        axes.plot(slopes[ends], height[ends], "--", color=EVENT, linewidth=1.8, label="a chord")
        axes.plot(slopes[peaks], height[peaks], "*", color=INK, markersize=13)
        for peak in peaks:
            is_global = height[peak] == height.max()
            axes.annotate(
                "global maximum" if is_global else "local maximum",
                (slopes[peak], height[peak]),
                (0, 12),
                textcoords="offset points",
                ha="center" if is_global else "left",
                size=14,
            )
        axes.margins(y=0.14)
        axes.set_xlabel(r"slope $\beta$")
    left.set(title="Log-likelihood", ylabel=r"$\ell$")
    right.set(title="Minus the sum of squared residuals", ylabel=r"$-\sum (y - p)^2$")
    left.legend(loc="lower left", fontsize=14)
    return figure


def three_shapes(slopes: Array, overlapping: Array, repeated: Array, separated: Array) -> Figure:
    """ℓ with one maximum, with a line of them over `slopes` × `slopes`, and with none."""
    figure, (left, middle, right) = plt.subplots(1, 3, figsize=WIDE)
    left.plot(slopes, overlapping, color=BLUE)
    _mark_peak(left, slopes, overlapping, r"$\hat\beta$")
    right.plot(slopes, separated, color=BLUE)
    right.axhline(0, color=GREY, linestyle="--", linewidth=1.2)
    right.text(slopes[0], 0.15, "never reached", color=INK)
    for axes, title in ((left, "Overlap: one maximum"), (right, "No overlap: none")):
        axes.set(title=title, xlabel=r"slope $\beta$", ylabel=_LOG_LIKELIHOOD, ylim=(-8, 0.8))
    across, up = np.meshgrid(slopes, slopes)
    drops = repeated.max() - np.array([-3.0, -6.0, -9.0])
    no_star = np.full(2, np.nan)
    draw_contours(middle, LikelihoodGrid(across, up, repeated), no_star, drops, ".0f")
    best = slopes[overlapping.argmax()]
    middle.axline((0, best), slope=-1, color=EVENT, label="all equally good")
    middle.legend(loc="upper right", edgecolor=GREY)
    middle.set(title="A repeated column: many", xlabel=r"slope $\beta_1$")
    middle.set(ylabel=r"slope $\beta_2$ of the copy")
    return figure


def surface_and_contours(intercepts: Array, slopes: Array, heights: Array, best: Array) -> Figure:
    """ℓ over a mesh of intercepts and slopes: the top of its surface, beside a map of all of it."""
    figure = plt.figure(figsize=(WIDE[0], 4.8))
    hill = figure.add_subplot(1, 2, 1, projection="3d", computed_zorder=False)
    chart = figure.add_subplot(1, 2, 2)
    top = heights.max()
    levels = np.floor(top) - np.array([1, 10, 35, 95])
    draw_contours(chart, LikelihoodGrid(intercepts, slopes, heights), best, top - levels, ".0f")
    chart.set(xlabel=r"intercept $\beta_0$", ylabel=r"slope $\beta_1$ (per year)")
    chart.set_title(r"Contours of $\ell$; the star is $\hat\beta$")

    # The flanks would flatten the top, so the surface is cut at a contour that closes in the mesh.
    rim = max(heights[[0, -1]].max(), heights[:, [0, -1]].max(), top - 4)
    terraces = top - 0.95 * (top - rim) * np.linspace(1, 0.2, 10) ** 2
    rings = chart.contour(intercepts, slopes, heights, terraces)
    mesh = _dome([max(pieces, key=len) for pieces in rings.allsegs], best)
    rings.remove()
    altitude = np.broadcast_to(np.r_[terraces, top][:, None], mesh.shape[1:])
    hill.plot(*mesh[:, 0], terraces[0], color=INK, linewidth=1.4)
    hill.plot_surface(
        *mesh,
        altitude,
        color="#CFE3F0",
        alpha=0.75,
        edgecolor=BLUE,
        lw=0.3,
        shade=False,
        rasterized=True,
    )
    hill.plot(*best, top, "*", color="white", markeredgecolor=INK, markersize=14)
    hill.set(xlabel=r"intercept $\beta_0$", ylabel=r"slope $\beta_1$")
    hill.text2D(
        1.0, 0.72, r"$\ell$", transform=hill.transAxes, size=15
    )  # a zlabel would be clipped
    hill.set_title(r"The surface of $\ell$, near its maximum")
    hill.locator_params(nbins=3)
    hill.tick_params(axis="z", pad=7)
    hill.xaxis.labelpad = hill.yaxis.labelpad = 10
    hill.view_init(elev=30, azim=-72)  # from the side, the ridge would look like a round dome
    hill.set_box_aspect((4, 4, 2.4), zoom=0.9)
    return figure


def _shares_by_age(age: Array, y: Array) -> tuple[Figure, Axes, Array]:
    """A dot for each age's share of events, and the ages over which to draw a curve."""
    figure, axes = plt.subplots(figsize=WIDE)
    ages, group, people = np.unique(age, return_inverse=True, return_counts=True)
    shares = np.bincount(group, y) / people
    axes.scatter(ages, shares, 8 * people, INK, zorder=3, label="share ill in an age group")
    axes.set(yticks=np.linspace(0, 1, 5), **_RISK)
    return figure, axes, np.linspace(*span(age, 1 / 8), 101)


def _dome(rings: list[Array], centre: Array) -> Array:
    """Closed contours, outermost first, resampled along shared spokes and closed at the centre."""
    to_circle = np.linalg.inv(np.linalg.cholesky(np.cov(rings[0].T)))
    spokes = np.linspace(-np.pi, np.pi, 49)
    mesh = np.tile(centre[:, None, None], (1, len(rings) + 1, len(spokes)))
    for k, ring in enumerate(rings):
        angle = np.arctan2(*(to_circle @ (ring - centre).T))
        mesh[:, k] = [np.interp(spokes, angle, values, period=2 * np.pi) for values in ring.T]
    return mesh


def _mark_peak(axes: Axes, across: Array, height: Array, symbol: str) -> None:
    peak = (across[height.argmax()], height.max())
    axes.plot(*peak, "o", color=INK)
    axes.annotate(f"{symbol} = {peak[0]:.2f}", peak, (8, 8), textcoords="offset points")
    axes.margins(y=0.12)
