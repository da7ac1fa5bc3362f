"""The course's colours, sizes and fonts. The colour-blind-safe palette is Okabe and Ito's."""

import matplotlib as mpl
from cycler import cycler

BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
ORANGE = "#E69F00"
SKY = "#56B4E9"
INK = "#222222"
GREY = "#777777"

# One colour a class in every lesson, and a marker too, so that colour is never the only cue.
NON_EVENT, EVENT = BLUE, VERMILION
CLASS_MARKERS = ("o", "^")
SPECIES_COLOURS = {"setosa": GREEN, "versicolor": BLUE, "virginica": VERMILION}
SPECIES_MARKERS = {"setosa": "s", "versicolor": "o", "virginica": "^"}

# Inches. At these sizes the lettering can be read from the back row of a 16:9 slide.
SINGLE = (8.0, 4.4)
WIDE = (11.0, 4.4)
# The height for a slide with four lines of text, which would shrink a taller figure's lettering.
SHORT = 3.2


def use_style() -> None:
    """Apply the course's look, whatever the reader's own matplotlibrc says."""
    mpl.rcdefaults()
    mpl.rcParams.update(
        {
            "figure.figsize": SINGLE,
            "figure.constrained_layout.use": True,
            "font.size": 13,
            "axes.titlesize": 14,
            "axes.prop_cycle": cycler(color=[BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK]),
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.edgecolor": "#555555",
            "axes.axisbelow": True,
            "axes.grid": True,
            "grid.color": "#EBEBEB",
            "xtick.labelsize": 12,
            "ytick.labelsize": 12,
            "legend.fontsize": 12,
            "legend.edgecolor": "none",
            "legend.framealpha": 0.9,
            "lines.linewidth": 2.4,
            "path.simplify": False,  # the last bits of a number would decide which points stay
            "contour.negative_linestyle": "solid",
            "image.cmap": "cividis",
            "pdf.fonttype": 42,  # TrueType, which publishers accept and viewers can search
        }
    )
