"""A network with two hidden units as it learns, in the plane of its inputs and of those units."""

from collections.abc import Sequence

import numpy as np
from contourpy import contour_generator

from lib.demos.demo import Demo, Frame, number_slider
from lib.demos.marks import Lines, Mark, number
from lib.demos.panel import Axis, Panel
from lib.errors import InputError
from lib.model.arrays import Array
from lib.model.network import Network
from lib.plots.style import EVENT, GREEN, INK, NON_EVENT, PURPLE

__all__ = ["hidden_units_demo"]

_STOPS = 40
_TRIANGLE = np.array([[0, -5.5], [5, 3.5], [-5, 3.5], [0, -5.5]])


def hidden_units_demo(X: Array, y: Array, path: Sequence[Network]) -> None:
    """Drag the step along `path`. `X` is ones and two predictors, and `y` holds 0 and 1."""
    if X.shape[1] != 3 or not path or any(layer.shape != (2, 3) for layer in path[0]):
        raise InputError("the demonstration needs two predictors, hidden units and classes")
    reach = round(1.1 * float(np.abs(X[:, 1:]).max()), 2)
    inputs = Panel("The inputs", Axis("x₁", -reach, reach), Axis("x₂", -reach, reach), 440, False)
    hidden = Panel("The hidden units", Axis("u₁", -1.1, 1.1), Axis("u₂", -1.1, 1.1), 440, False)
    inputs.backdrop += _points(inputs, X, y)
    hidden.backdrop += _zero_lines(hidden, np.eye(3)[1:])
    # Most of the change comes early, so the stops lie closer together there.
    steps = np.unique(np.geomspace(1, len(path), _STOPS).round()) - 1

    def draw(i: int) -> Frame:
        network = path[int(steps[i])]
        contrast, U = network.B[1] - network.B[0], network.features(X)
        right = np.sum((U @ contrast > 0) == y)
        height = network.log_likelihood(X, np.column_stack([1 - y, y]))
        regions = _regions(inputs, network.features(_grid(inputs, 50)) @ contrast, 50)
        return Frame(
            [
                [*_zero_lines(inputs, network.A), *regions],  # or the dashes hide the boundary
                _regions(hidden, _grid(hidden, 2) @ contrast, 2) + _points(hidden, U, y),
            ],
            f"{right} of {len(y)} rows are on their own class's side; ℓ = {number(height, '.1f')}",
        )

    Demo(
        "Two classes and a network's boundary, in the plane of the inputs, where it need not be "
        "one straight line, and in the plane of the two hidden units, where it is.",
        [inputs, hidden],
        [number_slider("Training step", steps, ".0f", start=steps[-1])],
        draw,
    ).show()


def _grid(panel: Panel, size: int) -> Array:
    """Rows (1, across, up) that cover a panel whose two axes have one range."""
    across, up = np.meshgrid(*[np.linspace(panel.x.low, panel.x.high, size)] * 2)
    return np.column_stack([np.ones(across.size), across.ravel(), up.ravel()])


def _regions(panel: Panel, log_odds: Array, size: int) -> list[Mark]:
    """Each class's region and the boundary. With two hidden units, no region has a hole."""
    places = np.linspace(panel.x.low, panel.x.high, size)
    heights = log_odds.reshape(size, size).round(6)
    contours = contour_generator(places, places, heights, name="serial", fill_type="OuterOffset")
    marks: list[Mark] = []
    for colour, levels in ((NON_EVENT, (-np.inf, 0)), (EVENT, (0, np.inf))):
        outlines = [panel.pixels(*np.asarray(run).T) for run in contours.filled(*levels)[0]]
        marks.append(Lines(outlines, colour, 0, fill=colour, opacity=0.13))
    return [*marks, Lines([panel.pixels(*np.asarray(run).T) for run in contours.lines(0)], INK, 2)]


def _zero_lines(panel: Panel, A: Array) -> list[Mark]:
    """The straight line on which each hidden unit is 0, in that unit's colour."""
    ends = [panel.x.low, panel.x.high]
    sums = (A @ _grid(panel, 2).T).reshape(-1, 2, 2).round(6)
    marks: list[Mark] = []
    for unit, colour in zip(sums, (GREEN, PURPLE), strict=True):
        runs = contour_generator(ends, ends, unit).lines(0)
        pixels = [panel.pixels(*np.asarray(run).T) for run in runs]
        marks.append(Lines(pixels, colour, 4, dashed=True))
    return marks


def _points(panel: Panel, rows: Array, y: Array) -> list[Mark]:
    corners = [centre + _TRIANGLE for centre in panel.pixels(rows[y == 1, 1], rows[y == 1, 2])]
    return [
        panel.dots(rows[y == 0, 1], rows[y == 0, 2], NON_EVENT, 8, opacity=0.8),
        Lines(corners, EVENT, 0, fill=EVENT, opacity=0.8),
    ]
