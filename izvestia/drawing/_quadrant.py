"""One panel of a nomogram: its grid, its curves, and labels placed clear of them."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.patches import Polygon, Rectangle
from matplotlib.transforms import Bbox, TransformedBbox
from numpy.typing import ArrayLike

from izvestia.drawing._graduation import Floats
from izvestia.drawing._ruler import Ruler, text_size
from izvestia.figures import GREY, INK

_GRID = (("#BDBDBD", 0.6), ("#D9D9D9", 0.5), ("#ECECEC", 0.5))
_LABEL_PT = 8.5
_STEP = 0.03  # between the points at which a curve is tested against labels


class Taken:
    """Places on the paper that artists occupy. A slider's last frame frees its places as it is removed."""

    def __init__(self) -> None:
        self._entries: list[tuple[Artist, Any]] = []

    def add(self, artist: Artist, place: Any) -> None:
        self._entries = [entry for entry in self._entries if entry[0].axes] + [(artist, place)]

    def places(self, but: Artist | None = None) -> list[Any]:
        return [place for artist, place in self._entries if artist.axes and artist is not but]


class Quadrant:
    """One panel. Points are given as (`entry`, `exit`): the scale before it, anticlockwise, and the next."""

    def __init__(self, ax: Any, entry: Ruler, exit: Ruler) -> None:
        self._ax, self._entry, self._exit = ax, entry, exit
        x, y = (exit, entry) if entry.axis else (entry, exit)
        self._box = Bbox(np.sort([(x.inner, y.inner), (x.outer, y.outer)], axis=0))
        self._clip = TransformedBbox(self._box, ax.transData)
        self._taken, self._labels = Taken(), Taken()
        for level, (color, width) in reversed(list(enumerate(_GRID))):
            lines = [
                stroke
                for ruler, other in ((x, y), (y, x))
                for stroke in ruler.strokes(tick_levels(ruler)[level], other.inner, other.outer)
            ]
            ax.add_collection(LineCollection(lines, colors=color, linewidths=width, zorder=1))
        ax.add_patch(Rectangle(self._box.min, *self._box.size, fill=False, ec=INK, lw=0.9, zorder=3))

    def curve(self, entry: ArrayLike, exit: ArrayLike, color: str = INK, **style: Any) -> Artist:
        """One curve, without a label; `style` is that of ``Axes.plot``."""
        points = self._points(entry, exit)
        (line,) = self._ax.plot(
            *self._round_labels(points).T, color=color, **{"lw": 1.3, "zorder": 4, **style}
        )
        line.set_clip_box(self._clip)
        self._taken.add(line, self._visible(points))
        return line

    def family(
        self,
        curves: dict[str, tuple[ArrayLike, ArrayLike]],
        colors: str | Sequence[str] = INK,
        at: float = 0.7,
    ) -> None:
        """Curves by label. A label runs along its curve, clear of the rest, near the fraction `at`."""
        palette = [colors] * len(curves) if isinstance(colors, str) else colors
        lines = [self.curve(*curve, color) for curve, color in zip(curves.values(), palette, strict=True)]
        for (label, curve), line in zip(curves.items(), lines, strict=True):
            self._label(label, self._visible(self._points(*curve)), line, at)

    def shade(self, entry: ArrayLike, exit: ArrayLike, color: str = GREY) -> None:
        """Tint the polygon with these corners. It may reach beyond the panel."""
        patch = self._ax.add_patch(Polygon(self._points(entry, exit), fc=color, lw=0, alpha=0.16, zorder=2))
        patch.set_clip_box(self._clip)

    def note(self, x: float, y: float, text: str, color: str = INK) -> None:
        """Text at the fractions `x`, `y` of the panel, from its lower left; it extends towards the middle."""
        ha = "left" if x < 0.4 else "right" if x > 0.6 else "center"
        va = "bottom" if y < 0.4 else "top" if y > 0.6 else "center"
        paper = {"boxstyle": "square,pad=0.35", "fc": "white", "ec": "none"}
        spot = self._box.min + self._box.size * np.array([x, y])
        note = self._ax.text(*spot, text, ha=ha, va=va, ma="left", size=9, color=color, bbox=paper, zorder=5)
        note.set_linespacing(1.35)
        extent = note.get_window_extent().transformed(self._ax.transData.inverted())
        self._taken.add(
            note, _lattice(extent.min + extent.size / 2, extent.size / 2 + 0.04, np.array([1, 0]))
        )

    def _points(self, entry: ArrayLike, exit: ArrayLike) -> Floats:
        first, second = np.broadcast_arrays(np.asarray(entry, dtype=float), np.asarray(exit, dtype=float))
        points = np.column_stack([self._entry.place(first), self._exit.place(second)])
        return points[:, ::-1] if self._entry.axis else points

    def _visible(self, points: Floats) -> Floats:
        """The part of a curve inside the panel, at even steps along it."""
        even = _evenly(points)
        return even[((even + 1e-9 >= self._box.min) & (even - 1e-9 <= self._box.max)).all(axis=1)]

    def _round_labels(self, points: Floats) -> Floats:
        """The curve, with a gap wherever it would strike through a label."""
        even = _evenly(points)
        struck = np.zeros(len(even), dtype=bool)
        for centre, half, along in self._labels.places():
            struck |= (np.abs((even - centre) @ np.array([along, along[::-1] * (-1, 1)]).T) < half).all(
                axis=1
            )
        return np.where(struck[:, None], np.nan, even) if struck.any() else points

    def _label(self, text: str, points: Floats, line: Artist, at: float) -> None:
        if len(points) < 3 or not text:
            return
        half = np.array(text_size(text, _LABEL_PT)) / 2 + (0.03, 0.01)
        index = np.arange(0, len(points), 2)
        reach = max(1, round(half[0] / _STEP))
        chord = points[np.minimum(index + reach, len(points) - 1)] - points[np.maximum(index - reach, 0)]
        angle = (np.arctan2(chord[:, 1], chord[:, 0]) + np.pi / 2 - 1e-6) % np.pi - np.pi / 2 + 1e-6
        # A label above its curve leaves it whole for the ruler, but must stay well away from the next.
        sides = [0, 1, -1]
        if len(text) <= 3:  # a turned numeral looks like a stroke
            sides, angle = [0], 0 * angle
        side = np.repeat(sides, len(index))
        index, angle = np.tile(index, len(sides)), np.tile(angle, len(sides))
        along = np.column_stack([np.cos(angle), np.sin(angle)])
        normal = along[:, ::-1] * (-1, 1)
        centres = points[index] + normal * side[:, None] * (half[1] + 0.03)
        extent = np.abs(along) * half[0] + np.abs(normal) * half[1]
        clearance = np.minimum(centres - extent - self._box.min, self._box.max - centres - extent).min(axis=1)
        if len(others := np.vstack([np.empty((0, 2)), *self._taken.places(but=line)])):
            lengthwise, across = (u @ others.T - (u * centres).sum(axis=1)[:, None] for u in (along, normal))
            margin = 0.05 * side[:, None]  # twice this is kept free on the side away from the curve
            gaps = np.maximum(
                np.abs(lengthwise) - half[0], np.abs(across - margin) - half[1] - np.abs(margin)
            )
            clearance = np.minimum(clearance, gaps.min(axis=1))
        dislike = np.select([side == 0, side < 0], [0.5, 1.0])
        cost = np.abs(index / len(points) - at) + dislike + 100 * np.maximum(0.02 - clearance, 0)
        best = int(cost.argmin())
        paper = {"boxstyle": "square,pad=0.08", "fc": "white", "ec": "none"}
        label = self._ax.text(*centres[best], text, size=_LABEL_PT, color=INK, bbox=paper, zorder=5)
        label.set(
            ha="center", va="center", rotation=math.degrees(angle[best]), rotation_mode="anchor", gid="label"
        )
        self._taken.add(label, _lattice(centres[best], half, along[best]))
        self._labels.add(label, (centres[best], half, along[best]))


def tick_levels(ruler: Ruler) -> tuple[Floats, Floats, Floats]:
    return ruler.marks.numbered, ruler.marks.middle, ruler.marks.fine


def _evenly(points: Floats) -> Floats:
    points = points[np.isfinite(points).all(axis=1)]
    if len(points) < 2:
        return np.empty((0, 2))
    length = np.r_[0, np.hypot(*np.diff(points, axis=0).T).cumsum()]
    steps = np.linspace(0, length[-1], int(min(length[-1] / _STEP, 5000)) + 2)
    return np.column_stack([np.interp(steps, length, coordinate) for coordinate in points.T])


def _lattice(centre: Floats, half: Floats, along: Floats) -> Floats:
    """Points that fill a turned rectangle, too closely for a label to fit between them."""
    u, v = np.meshgrid(*(np.linspace(-size, size, int(size / 0.05) + 2) for size in half))
    return centre + np.outer(u, along) + np.outer(v, along[::-1] * (-1, 1))
