"""Figures for neural networks: diagrams, two classes in a plane, and handwritten digits."""

from collections.abc import Callable, Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Patch
from matplotlib.ticker import PercentFormatter

from lib.model.arrays import Array
from lib.plots.style import CLASS_MARKERS, EVENT, GREEN, GREY, INK, NON_EVENT, PURPLE, SHORT, WIDE

# Takes rows (1, x₁, x₂), and gives each one's probability of class 1.
Predictor = Callable[[Array], Array]

_SHADES = LinearSegmentedColormap.from_list("classes", ["#9CC8E1", "white", "#EFC09C"])
_RADIUS = 0.36


def diagram(layers: Mapping[str, Sequence[str]], weights: Sequence[str]) -> Figure:
    """Columns of labelled circles under their names. A circle labelled 1 has no inputs."""
    figure, axes = plt.subplots(figsize=(9, 3.4))
    columns = [
        [(4.0 * across, (len(labels) - 1) / 2 - row, label) for row, label in enumerate(labels)]
        for across, labels in enumerate(layers.values())
    ]
    top = max(column[0][1] for column in columns)
    for name, column in zip(layers, columns, strict=True):
        axes.text(column[0][0], top + 0.6, name, ha="center", fontsize=16)
        for x, y, label in column:
            unit = column is not columns[0] and label != "1"
            fill = "#DDDDDD" if unit else "white"
            axes.add_patch(Circle((x, y), _RADIUS, facecolor=fill, edgecolor=INK, zorder=3))
            axes.text(x, y, label, ha="center", va="center", fontsize=17)
    for name, sources, targets in zip(weights, columns[:-1], columns[1:], strict=True):
        axes.text(sources[0][0] + 2, -top - 0.45, name, ha="center", fontsize=16)
        for source in sources:
            for target in (target for target in targets if target[2] != "1"):
                _arrow(axes, np.array(source[:2]), np.array(target[:2]))
    axes.set(xlim=(-1.2, columns[-1][0][0] + 1.2), ylim=(-top - 0.6, top + 1), aspect="equal")
    axes.axis("off")
    return figure


def backward(residuals: Array, weights: Array, values: Array, hidden: Array) -> Figure:
    """One row's residuals on their way back from the outputs to as many hidden units."""
    figure, axes = plt.subplots(figsize=(9, 3.4))
    style = {"va": "center", "fontsize": 16}
    heights = -1.6 * np.arange(len(values))
    for j, up in enumerate(heights):
        for across, label in ((0, f"$u_{j + 1}$"), (4, f"$p_{j}$")):
            axes.add_patch(Circle((across, up), _RADIUS, facecolor="#DDDDDD", edgecolor=INK))
            axes.text(across, up, label, style, ha="center")
        numbers = f"$u_{j + 1} = {values[j]:g}$\n$q_{j + 1} = {hidden[j]:.2f}$"
        axes.text(-2.1, up, numbers, style)
        axes.text(4.6, up, f"$r_{j} = {residuals[j]:g}$", style)
        for k, source in enumerate(heights):
            start, end = np.array([4, source]), np.array([0, up])
            _arrow(axes, start, end)
            label = rf"$\beta_{{{k}{j + 1}}} = {weights[k, j]:g}$"
            x, y = start + (0.5 if j == k else 0.28) * (end - start)
            axes.text(x, y, label, style, ha="center", backgroundcolor="white", zorder=4)
    for across, name in ((0, "hidden layer"), (4, "output layer")):
        axes.text(across, 0.7, name, style, ha="center")
    axes.set(xlim=(-2.3, 6.3), ylim=(heights[-1] - 0.5, 1), aspect="equal")
    axes.axis("off")
    return figure


def classes(X: Array, y: Array) -> Figure:
    """The rows in the plane of their two predictors."""
    figure, axes = plt.subplots(figsize=(5.2, SHORT))
    _points(axes, X, y)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def probabilities(X: Array, y: Array, models: Mapping[str, Predictor]) -> Figure:
    """A panel for each model: its probability of class 1 as a shade, and its boundary."""
    figure, panels = plt.subplots(1, len(models), figsize=WIDE, sharey=True, layout="compressed")
    for axes, (title, model) in zip(panels, models.items(), strict=True):
        _shade(axes, X, y, model, title)
        axes.label_outer()
    figure.colorbar(panels[-1].images[0], ax=panels, label="probability of class 1")
    return figure


def starts(
    heights: pd.DataFrame, solved: pd.Series, X: Array, y: Array, worst: Predictor
) -> Figure:
    """The height at each step, a run a column, beside the fit of the run that ends lowest."""
    figure, (left, right) = plt.subplots(1, 2, figsize=WIDE, width_ratios=[3, 2])
    for runs, name, colour, style in (
        (heights.columns[solved], "solved", GREEN, "-"),
        (heights.columns[~solved], "not solved", PURPLE, "--"),
    ):
        for number, run in enumerate(runs):
            label = "" if number else f"{name}: {len(runs)}"
            left.plot(heights[run], style, color=colour, linewidth=1.4, label=label)
    left.set(xlabel="step", ylabel="penalised log-likelihood", title=f"{len(solved)} starts")
    left.set_ylim(-1.15 * len(y) * np.log(2), 0)  # from a little below p = 1/2 for every row
    left.legend(loc="lower right")
    _shade(right, X, y, worst, "The run that ends lowest")
    return figure


def digits(images: Array, labels: Array, each: int = 3) -> Figure:
    """The first few images of each digit, a digit a column."""
    figure, axes = plt.subplots(figsize=(11, 3.6))
    rows = np.array([images[labels == digit][:each] for digit in range(10)]).swapaxes(0, 1)
    axes.imshow(_mosaic(rows), cmap=plt.get_cmap("Greys").with_extremes(bad="#9CC8E1"))
    _name_tiles(axes, [str(digit) for digit in range(10)])
    return figure


def class_weights(by_digit: Array, odd: Array) -> Figure:
    """The slopes of the ten digits and those for odd, each picture on its own scale."""
    figure, panels = plt.subplot_mosaic("ac;bc", figsize=WIDE, width_ratios=[5, 1.6])
    for panel, shown in (("a", range(5)), ("b", range(5, 10))):
        _weights(panels[panel], {str(digit): by_digit[digit] for digit in shown})
    _weights(panels["c"], {"odd": odd})
    panels["a"].set_title("ten classes")
    panels["c"].set_title("odd or even")
    bar = figure.colorbar(panels["c"].images[0], ticks=[-1, 0, 1], shrink=0.7, fraction=0.07)
    bar.set_ticklabels(["negative", "0", "positive"])
    return figure


def hidden_units(weights: Array, responses: pd.DataFrame) -> Figure:
    """Each unit's slopes as a picture, above its mean value on each digit (a unit a column)."""
    figure, (top, bottom) = plt.subplots(2, figsize=(11, 4.4), height_ratios=[2, 5], sharex=True)
    _weights(top, dict(zip(map(str, range(1, len(weights) + 1)), weights, strict=True)))
    top.set_ylabel("slopes")
    for unit, (_, means) in enumerate(responses.items()):
        colours = [EVENT if digit % 2 else NON_EVENT for digit in means.index]
        bottom.barh(means.index, 4 * means, left=3.5 + 9 * unit, color=colours)
        bottom.axvline(3.5 + 9 * unit, color=GREY, linewidth=0.8)
    bottom.set(yticks=responses.index, ylabel="digit")
    bottom.set_xlabel("hidden unit (a bar to the right is positive)")
    bottom.invert_yaxis()
    key = [Patch(color=EVENT, label="odd"), Patch(color=NON_EVENT, label="even")]
    bottom.legend(handles=key, loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


def fold_accuracies(tasks: Mapping[str, pd.DataFrame]) -> Figure:
    """A panel for each task. Its table has a row for each fold and a column for each model."""
    figure, panels = plt.subplots(1, len(tasks), figsize=(11, 3.8), sharey=True)
    for axes, (task, table) in zip(panels, tasks.items(), strict=True):
        folds = np.arange(1, len(table) + 1)
        axes.vlines(folds, table.min(axis=1), table.max(axis=1), color=GREY, linewidth=1.2)
        for model, colour, marker, size in zip(table, (GREY, GREEN), "so", (12, 9), strict=True):
            axes.plot(folds, table[model], marker, color=colour, markersize=size, label=model)
        axes.set(title=task, xlabel="fold", xticks=folds)
    panels[0].yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    panels[0].set_ylabel("held-out accuracy")
    panels[0].legend(loc="lower left")
    return figure


def learning_curves(losses: pd.DataFrame, stop: int) -> Figure:
    """The log loss of the fitted and the validation rows by step, with the chosen step marked."""
    figure, axes = plt.subplots()
    for name, colour, style in zip(losses, (GREY, GREEN), ("--", "-"), strict=True):
        axes.plot(losses[name], style, color=colour, label=f"{name} rows")
    axes.axvline(stop, color=INK, linewidth=1, label=f"stop at step {stop}")
    axes.set(xscale="log", xlabel="step", ylabel="log loss", ylim=(0, None))
    axes.legend(loc="lower left")
    return figure


def _arrow(axes: Axes, start: Array, end: Array) -> None:
    inset = (_RADIUS + 0.03) * (end - start) / np.linalg.norm(end - start)
    style = {"arrowstyle": "-|>", "color": GREY, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", tuple(end - inset), tuple(start + inset), arrowprops=style)


def _reach(X: Array) -> float:
    return round(1.1 * float(np.abs(X[:, 1:]).max()), 2)


def _points(axes: Axes, X: Array, y: Array) -> None:
    for k, (colour, marker) in enumerate(zip((NON_EVENT, EVENT), CLASS_MARKERS, strict=True)):
        x1, x2 = X[y == k, 1:].T
        axes.scatter(x1, x2, 55, colour, marker=marker, edgecolors="white", label=f"class {k}")
    limits = (-_reach(X), _reach(X))
    axes.set(xlim=limits, ylim=limits, xlabel="$x_1$", ylabel="$x_2$", aspect="equal")
    axes.locator_params(nbins=5, integer=True)


def _shade(axes: Axes, X: Array, y: Array, model: Predictor, title: str) -> None:
    reach = _reach(X)
    x1, x2 = np.meshgrid(*[np.linspace(-reach, reach, 120)] * 2)
    grid = np.column_stack([np.ones(x1.size), x1.ravel(), x2.ravel()])
    # Rounded, or the last bits would decide how the boundary is drawn.
    p = model(grid).reshape(x1.shape).round(6)
    axes.imshow(p, _SHADES, vmin=0, vmax=1, origin="lower", extent=(-reach, reach, -reach, reach))
    if p.min() < 0.5 < p.max():
        axes.contour(x1, x2, p, [0.5], colors=INK, linewidths=1.5)
    _points(axes, X, y)
    axes.set_title(title)
    axes.grid(False)


def _weights(axes: Axes, pictures: Mapping[str, Array]) -> None:
    tiles = np.array([tile / np.abs(tile).max() for tile in pictures.values()])
    axes.imshow(_mosaic(tiles[None].round(2)), cmap="PRGn", vmin=-1, vmax=1)
    _name_tiles(axes, list(pictures))


def _mosaic(rows: Array) -> Array:
    """Rows of images of 64 pixels as one picture, with a gap between neighbours."""
    tiles = rows.reshape(*rows.shape[:2], 8, 8).astype(float)
    spaced = np.pad(tiles, [(0, 0), (0, 0), (0, 1), (0, 1)], constant_values=np.nan)
    return np.block([list(row) for row in spaced])[:-1, :-1]


def _name_tiles(axes: Axes, names: Sequence[str]) -> None:
    axes.set_xticks(3.5 + 9 * np.arange(len(names)), names, fontsize=14)
    axes.set_yticks([])
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    axes.grid(False)
