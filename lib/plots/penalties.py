"""Figures of ridge and lasso: how they shrink, their paths, their choice, and their priors."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import NullLocator

from lib.model.arrays import Array
from lib.plots.style import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, VERMILION, WIDE

_COLOURS = {"ridge": GREEN, "lasso": PURPLE}
_NORMS = {"ridge": 2, "lasso": 1}
_PRIORS = {"ridge": "Gaussian", "lasso": "Laplace"}


def shrinkage(rules: pd.DataFrame, summit: Array, solutions: Mapping[str, Array]) -> Figure:
    """Each penalty's rule for one coefficient, then its disc or diamond for two."""
    figure, (first, *others) = plt.subplots(1, 3, figsize=(WIDE[0], 4.0))
    first.plot(rules.index, rules.index, ":", color=GREY, lw=1.6, label="no penalty")
    for name, line in zip(rules, ("--", "-"), strict=True):
        first.plot(rules[name], line, color=_COLOURS[name], label=name)
    first.set(title="One coefficient", xlabel="summit c", ylabel="estimate", aspect="equal")
    first.legend(loc="upper left", frameon=False, handlelength=1.4, borderpad=0)

    angle = np.linspace(0, 2 * np.pi, 201)
    circle = np.array([np.cos(angle), np.sin(angle)])
    for ax, (name, beta) in zip(others, solutions.items(), strict=True):
        outline = circle / np.linalg.norm(circle, _NORMS[name], axis=0)
        ax.fill(*outline * np.linalg.norm(beta, _NORMS[name]), color=_COLOURS[name], alpha=0.45)
        for share in (0.45, 0.75, 1.0):
            radius = share * float(np.linalg.norm(summit - beta))
            ax.add_patch(Circle((summit[0], summit[1]), radius, fill=False, color=GREY))
        ax.axhline(0, color=INK, lw=0.8)
        ax.axvline(0, color=INK, lw=0.8)
        ax.plot(*summit, "X", color=GREY, ms=9)
        ax.plot(*beta, "o", color=INK, ms=9)
        ax.set(title=f"{name.capitalize()}: ({beta[0]:g}, {beta[1]:g})", aspect="equal")
        ax.set(xlabel="β₁", ylabel="β₂", xlim=(-1.3, 3.4), ylim=(-2, 2.7))
    return figure


def paths(tables: Mapping[str, pd.DataFrame], named: Sequence[str]) -> Figure:
    """Every slope against the penalty, with up to four `named` features picked out."""
    figure, axes = plt.subplots(1, len(tables), figsize=(WIDE[0], 4.8))
    looks = ((BLUE, "-"), (VERMILION, "-."), (INK, "--"), (ORANGE, ":"))
    for ax, (name, table) in zip(axes, tables.items(), strict=True):
        ax.plot(table.drop(columns=["intercept", *named]), color=GREY, lw=0.9, alpha=0.5)
        for feature, (colour, line) in zip(named, looks, strict=False):
            ax.plot(table[feature], line, color=colour, label=feature)
        _penalty_axis(ax, name)
    axes[0].set_ylabel("coefficient (log-odds\nfor one standard deviation)")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def validation(
    curves: Mapping[str, pd.DataFrame], chosen: Mapping[tuple[str, str], float]
) -> Figure:
    """Cross-validated `loss` ± `std_error` against the penalty, and each rule's choice."""
    figure, axes = plt.subplots(1, len(curves), figsize=WIDE, sharey=True)
    for ax, (name, curve) in zip(axes, curves.items(), strict=True):
        loss, error, colour = curve["loss"], curve["std_error"], _COLOURS[name]
        look = {"color": colour, "alpha": 0.25, "lw": 0, "label": "± one standard error (s.e.)"}
        ax.fill_between(curve.index, loss - error, loss + error, **look)
        ax.plot(loss, color=colour)
        limit = (loss + error)[loss.idxmin()]
        ax.axhline(limit, color=INK, lw=1, ls=":", label="lowest loss + one s.e.")
        rules = {rule: penalty for (kind, rule), penalty in chosen.items() if kind == name}
        for (rule, penalty), marker in zip(rules.items(), "os", strict=True):
            ax.plot(penalty, loss[penalty], marker, color=INK, ms=9, label=f"choice: {rule}")
        _penalty_axis(ax, name)
    axes[0].set(ylabel="held-out log loss for a row", ylim=(0, 0.35))
    axes[0].legend(loc="upper left")
    return figure


def posteriors(
    slopes: Array, likelihood: Array, priors: Mapping[str, Array], products: Mapping[str, Array]
) -> Figure:
    """Likelihood, prior and their product against the slope, each scaled to a height of 1."""
    figure, axes = plt.subplots(1, len(priors), figsize=WIDE, sharey=True)
    for ax, (name, prior) in zip(axes, priors.items(), strict=True):
        posterior = products[name] / products[name].max()
        ax.plot(slopes, prior / prior.max(), ":", color=INK, label="prior")
        ax.plot(slopes, likelihood / likelihood.max(), "--", color=GREY, label="likelihood")
        ax.fill_between(slopes, posterior, color=BLUE, alpha=0.15, lw=0)
        ax.plot(slopes, posterior, color=BLUE, label="posterior")
        ax.plot(slopes[posterior.argmax()], 1, "o", color=BLUE, ms=9)
        ax.set(title=f"{_PRIORS[name]} prior: {name}", xlabel="slope")
    axes[0].set_ylabel("height, relative to the highest")
    axes[0].legend(loc="center right")
    return figure


def _penalty_axis(ax: Axes, name: str) -> None:
    ax.set(title=name.capitalize(), xlabel="penalty λ", xscale="log")
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_locator(NullLocator())
