"""Lesson 01's pictures of data: outcomes, their proportions, and lines and curves through them."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from lib.model.arrays import Array
from lib.plots.ranges import span
from lib.plots.style import (
    CLASS_MARKERS,
    EVENT,
    GREY,
    INK,
    NON_EVENT,
    ORANGE,
    SHORT,
    SINGLE,
    SPECIES_COLOURS,
    SPECIES_MARKERS,
    WIDE,
)

__all__ = [
    "default_fit",
    "default_three_scales",
    "heart_line",
    "heart_outcomes",
    "heart_two_scales",
    "label_small_bins",
    "mark_probability",
    "probability_map",
    "renumberings",
]

_AGE = "age (years, midpoint of the group)"
_PEOPLE_IN_A_ROW = 4
_FEW = 5  # with fewer of either outcome, a bin's odds are only roughly known
_SMALL_BIN = 30  # customers


def heart_outcomes(age: Array, y: Array, proportion: pd.Series | None = None) -> Figure:
    """One mark a person and, if given, the `proportion` with disease, indexed by age."""
    figure, axes = plt.subplots(figsize=(9.0, SHORT) if proportion is None else SINGLE)
    row_height = 0.085 if proportion is None else 0.055
    for outcome, colour in enumerate((NON_EVENT, EVENT)):
        ages = age[y == outcome]
        # People of one group would hide each other, so they queue outwards from their line.
        row, seat = np.divmod(pd.Series(ages).groupby(ages).cumcount().to_numpy(), _PEOPLE_IN_A_ROW)
        middle = pd.Series(seat).groupby([ages, row]).transform("mean").to_numpy()
        across = ages + np.ptp(age) / 42 * (seat - middle)
        height = outcome + (2 * outcome - 1) * row_height * row
        axes.scatter(across, height, s=42, color=colour, marker=CLASS_MARKERS[outcome], lw=0)
    axes.set(xlabel=_AGE, xlim=span(age, 1 / 8))
    if proportion is None:
        axes.set_yticks([0, 1], ["0: no disease", "1: disease"])
        axes.set(ylabel="outcome $y$", ylim=(-0.33, 1.35))
        return figure
    axes.plot(proportion.index, proportion, "D", color=INK, markersize=8)
    for midpoint, share in proportion.items():
        axes.annotate(
            f"{share:.2f}", (midpoint, share), (-8, 4), textcoords="offset points", ha="right"
        )
    axes.set(ylabel="proportion with disease", yticks=np.linspace(0, 1, 5), ylim=(-0.2, 1.23))
    axes.set_xlim(left=span(age, 0.175)[0])  # room for the first label
    return figure


def heart_line(age: Array, proportion: Array, grid: Array, line: Array) -> Figure:
    """The groups' proportions, and the least-squares `line` over a `grid` of ages."""
    figure, axes = plt.subplots(figsize=SINGLE)
    _shade_below_zero(axes, grid.max())
    axes.plot(age, proportion, "D", color=INK, label="observed proportion", zorder=3)
    axes.plot(grid, line, "--", color=INK, label="least squares")
    axes.set(xlabel="age (years)", ylabel="probability of disease")
    axes.set(ylim=(-0.2, 1.08), yticks=np.linspace(0, 1, 5))
    axes.legend(loc="upper left")
    return figure


def heart_two_scales(
    groups: pd.DataFrame,
    ages: Array,
    log_odds: Array,
    probability: Array,
    line: Array | None = None,
) -> Figure:
    """The groups' `log_odds` and `proportion` columns, each with the fit over `ages`.

    A least-squares `line`, if given, is drawn beside the probability.
    """
    figure, (left, right) = plt.subplots(1, 2, figsize=WIDE)
    for axes, column, fitted in ((left, "log_odds", log_odds), (right, "proportion", probability)):
        axes.plot(groups["age"], groups[column], "D", color=INK, label="age groups", zorder=3)
        axes.plot(ages, fitted, color=EVENT, label="logistic regression")
        axes.set_xlabel("age (years)")
    left.set(ylabel="log-odds of disease", title="In log-odds the model is a line")
    right.set(ylabel="probability of disease", title="In probability it is an S", ylim=(0, 1))
    if line is not None:
        right.plot(ages, line, "--", color=GREY, label="least squares", zorder=1.8)
        for impossible in ((-0.15, 0), (1, 1.15)):
            right.axhspan(*impossible, color=ORANGE, alpha=0.15, linewidth=0)
        right.set_ylim(-0.15, 1.15)
    right.legend(loc="upper left", bbox_to_anchor=(0, 1 if line is None else 0.88))
    return figure


def default_fit(
    balance: Array, y: Array, bins: pd.DataFrame, grid: Array, line: Array, curve: Array | None
) -> Figure:
    """Default's outcomes, the `balance` and `rate` of its bins, a line and perhaps a curve."""
    figure, axes = plt.subplots(figsize=SINGLE)
    _shade_below_zero(axes, grid.max())
    for outcome, colour in enumerate((NON_EVENT, EVENT)):
        shown = np.unique(balance[y == outcome].round())  # one tick a dollar looks the same
        axes.plot(
            shown, np.full(len(shown), outcome), "|", color=colour, alpha=0.4, rasterized=True
        )
    axes.plot(bins["balance"], bins["rate"], "D", color=INK, label="observed proportion", zorder=3)
    axes.plot(grid, line, "--", color=INK if curve is None else GREY, label="least squares")
    if curve is not None:
        axes.plot(grid, curve, color=EVENT, label="logistic regression")
    axes.set(xlabel="credit card balance (dollars)", ylabel="probability of default")
    axes.set(ylim=(-0.2, 1.08), yticks=np.linspace(0, 1, 5))
    axes.legend(loc="center left", bbox_to_anchor=(0.02, 0.66))
    return figure


def label_small_bins(figure: Figure, bins: pd.DataFrame) -> Figure:
    """On a figure from `default_fit`, give the `customers` in each small bin that has room."""
    small = bins.loc[bins["customers"] < _SMALL_BIN, ["balance", "rate", "customers"]]
    room = 0.07 * np.ptp(figure.axes[0].get_xlim())
    for balance, rate, customers in small.to_numpy():
        if (abs(bins["balance"] - balance) < room).sum() > 1:
            continue
        figure.axes[0].annotate(
            f"{customers:.0f}\ncustomer{'' if customers == 1 else 's'}",
            (balance, rate),
            (0, -8),
            textcoords="offset points",
            ha="center",
            va="top",
            fontsize="small",
        )
    return figure


def mark_probability(figure: Figure, balance: float, probability: float) -> Figure:
    """On a figure from `default_fit`, point to one place on the curve and give its value."""
    axes = figure.axes[0]
    axes.plot(balance, probability, "o", color=EVENT, mec="white", ms=10, zorder=4)
    # The words keep clear of the right edge, and of the customers' marks at 0 and 1.
    side = 1 if balance < np.quantile(axes.get_xlim(), 0.65) else -1
    lift = 45 if probability < 0.05 else -45 if probability > 0.95 else 0
    axes.annotate(
        f"{probability:.3f} at {balance:,.0f} dollars",
        (balance, probability),
        (side * 40, lift),
        textcoords="offset points",
        ha="left" if side > 0 else "right",
        va="center",
        fontweight="bold",
        arrowprops={"arrowstyle": "-|>", "color": INK, "shrinkB": 7},
    )
    return figure


def default_three_scales(bins: pd.DataFrame, line: Array) -> Figure:
    """The bins' `proportion`, `odds` and `log-odds`, with a `line` through the last.

    `bins` also has `balance`, `customers` and `defaults`; `line` has a value for each bin.
    """
    figure, panels = plt.subplots(1, 3, figsize=WIDE, sharex=True)
    few = np.minimum(bins["defaults"], bins["customers"] - bins["defaults"]) < _FEW
    titles = {
        "proportion": "proportion: $p$",
        "odds": r"odds: $p\,/\,(1 - p)$",
        "log-odds": r"log-odds: $\log\,(p\,/\,(1 - p))$",
    }
    for axes, (column, title) in zip(panels, titles.items(), strict=True):
        for rows, face, label in (
            (bins[~few], INK, f"at least {_FEW} of each outcome"),
            (bins[few], "white", f"fewer than {_FEW} of one outcome"),
        ):
            axes.plot(rows["balance"], rows[column], "D", color=INK, mfc=face, ms=8, label=label)
        axes.set(title=title, xlabel="balance (dollars)")
    for axes, column in zip(panels[:2], ("proportion", "odds"), strict=True):
        # A line to an unreliable bin would suggest that the odds, too, have a limit.
        axes.plot(bins["balance"], bins[column].mask(few), color=GREY, linewidth=1, zorder=1.8)
    panels[2].plot(bins["balance"], line, color=EVENT, label="straight line", zorder=1.8)
    figure.legend(*panels[2].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def renumberings(iris: pd.DataFrame, lines: Mapping[Sequence[str], Array]) -> Figure:
    """For each order of the species, the fitted code of every flower and the class it rounds to."""
    figure, panels = plt.subplots(1, len(lines), figsize=WIDE)
    length = iris["petal_length"].to_numpy()
    by_length, (left, right) = np.argsort(length), span(length, 0.02)
    for axes, (order, fitted) in zip(panels, lines.items(), strict=True):
        for code, species in enumerate(order, start=1):
            axes.axhspan(code - 0.5, code + 0.5, color=SPECIES_COLOURS[species], alpha=0.13, lw=0)
            own = length[iris["species"] == species]
            _flowers(axes, own, np.full(len(own), code), species)
            # The line rises, so the bottom right and the top left are free.
            place, side = (right, "right") if code == 1 else (left, "left")
            axes.text(place, code + 0.28, species, ha=side, va="center")
        axes.plot(length[by_length], fitted[by_length], color=INK)
        axes.set(xlabel="petal length (cm)", yticks=[1, 2, 3], ylim=(0.5, 3.5))
        axes.set_xlim(span(length, 0.06))
        axes.set_title(f"{order[1]} in the middle")
        axes.grid(False)
    panels[0].set_ylabel("number given to the species")
    return figure


def probability_map(iris: pd.DataFrame, length: Array, width: Array, probability: Array) -> Figure:
    """The probability of virginica over a mesh of petal lengths and widths."""
    figure, axes = plt.subplots(figsize=SINGLE)
    colours = LinearSegmentedColormap.from_list("classes", [NON_EVENT, "white", EVENT])
    shading = axes.contourf(
        length, width, probability, np.linspace(0, 1, 11), cmap=colours, alpha=0.35
    )
    levels = [0.01, 0.5, 0.99]
    lines = axes.contour(
        length, width, probability, levels, colors=INK, linewidths=[1, 2.4, 1], linestyles="-"
    )
    # Label each line above the flowers.
    row = int(0.75 * len(width))
    places = [(length[row, np.abs(probability[row] - at).argmin()], width[row, 0]) for at in levels]
    axes.clabel(lines, fmt="%g", manual=places)
    for species, flowers in iris.groupby("species"):
        _flowers(axes, flowers["petal_length"], flowers["petal_width"], str(species))
    axes.set(xlabel="petal length (cm)", ylabel="petal width (cm)")
    axes.grid(False)
    figure.legend(loc="outside upper center", ncols=2)
    figure.colorbar(shading, label="probability of virginica")
    return figure


def _shade_below_zero(axes: Axes, right: float) -> None:
    axes.axhspan(-0.2, 0, color=ORANGE, alpha=0.15, linewidth=0)
    axes.text(right, -0.12, "below zero: not a probability", ha="right", va="center")


def _flowers(axes: Axes, x: Array, y: Array, species: str) -> None:
    colour, marker = SPECIES_COLOURS[species], SPECIES_MARKERS[species]
    axes.scatter(x, y, color=colour, marker=marker, edgecolor="white", lw=0.5, s=48, label=species)
