"""The five Reynolds fields beside scikit-fem at equal error, and their growth with the number of nodes.

Run `python benchmarks/reynolds_fields.py`; docs/benchmarks/reynolds_fields.md explains the figures.
"""

from collections.abc import Callable
from functools import cache, partial
from itertools import count

import numpy as np
import skfem
from _measure import cpu_times, peak_megabytes
from numpy.polynomial import chebyshev
from numpy.typing import NDArray
from scipy.sparse.linalg import splu

from core.reynolds import Film, extrapolated

# A plunger that is offset and tilted in different planes, sliding at unit speed.
LENGTH, OFFSET, TILT, OFFSET_ANGLE, TILT_ANGLE = 5.5, 0.55, 0.9, 0.0, 0.5
CHAMBER = np.array([40.0, 0, 0, 0, 0])

Solution = tuple[NDArray, NDArray, NDArray]


def gap(phi: NDArray, z: NDArray) -> NDArray:
    return 1 + OFFSET * np.cos(phi - OFFSET_ANGLE) - TILT * z / LENGTH * np.cos(phi - TILT_ANGLE)


def sources(phi: NDArray, z: NDArray) -> NDArray:
    a, b, share = phi - OFFSET_ANGLE, phi - TILT_ANGLE, z / LENGTH
    wedge, shift = -6 * TILT / LENGTH * np.cos(b), (12 * np.cos(a), 12 * OFFSET * np.sin(a))
    tilt = -12 * TILT * share * np.sin(b), -12 * share * np.cos(b)
    return np.array(np.broadcast_arrays(wedge, *shift, *tilt))


def volumes(along: int) -> Solution:
    film = Film(gap, LENGTH, (2 * along, along))
    return film.phi, film.z, film.solve(sources(film.phi, film.z), CHAMBER)


def richardson(along: int) -> Solution:
    phi, z = np.arange(2 * along) * np.pi / along, np.linspace(0, LENGTH, along + 1)[:, None]
    return phi, z, extrapolated(gap, LENGTH, (2 * along, along), sources, CHAMBER)


@skfem.BilinearForm
def _operator(u, v, w):  # type: ignore[no-untyped-def]
    return w.cube * (u.grad[0] * v.grad[0] + u.grad[1] * v.grad[1])


def elements(order: int, along: int) -> Solution:
    """Quadrilaterals on a plain rectangle, whose seam is then closed; one factorisation for all five."""
    mesh = skfem.MeshQuad.init_tensor(
        np.linspace(0, 2 * np.pi, 2 * along + 1), np.linspace(0, LENGTH, along + 1)
    )
    element = skfem.ElementQuad1() if order == 1 else skfem.ElementQuad2()
    basis = skfem.Basis(mesh, element, intorder=2 * order)
    at = np.asarray(basis.global_coordinates())
    matrix = _operator.assemble(basis, cube=gap(*at) ** 3).tocoo()
    form = skfem.LinearForm(lambda v, w: -w.f * v)
    loads = [form.assemble(basis, f=f) for f in sources(*at)]
    around, rows = 2 * along * order, along * order
    column, row = np.rint(basis.doflocs * [[around / (2 * np.pi)], [rows / LENGTH]]).astype(int)
    node, size = row * around + column % around, (rows + 1) * around
    matrix = type(matrix)((matrix.data, (node[matrix.row], node[matrix.col])), (size, size)).tocsc()
    fields, inner = np.zeros((size, 5)), slice(around, -around)
    fields[-around:] = CHAMBER
    load = np.transpose([np.bincount(node, each) for each in loads]) - matrix @ fields
    settings = {"diag_pivot_thresh": 0, "relax": 1, "panel_size": 1, "options": {"SymmetricMode": True}}
    fields[inner] = splu(matrix[inner, inner], "MMD_AT_PLUS_A", **settings).solve(load[inner])
    phi, z = np.arange(around) * 2 * np.pi / around, np.linspace(0, LENGTH, rows + 1)[:, None]
    return phi, z, fields.T.reshape(5, rows + 1, around)


@cache
def spectral(modes: int) -> NDArray:
    """The reference: Fourier by Chebyshev collocation. Returns the series of each field."""
    phi, wave = np.arange(2 * modes + 1) * 2 * np.pi / (2 * modes + 1), np.arange(-modes, modes + 1)
    t = -np.cos(np.linspace(0, np.pi, modes + 1))
    fourier, polynomial = np.exp(1j * np.outer(phi, wave)), chebyshev.chebvander(t, modes)
    to_waves, to_terms = np.linalg.inv(fourier), np.linalg.inv(polynomial)
    d_phi = np.kron(np.eye(t.size), (1j * wave * fourier @ to_waves).real)
    d_t = chebyshev.chebvander(t, modes - 1) @ chebyshev.chebder(to_terms)
    d_z, z = np.kron(2 / LENGTH * d_t, np.eye(phi.size)), LENGTH * (1 + t[:, None]) / 2
    cube = gap(phi, z).reshape(-1, 1) ** 3
    matrix, load = d_phi @ (cube * d_phi) + d_z @ (cube * d_z), sources(phi, z)
    ends = np.r_[: phi.size, -phi.size : 0]
    matrix[ends], load[:, 0], load[:, -1] = np.eye(len(matrix))[ends], 0, CHAMBER[:, None]
    return to_terms @ np.linalg.solve(matrix, load.reshape(5, -1).T).T.reshape(load.shape) @ to_waves.T


def reference(phi: NDArray, z: NDArray, modes: int = 28) -> NDArray:
    waves = np.exp(1j * np.outer(np.arange(-modes, modes + 1), phi))
    return (chebyshev.chebvander(2 * z[:, 0] / LENGTH - 1, modes) @ spectral(modes) @ waves).real


def error(solution: Solution) -> float:
    """The largest error at the method's own nodes as a share of the field's peak, in the worst field."""
    phi, z, fields = solution
    exact = reference(phi, z)
    return (np.abs(fields - exact).max(axis=(1, 2)) / np.abs(exact).max(axis=(1, 2))).max()


def cells_for(method: Callable[[int], Solution], target: float) -> int:
    """The first grid, growing by 4 % at a time, whose error is within the target."""
    grids = (round(4 * 1.04**k) for k in count())
    return next(along for along in grids if error(method(along)) <= target)


def best_times(*contenders: Callable[[], object], rounds: int = 7) -> list[float]:
    return np.min(cpu_times(*contenders, rounds=rounds), axis=0).tolist()


def main() -> None:
    grids = (32, 101, 320)
    memory = [peak_megabytes(volumes, 8, along) for along in grids]
    phi, z, _ = volumes(16)
    print(f"Reference, 28 modes against 32: {error((phi, z, reference(phi, z, 32))):.0e}\n")
    print("| element | its nodes | its error | its ms | plain cells | ms | ratio | fine cells | ms | ratio |")
    print("|---" * 10 + "|")
    for order, along in [(1, 8), (1, 16), (1, 32), (1, 64), (2, 8), (2, 16), (2, 32), (2, 64)]:
        peer = partial(elements, order, along)
        target = error(peer())
        line = f"| Q{order} | {peer()[2][0].size} | {target:.1e} "
        # The plain scheme would need millions of nodes for the smallest errors.
        methods = [volumes, richardson] if target > 1e-4 else [richardson]
        sizes = [cells_for(method, target) for method in methods]
        theirs, *ours = best_times(peer, *map(partial, methods, sizes))
        line += f"| {1e3 * theirs:.1f} " + "| | | " * (2 - len(methods))
        for method, size, mine in zip(methods, sizes, ours, strict=True):
            size *= 2 if method is richardson else 1
            line += f"| {2 * size} × {size} | {1e3 * mine:.2f} | {theirs / mine:.2f} "
        print(line + "|")
    times = best_times(*(partial(volumes, along) for along in grids), rounds=5)
    nodes = [2 * along * (along + 1) for along in grids]
    print("\n| | small | medium | large | first ratio | second ratio |\n" + "|---" * 6 + "|")
    for name, (a, b, c) in {"nodes": nodes, "CPU ms": 1e3 * np.array(times), "MB": memory}.items():
        print(f"| {name} | {a:.1f} | {b:.1f} | {c:.1f} | {b / a:.1f} | {c / b:.1f} |")


if __name__ == "__main__":
    main()
