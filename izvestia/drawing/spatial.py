"""Spatial linkages, drawn in an orthographic view on ordinary axes, with z upwards.

::

    view = View(ax, every_point_that_will_be_drawn)   # once: fixes the limits and lays the floor
    with view.scene() as scene:                       # in each frame
        scene.ground(pivot)
        scene.revolute(pivot, axis)
        scene.link(pivot, tip, color=BLUE)
        scene.ball(tip)

Links run from centre to centre: the scene cuts them off at the joints and sorts everything by depth.
A part with a NaN in it, as from a position that cannot be assembled, is left out.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patheffects import withStroke
from numpy.typing import ArrayLike

from izvestia.drawing._solids import Array, Solids, frame_along
from izvestia.figures import BLUE, GREY, INK, RED

__all__ = ["STEEL", "Scene", "View"]

STEEL = "#B9BEC4"
_ROD = 0.36  # a link's radius over a joint's


class View:
    """Fixed axes that hold all of `points`, (…, 3), seen from `azimuth` and `elevation` in degrees.

    `size` is the radius of a joint. The floor lies at the height `floor`, by default a little under the
    lowest point; False leaves it out, with the shadows. `margin` is in joint radii.
    """

    def __init__(
        self,
        ax: Axes,
        points: ArrayLike,
        *,
        azimuth: float = -60,
        elevation: float = 24,
        size: float | None = None,
        floor: float | bool = True,
        margin: float = 3,
    ) -> None:
        cloud = np.asarray(points, dtype=float).reshape(-1, 3)
        cloud = cloud[np.isfinite(cloud).all(axis=1)]
        if not len(cloud) or not np.ptp(cloud, axis=0).any():
            raise ValueError("a view needs at least two different points")
        low, high = cloud.min(axis=0), cloud.max(axis=0)
        turn, lift = np.radians([azimuth, elevation])
        eye = np.array([np.cos(turn) * np.cos(lift), np.sin(turn) * np.cos(lift), np.sin(lift)])
        right = np.array([-np.sin(turn), np.cos(turn), 0])
        self.ax, self._camera = ax, np.column_stack([right, np.cross(eye, right), eye])
        self.size = size or float(np.linalg.norm(high - low)) / 48
        self.floor = None if floor is False else low[2] - 3 * self.size if floor is True else float(floor)
        seen = self.project(cloud)
        seen = np.vstack([seen - margin * self.size, seen + margin * self.size])
        if self.floor is not None:
            seen = np.vstack([seen, self._lay_floor(low[:2] - 2.5 * self.size, high[:2] + 2.5 * self.size)])
        (left, bottom), (far, top) = seen.min(axis=0) - self.size / 4, seen.max(axis=0) + self.size / 4
        ax.set(xlim=(left, far), ylim=(bottom, top), aspect="equal", xticks=[], yticks=[])
        ax.set_axis_off()

    def project(self, points: ArrayLike) -> Array:
        """Where points fall on the axes: (…, 2)."""
        return np.asarray(points, dtype=float) @ self._camera[:, :2]

    @contextmanager
    def scene(self) -> Iterator["Scene"]:
        """Parts that hide one another. They reach the axes, as one artist, when the block ends."""
        scene = Scene(self)
        yield scene
        scene._finish()

    def _lay_floor(self, low: Array, high: Array) -> Array:
        cells = np.maximum(np.round(10 * (high - low) / (high - low).max()), 1).astype(int)
        xs, ys = (np.linspace(a, b, n + 1) for a, b, n in zip(low, high, cells, strict=True))
        lines = [[(x, y, self.floor) for y in ys[[0, -1]]] for x in xs]
        lines += [[(x, y, self.floor) for x in xs[[0, -1]]] for y in ys]
        corners = self.project(np.array([*lines[0], *lines[len(xs) - 1][::-1]]))
        self.ax.add_collection(PolyCollection([corners], fc="#F7F7F5", ec="#CFCFCF", lw=0.7, zorder=0))
        grid = list(self.project(np.array(lines)))
        self.ax.add_collection(LineCollection(grid, colors="#E2E2E2", lw=0.6, zorder=0.1))
        return corners


class Scene:
    """The vocabulary. Lengths are in the points' own unit, and `scale` multiplies a part's usual size."""

    def __init__(self, view: View) -> None:
        self._view, self._size = view, view.size
        self._solids = Solids(view._camera, view.size)
        self._shadows: list[Array] = []

    def link(self, *points: ArrayLike, color: str = BLUE, scale: float = 1, shadow: bool = True) -> None:
        """A round bar through two or more points."""
        if _finite(*points):
            corners = np.array(points, dtype=float)
            self._solids.rod(corners, _ROD * scale * self._size, color)
            self._shadows += [corners] * shadow

    def ball(
        self, centre: ArrayLike, *, pin: ArrayLike | None = None, color: str = "white", scale: float = 1
    ) -> None:
        """A ball joint; with the direction of a `pin`, one that cannot spin."""
        if _finite(centre):
            self._solids.sphere(np.asarray(centre, dtype=float), scale * self._size, color)
            if pin is not None:
                ends = self._ends(centre, pin, 3.6 * scale * self._size)
                self.link(*ends, color=INK, scale=0.45 * scale, shadow=False)

    def revolute(
        self,
        centre: ArrayLike,
        axis: ArrayLike,
        *,
        length: float | None = None,
        color: str = "white",
        scale: float = 1,
    ) -> None:
        """A hinge: a barrel between two collars, which keep it from sliding."""
        if _finite(centre, axis):
            radius = scale * self._size
            length = length or 2.2 * radius
            inner, outer = self._ends(centre, axis, length), self._ends(centre, axis, length + 0.7 * radius)
            self.cylinder(inner[0], inner[1], 0.9 * radius, color=color)
            for start, end in zip(inner, outer, strict=True):
                self.cylinder(start, end, 0.58 * radius, color="#55595E")

    def cylindrical(
        self,
        centre: ArrayLike,
        axis: ArrayLike,
        *,
        length: float | None = None,
        color: str = "white",
        scale: float = 1,
    ) -> None:
        """A plain sleeve, in which a link may both turn and slide."""
        if _finite(centre, axis):
            radius = scale * self._size
            start, end = self._ends(centre, axis, length or 3.2 * radius)
            self.cylinder(start, end, 0.8 * radius, color=color)

    def prismatic(
        self,
        centre: ArrayLike,
        axis: ArrayLike,
        *,
        across: ArrayLike | None = None,
        color: str = "white",
        scale: float = 1,
    ) -> None:
        """A square sleeve, in which a link may only slide. One pair of its faces looks along `across`."""
        if _finite(centre, axis):
            edges = frame_along(axis, across) * scale * self._size * [1.6, 1.6, 3.2]
            self.block(centre, edges.T, color=color)

    def cylinder(self, start: ArrayLike, end: ArrayLike, radius: float, *, color: str = STEEL) -> None:
        """A motor, a wheel, an actuator's barrel."""
        if _finite(start, end):
            self._solids.cylinder(np.asarray(start, dtype=float), np.asarray(end, dtype=float), radius, color)

    def block(self, centre: ArrayLike, edges: ArrayLike, *, color: str = STEEL) -> None:
        """A box, whose three `edges` are perpendicular vectors."""
        if _finite(centre, edges):
            self._solids.box(np.asarray(centre, dtype=float), np.asarray(edges, dtype=float), color)

    def plate(
        self, corners: ArrayLike, *, color: str = BLUE, alpha: float = 0.55, shadow: bool = True
    ) -> None:
        """A flat polygon, through which the parts behind show faintly."""
        if _finite(corners):
            outline = np.asarray(corners, dtype=float)
            self._solids.plate(outline, color, alpha)
            self._shadows += [np.vstack([outline, outline[:1]])] * shadow

    def ground(self, *points: ArrayLike) -> None:
        """A post through the points and down to a hatched foot on the floor, or just below if there is none."""
        if not _finite(*points):
            return
        x, y, z = np.asarray(points[-1], dtype=float)
        foot = np.array([x, y, z - 3 * self._size if self._view.floor is None else self._view.floor])
        self.link(*points, foot, color=STEEL, scale=1.15, shadow=False)
        square = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])
        hatching = [[(t, -1, 0), (1, -t, 0)] for t in (-1, -0.5, 0, 0.5)]
        hatching += [[(-1, t, 0), (-t, 1, 0)] for t in (-0.5, 0, 0.5)]
        if abs(self._view._camera[:2, 0].sum()) < 1:  # hatch across the line of sight, not along it
            hatching = [[(-u, v, w) for u, v, w in line] for line in hatching]
        self._solids.mat(foot + 1.7 * self._size * square, foot + 1.7 * self._size * np.array(hatching))

    def path(self, points: ArrayLike, *, color: str = GREY, **style: Any) -> None:
        """A traced curve, under the solid parts unless `zorder` is above 3. NaN breaks it."""
        style = {"color": color, "lw": 1.1, "zorder": 2, **style}
        self._view.ax.plot(*self._view.project(points).T, **style)

    def axis(self, point: ArrayLike, direction: ArrayLike, length: float, *, color: str = GREY) -> None:
        """A chain-dotted centre line, with `point` at its middle."""
        self.path(self._ends(point, direction, length), color=color, lw=0.8, ls=(0, (9, 2, 1.5, 2)))

    def arrow(
        self, start: ArrayLike, vector: ArrayLike, text: str = "", *, color: str = RED, lw: float = 1.8
    ) -> None:
        """A force or a velocity, over the solid parts, with `text` beyond its head."""
        self._pointer(np.array([start, np.add(start, vector)], dtype=float), text, color, lw)

    def turn(
        self,
        centre: ArrayLike,
        axis: ArrayLike,
        text: str = "",
        *,
        radius: float | None = None,
        start: ArrayLike | None = None,
        angle: float = 4.4,
        color: str = INK,
    ) -> None:
        """An arrow that curls about `axis` by `angle` (rad) from the direction `start`: a torque or an angle."""
        if _finite(centre, axis, angle):
            x, y, _ = (radius or 2 * self._size) * frame_along(axis, start).T
            sweep = np.linspace(0, angle, 30)[:, None]
            self._pointer(np.asarray(centre) + x * np.cos(sweep) + y * np.sin(sweep), text, color, 1.2)

    def frame(
        self, pose: ArrayLike, names: Any = "xyz", *, length: float | None = None, color: str = INK
    ) -> None:
        """The three axes of a 4 × 4 pose, or the fixed directions at a point. `names` may be empty."""
        pose = np.asarray(pose, dtype=float)
        origin, axes = (pose, np.eye(3)) if pose.ndim == 1 else (pose[:3, 3], pose[:3, :3].T)
        for direction, name in zip(axes, names or [""] * 3, strict=True):
            self.arrow(origin, (length or 4 * self._size) * direction, name, color=color, lw=0.9)

    def label(
        self,
        point: ArrayLike,
        text: str,
        offset: tuple[float, float] = (0, 14),
        *,
        color: str = INK,
        **style: Any,
    ) -> None:
        """Text, centred `offset` typographic points to the right of and above a point."""
        if _finite(point):
            x, y = self._view.project(point)
            halo = [withStroke(linewidth=2.5, foreground="white")]
            style = {"ha": "center", "va": "center", "zorder": 6, "path_effects": halo, **style}
            self._view.ax.annotate(
                text, (x, y), offset, textcoords="offset points", color=color, annotation_clip=False, **style
            ).set_in_layout(False)

    def _pointer(self, points: Array, text: str, color: str, lw: float) -> None:
        line = self._view.project(points)
        length = sum(np.linalg.norm(b - a) for a, b in pairwise(line))
        if not length > 1e-3 * self._size:
            return
        along = (line[-1] - line[-2]) / np.linalg.norm(line[-1] - line[-2])
        head = min((0.6 + 0.35 * lw) * self._size, 0.6 * length)
        neck, wing = line[-1] - head * along, 0.3 * head * along[::-1] * [1, -1]
        shaft = line[:-1][np.linalg.norm(line[:-1] - line[-1], axis=1) > head]
        self._solids.overlay(
            np.vstack([shaft, neck]), np.array([line[-1], neck + wing, neck - wing]), color, lw
        )
        if text:
            self.label(points[-1], text, tuple(8 * along), color=color)

    def _ends(self, centre: ArrayLike, direction: ArrayLike, length: float) -> Array:
        half = length / 2 * np.asarray(direction, dtype=float) / np.linalg.norm(np.asarray(direction))
        return np.asarray(centre, dtype=float) + np.array([-half, half])

    def _finish(self) -> None:
        view = self._view
        if view.floor is not None and self._shadows:
            flat = [view.project(points * [1, 1, 0] + [0, 0, view.floor]) for points in self._shadows]
            shadows = LineCollection(flat, colors="#D9D9D6", lw=3.5, capstyle="round", zorder=1)
            view.ax.add_collection(shadows, autolim=False)
        view.ax.add_collection(self._solids.collection(), autolim=False)


def _finite(*arrays: ArrayLike) -> bool:
    return all(np.isfinite(array).all() for array in arrays)
