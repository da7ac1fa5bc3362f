"""The few shapes that demonstrations are made of, in pixels from the top left, as SVG.

A matplotlib figure takes a third of a second; a frame of these takes under a millisecond.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape

from lib.model.arrays import Array
from lib.plots.style import INK

FONT_SIZE = 16


@dataclass(frozen=True)
class Lines:
    """Runs of joined points, each an array with a point a row. With `fill` they are polygons."""

    runs: list[Array]
    colour: str = "none"
    width: float = 1.0
    dashed: bool = False
    fill: str | None = None
    opacity: float = 1.0

    def svg(self) -> str:
        path = "".join("M" + " ".join(_numbers(run)) for run in self.runs)
        style = f' fill="{self.fill}"' if self.fill else ""
        style += ' stroke-dasharray="6 6"' if self.dashed else ""
        return _path(path, self.colour, self.width, self.opacity, style)


@dataclass(frozen=True)
class Dots:
    """Discs of one colour and diameter."""

    points: Array
    colour: str
    size: float
    opacity: float = 1.0

    def svg(self) -> str:
        numbers = _numbers(self.points)
        path = "".join(f"M{x} {y}h0" for x, y in zip(numbers[::2], numbers[1::2], strict=True))
        return _path(path, self.colour, self.size, self.opacity)


@dataclass(frozen=True)
class Text:
    """One line of text with its baseline at (x, y). If `upright`, it reads upwards."""

    x: float
    y: float
    words: str
    anchor: str = "middle"
    size: float = FONT_SIZE
    colour: str = INK
    upright: bool = False

    def svg(self) -> str:
        x, y = round(self.x), round(self.y)
        turn = f' transform="rotate(-90 {x} {y})"' if self.upright else ""
        return (
            f'<text x="{x}" y="{y}" text-anchor="{self.anchor}" font-size="{self.size}" '
            f'fill="{self.colour}"{turn}>{escape(self.words)}</text>'
        )


Mark = Lines | Dots | Text


def svg(marks: Iterable[Mark]) -> str:
    """The marks, first at the back."""
    return "".join(mark.svg() for mark in marks)


def number(value: float, spec: str = "g") -> str:
    """A number as typeset: a true minus sign, and none on a rounded zero."""
    return format(value, f"z{spec}").replace("-", "−")


def _numbers(points: Array) -> list[str]:
    return [f"{value:z.1f}".removesuffix(".0") for value in points.ravel().tolist()]


def _path(path: str, colour: str, width: float, opacity: float, style: str = "") -> str:
    style += f' opacity="{opacity:.2g}"' if opacity < 1 else ""
    return f'<path d="{path}" stroke="{colour}" stroke-width="{width:.3g}"{style}/>' if path else ""
