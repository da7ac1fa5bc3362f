"""The weighted regressions inside IRLS."""

from collections.abc import Mapping

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from lib.model.arrays import Array
from lib.plots.style import CLASS_MARKERS, EVENT, INK, NON_EVENT, WIDE

__all__ = ["regressions"]


def regressions(x: Array, y: Array, steps: Mapping[int, tuple[Array, Array, Array]]) -> Figure:
    """A panel for each step, from its adjusted responses, its weights and the β that it found."""
    figure, panels = plt.subplots(1, len(steps), figsize=WIDE, sharey=True)
    for axes, (t, (z, w, beta)) in zip(panels, steps.items(), strict=True):
        for outcome, colour in enumerate((NON_EVENT, EVENT)):
            rows, marker = y == outcome, CLASS_MARKERS[outcome]
            axes.scatter(
                x[rows], z[rows], 900 * w[rows], colour, marker=marker, label=f"y = {outcome}"
            )
        ends = np.array([x.min(), x.max()])
        axes.plot(ends, beta[0] + beta[1] * ends, color=INK, linewidth=1.6)
        axes.set(title=f"Step {t}: slope {beta[1]:.2f}", xlabel="x")
        axes.margins(0.08)
    panels[0].set(ylabel="Adjusted response z (log-odds)")
    panels[0].legend(loc="upper left", markerscale=0.7)
    return figure
