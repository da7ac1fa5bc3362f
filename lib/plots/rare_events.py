"""Figures for rare events: class weights, case-control samples and calibration."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from lib.model.arrays import Array
from lib.plots.style import EVENT, GREEN, GREY, INK, NON_EVENT, ORANGE, PURPLE, SHORT, SINGLE, SKY

__all__ = [
    "calibration",
    "case_control",
    "debts",
    "recalibration",
    "roc_and_precision",
    "simulated_estimates",
    "simulated_slopes",
    "slope_errors",
    "wrong_model",
]

# One colour for each way of fitting, in every figure and in the demonstration.
_PLAIN, _WEIGHTED, _SAMPLED, _RANDOM = INK, PURPLE, GREEN, ORANGE
_DEBT = "debt (thousands of dollars)"


def debts(debt: Array, y: Array, halfway: float) -> Figure:
    """Each class's histogram, whole and in close-up, with the debt at which p is one half."""
    figure, (whole, close) = plt.subplots(1, 2, figsize=(10.4, SHORT))
    edges = np.arange(0, debt.max() + 0.1, 0.1)
    for axes, title in ((whole, "All the customers"), (close, "Close-up: tall bars are cut off")):
        tallest = _classes(axes, debt, y, edges)
        axes.axvline(halfway, color=INK, ls="--", lw=1.6, label="fitted p = 0.5")
        axes.set_title(title)
    close.set(ylim=(0, 2.5 * tallest), xlim=(np.quantile(debt[y == 1], 0.01), edges[-1]))
    close.locator_params(nbins=5)
    figure.legend(*whole.get_legend_handles_labels(), loc="outside right center")
    return figure


def roc_and_precision(
    alarm_rate: Array, recall: Array, precision: Array, marked: int, prevalence: float
) -> Figure:
    """The ROC and precision-recall curves, with a ring on each at position `marked`."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.0))
    for axes, x, y, chance in (
        (left, alarm_rate, recall, [0, 1]),
        (right, recall, precision, [prevalence] * 2),
    ):
        axes.plot(x, y, color=_PLAIN, lw=2, label="plain model")
        axes.plot([0, 1], chance, "--", color=GREY, lw=1.5, label="guessing")
        label = f"the threshold with a recall of {recall[marked]:.0%}"
        axes.plot(x[marked], y[marked], "o", color=EVENT, mfc="white", ms=12, mew=3, label=label)
        axes.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.05))
    left.set(title="ROC curve", xlabel="false-positive rate", ylabel="recall")
    right.set(title="Precision-recall curve", xlabel="recall", ylabel="precision")
    figure.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def calibration(groups: pd.DataFrame) -> Figure:
    """Each group's "observed" share, from "low" to "high", at its "predicted", on two scales."""
    figure, (linear, logarithmic) = plt.subplots(1, 2, figsize=(11, 4.0))
    least = groups["predicted"].min() / 3
    for axes, title in ((linear, "Ordinary axes"), (logarithmic, "Logarithmic axes")):
        _diagonal(axes, least)
        axes.vlines(groups["predicted"], groups["low"], groups["high"], color=_PLAIN, lw=1.6)
        label = "a group, with its 95% interval"
        axes.plot(groups["predicted"], groups["observed"], "o", color=_PLAIN, ms=6, label=label)
        axes.set_title(title)
    _logarithmic(logarithmic)
    figure.legend(*linear.get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure


def case_control(debt: Array, y: Array, plain: Array, sampled: Array) -> Figure:
    """The sample's histograms, and the log-odds fitted to it and to all the rows."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 3.8))
    tallest = _classes(left, debt, y, np.arange(0, debt.max() + 0.1, 0.1))
    left.set(title="The case-control sample", ylim=(0, 1.45 * tallest))
    left.legend(loc="upper center", ncols=2)
    ends = np.array([0, debt.max()])
    right.plot(ends, sampled[0] + sampled[1] * ends, "-.", color=GREY, label="the sample")
    right.plot(ends, plain[0] + plain[1] * ends, color=_PLAIN, label="all the customers")
    right.set(title="Two fits", xlabel=_DEBT, ylabel="fitted log-odds")
    right.legend(loc="upper left")
    return figure


def simulated_estimates(estimates: pd.DataFrame, truth: Array) -> Figure:
    """Histograms of the columns "intercept" and "corrected", and of the slope, "case-control"."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 3.8), gridspec_kw={"wspace": 0.1})
    named = estimates.rename(columns={"intercept": "as fitted"})
    slopes = estimates.rename(columns={"case-control": "as fitted"})
    _histograms(left, named, {"as fitted": GREY, "corrected": _SAMPLED}, truth[0])
    _histograms(right, slopes, {"as fitted": GREY}, truth[1])
    right.set_yticks([])  # one row needs no name
    left.set(title="The case-control intercept", xlabel="estimate")
    right.set(title="The case-control slope", xlabel="estimate")
    right.legend(loc="upper right")
    return figure


def simulated_slopes(slopes: pd.DataFrame, truth: float) -> Figure:
    """A histogram for each of four ways to estimate the slope."""
    figure, axes = plt.subplots(figsize=(9.5, 4.2))
    colours = dict(zip(slopes, (_PLAIN, _WEIGHTED, _SAMPLED, _RANDOM), strict=True))
    _histograms(axes, slopes, colours, truth, bins=60)
    axes.set(xlabel="estimate of the slope")
    axes.legend(loc="upper right")
    return figure


def recalibration(curves: Mapping[str, pd.DataFrame]) -> Figure:
    """Three forecasts' "observed" shares against their "predicted", on logarithmic axes."""
    figure, axes = plt.subplots(figsize=(9.5, 4.2))
    _diagonal(axes, min(groups["predicted"].min() for groups in curves.values()) / 2)
    looks = ((GREY, "s:"), (_SAMPLED, "^-."), (SKY, "o-"))
    for (name, groups), (colour, style) in zip(curves.items(), looks, strict=True):
        seen = groups[groups["observed"] > 0]  # a logarithmic axis has no 0
        axes.plot(seen["predicted"], seen["observed"], style, color=colour, ms=8, label=name)
    _logarithmic(axes)
    figure.legend(loc="outside right center")
    return figure


def wrong_model(x: Array, curve: Array, plain: Array, corrected: Array, label: str) -> Figure:
    """Log-odds that bend, and the lines fitted to them without weights and with them."""
    figure, axes = plt.subplots(figsize=SINGLE)
    axes.plot(x, curve, color=GREY, lw=7, alpha=0.4, label="the model that fits well")
    ends = x[[0, -1]]
    axes.plot(ends, plain[0] + plain[1] * ends, color=_PLAIN, label="line, no weights")
    name = "line, balanced, minus log k"
    axes.plot(ends, corrected[0] + corrected[1] * ends, "--", color=_WEIGHTED, label=name)
    axes.set(xlabel=label, ylabel="log-odds of default")
    axes.legend(loc="upper left")
    return figure


def slope_errors(errors: pd.DataFrame) -> Figure:
    """A slope's standard error against the number of controls (the index), by number of cases."""
    figure, axes = plt.subplots(figsize=SINGLE)
    for (cases, error), dashes in zip(errors.items(), (":", "--", "-"), strict=True):
        axes.plot(error, dashes, color=_SAMPLED, label=f"{cases} cases")
    axes.set(xscale="log", xlabel="number of controls (logarithmic scale)")
    axes.set(ylabel="standard error of the slope")
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.legend(loc="upper right")
    return figure


def _classes(axes: Axes, debt: Array, y: Array, edges: Array) -> float:
    """Draw both histograms, and return the height of the events' tallest bar."""
    others, events = (np.histogram(debt[y == label], edges)[0] for label in (0, 1))
    axes.stairs(others, edges, fill=True, color=NON_EVENT, alpha=0.4, label="no default")
    axes.stairs(events, edges, color=EVENT, lw=2.4, label="default")
    axes.set(xlabel=_DEBT, ylabel="customers")
    return float(events.max())


def _histograms(
    axes: Axes, estimates: pd.DataFrame, colours: Mapping[str, str], truth: float, bins: int = 30
) -> None:
    """One histogram above another, all equally tall, for each column that has a colour."""
    names = list(colours)[::-1]
    edges = np.histogram_bin_edges(estimates[names].round(6), bins)
    edges[[0, -1]] += [-1e-5, 1e-5]  # so that rounding cannot leave an extreme outside
    for level, name in enumerate(names):
        counts = np.histogram(estimates[name], edges)[0]
        tops = level + 0.85 * counts / counts.max()
        axes.stairs(tops, edges, baseline=level, fill=True, color=colours[name], alpha=0.65)
        axes.axhline(level, color=GREY, lw=0.8)
    axes.axvline(truth, color=INK, ls="--", lw=1.6, label="true value")
    axes.set_yticks(np.arange(len(names)) + 0.3, names)
    axes.tick_params(axis="y", length=0, labelsize=13)
    axes.grid(False, axis="y")


def _diagonal(axes: Axes, least: float) -> None:
    axes.plot([least, 1], [least, 1], "--", color=GREY, lw=1.5, label="perfect calibration")
    axes.set(xlabel="mean predicted probability", ylabel="share who default")


def _logarithmic(axes: Axes) -> None:
    axes.set(xscale="log", yscale="log")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_minor_locator(NullLocator())
        axis.set_major_formatter("{x:g}")
