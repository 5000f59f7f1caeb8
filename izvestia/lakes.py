"""A reader's lake: its shore and its bottom in metres, and a grid step that suits it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Real

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import LinearNDInterpolator, RegularGridInterpolator
from scipy.ndimage import distance_transform_edt
from scipy.spatial import ConvexHull, KDTree, QhullError

from izvestia import check
from izvestia._outlines import (
    LATITUDE,
    LONGITUDE,
    Unusable,
    area_and_centre,
    contains,
    read_outline,
    require_degrees,
)
from izvestia.errors import InputError
from izvestia.tables import LENGTH, Column, Table, read_table

__all__ = ["Lake", "read_lake"]

Bottom = Callable[[NDArray, NDArray], NDArray]

_DEPTH = Column(
    "depth",
    ("depths", "z", "h", "sounding", "глубина", "Tiefe", "խորություն"),
    units=LENGTH,
    qualifiers=("water", "bottom", "lake", "assumed"),
)
_METRES_PER_DEGREE = 6_371_000 * np.pi / 180
_DEEPEST = 11_000
_FEWEST_NODES, _USUAL_NODES, _MOST_NODES = 25, 20_000, 600_000
_MOST_BOX_NODES = 10_000_000  # in the bounding box, which a map's raster fills
_ROUND_STEPS = np.outer(10.0 ** np.arange(-3, 7), [1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8]).ravel()


@dataclass(frozen=True, eq=False)
class Lake:
    """A lake on a plane with x east and y north, in metres from its centroid.

    `depth(x, y)` is the depth in metres, and `soundings` the table behind it, or None for a flat bottom.
    `notes` are warnings for the reader.
    """

    name: str
    longitude: float
    latitude: float
    outline: NDArray = field(repr=False)
    depth: Bottom = field(repr=False)
    soundings: Table | None = field(repr=False)
    notes: tuple[str, ...]

    @property
    def area(self) -> float:
        """In m²."""
        return area_and_centre(self.outline)[0]

    def project(self, longitude: NDArray, latitude: NDArray) -> tuple[NDArray, NDArray]:
        """The x and y of points given in degrees."""
        return _project(longitude, latitude, self.longitude, self.latitude)

    def grid_step(self, step_m: object = None) -> float:
        """`step_m` if the lake can be solved with it; for None, a round step that gives about 20,000 nodes."""
        shore = np.hypot(*(np.roll(self.outline, -1, axis=0) - self.outline).T).sum()
        width, box = 2 * self.area / shore, np.ptp(self.outline, axis=0).prod()
        finest = _two_digits(np.sqrt(max(self.area / _MOST_NODES, box / _MOST_BOX_NODES)), np.ceil)
        coarsest = _two_digits(min(np.sqrt(self.area / _FEWEST_NODES), width / 2), np.floor)
        check.that(finest <= coarsest, f"shoreline: {self.name} is too long and narrow for any step_m")
        if step_m is None:
            wanted = min(np.sqrt(self.area / _USUAL_NODES), width / 4)
            nearest = _ROUND_STEPS[np.abs(np.log(_ROUND_STEPS / wanted)).argmin()]
            return float(np.clip(nearest, finest, coarsest))
        step = check.number("step_m", step_m)
        fault = "is too coarse to hold this lake" if step > coarsest else "makes a grid too large to solve"
        fault = fault if step > 0 else "is not a positive length"
        check.that(finest <= step <= coarsest, f"step_m = {step:g} {fault}; use {finest:g} to {coarsest:g}")
        return step


def read_lake(shoreline: object = None, depth: object = None) -> Lake:
    """The lake of a `shoreline` file and a `depth` file or number; None stands for Sevan's."""
    name, ring = read_outline(shoreline, "lake-sevan/shoreline.csv")
    south, north = ring[:, 1].min(), ring[:, 1].max()
    check.that(
        south > 1 or north < -1,
        f"shoreline: {name} comes within 1° of the equator, where no Coriolis force balances the currents",
    )
    check.that(
        max(north, -south) < 85, f"shoreline: {name} comes within 5° of a pole, too near for a flat map"
    )
    longitude, latitude = area_and_centre(ring)[1].tolist()
    longitude = (longitude + 180) % 360 - 180
    outline = np.column_stack(_project(ring[:, 0], ring[:, 1], longitude, latitude))
    area = area_and_centre(outline)[0]
    check.that(area >= 1, f"shoreline: {name} encloses less than a square metre")

    notes = []
    reach, centre = np.radians([south, north]), np.radians(latitude)
    if (drift := max(np.abs(f(reach) / f(centre) - 1).max() for f in (np.sin, np.cos))) > 0.05:
        notes.append(
            f"The lake spans {north - south:.1f}° of latitude: the map's scale or the Coriolis parameter, "
            f"both taken at its centre, is off by up to {drift:.0%} at its ends."
        )
    if isinstance(depth, Real):
        flat = check.number("depth", depth, 0.01, _DEEPEST)
        return Lake(
            name, longitude, latitude, outline, lambda x, y: np.full(np.shape(x), flat), None, (*notes,)
        )

    table = read_table("depth", depth, [LONGITUDE, LATITUDE, _DEPTH], "lake-sevan/depth_assumed.csv", 3)
    try:
        require_degrees(table["longitude"], table["latitude"])
        points = np.column_stack(_project(table["longitude"], table["latitude"], longitude, latitude))
        bottom = _bottom(outline, points, table, notes)
    except Unusable as error:
        if depth is None:
            raise InputError(f"depth: give a table of depths for {name}, or one depth in metres") from None
        raise InputError(f"depth: {table.name}: {error}") from None
    return Lake(name, longitude, latitude, outline, bottom, table, (*notes,))


def _project(longitude: NDArray, latitude: NDArray, lon0: float, lat0: float) -> tuple[NDArray, NDArray]:
    east = (np.asarray(longitude) - lon0 + 180) % 360 - 180
    return _METRES_PER_DEGREE * np.cos(np.radians(lat0)) * east, _METRES_PER_DEGREE * (
        np.asarray(latitude) - lat0
    )


def _two_digits(value: float, rounding: Callable[[float], float]) -> float:
    unit = 10.0 ** (np.floor(np.log10(value)) - 1)
    return float(f"{rounding(round(value / unit, 6)) * unit:.2g}")


def _bottom(outline: NDArray, points: NDArray, table: Table, notes: list[str]) -> Bottom:
    """The depth as a function of position, from soundings that must cover the lake."""
    depths = table["depth"]
    # Rasters mark their empty cells with numbers such as -9999 or -32768.
    known = (np.abs(depths) < _DEEPEST) & ~np.isin(np.abs(depths), (999, 9999))
    afloat = contains(outline, points)
    if gaps := (afloat & ~known).sum():
        notes.append(f"{gaps} of the depths in {table.name} are marks for no data, and were passed over.")
    wet = depths[known & afloat] if (known & afloat).any() else depths[known]
    if wet.size and wet.max() <= 0 and wet.min() < 0:
        depths = -depths
        notes.append(
            f"The depths in {table.name} are negative, so they were read as heights above the surface."
        )
    elif (negative := np.flatnonzero(known & afloat & (depths < 0))).size:
        raise Unusable(
            f"row {table.rows[negative[0]]} has a depth of {depths[negative[0]]:g} m inside the outline, and "
            "other rows are positive; give every depth in the lake the same sign"
        )
    points, which = np.unique(points[known], axis=0, return_inverse=True)
    depths = np.bincount(which.ravel(), np.maximum(depths[known], 0)) / np.bincount(which.ravel())

    samples = _samples(outline)
    _require_cover(samples, points, np.sqrt(area_and_centre(outline)[0]))
    interpolate = _interpolator(points, depths)
    sampled = interpolate(*samples.T)
    if not sampled.max() > 0:
        raise Unusable("every depth in the lake is zero")
    # The shore's level divides by the depth, so the lake may not run out to nothing.
    floor = min(5.0, sampled.max() / 10)
    if (share := (sampled < floor - 1e-6).mean()) > 0.01:
        notes.append(f"Water shallower than {floor:.2g} m, {share:.0%} of the lake, was deepened to that.")
    return lambda x, y: np.maximum(interpolate(x, y), floor)


def _samples(outline: NDArray) -> NDArray:
    """A few thousand points spread evenly over the lake."""
    low, size = outline.min(axis=0), np.ptp(outline, axis=0)
    spacing = np.sqrt(max(area_and_centre(outline)[0] / 3000, size.prod() / 200_000))
    axes = [np.arange(spacing / 2, length, spacing) for length in size]
    lattice = low + np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    inside = lattice[contains(outline, lattice)]
    return inside if len(inside) else outline


def _require_cover(samples: NDArray, points: NDArray, size: float) -> None:
    """Soundings may stop a little short of the shore and leave gaps, but not miss a part of the lake."""
    try:
        hull = ConvexHull(points).equations
    except (QhullError, ValueError):
        raise Unusable("it does not cover the outline: its points are too few, or lie on one line") from None
    tree = KDTree(points)
    spacing = np.median(tree.query(points[:: 1 + len(points) // 5000], 2)[0][:, 1])
    gap = tree.query(samples)[0]
    beyond = (samples @ hull[:, :2].T + hull[:, 2]).max(axis=1)
    bare = (gap > max(0.2 * size, 1.5 * spacing)) | (beyond > np.clip(1.5 * spacing, 0.1 * size, 0.2 * size))
    if bare.any():
        raise Unusable(
            f"it does not cover the outline: {max(bare.mean(), 0.01):.0%} of the lake is out of its reach, "
            f"up to {gap[bare].max() / 1e3:.4g} km from the nearest depth"
        )


def _interpolator(points: NDArray, depths: NDArray) -> Bottom:
    """Bilinear on a lattice, linear on triangles otherwise; beyond the data, the nearest depth."""
    (xs, column), (ys, row) = (np.unique(axis, return_inverse=True) for axis in points.T)
    if xs.size * ys.size <= min(5 * len(points), len(points) ** 2 / 4):
        image = np.full((xs.size, ys.size), np.nan)
        image[column, row] = depths
        nearest = distance_transform_edt(np.isnan(image), return_distances=False, return_indices=True)
        bilinear = RegularGridInterpolator((xs, ys), image[tuple(nearest)])
        return lambda x, y: bilinear((np.clip(x, xs[0], xs[-1]), np.clip(y, ys[0], ys[-1])))

    linear, tree = LinearNDInterpolator(points, depths), KDTree(points)

    def scattered(x: NDArray, y: NDArray) -> NDArray:
        places = np.stack([x, y], axis=-1)
        values = linear(places).reshape(np.shape(x))
        outside = np.isnan(values)
        values[outside] = depths[tree.query(places[outside])[1]]
        return values

    return scattered
