"""Shaded solids under an orthographic camera, painted from the back to the front."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgb
from matplotlib.path import Path
from numpy.typing import ArrayLike, NDArray

from izvestia.figures import INK

Array = NDArray[np.float64]
_Colour = tuple[float, ...]
_Stroke = tuple[Array, _Colour, _Colour, float]  # points on the page, face, edge, line width

_CLEAR = (0.0, 0.0, 0.0, 0.0)
_OUTLINE = (*to_rgb(INK), 1.0)
_LIGHT = np.array([-0.4, 0.65, 0.65])  # over the viewer's left shoulder
_ANGLES = np.linspace(0, 2 * np.pi, 33)
_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_SAMPLES = np.linspace(0, 1, 241)
_MOST_PIECES = 14


@dataclass(frozen=True)
class _Part:
    """`centre` is in the camera's axes: right, up, and towards the viewer."""

    centre: Array
    strokes: list[_Stroke]
    normal: Array | None = None  # a plate's, towards the viewer


def frame_along(z: ArrayLike, x: ArrayLike | None = None) -> Array:
    """Perpendicular unit columns, the third along z and the first towards x, or else level."""
    axis = np.asarray(z, dtype=float) / np.linalg.norm(np.asarray(z))
    hints = ([] if x is None else [np.asarray(x, dtype=float)]) + [
        np.array([-axis[1], axis[0], 0]),
        np.eye(3)[0],
    ]
    first = next(v for v in (hint - (hint @ axis) * axis for hint in hints) if v @ v > 1e-18)
    first = first / np.linalg.norm(first)
    return np.column_stack([first, np.cross(axis, first), axis])


@cache
def _tone(color: str, light: float = 0.0, alpha: float = 1.0) -> _Colour:
    """The colour, mixed with white (light > 0) or black (light < 0)."""
    return (*(c + light * (1 - c if light > 0 else c) for c in to_rgb(color)), alpha)


def _fill(points: Array, face: _Colour) -> _Stroke:
    return points, face, _CLEAR, 0.0


def _line(points: Array, face: _Colour = _CLEAR, width: float = 0.8) -> _Stroke:
    return points, face, _OUTLINE, width


class Solids:
    """Collects parts; `size` is the length to which rods are cut up for sorting."""

    def __init__(self, camera: Array, size: float) -> None:
        self._camera, self._size = camera, size
        self._parts: list[_Part] = []
        self._rods: list[tuple[Array, float, str]] = []
        self._insides: list[Callable[[Array], Any]] = []
        self._under: list[_Stroke] = []
        self._over: list[_Stroke] = []

    def rod(self, corners: Array, radius: float, color: str) -> None:
        self._rods.append((corners @ self._camera, radius, color))

    def sphere(self, centre: Array, radius: float, color: str) -> None:
        at = centre @ self._camera
        strokes = [
            _fill(at[:2] + radius * (shrink * _CIRCLE + (1 - shrink) * _LIGHT[:2]), _tone(color, light))
            for shrink, light in ((1, -0.26), (0.86, -0.15), (0.66, -0.06), (0.36, 0.5))
        ]
        self._parts.append(_Part(at, [*strokes, _line(at[:2] + radius * _CIRCLE)]))
        self._insides.append(lambda points: ((points - at) ** 2).sum(axis=-1) < radius**2)

    def cylinder(self, start: Array, end: Array, radius: float, color: str) -> None:
        far, near = sorted((start @ self._camera, end @ self._camera), key=lambda point: point[2])
        length = np.linalg.norm(near - far)
        if not length:
            return
        towards, side, axis = frame_along(near - far, (0, 0, 1)).T
        rim = radius * (_CIRCLE[:, :1] * side[:2] + _CIRCLE[:, 1:] * towards[:2])

        def band(first: int, last: int) -> Array:
            return np.vstack([far[:2] + rim[first : last + 1], near[:2] + rim[first : last + 1][::-1]])

        strokes = [_fill(band(0, 16), _tone(color, -0.24))]
        lit = side @ _LIGHT > 0
        for first, last, light in ((0, 11, -0.12), (2, 9, 0.0), (4, 7, 0.35)):
            strokes.append(
                _fill(band(first, last) if lit else band(16 - last, 16 - first), _tone(color, light))
            )
        outline = np.vstack([near[:2] + rim[0], far[:2] + rim[:17], near[:2] + rim[16]])
        strokes += [_line(outline), _line(near[:2] + rim, _tone(color, -0.05))]
        self._parts.append(_Part((far + near) / 2, strokes))

        def inside(points: Array) -> Any:
            along = (points - far) @ axis
            return (
                (along > 0) & (along < length) & (((points - far) ** 2).sum(axis=-1) - along**2 < radius**2)
            )

        self._insides.append(inside)

    def box(self, centre: Array, edges: Array, color: str) -> None:
        at, halves = centre @ self._camera, edges @ self._camera / 2
        strokes = []
        for i in range(3):
            out, u, v = np.copysign(1, halves[i, 2]) * halves[i], halves[i - 1], halves[i - 2]
            face = at + out + np.array([u + v, u - v, -u - v, v - u, u + v])
            light = round(0.25 * float(out @ _LIGHT / np.linalg.norm(out)) - 0.2, 2)
            strokes.append(_line(face[:, :2], _tone(color, light)))
        self._parts.append(_Part(at, strokes))
        self._insides.append(
            lambda points: (abs((points - at) @ halves.T) < (halves**2).sum(axis=1)).all(axis=-1)
        )

    def plate(self, corners: Array, color: str, alpha: float) -> None:
        seen = corners @ self._camera
        centre = seen.mean(axis=0)
        normal = np.linalg.svd(seen - centre)[2][-1]
        stroke = _line(np.vstack([seen, seen[:1]])[:, :2], _tone(color, 0.45, alpha), 1.0)
        self._parts.append(_Part(centre, [stroke], np.copysign(1, normal[2]) * normal))

    def mat(self, corners: Array, hatching: Array) -> None:
        """A hatched patch that lies under everything."""
        page = self._camera[:, :2]
        self._under.append(_line(np.vstack([corners, corners[:1]]) @ page, _tone("#ECECEC"), 0.7))
        self._under += [_line(line, width=0.45) for line in hatching @ page]

    def overlay(self, line: Array, head: Array, color: str, width: float) -> None:
        """An arrow, given on the page, that lies over everything."""
        self._over += [(line, _CLEAR, _tone(color), width), _fill(head, _tone(color))]

    def collection(self) -> PathCollection:
        parts = self._parts + [part for rod in self._rods for part in self._pieces(*rod)]
        strokes = self._under + [s for part in self._ordered(parts) for s in part.strokes] + self._over
        points, faces, edges, widths = zip(*strokes, strict=True) if strokes else ((), (), (), ())
        artist = PathCollection([Path(p) for p in points], zorder=3, joinstyle="round", snap=False)
        artist.set(
            facecolor=np.reshape(faces, (-1, 4)), edgecolor=np.reshape(edges, (-1, 4)), linewidth=widths or 0
        )
        return artist

    def _ordered(self, parts: list[_Part]) -> list[_Part]:
        """By depth, except that a plate comes after all that is behind its plane and before the rest."""
        plate = next((part for part in parts if part.normal is not None), None)
        if plate is None or plate.normal is None:
            return sorted(parts, key=lambda part: round(part.centre[2] / self._size, 9))
        sides: tuple[list[_Part], list[_Part]] = ([], [])
        for part in parts:
            if part is not plate:
                sides[bool((part.centre - plate.centre) @ plate.normal > -0.4 * self._size)].append(part)
        return [*self._ordered(sides[0]), plate, *self._ordered(sides[1])]

    def _hidden(self, points: Array) -> Any:
        return np.any(
            [np.zeros(points.shape[:-1], bool), *(inside(points) for inside in self._insides)], axis=0
        )

    def _pieces(self, corners: Array, radius: float, color: str) -> list[_Part]:
        parts = []
        samples = corners[:-1, None] + _SAMPLES[:, None] * np.diff(corners, axis=0)[:, None]
        for points, hidden in zip(samples, self._hidden(samples), strict=True):
            changes = np.flatnonzero(np.diff(np.concatenate([[True], hidden, [True]])))
            for first, after in changes.reshape(-1, 2):
                cut = (first > 0, after < len(points))
                parts += self._run(points[first], points[after - 1], cut, radius, color)
        return parts

    def _run(
        self, start: Array, end: Array, cut: tuple[bool, bool], radius: float, color: str
    ) -> list[_Part]:
        """A straight stretch of rod in pieces. An end that is not cut off by a solid is rounded."""
        length, seen = np.linalg.norm(end - start), np.linalg.norm((end - start)[:2])
        if length < 1e-3 * radius:
            return []
        along = (end - start)[:2] / seen if seen > 1e-9 * length else np.array([1.0, 0.0])
        side = radius * along[::-1] * [1, -1]
        side *= np.copysign(1, side @ _LIGHT[:2])
        count = int(min(np.ceil(length / (1.5 * self._size)), _MOST_PIECES))
        stops = np.linspace(start, end, count + 1)
        # Each piece laps its neighbours, or antialiasing would leave seams.
        heads, tails = stops[:-1, :2].copy(), stops[1:, :2].copy()
        lap = min(0.3 * radius, seen / count) * along
        heads[1:] -= lap
        tails[:-1] += lap
        spine = np.stack([heads, tails, tails, heads], axis=1)
        bodies = spine + np.outer([1, 1, -1, -1], side)
        gleams = spine + np.outer([0.6, 0.6, 0.05, 0.05], side)
        face, gleam = _tone(color), _tone(color, 0.4)
        parts = [
            _Part(
                (a + b) / 2,
                [
                    _fill(body, face),
                    _fill(shine, gleam),
                    _line(body[:2], width=0.7),
                    _line(body[2:], width=0.7),
                ],
            )
            for (a, b), body, shine in zip(pairwise(stops), bodies, gleams, strict=True)
        ]
        for point, outwards, is_cut, part in zip(
            (start, end), (-along, along), cut, (parts[0], parts[-1]), strict=True
        ):
            if is_cut:
                bulge = radius * abs(end - start)[2] / length * outwards
                cap = point[:2] + _CIRCLE[:17, :1] * side + _CIRCLE[:17, 1:] * bulge
                part.strokes.extend([(cap[[0, -1]], _CLEAR, face, 0.6), _line(cap, face, 0.7)])
            else:
                disc = point[:2] + radius * _CIRCLE
                parts.append(_Part(point - [0, 0, length / count], [_line(disc, face, 0.7)]))
                parts.append(
                    _Part(
                        point + np.array([0, 0, length / count / 2 + 1e-3 * radius]),
                        [_fill(point[:2] + 0.85 * radius * _CIRCLE, face)],
                    )
                )
        return parts
