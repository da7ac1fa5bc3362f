"""Figures for softmax regression on the irises. Classes are numbered in the order of `SPECIES`."""

from collections.abc import Callable, Mapping
from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from lib.model.arrays import Array
from lib.plots.ranges import span
from lib.plots.style import (
    GREY,
    INK,
    ORANGE,
    PURPLE,
    SHORT,
    SINGLE,
    SKY,
    SPECIES_COLOURS,
    SPECIES_MARKERS,
    WIDE,
)

__all__ = [
    "block_hessian",
    "convergence",
    "decision_regions",
    "log_sum_exp",
    "mark_length",
    "mark_sepal",
    "mark_separation",
    "scores_and_probabilities",
    "sepal_decisions",
    "sepal_lengths",
    "sepal_plane",
    "sepal_regions",
    "smooth_maximum",
    "softmax_steps",
    "versicolor_probability",
]

SPECIES = tuple(SPECIES_COLOURS)

# Takes lengths and widths, one flower a row, and gives a column for each species.
Predictor = Callable[[Array], Array]

_LINE_STYLES = ("-", "--", ":")


def sepal_lengths(iris: pd.DataFrame, band: tuple[float, float] | None = None) -> Figure:
    """One mark a flower, stacked where lengths tie, in a row for each species."""
    figure, axes = plt.subplots(figsize=WIDE)
    if band is not None:
        axes.axvspan(*band, color=GREY, alpha=0.18, linewidth=0)
    for row, species in enumerate(SPECIES):
        lengths = iris.loc[iris["species"] == species, "sepal_length"]
        _flowers(axes, lengths, row + 0.085 * lengths.groupby(lengths).cumcount(), species, 55)
    axes.set_yticks(range(len(SPECIES)), SPECIES, fontsize=14)
    axes.set_xlabel("sepal length (cm)")
    return figure


def mark_length(figure: Figure, length: float) -> Figure:
    """Point out the lesson's flower above `sepal_lengths`."""
    axes = figure.axes[0]
    axes.axvline(length, color=INK, linewidth=1, linestyle="--")
    top = axes.secondary_xaxis("top")
    top.set_xticks([length], ["our flower"])
    top.spines["top"].set_visible(False)
    return figure


def mark_sepal(
    figure: Figure, length: float, width: float, probabilities: Array | None = None
) -> Figure:
    """Ring the lesson's flower in the plane of sepal sizes, with its two likeliest species."""
    axes = figure.axes[0]
    lines = [f"our flower, {length:g} by {width:g} cm"]
    if probabilities is not None:
        lines += [f"{SPECIES[k]} {probabilities[k]:.2f}" for k in np.argsort(-probabilities)[:2]]
    _ring(axes, length, width)
    axes.annotate(
        "\n".join(lines),
        (length, width),
        (0.99, 0.02),
        textcoords="axes fraction",
        ha="right",
        va="bottom",
        arrowprops={"arrowstyle": "->", "color": GREY, "relpos": (0, 0.85), "shrinkB": 10},
    )
    return figure


def mark_separation(figure: Figure, v: Array) -> Figure:
    """Draw the line xᵀv = 0 on `sepal_plane`, with setosa's side at the top left."""
    axes = figure.axes[0]
    ends = np.array(axes.get_xlim())
    axes.plot(ends, -(v[0] + v[1] * ends) / v[2], color=INK, linewidth=1.2)
    axes.text(0.02, 0.9, r"$x^\top v > 0$", transform=axes.transAxes, fontsize=14)
    axes.text(0.98, 0.04, r"$x^\top v < 0$", transform=axes.transAxes, fontsize=14, ha="right")
    return figure


def softmax_steps(log_odds: Array, odds: Array, probabilities: Array) -> Figure:
    """From log-odds to probabilities, as three bar charts with a bar for each species."""
    figure, panels = plt.subplots(1, 3, figsize=(WIDE[0], 3.8))
    steps = (
        ("Start with the log-odds", "log-odds against setosa", log_odds),
        ("Exponentiate", "odds against setosa", odds),
        ("Divide by the total", "probability", probabilities),
    )
    for axes, (title, label, heights) in zip(panels, steps, strict=True):
        bars = axes.bar(SPECIES, heights, color=list(SPECIES_COLOURS.values()))
        axes.bar_label(bars, fmt="%.2f", padding=3, fontsize=14)
        axes.set(title=title, ylabel=label)
        axes.margins(y=0.15)
        axes.grid(False)
    return figure


def log_sum_exp(logit: Array, largest: Array, smooth: Array) -> Figure:
    """Log-sum-exp beside the maximum, as one logit moves."""
    figure, axes = plt.subplots(figsize=SINGLE)
    axes.plot(logit, largest, color=INK, linewidth=1.6, label="largest of the three logits")
    axes.plot(logit, smooth, "--", color=ORANGE, linewidth=3, label="log-sum-exp")
    axes.set(xlabel=r"logit of class 2, $\eta_2$", ylabel="value")
    axes.legend(loc="upper left", fontsize=14)
    return figure


def smooth_maximum(
    score: Array, shares: Mapping[float, Array], largest: Array, smooth: Array
) -> Figure:
    """As one logit moves: its softmax at each temperature, and log-sum-exp beside the maximum."""
    figure, (left, right) = plt.subplots(1, 2, figsize=WIDE)
    left.plot(score, score >= largest, color=INK, linewidth=1.3, label="arg max")
    for (temperature, share), colour, style in zip(
        shares.items(), (PURPLE, ORANGE, SKY), _LINE_STYLES, strict=True
    ):
        left.plot(score, share, style, color=colour, label=f"$T$ = {temperature:g}")
    right.plot(score, largest, color=INK, linewidth=1.3, label="maximum")
    right.plot(score, smooth, "--", color=ORANGE, label="log-sum-exp")
    left.set(title="Softmax and arg max", ylabel="probability of class 2")
    right.set(title="Log-sum-exp and maximum", ylabel="value")
    for axes in (left, right):
        axes.set_xlabel(r"logit of class 2, $\eta_2$")
        axes.legend(loc="upper left")
    return figure


def block_hessian(hessian: Array) -> Figure:
    """The Hessian for an intercept and a slope a species, with its blocks outlined."""
    figure, axes = plt.subplots(figsize=SINGLE)
    reach = np.abs(hessian).max()
    axes.pcolormesh(hessian, cmap="PuOr_r", vmin=-reach, vmax=reach)
    for (row, column), value in np.ndenumerate(hessian):
        colour = "white" if abs(value) > 0.6 * reach else INK
        text = f"{value:.0f}".replace("-", "−")
        axes.text(column + 0.5, row + 0.5, text, ha="center", va="center", color=colour)
    edges = np.arange(0, len(hessian) + 1, 2)
    axes.hlines(edges, 0, len(hessian), color=INK, linewidth=2, clip_on=False)
    axes.vlines(edges, 0, len(hessian), color=INK, linewidth=2, clip_on=False)
    terms = [f"{species} {term}" for species in SPECIES for term in ("intercept", "slope")]
    centres = np.arange(len(hessian)) + 0.5
    axes.set_yticks(centres, terms)
    axes.set_xticks(centres, [term.replace(" ", "\n") for term in terms])
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.set(ylim=(len(hessian), 0), frame_on=False)
    axes.grid(False)
    return figure


def scores_and_probabilities(
    lengths: Array,
    scores: Array,
    probabilities: Array,
    boundaries: Array,
    flower: float | None = None,
) -> Figure:
    """Each species' straight logit and its curved probability, with the changes of winner.

    Dots mark the values at the length `flower`.
    """
    figure, (left, right) = plt.subplots(1, 2, figsize=WIDE)
    for axes, curves in ((left, scores), (right, probabilities)):
        for species, curve, style in zip(SPECIES, curves.T, _LINE_STYLES, strict=True):
            axes.plot(lengths, curve, style, color=SPECIES_COLOURS[species], label=species)
            if flower is not None:
                height = np.interp(flower, lengths, curve)
                axes.scatter(flower, height, 60, SPECIES_COLOURS[species], ec=INK, zorder=3)
        for boundary in boundaries:
            axes.axvline(boundary, color=GREY, linewidth=1)
        axes.set_xlabel("sepal length (cm)")
    # The highest line always shows. Lower ones may leave the panel, to enlarge the crossings.
    left.set_ylim(scores.max(axis=1).min() - 3, scores.max() + 0.3)
    left.set(title="Logits", ylabel="log-odds against setosa")
    right.set(title="Probabilities", ylabel="probability")
    figure.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def convergence(gaps: Mapping[str, Array], floor: float = 1e-7) -> Figure:
    """The gap to the maximum of ℓ after each step, down to `floor`."""
    figure, axes = plt.subplots(figsize=SINGLE)
    for (label, gap), colour, style in zip(
        gaps.items(), (INK, PURPLE, ORANGE), ("o-", "--", "-"), strict=True
    ):
        shown = np.maximum(gap[1:], floor / 100)
        axes.loglog(np.arange(1, len(gap)), shown, style, color=colour, label=label)
    axes.set(xlabel="step", ylabel=r"gap, $\ell(\hat B) - \ell(B)$")
    axes.set_ylim(floor, 1e3)
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter("{x:,.0f}")
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def decision_regions(iris: pd.DataFrame, predictors: Mapping[str, Predictor]) -> Figure:
    """For each model, the plane of petal sizes tinted by the species that it would name."""
    figure, panels = _panels(iris, "petal", list(predictors))
    for axes, predict in zip(panels, predictors.values(), strict=True):
        _regions(axes, *_over_plane(predict, axes))
    return figure


def sepal_plane(iris: pd.DataFrame) -> Figure:
    """The flowers by sepal length and width."""
    figure, _ = _panels(iris, "sepal", [""], short=True)
    figure.set_size_inches(9.0, SHORT)
    return figure


def sepal_decisions(iris: pd.DataFrame, predict: Predictor) -> Figure:
    """The plane of sepal sizes, tinted by the most probable species.

    Dashes continue each boundary, so that the corner of a region does not look like a bend.
    """
    figure, (axes,) = _panels(iris, "sepal", [""])
    figure.set_size_inches(SINGLE)
    length, width, values = _over_plane(predict, axes)
    _regions(axes, length, width, values)
    logs = np.log(np.maximum(values, np.finfo(float).tiny))
    for k, m in combinations(range(len(SPECIES)), 2):
        log_odds = logs[..., k] - logs[..., m]
        axes.contour(length, width, log_odds, [0], colors=INK, linewidths=1.2, linestyles="--")
    least = values.min(axis=-1)
    if least.max() > 0.3:  # the boundaries meet inside the panel
        meeting = length.flat[least.argmax()], width.flat[least.argmax()]
        axes.scatter(*meeting, 30, INK, zorder=4)
        axes.annotate("1/3 each", meeting, (14, -10), textcoords="offset points")
    return figure


def sepal_regions(
    iris: pd.DataFrame,
    predictors: Mapping[str, Predictor],
    sure: float,
    ring: tuple[float, float] | None = None,
) -> Figure:
    """Decision regions over the sepal sizes, darker where a probability exceeds `sure`."""
    figure, panels = _panels(iris, "sepal", list(predictors))
    for axes, predict in zip(panels, predictors.values(), strict=True):
        length, width, values = _over_plane(predict, axes)
        _regions(axes, length, width, values)
        for k, colour in enumerate(SPECIES_COLOURS.values()):
            axes.contourf(length, width, values[..., k], [sure, 2], colors=[colour], alpha=0.22)
        if ring is not None:
            _ring(axes, *ring)
    return figure


def versicolor_probability(iris: pd.DataFrame, predictors: Mapping[str, Predictor]) -> Figure:
    """For each model, the contours of the middle species' probability."""
    figure, panels = _panels(iris, "petal", list(predictors))
    for axes, predict in zip(panels, predictors.values(), strict=True):
        length, width, values = _over_plane(predict, axes)
        levels = np.linspace(0, 1, 6)
        shades = axes.contourf(length, width, values[..., 1], levels, cmap="Greys", vmax=1.8)
    figure.colorbar(shades, ax=panels, label="probability of versicolor", pad=0.02)
    return figure


def _flowers(axes: Axes, x: pd.Series, y: pd.Series, species: str, size: float) -> None:
    colour, marker = SPECIES_COLOURS[species], SPECIES_MARKERS[species]
    axes.scatter(
        x, y, size, colour, marker=marker, edgecolors="white", lw=0.5, label=species, zorder=3
    )


def _ring(axes: Axes, length: float, width: float) -> None:
    axes.scatter(length, width, 330, facecolors="none", edgecolors=INK, linewidths=1.8, zorder=4)


def _regions(axes: Axes, length: Array, width: Array, values: Array) -> None:
    values = np.log(np.maximum(values, np.finfo(float).tiny))  # straighter to interpolate
    for k, colour in enumerate(SPECIES_COLOURS.values()):
        lead = values[..., k] - np.delete(values, k, axis=-1).max(axis=-1)
        axes.contourf(length, width, lead, [0, np.inf], colors=[colour], alpha=0.16)
        axes.contour(length, width, lead, [0], colors=INK, linewidths=1)


def _panels(
    iris: pd.DataFrame, part: str, titles: list[str], short: bool = False
) -> tuple[Figure, list[Axes]]:
    figure, grid = plt.subplots(1, len(titles), figsize=WIDE, sharey=True, squeeze=False)
    panels = list(grid[0])
    for axes, title in zip(panels, titles, strict=True):
        for species, flowers in iris.groupby("species"):
            # Many versicolor sepals tie with a virginica's, whose mark would hide theirs.
            size = 85 if (part, species) == ("sepal", "versicolor") else 42
            size += 18 if len(panels) == 1 and not short else 0
            _flowers(axes, flowers[f"{part}_length"], flowers[f"{part}_width"], str(species), size)
        axes.set(title=title, xlabel=f"{part} length (cm)")
        across, up = (span(iris[f"{part}_{size}"], 0.07) for size in ("length", "width"))
        axes.set(xlim=across, ylim=up)
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        axes.grid(False)
    panels[0].set_ylabel(f"{part} width (cm)")
    handles = panels[0].get_legend_handles_labels()
    if short:
        figure.legend(*handles, loc="outside right center", markerscale=1.5)
    else:
        figure.legend(*handles, loc="outside upper center", ncols=3, markerscale=1.5)
    return figure, panels


def _over_plane(predict: Predictor, axes: Axes) -> tuple[Array, Array, Array]:
    length, width = np.meshgrid(
        *(np.linspace(*ends, 600) for ends in (axes.get_xlim(), axes.get_ylim()))
    )
    values = predict(np.column_stack([length.ravel(), width.ravel()]))
    return length, width, values.reshape(*length.shape, -1)
