"""A nomogram's scale, and its place on the paper."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from numpy.typing import ArrayLike

from izvestia.drawing._graduation import Floats, Graduation, Place, graduate

NUMBER_PT = 8.5


@dataclass(frozen=True)
class Scale:
    """From `start` at the centre to `end` at the rim. `reading` formats the number shown on a path."""

    title: str
    start: float
    end: float
    log: bool = False
    reading: str = ".3g"

    def __post_init__(self) -> None:
        if not (math.isfinite(self.start) and math.isfinite(self.end)) or self.start == self.end:
            raise ValueError(f"scale {self.title}: its ends must be finite and different")
        if self.log and min(self.start, self.end) <= 0:
            raise ValueError(f"scale {self.title}: the ends of a logarithmic scale must be positive")

    def _fraction(self, values: ArrayLike) -> Floats:
        x = np.asarray(values, dtype=float)
        if not self.log:
            return (x - self.start) / (self.end - self.start)
        return np.log(np.maximum(x, 1e-300) / self.start) / math.log(self.end / self.start)

    def _write(self, value: float) -> str:
        text = format(value, self.reading)
        return f"{float(text):,.0f}".replace(",", "\u202f") if "e+" in text else text


@dataclass(frozen=True, eq=False)
class Ruler:
    """A scale laid on the paper along `axis` (0 is horizontal), and numbered on the line `across`."""

    scale: Scale
    axis: int
    inner: float
    outer: float
    across: float
    place: Place
    marks: Graduation

    def holds(self, value: float) -> bool:
        return bool(-1e-9 <= self.scale._fraction(value) <= 1 + 1e-9)

    def along(self, value: float) -> float:
        return sorted((self.inner, float(self.place(np.asarray(value))), self.outer))[1]

    def point(self, along: float, across: float | None = None) -> tuple[float, float]:
        across = self.across if across is None else across
        return (across, along) if self.axis else (along, across)

    def strokes(self, values: Floats, start: float, stop: float) -> list[Any]:
        return [(self.point(at, start), self.point(at, stop)) for at in self.place(values)]


def make_ruler(
    scale: Scale, axis: int, inner: float, outer: float, across: float, place: Place | None = None
) -> Ruler:
    def room(label: str) -> float:
        return 0.21 if axis else text_size(label, NUMBER_PT)[0] + 0.13

    place = place or (lambda values: inner + (outer - inner) * scale._fraction(values))
    low, high = sorted((scale.start, scale.end))
    return Ruler(scale, axis, inner, outer, across, place, graduate(low, high, scale.log, place, room))


@lru_cache(4096)
def text_size(text: str, points: float, weight: Any = "normal") -> tuple[float, float]:
    """Width and height of one line of text, in inches."""
    font = FontProperties(size=points, weight=weight)
    width, height, _ = text_to_path.get_text_width_height_descent(text, font, ismath=text.count("$") > 1)
    return width / 72, max(height, points) / 72
