"""Lesson 02's pictures of likelihoods: their cost per row, their shapes and their surface."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lib.model.arrays import Array
from lib.plots.style import BLUE, EVENT, GREY, INK, NON_EVENT, WIDE

__all__ = ["coin_likelihood", "row_costs", "surface_and_contours", "three_shapes"]

_LOG_LIKELIHOOD = r"log-likelihood $\ell$"
_SUMMIT: dict[str, Any] = {"color": EVENT, "markeredgecolor": "white", "markersize": 12}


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


def row_costs(eta: Array, p: Array, if_event: Array, if_not: Array) -> Figure:
    """One row's cross-entropy for either outcome, against its probability and its score."""
    figure, (left, right) = plt.subplots(1, 2, figsize=WIDE, sharey=True)
    for axes, across in ((left, p), (right, eta)):
        axes.plot(across, if_event, color=EVENT, label=r"$y = 1$: cost $-\log p$")
        axes.plot(across, if_not, "--", color=NON_EVENT, label=r"$y = 0$: cost $-\log(1 - p)$")
    left.set(xlabel="predicted probability $p$", ylabel="cross-entropy of one row")
    right.set(xlabel=r"score $\eta$")
    left.legend(loc="upper center")
    return figure


def three_shapes(slopes: Array, overlapping: Array, repeated: Array, separated: Array) -> Figure:
    """ℓ with one peak, with a ridge over `slopes` × `slopes`, and with no maximum."""
    figure, (left, middle, right) = plt.subplots(1, 3, figsize=WIDE)
    left.plot(slopes, overlapping, color=BLUE)
    _mark_peak(left, slopes, overlapping, r"$\hat\beta$")
    right.plot(slopes, separated, color=BLUE)
    right.axhline(0, color=GREY, linestyle="--", linewidth=1.2)
    right.text(slopes[0], 0.15, "never reached", color=INK)
    for axes, title in ((left, "Overlap: one peak"), (right, "Separation: no peak")):
        axes.set(title=title, xlabel=r"slope $\beta$", ylabel=_LOG_LIKELIHOOD, ylim=(-8, 0.8))
    middle.contourf(slopes, slopes, repeated, levels=12, cmap="cividis", alpha=0.4)
    best = slopes[overlapping.argmax()]
    middle.axline((0, best), slope=-1, color=INK, linestyle="--")
    middle.annotate(
        "all equally good",
        (best / 2, best / 2),
        (0.95, 0.85),
        textcoords="axes fraction",
        ha="right",
        arrowprops={"arrowstyle": "-|>", "color": INK},
    )
    middle.set(title="A repeated column: a ridge", xlabel=r"slope $\beta_1$")
    middle.set(ylabel=r"slope $\beta_2$ of the copy")
    middle.grid(False)
    return figure


def surface_and_contours(intercepts: Array, slopes: Array, heights: Array, best: Array) -> Figure:
    """ℓ over a mesh of intercepts and slopes: the top of the hill, beside a map of all of it."""
    figure = plt.figure(figsize=(WIDE[0], 4.8))
    hill = figure.add_subplot(1, 2, 1, projection="3d", computed_zorder=False)
    chart = figure.add_subplot(1, 2, 2)
    top = heights.max()
    levels = np.floor(top) - np.array([145, 65, 25, 5, 0])
    chart.contourf(intercepts, slopes, heights, levels=30, cmap="cividis", alpha=0.3)
    lines = chart.contour(intercepts, slopes, heights, levels, colors=INK, linewidths=1)
    chart.clabel(lines, levels[:-1], fmt=lambda level: f"−{-level:.0f}", fontsize=11)
    chart.plot(*best, "X", **_SUMMIT)
    chart.set(xlabel=r"intercept $\beta_0$", ylabel=r"slope $\beta_1$ (per year)")
    chart.set_title(r"Contours of $\ell$; the cross is $\hat\beta$")
    chart.grid(False)

    # The flanks fall so far that they would flatten the summit, so the hill is cut at a contour.
    terraces = top - (top - levels[-2]) * np.linspace(1, 0.15, 12) ** 2
    rings = chart.contour(intercepts, slopes, heights, terraces)
    mesh = _dome([max(pieces, key=len) for pieces in rings.allsegs], best)
    rings.remove()
    altitude = np.broadcast_to(np.r_[terraces, top][:, None], mesh.shape[1:])
    hill.plot_surface(*mesh, altitude, cmap="cividis", edgecolor=GREY, lw=0.2, rasterized=True)
    hill.plot(*best, top, "X", **_SUMMIT)
    hill.set(xlabel=r"intercept $\beta_0$", ylabel=r"slope $\beta_1$", zlabel=r"$\ell$")
    hill.set_title(f"The surface above $\\ell = {levels[-2]:.0f}$")
    hill.locator_params(nbins=4)
    hill.xaxis.labelpad = hill.yaxis.labelpad = hill.zaxis.labelpad = 8
    hill.view_init(elev=20, azim=-68)
    return figure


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
