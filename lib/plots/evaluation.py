"""Figures that judge a two-class classifier, from values that a lesson has computed."""

from collections.abc import Sequence
from itertools import cycle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator, NullLocator

from lib.model.arrays import Array
from lib.plots.labels import as_text
from lib.plots.style import EVENT, GREEN, GREY, INK, NON_EVENT, ORANGE, PURPLE, SHORT, SINGLE, WIDE

__all__ = [
    "calibration",
    "confusion",
    "cost_curve",
    "fold_plan",
    "penalised_heights",
    "penalty_curve",
    "precision_and_gain",
    "roc",
    "roc_pairs",
]

_RATE_TICKS = (0, 0.5, 1)
_OUTCOMES = np.array([["true negative", "false positive"], ["false negative", "true positive"]])


def fold_plan(n_folds: int, n_train: int, n_test: int) -> Figure:
    """A row for each round of cross-validation, with the untouched test rows beside them."""
    figure, axes = plt.subplots(figsize=(11, 4.0))
    width, gap = n_train / n_folds, 0.03 * n_train
    for fold in range(n_folds):
        spans = [(0, n_train), (fold * width, width)]
        axes.broken_barh(spans, (fold + 0.6, 0.8), facecolors=["#D5D5D5", PURPLE])
    axes.add_patch(Rectangle((n_train + gap, 0.6), n_test, n_folds - 0.2, color=INK))
    middle = n_train + gap + n_test / 2, (n_folds + 1) / 2
    axes.text(*middle, f"{n_test} test rows\n\nsealed", color="white", ha="center", va="center")
    axes.set_xticks([n_train / 2], [f"{n_train} training rows"], size=14)
    axes.set(ylabel="round", yticks=[1, n_folds], frame_on=False)
    axes.set(xlim=(0, n_train + gap + n_test), ylim=(n_folds + 0.5, 0.5))
    axes.tick_params(length=0)
    axes.grid(False)
    keys = [Rectangle((0, 0), 1, 1, color=colour) for colour in ("#D5D5D5", PURPLE)]
    labels = ["fit the scaling and the model", "held out: predict"]
    axes.legend(keys, labels, loc="lower left", bbox_to_anchor=(0, 1), ncols=2, fontsize=13)
    return figure


def penalised_heights(heights: pd.DataFrame) -> Figure:
    """ℓ less its penalty, against the slopes' length (the index). A column for each λ, 0 first."""
    figure, axes = plt.subplots(figsize=(9.5, 4.2))
    looks = zip(heights.items(), cycle([INK, PURPLE, GREEN]), cycle(["-", "--", "-."]))
    for (penalty, height), colour, dashes in looks:
        label = f"λ = {penalty:g}" if penalty else "no penalty"
        axes.plot(height, dashes, color=colour, label=label)
        if penalty:
            axes.plot(height.idxmax(), height.max(), "o", color=colour, ms=11, clip_on=False)
    axes.axhline(0, color=GREY, linewidth=1)
    axes.set(xscale="log", xlabel="length of the vector of slopes (logarithmic scale)")
    low, high = heights.iloc[0].min(), heights.to_numpy().max()
    axes.set(ylabel="ℓ minus the penalty", ylim=(low, high + 0.1 * (high - low)), xmargin=0)
    if heights.index.max() < 30 * heights.index.min():  # too short for powers of ten alone
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 1.5, 2, 3, 5, 7)))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter("{x:g}")
    axes.legend(loc="lower right", fontsize=14)
    return figure


def penalty_curve(scores: pd.DataFrame, chosen: float) -> Figure:
    """Log loss against λ (the index): "fitted", and "held out" ± "standard error"."""
    figure, axes = plt.subplots(figsize=(9.0, SHORT))
    held_out, error = scores["held out"], scores["standard error"]
    axes.fill_between(scores.index, held_out - error, held_out + error, color=PURPLE, alpha=0.2)
    axes.plot(held_out, "o-", color=PURPLE, label="held-out rows, ± one standard error")
    axes.plot(scores["fitted"], "s--", color=GREY, label="rows used in the fit")
    axes.plot(chosen, held_out[chosen], "o", color=INK, mfc="none", ms=16, mew=2, label="chosen")
    axes.set(xscale="log", xlabel="strength of the penalty, λ", ylabel="log loss")
    low, high = axes.get_ylim()
    if low < high / 2:
        axes.set_ylim(bottom=0)
    else:  # nearly flat curves: show their shape, and leave room for the legend
        axes.set_ylim(top=high + 0.6 * (high - low))
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter("{x:g}")
    axes.legend(loc="upper center")
    return figure


def confusion(counts: Array, shares: Array, classes: Sequence[str]) -> Figure:
    """The matrix in counts and as shares of each row. Rows are the truth; the event comes last."""
    figure, panels = plt.subplots(1, 2, figsize=(11, 4.0))
    names = [as_text(name) for name in classes]
    looks = (("Counts", counts, ",.0f"), ("Shares of each true class", shares, ".1%"))
    for axes, (title, values, spec) in zip(panels, looks, strict=True):
        for (row, column), value in np.ndenumerate(values):
            colour, depth = (NON_EVENT, EVENT)[row], 0.08 + 0.45 * value / values.max()
            corner = column - 0.48, row - 0.48
            axes.add_patch(Rectangle(corner, 0.96, 0.96, facecolor=colour, alpha=depth))
            axes.text(column, row, format(value, spec), ha="center", size=26)
            axes.text(column, row + 0.22, _OUTCOMES[row, column], ha="center")
        axes.set(title=title, xlabel="called", ylabel="truth", frame_on=False)
        axes.set(xlim=(-0.5, 1.5), ylim=(1.5, -0.5))
        axes.set_xticks([0, 1], names)
        axes.set_yticks([0, 1], names, rotation=90, va="center")
        axes.tick_params(length=0)
        axes.grid(False)
    return figure


def roc(alarm_rate: Array, sensitivity: Array, thresholds: Array, marked: list[float]) -> Figure:
    """The curve and its top left corner, with a dot for each marked threshold."""
    figure, (whole, corner) = plt.subplots(1, 2, figsize=WIDE)
    for axes in (whole, corner):
        axes.plot(alarm_rate, sensitivity, color=INK)
        axes.set(xlabel="false-positive rate (1 − specificity)")
        axes.set(ylabel="true-positive rate (sensitivity)")
    whole.fill_between(alarm_rate, sensitivity, color=PURPLE, alpha=0.15, lw=0)
    _baseline(whole, [0, 1], [0, 1], "guessing")
    whole.legend(loc="lower right", borderaxespad=1.8, frameon=False)
    whole.set(title="The whole curve", xticks=_RATE_TICKS, yticks=_RATE_TICKS)
    lasts = [np.flatnonzero(thresholds >= threshold)[-1] for threshold in marked]
    points = np.c_[alarm_rate[lasts], sensitivity[lasts]]
    right = max(0.35, 1.25 * points[:, 0].max())  # room for the label
    bottom = min(0.7, 1 - 1.15 * (1 - points[:, 1].min()))
    labelled: list[Array] = []
    for threshold, point in zip(marked, points, strict=True):
        if all(
            (abs(point - other) > (0.2 * right, 0.06 * (1 - bottom))).any() for other in labelled
        ):
            labelled.append(point)
            corner.plot(*point, "o", color=EVENT, ms=10)
            corner.annotate(f"τ = {threshold:g}", point, (8, -18), textcoords="offset points")
    title = "Its top left corner" if max(right, 1 - bottom) < 0.6 else "Some thresholds on it"
    corner.set(title=title, xlim=(-0.03 * right, right), ylim=(bottom, 1 + 0.035 * (1 - bottom)))
    corner.locator_params(nbins=4, steps=[1, 5, 10])
    return figure


def roc_pairs(ranked: Array) -> Figure:
    """The ROC curve of a few labels, highest score first, on a grid with a cell for each pair."""
    figure, axes = plt.subplots(figsize=(7.5, 4.4))
    right, up = np.r_[0, np.cumsum(1 - ranked)], np.r_[0, np.cumsum(ranked)]
    axes.fill_between(right, up, color=PURPLE, alpha=0.25, lw=0)
    axes.hlines(np.arange(up[-1] + 1), 0, right[-1], color=GREY, linewidth=0.8)
    axes.vlines(np.arange(right[-1] + 1), 0, up[-1], color=GREY, linewidth=0.8)
    axes.plot(right, up, color=INK, linewidth=3)
    for x, y, label in zip(right[:-1], up[:-1], ranked, strict=True):
        place = (x, y + 0.5) if label else (x + 0.5, y)
        colour = (NON_EVENT, EVENT)[label]
        axes.plot(*place, "o", color=colour, mfc="white", ms=22, mew=2)
        axes.text(*place, "BM"[label], ha="center", va="center_baseline", size=14)
    axes.set_title("Highest p first:  " + "  ".join("BM"[label] for label in ranked))
    axes.set_xticks([0, right[-1]], ["0", "1"])
    axes.set_yticks([0, up[-1]], ["0", "1"])
    axes.set(xlabel="false-positive rate", ylabel="true-positive rate", frame_on=False)
    axes.margins(0.05, 0.08)
    axes.tick_params(length=0)
    axes.grid(False)
    return figure


def precision_and_gain(recall: Array, precision: Array, flagged: Array, base_rate: float) -> Figure:
    """Precision against recall, and recall against the share of all cases that are flagged."""
    figure, (left, right) = plt.subplots(1, 2, figsize=WIDE)
    left.plot(recall, precision, color=INK, label="model")
    _baseline(left, [0, 1], [base_rate, base_rate], "guessing")
    left.set(title="Precision and recall", xlabel="recall (sensitivity)", ylabel="precision")
    right.plot([0, base_rate, 1], [0, 1, 1], color=ORANGE, lw=6, alpha=0.6, label="perfect")
    right.plot(flagged, recall, color=INK, label="model")
    _baseline(right, [0, 1], [0, 1], "guessing")
    right.set(title="Cumulative gain", xlabel="share of cases flagged", ylabel="recall")
    for axes, place in ((left, "lower left"), (right, "lower right")):
        axes.set(ylim=(-0.03, 1.05), xticks=_RATE_TICKS, yticks=_RATE_TICKS)
        axes.legend(loc=place)
    return figure


def calibration(groups: pd.DataFrame) -> Figure:
    """Each group's "observed" rate, from "low" to "high", at its "predicted", with its "size"."""
    figure, axes = plt.subplots(figsize=SINGLE)
    _baseline(axes, [0, 1], [0, 1], "perfect calibration")
    axes.vlines(groups["predicted"], groups["low"], groups["high"], color=INK, linewidth=1.6)
    label = "observed, with 95% interval"
    axes.plot(groups["predicted"], groups["observed"], "o", color=EVENT, ms=9, label=label)
    for x, top, size in groups[["predicted", "high", "size"]].itertuples(index=False):
        axes.text(x - 0.015, top + 0.09, f"n = {size}", ha="center", size=12)
    axes.set(xlabel="mean predicted probability", ylabel="share that are events")
    axes.set(xlim=(-0.08, 1.08), ylim=(-0.04, 1.16))
    axes.legend(loc="lower right")
    return figure


def cost_curve(thresholds: Array, misses: Array, alarms: Array, chosen: float) -> Figure:
    """The cost of the misses, of the false alarms and of both, at each threshold."""
    figure, axes = plt.subplots(figsize=SINGLE)
    axes.plot(thresholds, misses + alarms, color=INK, linewidth=3, label="total")
    axes.plot(thresholds, misses, "--", color=EVENT, linewidth=1.8, label="misses")
    axes.plot(thresholds, alarms, ":", color=NON_EVENT, label="false alarms")
    for threshold in (chosen, 0.5):
        axes.axvline(threshold, color=GREY, linewidth=1)
        top = axes.get_xaxis_transform()
        axes.text(threshold, 1.02, f"τ = {threshold:.2g}", ha="center", transform=top)
    axes.set(xscale="log", xlabel="threshold τ (logarithmic scale)")
    axes.set(ylabel="cost, in false alarms")
    axes.set_ylim(bottom=0)
    axes.xaxis.set_minor_locator(NullLocator())
    axes.xaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside upper center", ncols=3)
    return figure


def _baseline(axes: Axes, x: list[float], y: list[float], label: str) -> None:
    axes.plot(x, y, "--", color=GREY, linewidth=1.5, label=label)
