"""A pair of labelled axes that turns data into marks, in the look of the course's figures."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from lib.demos.marks import Dots, Lines, Mark, Text, number
from lib.model.arrays import Array

HEIGHT = 350
_LEFT, _RIGHT, _TOP, _BOTTOM = 76, 16, 34, 54
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Axis:
    """A range with its label. `ticks` maps places to words; by default they are round numbers."""

    label: str
    low: float
    high: float
    ticks: Mapping[float, str] | None = None

    @classmethod
    def of_powers(cls, label: str, low: float, high: float) -> "Axis":
        """An axis for the base-10 logarithm of a quantity, ticked 10⁻², 10⁰, 10²."""
        places = np.asarray(MaxNLocator(6, integer=True).tick_values(low, high))
        if sum((low <= places) & (places <= high)) < 2 or (places % 1).any():
            return cls(label, low, high, {place: f"{10**place:.2g}" for place in places})
        return cls(label, low, high, {p: f"10{_raised(int(p))}" for p in places})

    def shown_ticks(self) -> dict[float, str]:
        """The ticks that lie within the range."""
        ticks = self.ticks
        if ticks is None:
            places = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(self.low, self.high)
            ticks = {place: number(round(place, 12)) for place in places}
        slack = 1e-9 * (self.high - self.low)
        return {p: text for p, text in ticks.items() if self.low - slack <= p <= self.high + slack}


@dataclass
class Panel:
    """One picture of a demonstration. `backdrop` holds the marks that no slider moves."""

    title: str
    x: Axis
    y: Axis
    width: int = 520
    grid: bool = True
    backdrop: list[Mark] = field(default_factory=list)

    @property
    def box(self) -> tuple[int, int, int, int]:
        """Left, top, width and height of the area outside which marks are cut off."""
        return _LEFT, _TOP, self.width - _LEFT - _RIGHT, HEIGHT - _TOP - _BOTTOM

    def pixels(self, x: ArrayLike, y: ArrayLike) -> Array:
        """Data as pixels, a point a row."""
        left, top, width, height = self.box
        across = (np.asarray(x, dtype=float) - self.x.low) / (self.x.high - self.x.low)
        up = (np.asarray(y, dtype=float) - self.y.low) / (self.y.high - self.y.low)
        points = np.empty((max(across.size, up.size) if across.size and up.size else 0, 2))
        points[:, 0], points[:, 1] = left + width * across, top + height * (1 - up)
        return points

    def line(self, x: ArrayLike, y: ArrayLike, colour: str, width: float = 3, **more: Any) -> Lines:
        """A line through the points."""
        return Lines([self.pixels(x, y)], colour, width, **more)

    def dots(self, x: ArrayLike, y: ArrayLike, colour: str, size: float, **more: Any) -> Dots:
        """A disc at each point."""
        return Dots(self.pixels(x, y), colour, size, **more)

    def text(self, x: float, y: float, words: str, below: float = 5, **more: Any) -> Text:
        """Words whose baseline is `below` pixels under the point."""
        across, down = self.pixels(x, y)[0]
        return Text(across, down + below, words, **more)

    def axes(self) -> list[Mark]:
        """The title, grid, spines, ticks and labels."""
        left, top, width, height = self.box
        right, bottom = left + width, top + height
        xs = {self.pixels(x, 0)[0, 0]: words for x, words in self.x.shown_ticks().items()}
        ys = {self.pixels(0, y)[0, 1]: words for y, words in self.y.shown_ticks().items()}
        grid = [[(x, top), (x, bottom)] for x in xs] + [[(left, y), (right, y)] for y in ys]
        spines = [[(left, top), (left, bottom), (right, bottom)]]
        spines += [[(x, bottom), (x, bottom + 5)] for x in xs]
        spines += [[(left - 5, y), (left, y)] for y in ys]
        return [
            Lines([np.array(run) for run in grid if self.grid], "#EBEBEB"),
            Lines([np.array(run) for run in spines], "#555555"),
            *(Text(x, bottom + 22, words, size=15) for x, words in xs.items()),
            *(Text(left - 9, y + 5, words, "end", size=15) for y, words in ys.items()),
            Text(left + width / 2, top - 13, self.title, size=17),
            Text(left + width / 2, HEIGHT - 8, self.x.label),
            Text(22, top + height / 2, self.y.label, upright=True),
        ]


def _raised(power: int) -> str:
    return str(power).translate(_SUPERSCRIPTS)
