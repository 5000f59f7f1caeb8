"""A four-quadrant nomogram, graduated to be printed and read with a ruler.

Four scales run outwards from the centre: right, up, left and down. Each quadrant turns a value on one scale
into a value on the next, anticlockwise. Everything is drawn in inches on one axes, and every method only adds
artists to it, so curves and paths may be drawn in a slider's frame.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise, product
from typing import Any, Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.patches import Polygon, Rectangle
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Bbox, TransformedBbox
from numpy.typing import ArrayLike

from izvestia.drawing._graduation import Floats, Graduation, Place, graduate
from izvestia.figures import GREY, INK, RED

__all__ = ["Nomogram", "Quadrant", "Scale"]

Arm = Literal["right", "up", "left", "down"]
_ARMS = ("right", "up", "left", "down")
_HALF_GUTTER = (0.34, 0.20)  # the strips between the quadrants, where the shared scales are numbered
_SIDE_MARGIN, _END_MARGIN = 0.95, 0.60
_TICKS = (0.075, 0.055, 0.032)
_GRID = (("#BDBDBD", 0.6), ("#D9D9D9", 0.5), ("#ECECEC", 0.5))
_NUMBER_PT, _LABEL_PT, _READING_PT = 8.5, 8.5, 9.5
_READING_HEIGHT = 0.21
_STEP = 0.03  # between the points at which a curve is tested against labels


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
class _Ruler:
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


def _ruler(
    scale: Scale, axis: int, inner: float, outer: float, across: float, place: Place | None = None
) -> _Ruler:
    def room(label: str) -> float:
        return 0.21 if axis else _size(label, _NUMBER_PT)[0] + 0.13

    place = place or (lambda values: inner + (outer - inner) * scale._fraction(values))
    low, high = sorted((scale.start, scale.end))
    return _Ruler(scale, axis, inner, outer, across, place, graduate(low, high, scale.log, place, room))


@lru_cache(4096)
def _size(text: str, points: float, weight: Any = "normal") -> tuple[float, float]:
    """Width and height of one line of text, in inches."""
    font = FontProperties(size=points, weight=weight)
    width, height, _ = text_to_path.get_text_width_height_descent(text, font, ismath=text.count("$") > 1)
    return width / 72, max(height, points) / 72


class _Taken:
    """Places on the paper that artists occupy. A slider's last frame frees its places as it is removed."""

    def __init__(self) -> None:
        self._entries: list[tuple[Artist, Any]] = []

    def add(self, artist: Artist, place: Any) -> None:
        self._entries = [entry for entry in self._entries if entry[0].axes] + [(artist, place)]

    def places(self, but: Artist | None = None) -> list[Any]:
        return [place for artist, place in self._entries if artist.axes and artist is not but]


class Quadrant:
    """One panel. Points are given as (`entry`, `exit`): the scale before it, anticlockwise, and the next."""

    def __init__(self, ax: Any, entry: _Ruler, exit: _Ruler) -> None:
        self._ax, self._entry, self._exit = ax, entry, exit
        x, y = (exit, entry) if entry.axis else (entry, exit)
        self._box = Bbox(np.sort([(x.inner, y.inner), (x.outer, y.outer)], axis=0))
        self._clip = TransformedBbox(self._box, ax.transData)
        self._taken, self._labels = _Taken(), _Taken()
        for level, (color, width) in reversed(list(enumerate(_GRID))):
            lines = [
                stroke
                for ruler, other in ((x, y), (y, x))
                for stroke in ruler.strokes(_levels(ruler)[level], other.inner, other.outer)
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
        half = np.array(_size(text, _LABEL_PT)) / 2 + (0.03, 0.01)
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


def _levels(ruler: _Ruler) -> tuple[Floats, Floats, Floats]:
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


class Nomogram:
    """The sheet, which takes over `fig`. Without `down` it has only the two upper quadrants.

    The fourth quadrant leads back to the `right` scale or, if there is a `last` one, to that, on its bottom
    edge. `quadrants` lists the panels anticlockwise from the upper right.
    """

    def __init__(
        self,
        fig: Figure,
        right: Scale,
        up: Scale,
        left: Scale,
        down: Scale | None = None,
        *,
        last: Scale | None = None,
    ) -> None:
        if last and not down:
            raise ValueError("a last scale needs a down scale before it")
        width, height = fig.get_size_inches()
        gx, gy = _HALF_GUTTER
        rim = (width / 2 - _SIDE_MARGIN, height / 2 - _END_MARGIN if down else height - _END_MARGIN - 0.3)
        floor = -height / 2 if down else -0.3
        fig.clear()
        fig.set_layout_engine("none")
        self.ax = fig.add_axes((0, 0, 1, 1), xlim=(-width / 2, width / 2), ylim=(floor, floor + height))
        self.ax.set_axis_off()
        self._arms = [
            _ruler(scale, k % 2, sign * (gx, gy)[k % 2], sign * rim[k % 2], 0)
            for k, (scale, sign) in enumerate(zip((right, up, left, down), (1, 1, -1, -1), strict=True))
            if scale
        ]
        self._last = _ruler(last, 0, gx, rim[0], -rim[1] - gy) if last else None
        chain = [*self._arms, self._last or self._arms[0]] if down else self._arms
        self.quadrants = tuple(Quadrant(self.ax, *pair) for pair in pairwise(chain))
        self._twins: dict[_Ruler, tuple[_Ruler, Callable[[Any], Any]]] = {}
        self._readings = _Taken()
        for quadrant in self.quadrants:
            for ruler, other in ((quadrant._entry, quadrant._exit), (quadrant._exit, quadrant._entry)):
                self._tick(ruler, other.outer if ruler is self._last else other.inner)
        for ruler in self._arms:
            self._number(ruler)
            self._name_arm(ruler)
        if self._last:
            self._number(self._last)
            self._name_edge(self._last)

    def twin(
        self, arm: Arm, title: str, convert: Callable[[Any], Any], *, log: bool = False, reading: str = ".3g"
    ) -> None:
        """A second scale for an arm, on the far edge of the next quadrant; `convert` is monotonic."""
        quadrant = self.quadrants[_ARMS.index(arm)]
        main, edge = quadrant._entry, quadrant._exit.outer
        values = (np.geomspace if main.scale.log else np.linspace)(main.scale.start, main.scale.end, 4001)
        twins, places = np.asarray(convert(values), dtype=float), main.place(values)
        if not (np.all(np.diff(twins) > 0) or np.all(np.diff(twins) < 0)):
            raise ValueError(f"scale {title}: convert must be monotonic")
        order = np.argsort(twins)
        scale = Scale(title, float(f"{twins[0]:.12g}"), float(f"{twins[-1]:.12g}"), log, reading)
        across = edge + math.copysign(0.27 if main.axis else 0.20, edge)
        ruler = _ruler(
            scale,
            main.axis,
            main.inner,
            main.outer,
            across,
            lambda x: np.interp(x, twins[order], places[order]),
        )
        self._twins[main] = ruler, convert
        self._tick(ruler, edge)
        self._number(ruler)
        self._name_edge(ruler)

    def trace(
        self, values: Sequence[float], *, start: Arm = "right", clockwise: bool = False, color: str = RED
    ) -> bool:
        """Draw the path through `values`, one for each scale that it meets, and show them there.

        A value beyond its scale ends the path at the rim, and NaN ends it at the scale before. Returns
        whether the whole path is on the sheet.
        """
        rulers = self._route(len(values), start, clockwise)
        stops: list[tuple[_Ruler, float]] = []
        for ruler, value in zip(rulers, map(float, values), strict=True):
            if math.isnan(value):
                break
            stops.append((ruler, value))
            if not ruler.holds(value):
                break
        if not stops:
            return False
        on_sheet = stops[-1][0].holds(stops[-1][1])
        points = self._corners(stops)
        if not on_sheet and len(stops) > 1:
            points = points[:-1]
        self.ax.plot(*points.T, color=color, lw=1.5, zorder=6, gid="path", solid_joinstyle="miter")
        turns = points[1::2] if on_sheet else points[1:-1:2]
        self.ax.plot(*turns.T, "o", ms=5.5, mfc="white", mec=color, mew=1.5, zorder=8, gid="turns")
        self._arrows(points, color)
        for k, (ruler, value) in enumerate(stops):
            if any(ruler is met and math.isclose(value, old, rel_tol=1e-6) for met, old in stops[:k]):
                continue
            self._read(ruler, value, color)
            if ruler in self._twins and ruler.holds(value) and k == rulers.index(ruler):
                twin, convert = self._twins[ruler]
                self.ax.plot(*self._leader(ruler, value).T, color=color, lw=0.9, ls=(0, (1, 2)), zorder=6)
                self._read(twin, float(convert(value)), color)
        return on_sheet and len(stops) == len(values)

    def keep_clear(self, values: Sequence[float], *, start: Arm = "right", clockwise: bool = False) -> None:
        """Keep later labels off the path that `trace` would draw, such as the usual example."""
        stops = list(zip(self._route(len(values), start, clockwise), values, strict=True))
        lines = [self._corners(stops)] + [self._leader(*stop) for stop in stops if stop[0] in self._twins]
        (holder,) = self.ax.plot([], [])
        for quadrant, line in product(self.quadrants, lines):
            quadrant._taken.add(holder, quadrant._visible(line))

    def ribbon(self, lows: Sequence[float], highs: Sequence[float], color: str = RED) -> None:
        """Tint the strip between two paths from the right scale: an uncertainty carried round the sheet."""
        rulers = self._route(len(lows), "right", False)
        low, high = (self._corners(list(zip(rulers, path, strict=True))) for path in (lows, highs))
        self.ax.add_patch(Polygon(np.vstack([low, high[::-1]]), fc=color, alpha=0.18, lw=0, zorder=5.7))

    def _route(self, count: int, start: Arm, clockwise: bool) -> list[_Ruler]:
        steps = [_ARMS.index(start) + (-k if clockwise else k) for k in range(count)]
        if len(self._arms) == 4 and not self._last:
            return [self._arms[step % 4] for step in steps]
        chain = [*self._arms, *filter(None, [self._last])]
        if not all(0 <= step < len(chain) for step in steps):
            raise ValueError(f"a path of {count} values from the {start} scale runs off this nomogram")
        return [chain[step] for step in steps]

    @staticmethod
    def _corners(stops: list[tuple[_Ruler, float]]) -> Floats:
        """Alternately a crossing of a scale and a turn in a quadrant."""
        points = [stops[0][0].point(stops[0][0].along(stops[0][1]))]
        for (before, given), (after, found) in pairwise(stops):
            points += [before.point(before.along(given), after.along(found)), after.point(after.along(found))]
        return np.array(points)

    def _leader(self, ruler: _Ruler, value: float) -> Floats:
        """From a value on an arm across to its twin scale."""
        return np.array([line.point(ruler.along(value)) for line in (ruler, self._twins[ruler][0])])

    def _arrows(self, points: Floats, color: str) -> None:
        for tail, head in pairwise(points):
            if (length := math.dist(tail, head)) > 0.55:
                along = (head - tail) / length
                tip, wing = (tail + head) / 2 + 0.12 * along, 0.042 * along[::-1]
                corners = [tip, tip - 0.14 * along + wing, tip - 0.14 * along - wing]
                self.ax.add_patch(Polygon(corners, fc=color, lw=0, zorder=7, gid="arrow"))

    def _read(self, ruler: _Ruler, value: float, color: str) -> None:
        text = ruler.scale._write(value) + ("" if ruler.holds(value) else ", off scale")
        size = (_size(text, _READING_PT, "bold")[0] + 0.08, _READING_HEIGHT)
        half, wanted = size[ruler.axis] / 2, ruler.along(value)
        taken = [(at, reach + half) for met, at, reach in self._readings.places() if met is ruler]
        spots = [wanted, *(at + sign * (reach + 0.01) for at, reach in taken for sign in (-1, 1))]
        free = [spot for spot in spots if all(abs(spot - at) >= reach for at, reach in taken)]
        spot = min(free, key=lambda spot: abs(spot - wanted))
        for at, label in zip(ruler.place(ruler.marks.numbered), ruler.marks.labels, strict=True):
            cover = np.array([_size(label, _NUMBER_PT)[0] + 0.03, 0.15])
            if abs(at - spot) < half + cover[ruler.axis] / 2:  # a half-hidden number would be misread
                corner = ruler.point(at) - cover / 2
                self.ax.add_patch(Rectangle(tuple(corner), *cover, fc="white", lw=0, zorder=5.5))
        badge = {"boxstyle": "round,pad=0.22", "fc": "white", "ec": color, "lw": 1.3}
        reading = self.ax.text(
            *ruler.point(spot), text, size=_READING_PT, weight="bold", color=INK, bbox=badge
        )
        reading.set(ha="center", va="center_baseline", zorder=9, gid="reading")
        self._readings.add(reading, (ruler, spot, half))

    def _tick(self, ruler: _Ruler, edge: float) -> None:
        towards = math.copysign(1, ruler.across - edge)
        strokes = [
            stroke
            for values, length in zip(_levels(ruler), _TICKS, strict=True)
            for stroke in ruler.strokes(values, edge, edge + towards * length)
        ]
        self.ax.add_collection(LineCollection(strokes, colors=INK, linewidths=0.6, zorder=3))

    def _number(self, ruler: _Ruler) -> None:
        for at, label in zip(ruler.place(ruler.marks.numbered), ruler.marks.labels, strict=True):
            number = self.ax.text(*ruler.point(at), label, size=_NUMBER_PT, color=INK, gid="number")
            number.set(ha="center", va="center_baseline")

    def _name_arm(self, ruler: _Ruler) -> None:
        sign = math.copysign(1, ruler.outer)
        if ruler.axis:
            tail, tip = ruler.outer + 0.12 * sign, ruler.outer + 0.31 * sign
            spot, align = ruler.point(tip + 0.02 * sign), ("center", "bottom" if sign > 0 else "top")
        else:
            tail = ruler.outer + sign * (_size(ruler.marks.labels[-1], _NUMBER_PT)[0] / 2 + 0.06)
            tip = tail + 0.19 * sign
            spot, align = ruler.point(ruler.outer + 0.48 * sign, 0.1), ("center", "bottom")
        arrow = {"arrowstyle": "-|>", "color": INK, "lw": 0.9, "shrinkA": 0, "shrinkB": 0}
        self.ax.annotate("", ruler.point(tip), ruler.point(tail), arrowprops=arrow)
        self.ax.text(*spot, ruler.scale.title, size=9.5, color=INK, ha=align[0], va=align[1])

    def _name_edge(self, ruler: _Ruler) -> None:
        across = ruler.across + math.copysign(0.36 if ruler.axis else 0.22, ruler.across)
        spot = ruler.point((ruler.inner + ruler.outer) / 2, across)
        turn = 90 * ruler.axis
        self.ax.text(*spot, ruler.scale.title, size=9.5, color=INK, ha="center", va="center", rotation=turn)
