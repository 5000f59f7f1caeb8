"""The lake solver beside scikit-fem at equal error, and its growth with the number of nodes.

Run `python benchmarks/lake_solver.py`; docs/benchmarks/lake_solver.md explains the figures.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np
import skfem
from _measure import cpu_times, peak_megabytes
from numpy.polynomial import chebyshev
from numpy.typing import NDArray
from scipy.sparse.linalg import splu

from core.circulation import Basin
from core.grids import Grid, grid_inside

# The elliptic bowl H = SHORE + RELIEF q, with q = 1 − x²/A² − y²/B², under a uniform wind.
A, B, SHORE, RELIEF = 25e3, 15e3, 5.0, 35.0
LATITUDE, VISCOSITY, WIND = np.radians(40.35), 1e-4, (-0.003, -0.004)
CORIOLIS = 2 * 7.292115e-5 * np.sin(LATITUDE)
FRICTION = np.sqrt(VISCOSITY / (2 * CORIOLIS))
_angle = np.linspace(0, 2 * np.pi, 2000, endpoint=False)
OUTLINE = np.column_stack([A * np.cos(_angle), B * np.sin(_angle)])

Solution = tuple[NDArray, NDArray, NDArray]


def bowl(x: NDArray, y: NDArray) -> NDArray:
    return 1 - (x / A) ** 2 - (y / B) ** 2


def slope(x: NDArray, y: NDArray) -> tuple[NDArray, NDArray]:
    return -2 * RELIEF * x / A**2, -2 * RELIEF * y / B**2


def source(x: NDArray, y: NDArray) -> NDArray:
    h_x, h_y = slope(x, y)
    return (WIND[0] * h_y - WIND[1] * h_x) / (1000 * CORIOLIS)


def differences(step: float) -> Solution:
    return on_grid(grid_inside(OUTLINE, step))


def on_grid(grid: Grid) -> Solution:
    basin = Basin(grid, SHORE + RELIEF * bowl(grid.x, grid.y), LATITUDE, VISCOSITY, beta=0)
    return grid.x, grid.y, basin.stream(basin.forcing(WIND))


@skfem.BilinearForm
def _operator(u, v, w):  # type: ignore[no-untyped-def]
    carried = w.h_x * u.grad[1] - w.h_y * u.grad[0]
    return carried * v - FRICTION * (u.grad[0] * v.grad[0] + u.grad[1] * v.grad[1])


def triangles(order: int, refinements: int) -> skfem.Mesh:
    mesh = (skfem.MeshTri if order == 1 else skfem.MeshTri2).init_circle(refinements)
    return replace(mesh, doflocs=mesh.doflocs * [[A], [B]])


def elements(order: int, refinements: int) -> Solution:
    return on_mesh(order, triangles(order, refinements))


def on_mesh(order: int, mesh: skfem.Mesh) -> Solution:
    """Linear triangles, or quadratic ones with curved edges, factorised with this project's settings."""
    basis = skfem.Basis(mesh, skfem.ElementTriP1() if order == 1 else skfem.ElementTriP2())
    x, y = np.asarray(basis.global_coordinates())
    h_x, h_y = slope(x, y)
    load = skfem.LinearForm(lambda v, w: w.f * v).assemble(basis, f=source(x, y))
    system = skfem.condense(_operator.assemble(basis, h_x=h_x, h_y=h_y), load, D=basis.get_dofs())
    settings = {"diag_pivot_thresh": 1e-4, "relax": 1, "panel_size": 1, "options": {"SymmetricMode": True}}
    stream = skfem.solve(*system, solver=lambda a, b: splu(a.tocsc(), "MMD_AT_PLUS_A", **settings).solve(b))
    return basis.doflocs[0], basis.doflocs[1], stream


@cache
def spectral(degree: int) -> NDArray:
    """The reference: ψ = q × a Chebyshev series, fitted to the equation by least squares."""
    radius, angle = np.meshgrid(
        np.cos(np.linspace(0, 1.55, degree + 4)), np.linspace(0, 2 * np.pi, 3 * degree)
    )
    s, t = (radius * np.cos(angle)).reshape(-1, 1), (radius * np.sin(angle)).reshape(-1, 1)
    i, j = np.nonzero(np.add.outer(np.arange(degree + 1), np.arange(degree + 1)) <= degree)
    (p, p1, p2), (r, r1, r2) = (
        [chebyshev.chebval(at[:, 0], chebyshev.chebder(np.eye(degree + 1), n)).T[:, index] for n in range(3)]
        for at, index in ((s, i), (t, j))
    )
    q, (h_x, h_y) = 1 - s**2 - t**2, slope(A * s, B * t)
    laplacian = (q * p2 - 4 * s * p1 - 2 * p) * r / A**2 + (q * r2 - 4 * t * r1 - 2 * r) * p / B**2
    matrix = FRICTION * laplacian - h_y * (q * p1 - 2 * s * p) * r / A + h_x * (q * r1 - 2 * t * r) * p / B
    series = np.zeros((degree + 1, degree + 1))
    series[i, j] = np.linalg.lstsq(matrix, source(A * s, B * t)[:, 0])[0]
    return series


def reference(x: NDArray, y: NDArray, degree: int = 28) -> NDArray:
    return bowl(x, y) * chebyshev.chebval2d(x / A, y / B, spectral(degree))


def error(solution: Solution) -> float:
    """The largest error at the method's own nodes, as a share of the peak."""
    x, y, stream = solution
    exact = reference(x, y)
    return np.abs(stream - exact).max() / np.abs(exact).max()


def step_for(target: float) -> float:
    """The first step, going down by 3 % at a time, whose error is within the target."""
    step = 750 * np.sqrt(target / error(differences(500)))
    while error(differences(step)) > target:
        step *= 0.97
    return step


def median_times(*contenders: Callable[[], object], rounds: int = 7) -> list[float]:
    return np.median(cpu_times(*contenders, rounds=rounds), axis=0).tolist()


def main() -> None:
    steps = (250, 250 / np.sqrt(10))
    memory = [peak_megabytes(differences, 2000, step) for step in steps]
    x, y, _ = differences(500)
    print(f"Reference, degree 28 against 34: {error((x, y, reference(x, y, 34))):.0e}\n")
    print(
        "| element | its nodes | its error | step | points | error | its ms | our ms | ratio | mesh given |"
    )
    print("|---" * 10 + "|")
    for order, refinements in [(1, 4), (1, 5), (1, 6), (1, 7), (2, 3), (2, 4), (2, 5)]:
        peer = partial(elements, order, refinements)
        ours = partial(differences, step := step_for(error(peer())))
        meshed = partial(on_mesh, order, triangles(order, refinements))
        gridded = partial(on_grid, grid_inside(OUTLINE, step))
        theirs, mine, theirs_meshed, mine_gridded = median_times(peer, ours, meshed, gridded)
        print(
            f"| P{order} | {peer()[0].size} | {error(peer()):.1e} | {step:.0f} | {ours()[0].size} "
            f"| {error(ours()):.1e} | {1e3 * theirs:.1f} | {1e3 * mine:.1f} | {theirs / mine:.2f} "
            f"| {theirs_meshed / mine_gridded:.2f} |"
        )
    points = [differences(step)[0].size for step in steps]
    times = median_times(*(partial(differences, step) for step in steps), rounds=5)
    print("\n| | small | large | ratio |\n|---|---|---|---|")
    for name, (small, large) in {"points": points, "CPU ms": 1e3 * np.array(times), "MB": memory}.items():
        print(f"| {name} | {small:.0f} | {large:.0f} | {large / small:.1f} |")


if __name__ == "__main__":
    main()
