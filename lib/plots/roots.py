"""Newton's method on toys: tangents, parabolas and a system of two equations."""

from collections.abc import Callable, Mapping
from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lib.model.arrays import Array
from lib.plots.style import BLUE, GREEN, GREY, INK, SHORT, SINGLE, VERMILION, WIDE

__all__ = ["failures", "parabola_and_tangent", "tangents", "two_curvatures", "two_equations"]

Curve = Callable[[Array], Array]


def tangents(f: Curve, iterates: Array) -> Figure:
    """The graph of f, and the tangents that lead from each iterate to the next."""
    figure, axes = plt.subplots(figsize=SINGLE)
    margin = np.ptp(iterates) / 10
    _draw_tangents(axes, f, iterates, (iterates.min() - 4 * margin, iterates.max() + margin))
    if len(iterates) == 4:  # above the axis, since the label before it is very near
        _label(axes, _iterate("x", 3), iterates[3], 0, (-12, 16))
    axes.set(ylabel="f(x)")
    axes.legend(loc="upper left")
    return figure


def failures(runs: Mapping[str, tuple[Curve, Array, tuple[float, float]]]) -> Figure:
    """A panel for each title, from its function, its iterates and the range of x to show."""
    figure, panels = plt.subplots(1, len(runs), figsize=WIDE)
    for axes, (title, (f, iterates, span)) in zip(panels, runs.items(), strict=True):
        _draw_tangents(axes, f, iterates, span)
        if len(iterates) == 1:  # no step was possible, so the tangent is level
            axes.plot(span, [f(iterates[0])] * 2, color=VERMILION, linewidth=1.8)
        for x, after in pairwise(iterates):
            _point_along_tangent(axes, x, float(f(x)), after, span)
        axes.set(title=title, xlim=span)
        axes.locator_params(nbins=5)
    panels[0].set(ylabel="f(x)")
    return figure


def parabola_and_tangent(
    grid: Array, curves: tuple[Curve, Curve], models: tuple[Curve, Curve], step: Array
) -> Figure:
    """One step seen twice: `curves` are ℓ and ℓ′, and `models` their parabola and tangent."""
    figure, panels = plt.subplots(1, 2, figsize=WIDE)
    words = [
        ("Go to the maximum of the parabola", "ℓ(β)", "parabola", (10, -20)),
        ("Follow the tangent to zero", "derivative of ℓ", "tangent", (-12, -18)),
    ]
    for axes, curve, model, (title, symbol, name, offset) in zip(
        panels, curves, models, words, strict=True
    ):
        axes.plot(grid, curve(grid), color=BLUE, label=symbol)
        axes.plot(grid, model(grid), "--", color=VERMILION, label=name)
        axes.plot(step, model(step), "o", color=INK)
        for t, beta in enumerate(step):
            _label(axes, _iterate("β", t), beta, float(model(beta)), offset)
        axes.set(title=title, xlabel="β (log-odds)", ylabel=symbol)
        axes.legend(loc="lower center" if name == "parabola" else "upper right")
    panels[1].axhline(0, color=GREY, linewidth=1, zorder=1)
    return figure


def two_curvatures(g: Curve, grid: Array, steps: Mapping[str, tuple[Curve, Array]]) -> Figure:
    """A panel for each title: g, its parabola at the first of two iterates, and the step."""
    figure, panels = plt.subplots(1, len(steps), figsize=(10, SHORT), sharey=True)
    for axes, (title, (parabola, step)) in zip(panels, steps.items(), strict=True):
        axes.plot(grid, g(grid), color=BLUE, label="g(x)")
        axes.plot(grid, parabola(grid), "--", color=VERMILION, label="parabola")
        axes.plot(step, parabola(step), "o", color=INK)
        (x0, x1), (y0, y1) = step, parabola(step)
        _label(axes, _iterate("x", 0), x0, y0, (20, 10))
        _label(axes, _iterate("x", 1), x1, y1, (0, 16 if y1 > y0 else -18))
        axes.set(title=title, xlabel="x")
    low, high = g(grid).min(), g(grid).max()
    panels[0].set(ylabel="g(x)", ylim=(low - (high - low) / 3, high + (high - low) / 3))
    panels[0].legend(loc="upper right")
    return figure


def two_equations(f: Curve, names: tuple[str, str], iterates: Array) -> Figure:
    """The two curves on which a component of f is zero, and Newton's path to their crossing."""
    figure, axes = plt.subplots(figsize=SINGLE)
    grid = np.array(np.meshgrid(np.linspace(0, 4.6, 120), np.linspace(0, 2.4, 80)))
    looks = [(BLUE, "solid"), (GREEN, "dashed")]
    for component, name, (colour, dashes) in zip(f(grid), names, looks, strict=True):
        axes.contour(*grid, component, levels=[0], colors=colour, linestyles=dashes)
        axes.plot([], [], color=colour, linestyle=dashes, label=name)
    axes.plot(*iterates.T, "o-", color=VERMILION, linewidth=1.8, label="Newton's iterates")
    for t, (point, offset) in enumerate(zip(iterates, [(16, 6), (20, -2)], strict=False)):
        _label(axes, _iterate("x", t), point[0], point[1], offset)
    axes.set(xlabel="x₁", ylabel="x₂", aspect="equal")
    axes.legend(loc="center right")
    return figure


def _draw_tangents(axes: Axes, f: Curve, iterates: Array, span: tuple[float, float]) -> None:
    grid, heights = np.linspace(*span, 200), f(iterates)
    axes.axhline(0, color=GREY, linewidth=1)
    axes.plot(grid, f(grid), color=BLUE, label="f")
    for t in range(len(iterates) - 1):
        label = "tangents" if t == 0 else None
        axes.plot(iterates[t : t + 2], [heights[t], 0], color=VERMILION, linewidth=1.8, label=label)
    axes.vlines(iterates, 0, heights, color=GREY, linestyle=":", linewidth=1.5)
    axes.plot(iterates, heights, "o", color=INK, markersize=5)
    for t, x in enumerate(iterates[:3]):
        if x not in iterates[:t]:  # a cycle would print one label over another
            _label(axes, _iterate("x", t), x, 0, (0, -14 if heights[t] > 0 else 12))
    axes.set(xlabel="x")


def _point_along_tangent(
    axes: Axes, x: float, height: float, after: float, span: tuple[float, float]
) -> None:
    """An arrowhead towards the next iterate, which is named if it lies outside the `span`."""
    start, end = np.array([x, height]), np.array([after, 0])
    shown = (np.clip(after, *span) - x) / (after - x)
    tail, head = (tuple(start + share * shown * (end - start)) for share in (0.7, 0.8))
    look = {"arrowstyle": "-|>", "color": VERMILION, "mutation_scale": 20}
    axes.annotate("", head, tail, arrowprops=look)
    if not span[0] <= after <= span[1]:
        words = f"to {after:.1f}".replace("-", "−")
        axes.annotate(words, head, (0, -20), textcoords="offset points", ha="center")


def _iterate(symbol: str, t: int) -> str:
    return f"{symbol}⁽{'⁰¹²³'[t]}⁾"


def _label(axes: Axes, text: str, x: float, y: float, offset: tuple[float, float]) -> None:
    axes.annotate(
        text, (x, y), offset, textcoords="offset points", ha="center", va="center", size=15
    )
