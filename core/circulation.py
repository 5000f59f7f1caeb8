"""Steady currents of a closed basin from its depth, wind and density: the diagnostic method.

Geostrophic flow between two Ekman layers, with x east, y north and z down. The surface level ζ (up) and
the transport stream function ψ, with S = (−ψ_y, ψ_x), obey L ζ = F and L ψ = Φ.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from core.advection_diffusion import AdvectionDiffusion
from core.grids import Grid

__all__ = ["Basin", "Forcing"]

_GRAVITY = 9.81
_WATER_DENSITY = 1000.0
_EARTH_SPIN = 7.292115e-5
_EARTH_RADIUS = 6_371_000.0


@dataclass(frozen=True, eq=False)
class Forcing:
    """The right sides at the nodes by group, and the rise of ζ from each shore point to the next.

    `level` (F) has the groups "wind", "friction", "jebar" and "beta"; `stream` (Φ) has the first three.
    """

    level: dict[str, NDArray]
    stream: dict[str, NDArray]
    shore_rise: NDArray

    @property
    def misclosure(self) -> float:
        """By how many metres the shore level fails to return to itself after one circuit."""
        return float(self.shore_rise.sum())


class Basin:
    """A basin and its operator L = (s/2α) Δ + (Hβ/l − H_y) ∂/∂x + H_x ∂/∂y.

    `depth` H is given over the grid's points and `latitude` in radians. The Coriolis parameter l has
    the sign s, and α = √(|l|/2ν) for the vertical eddy `viscosity` ν. `beta` = dl/dy is the Earth's
    unless given.
    """

    def __init__(
        self,
        grid: Grid,
        depth: ArrayLike,
        latitude: float,
        viscosity: float,
        scheme: Literal["central", "upwind"] = "central",
        beta: float | None = None,
    ) -> None:
        self.grid, self.depth = grid, grid._on_points(depth)
        if not (np.isfinite(self.depth) & (self.depth > 0)).all():
            raise ValueError("depth must be positive everywhere, the shore included")
        if not 0 < abs(latitude) <= np.pi / 2:
            raise ValueError(f"latitude must be in radians and off the equator, not {latitude}")
        if not 0 < viscosity < np.inf:
            raise ValueError(f"viscosity must be positive, not {viscosity}")
        self.coriolis = 2 * _EARTH_SPIN * np.sin(latitude)
        self.beta = 2 * _EARTH_SPIN * np.cos(latitude) / _EARTH_RADIUS if beta is None else beta
        #: π/α. The theory holds where the water is deeper than this.
        self.ekman_depth = np.pi * np.sqrt(2 * viscosity / abs(self.coriolis))
        self._friction = np.sign(latitude) * self.ekman_depth / (2 * np.pi)
        self._slope = h_x, h_y = grid.gradient(self.depth)
        drift = (self.depth[: grid.size] * self.beta / self.coriolis - h_y, h_x)
        self.operator = AdvectionDiffusion(grid, self._friction, drift, scheme=scheme)

    def forcing(
        self,
        wind: tuple[ArrayLike, ArrayLike] = (0.0, 0.0),
        density: Callable[[float], ArrayLike] | None = None,
        levels: ArrayLike = (),
    ) -> Forcing:
        """F and Φ for a `wind` stress (east, north) and an anomaly `density(z)`, both over the points.

        Density is taken at the depths `levels`, from 0 to the deepest bottom, and is linear between them.
        With J(a, b) = a_x b_y − a_y b_x, derivatives at fixed z, and ∫ over z from 0 to H:

        - ρ₀F = (curl τ + βτˣ/l)/g − (s/2α)∫Δρ − ∫J(H, ρ) − (β/l)∫(H − z)ρ_x
        - ρ₀lΦ = (H curl τ + τˣH_y − τʸH_x) − (gs/2α)∫zΔρ − g∫zJ(H, ρ)
        - along the shore, ρ₀H dζ = τ·ds/g − ∫(H − z)dρ
        """
        grid, (h_x, h_y) = self.grid, self._slope
        east, north = (grid._on_points(part) for part in wind)
        if not (np.isfinite(east).all() and np.isfinite(north).all()):
            raise ValueError("wind stress must be finite")
        nodes = slice(grid.size)
        depth, turning = self.depth[nodes], self.beta / self.coriolis
        curl = grid.gradient(north)[0] - grid.gradient(east)[1]

        mass, moment = self._column_integrals(density, levels, grid.stencil, depth)
        (mass_x, mass_y), (moment_x, moment_y) = grid.gradient(mass), grid.gradient(moment)
        level = {
            "wind": (curl + turning * east[nodes]) / _GRAVITY,
            "friction": -self._friction * grid.laplacian(mass),
            "jebar": h_y * mass_x - h_x * mass_y,
            "beta": -turning * (depth * mass_x - moment_x),
        }
        stream = {
            "wind": depth * curl + east[nodes] * h_y - north[nodes] * h_x,
            "friction": -_GRAVITY * self._friction * grid.laplacian(moment),
            "jebar": _GRAVITY * (h_y * moment_x - h_x * moment_y),
        }

        legs = self._shore_legs()
        depth = self.depth[legs].mean(axis=0)
        mass, moment = self._column_integrals(density, levels, legs, depth)
        pushed = sum(
            part[legs].mean(axis=0) * np.diff(axis[legs], axis=0)[0]
            for part, axis in ((east, grid.x), (north, grid.y))
        )
        rise = (pushed / _GRAVITY - np.diff(depth * mass - moment, axis=0)[0]) / (_WATER_DENSITY * depth)
        return Forcing(
            {name: group / _WATER_DENSITY for name, group in level.items()},
            {name: group / (_WATER_DENSITY * self.coriolis) for name, group in stream.items()},
            rise,
        )

    def shore_level(self, forcing: Forcing) -> NDArray:
        """ζ at the shore points, from zero at the first, with the misclosure spread evenly by length."""
        legs = self._shore_legs()
        length = np.hypot(*(np.diff(axis[legs], axis=0)[0] for axis in (self.grid.x, self.grid.y)))
        rise = forcing.shore_rise - forcing.misclosure * length / length.sum()
        return np.cumsum(rise) - rise

    def level(self, forcing: Forcing) -> NDArray:
        """ζ in metres over the points, about its mean over the nodes."""
        level = self.operator.solve(sum(forcing.level.values()), self.shore_level(forcing))
        return level - level[: self.grid.size].mean()

    def stream(self, forcing: Forcing) -> NDArray:
        """ψ in m³/s over the points, zero on the shore. Water runs anticlockwise round a low."""
        return self.operator.solve(sum(forcing.stream.values()))

    def _shore_legs(self) -> NDArray:
        shore = np.arange(self.grid.size, self.grid.x.size)
        return np.array([shore, np.roll(shore, -1)])

    def _column_integrals(
        self, density: Callable[[float], ArrayLike] | None, levels: ArrayLike, points: NDArray, depth: NDArray
    ) -> NDArray:
        """∫ρ dz and ∫zρ dz at each column of `points`, all down to that column's one `depth`.

        Differences of these are integrals of differences at fixed z. Integrating each point to its own
        bottom would add false terms in the bottom slope.
        """
        integrals = np.zeros((2, *points.shape))
        if density is None:
            return integrals
        z = np.asarray(levels, dtype=float)
        if z.ndim != 1 or z.size < 2 or z[0] != 0 or not (np.diff(z) > 0).all() or z[-1] < depth.max():
            raise ValueError(f"levels must rise from 0 to the greatest depth, {self.depth.max():g} m")
        layer = np.searchsorted(z, depth) - 1
        above = np.zeros((2, self.grid.x.size))
        upper = self.grid._on_points(density(0.0))
        for k in range(layer.max() + 1):
            lower, thickness = self.grid._on_points(density(z[k + 1])), z[k + 1] - z[k]
            ending = np.flatnonzero(layer == k)
            at, part = points[:, ending], depth[ending] - z[k]
            floor = upper[at] + (lower[at] - upper[at]) * part / thickness
            integrals[:, :, ending] = above[:, at] + _layer_integrals(z[k], part, upper[at], floor)
            above += _layer_integrals(z[k], thickness, upper, lower)
            upper = lower
        if not np.isfinite(integrals).all():
            raise ValueError("density must be finite")
        return integrals


def _layer_integrals(top: float, thickness: NDArray, upper: NDArray, lower: NDArray) -> NDArray:
    mass = thickness / 2 * (upper + lower)
    return np.array([mass, top * mass + thickness**2 / 6 * (upper + 2 * lower)])
