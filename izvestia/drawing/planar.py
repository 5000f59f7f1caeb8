"""Planar mechanisms as a textbook draws them. A point is the complex number x + iy; angles are in radians.

Symbols are sized in printer's points, so they look the same at any scale. Only `sheet` touches the axes'
limits, and a part with a NaN point, one that cannot be assembled, is left out.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.patches import FancyArrowPatch, PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, ScaledTranslation
from numpy.typing import ArrayLike, NDArray

from izvestia.figures import BLUE, GREY, INK, RED

__all__ = [
    "angle_mark",
    "arrow",
    "construction",
    "ground",
    "label",
    "link",
    "pins",
    "pivot",
    "plate",
    "sheet",
    "slider",
    "spring",
    "trace",
    "tracer",
    "wheel",
]

# From the back. Bodies share one level, so that they stack in the order in which they are drawn.
_PATHS, _GROUND, _BODIES, _PINS, _WORDS = 1.5, 2, 3, 4, 5
_DOWN = -np.pi / 2


def sheet(ax: Axes, x: tuple[float, float], y: tuple[float, float], unit: str | None = None) -> None:
    """Fixed limits at one scale. With a `unit` the axes are labelled in it; without, they are hidden."""
    ax.set(xlim=x, ylim=y, aspect="equal")
    if unit is None:
        ax.axis("off")
    else:
        ax.set(xlabel=f"$x$, {unit}", ylabel=f"$y$, {unit}")


def link(ax: Axes, *points: complex, color: str = BLUE, width: float = 4.5) -> None:
    """A rigid bar through the points, with rounded ends."""
    if np.isfinite(points).all():
        for shade, thickness in ((color, width + 1.6), (_tint(color, 0.45), width - 0.6)):
            _line(ax, points, _BODIES, color=shade, lw=thickness, solid_capstyle="round")


def plate(ax: Axes, *points: complex, color: str = BLUE, opacity: float = 0.22) -> None:
    """A rigid body with this outline: a link with three or more joints, or a cam."""
    if np.isfinite(points).all():
        outline = Path(_xy([*points, points[0]]), closed=True)
        style: dict[str, Any] = {"fc": (*to_rgb(color), opacity), "ec": color, "joinstyle": "round"}
        ax.add_artist(PathPatch(outline, lw=1.6, zorder=_BODIES, **style))


def pins(ax: Axes, *points: complex, size: float = 6.5) -> None:
    """Turning joints."""
    _line(ax, points, _PINS, ls="", marker="o", ms=size, mfc="white", mec=INK, mew=1.2)


def tracer(ax: Axes, point: complex, color: str = RED) -> None:
    """The point whose path is of interest."""
    _line(ax, [point], _PINS, ls="", marker="o", ms=7.5, mfc=color, mec=INK, mew=1)


def pivot(ax: Axes, point: complex, facing: float = _DOWN) -> None:
    """A pin in a bracket, with the hatched ground in the direction `facing`."""
    turn = np.exp(1j * (facing - _DOWN))
    _symbol(ax, point, [turn * np.array([0, -7 - 13j, 7 - 13j, 0])], _GROUND, fc="#E6E6E6", lw=1.1)
    _hatched(ax, point, turn, -13j, 24)
    pins(ax, point)


def ground(ax: Axes, point: complex, facing: float = _DOWN, width: float = 30) -> None:
    """A fixed surface, `width` points wide, hatched on the side `facing`."""
    _hatched(ax, point, np.exp(1j * (facing - _DOWN)), 0, width)


def slider(
    ax: Axes, point: complex, along: float = 0, color: str = BLUE, guide: complex | None = None
) -> None:
    """A block that slides in the direction `along`, on a fixed guide centred at `guide`, if given."""
    turn = np.exp(1j * along)
    if guide is not None:
        _hatched(ax, guide, turn, -7j, 64)
    block = turn * np.array([-11 - 6j, 11 - 6j, 11 + 6j, -11 + 6j, -11 - 6j])
    _symbol(ax, point, [block], _BODIES, fc=_tint(color, 0.35), lw=1.1)
    pins(ax, point)


def wheel(
    ax: Axes, centre: complex, radius: float, teeth: int = 0, turned: float = 0, color: str = BLUE
) -> None:
    """A roller, or a sprocket of this pitch radius with a gap between two teeth in the direction `turned`."""
    around = np.linspace(0, 2 * np.pi, 8 * teeth or 72, endpoint=False)
    rim = radius * (1 - (1.9 / teeth * np.cos(teeth * around) if teeth else 0))
    plate(ax, *(centre + rim * np.exp(1j * (around + turned))), color=color)


def spring(ax: Axes, start: complex, end: complex, width: float, coils: int = 7) -> None:
    """A coil spring, `width` across in the drawing's own unit."""
    if start != end:
        along = np.r_[0, 0.1, 0.1 + 0.8 * (np.arange(2 * coils) + 0.5) / (2 * coils), 0.9, 1]
        across = np.r_[0, 0, np.tile([0.5, -0.5], coils), 0, 0] * width / abs(end - start)
        _line(ax, start + (end - start) * (along + 1j * across), _BODIES, color=INK, lw=1.1)


def trace(ax: Axes, path: ArrayLike, color: str = RED, **style: Any) -> None:
    """The path of a point, broken wherever it is NaN. `style` is as for ``ax.plot``."""
    _line(ax, path, _PATHS, **{"color": color, "lw": 1.5, **style})


def construction(ax: Axes, *points: complex) -> None:
    """A thin dashed line that is no part of the mechanism."""
    _line(ax, points, _PATHS, color=GREY, lw=0.8, ls=(0, (5, 3)))


def label(
    ax: Axes,
    point: complex,
    text: str,
    towards: float = np.pi / 2,
    *,
    clear_of: Sequence[complex] = (),
    color: str = INK,
    gap: float = 13,
) -> None:
    """A name `gap` points from a joint: `towards` it, or in the widest angle between its bars to `clear_of`."""
    if not np.isfinite(point):
        return
    bars = np.sort([np.angle(end - point) for end in clear_of if np.isfinite(end) and end != point])
    if len(bars):
        angles = np.diff(bars, append=bars[0] + 2 * np.pi)
        towards = float((bars + angles / 2)[angles.argmax()])
    shift = gap * np.exp(1j * towards)
    words = ax.annotate(
        text, (point.real, point.imag), (shift.real, shift.imag), textcoords="offset points", color=color
    )
    words.set(ha="center", va="center", style="italic", fontsize=10.5, zorder=_WORDS, in_layout=False)


def arrow(ax: Axes, start: complex, end: complex, color: str = INK, both: bool = False) -> None:
    """A vector, or with `both` heads a dimension."""
    if np.isfinite([start, end]).all():
        style: dict[str, Any] = {"arrowstyle": "<|-|>" if both else "-|>", "shrinkA": 0, "shrinkB": 0}
        ends = (start.real, start.imag), (end.real, end.imag)
        ax.add_artist(
            FancyArrowPatch(*ends, mutation_scale=10, color=color, lw=1, zorder=_PINS - 0.5, **style)
        )


def angle_mark(
    ax: Axes, vertex: complex, start: float, end: float, text: str, radius: float = 26, color: str = INK
) -> None:
    """A named arc of `radius` points about `vertex`, from the direction `start` to `end`."""
    arc = radius * np.exp(1j * np.linspace(start, end, 24))
    _symbol(ax, vertex, [arc], _PINS, fill=False, lw=0.9, ec=color)
    label(ax, vertex, text, (start + end) / 2, color=color, gap=radius + 9)


def _xy(points: ArrayLike) -> NDArray[np.float64]:
    z = np.asarray(points, dtype=complex).reshape(-1)
    return np.column_stack([z.real, z.imag])


def _tint(color: str, strength: float) -> tuple[float, ...]:
    return tuple(1 - strength * (1 - part) for part in to_rgb(color))


def _line(ax: Axes, points: ArrayLike, level: float, **style: Any) -> None:
    x, y = _xy(points).T
    ax.add_artist(Line2D(x, y, **{"zorder": level, **style}))


def _symbol(ax: Axes, point: complex, strokes: Sequence[ArrayLike], zorder: float, **style: Any) -> None:
    """Strokes measured in points from a point of the drawing."""
    if np.isfinite(point):
        path = Path.make_compound_path(*(Path(_xy(stroke)) for stroke in strokes))
        size = Affine2D().scale(1 / 72) + ax.figure.dpi_scale_trans
        data: Any = ax.transData
        place = size + ScaledTranslation(point.real, point.imag, data)
        patch = PathPatch(path, transform=place, zorder=zorder, in_layout=False, **{"ec": INK, **style})
        ax.add_artist(patch)


def _hatched(ax: Axes, point: complex, turn: complex, offset: complex, width: float) -> None:
    strokes = [[x, x - 4 - 5j] for x in np.linspace(4 - width / 2, width / 2, max(round(width / 4), 2))]
    for lines, thickness in ((strokes, 0.7), ([[-width / 2, width / 2]], 1.3)):
        _symbol(ax, point, [turn * (np.array(s) + offset) for s in lines], _GROUND, fill=False, lw=thickness)
