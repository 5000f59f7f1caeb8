"""One closed shoreline, in degrees, from a table or from GeoJSON."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from izvestia.errors import InputError
from izvestia.paths import bundled, user_file
from izvestia.tables import Column, read_table

_DEGREES = (
    "deg",
    "degree",
    "degrees",
    "°",
    "decimal",
    "dd",
    "wgs",
    "84",
    "point",
    "coord",
    "град",
    "градусы",
)
LONGITUDE = Column("longitude", ("lon", "long", "lng", "x", "долгота"), qualifiers=(*_DEGREES, "e", "east"))
LATITUDE = Column("latitude", ("lat", "y", "широта"), qualifiers=(*_DEGREES, "n", "north"))

_NO_ISLANDS = "the solver takes one shore and no islands, so keep the outer shore only"
_PAIRS_AT_ONCE = 1_000_000


class Unusable(ValueError):
    """What is wrong with a file, before its name is put in front."""


def read_outline(value: object, default: str) -> tuple[str, NDArray]:
    """The file's name and its rows of longitude and latitude: open, anticlockwise and unbroken at 180°."""
    path = bundled(default) if value is None else user_file("shoreline", value)
    try:
        if (text := _json_text(path)) is not None:
            ring = _from_geojson(text)
        else:
            table = read_table("shoreline", value, [LONGITUDE, LATITUDE], default, min_rows=3)
            ring = np.column_stack([table["longitude"], table["latitude"]])
        return path.name, _simple_ring(ring)
    except Unusable as error:
        raise InputError(" ".join(f"shoreline: {path.name}: {error}".splitlines())) from None


def require_degrees(longitude: NDArray, latitude: NDArray) -> None:
    wrong = np.flatnonzero((np.abs(longitude) > 360) | (np.abs(latitude) > 90))
    if wrong.size:
        lon, lat = longitude[wrong[0]], latitude[wrong[0]]
        swapped = abs(lon) <= 90 and abs(lat) <= 360
        advice = "are the two swapped?" if swapped else "convert projected coordinates to WGS 84 (EPSG:4326)"
        raise Unusable(f"({lon:.8g}, {lat:.8g}) is not a longitude and a latitude in degrees; {advice}")


def area_and_centre(ring: NDArray) -> tuple[float, NDArray]:
    """The signed area of a polygon, positive if anticlockwise, and its centroid."""
    here = ring - ring[0]
    ahead = np.roll(here, -1, axis=0)
    cross = _cross(here, ahead)
    return cross.sum() / 2, ring[0] + cross @ (here + ahead) / (3 * cross.sum() or 1)


def contains(ring: NDArray, points: NDArray) -> NDArray:
    """Which points are inside, by the parity of the edges to their west; an edge sees only its own band."""
    order = np.argsort(points[:, 1])
    x, y = points[order].T
    start, end = ring, np.roll(ring, -1, axis=0)
    first, stop = np.searchsorted(y, np.sort([start[:, 1], end[:, 1]], axis=0))
    inside = np.zeros(len(points), dtype=bool)
    for edge in np.flatnonzero(stop > first):
        (x0, y0), (x1, y1), band = start[edge], end[edge], slice(first[edge], stop[edge])
        inside[order[band]] ^= x[band] > x0 + (y[band] - y0) * (x1 - x0) / (y1 - y0)
    return inside


def _json_text(path: Path) -> str | None:
    with path.open("rb") as file:
        start = file.read(4096)
    encoding = json.detect_encoding(start)
    if (
        not re.match(r'\s*\{\s*["}\']', start.decode(encoding, "ignore"))
        and "json" not in path.suffix.lower()
    ):
        return None
    # Only numbers and ASCII keys are used, so a name in a legacy code page does no harm.
    return path.read_bytes().decode(encoding, "replace")


def _from_geojson(text: str) -> NDArray:
    try:
        shapes = list(_shapes(json.loads(text)))
    except json.JSONDecodeError as error:
        raise Unusable(f"line {error.lineno} is not valid JSON ({error.msg})") from None
    except (ValueError, RecursionError, TypeError, KeyError, IndexError):
        raise Unusable("it is not laid out as GeoJSON") from None
    # Beside a polygon, a line is a river or a track.
    shapes = [shape for shape in shapes if shape[0] == "Polygon"] or shapes
    if not shapes:
        raise Unusable("it holds no GeoJSON Polygon or closed LineString")
    if len(shapes) > 1:
        raise Unusable(f"it holds {len(shapes)} separate shapes; {_NO_ISLANDS}, as one polygon")
    kind, rings = shapes[0]
    try:
        ring = np.array([position[:2] for position in rings[0] if isinstance(position, list)], dtype=float)
    except (TypeError, ValueError, OverflowError):
        ring = np.empty(0)
    if ring.shape != (len(rings[0]), 2) or not np.isfinite(ring).all():
        raise Unusable("each position must be a pair of numbers, at the right depth of brackets")
    if len(rings) > 1:
        raise Unusable(f"the polygon has {len(rings) - 1} island{'s' * (len(rings) > 2)}; {_NO_ISLANDS}")
    if kind == "LineString" and (ring[0] != ring[-1]).any():
        raise Unusable("the LineString does not end where it starts; close it or save it as a Polygon")
    return ring


def _shapes(item: Any) -> Iterator[tuple[str, list[list[Any]]]]:
    """Each polygon or line of a GeoJSON object, as its kind and its rings. Markers are passed over."""
    kind = item["type"] if item else None
    if kind == "Feature":
        yield from _shapes(item["geometry"])
    elif kind in ("FeatureCollection", "GeometryCollection"):
        for member in item["features" if kind == "FeatureCollection" else "geometries"]:
            yield from _shapes(member)
    elif kind in ("Polygon", "MultiPolygon", "LineString", "MultiLineString"):
        parts = item["coordinates"] if kind.startswith("Multi") else [item["coordinates"]]
        for part in filter(None, parts):
            rings = part if kind.endswith("Polygon") else [part]
            yield kind.removeprefix("Multi"), [list(ring) for ring in rings]


def _simple_ring(ring: NDArray) -> NDArray:
    require_degrees(*ring.T)
    ring = np.column_stack([np.unwrap(ring[:, 0], period=360), ring[:, 1]])
    if abs(ring[-1, 0] - ring[0, 0]) > 180:
        raise Unusable("the outline goes round a pole, or is not in degrees")
    ring = ring[np.abs(ring - np.roll(ring, -1, axis=0)).max(axis=1) > 1e-11]
    if len(ring) < 3:
        raise Unusable("an outline needs at least three different points")
    if (ring[3:-2] == ring[0]).all(axis=1).any():
        raise Unusable(f"the outline closes and then goes on to a second ring; {_NO_ISLANDS}")
    if (place := _crossing(ring)) is not None:
        raise Unusable(
            f"the outline crosses or touches itself near longitude {place[0]:.5f}, latitude {place[1]:.5f}; "
            "list the points in their order along the shore"
        )
    area, _ = area_and_centre(ring)
    if abs(area) <= 1e-9 * np.ptp(ring, axis=0).max() ** 2:
        raise Unusable("the outline encloses no area")
    return ring if area > 0 else ring[::-1]


def _cross(a: NDArray, b: NDArray) -> NDArray:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def _crossing(ring: NDArray) -> NDArray | None:
    """A vertex beside two edges that meet without being neighbours, by a sweep from west to east."""
    start, end = ring, np.roll(ring, -1, axis=0)
    low, high = np.minimum(start, end), np.maximum(start, end)
    order = np.argsort(low[:, 0])
    rivals = np.searchsorted(low[order, 0], high[order, 0], side="right") - np.arange(len(ring)) - 1
    batches = np.flatnonzero(np.diff(np.cumsum(rivals) // _PAIRS_AT_ONCE)) + 1
    for batch in np.split(np.arange(len(ring)), batches):
        count = rivals[batch]
        first = np.repeat(batch, count)
        i, j = (
            order[first],
            order[first + 1 + np.arange(first.size) - np.repeat(count.cumsum() - count, count)],
        )
        near = (low[i, 1] <= high[j, 1]) & (low[j, 1] <= high[i, 1]) & (abs(i - j) % (len(ring) - 1) > 1)
        i, j = i[near], j[near]
        meet = np.ones(i.size, dtype=bool)
        for a, b in ((i, j), (j, i)):
            edge = end[a] - start[a]
            meet &= _cross(edge, start[b] - start[a]) * _cross(edge, end[b] - start[a]) <= 0
        if meet.any():
            return ring[min(i[meet][0], j[meet][0], key=lambda k: np.hypot(*(end[k] - start[k])))]
    return None
