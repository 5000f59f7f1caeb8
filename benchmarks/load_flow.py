"""The load flow beside PYPOWER, pandapower and lightsim2grid; its loss factors; and its growth with size.

Needs pypower, pandapower, numba and lightsim2grid. Run `python benchmarks/load_flow.py`;
docs/benchmarks/load_flow.md has the figures.
"""

import logging
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandapower
from _measure import cpu_times
from lightsim2grid.network import init_from_matpower
from numpy.typing import NDArray
from pandapower.converter.pypower import from_ppc
from pypower.api import ppoption, runpf

from core._power_equations import Equations
from core.load_flow import loss_factors, solve
from core.networks import PV, SLACK, assemble
from izvestia.matpower import public_case

Tables = tuple[float, NDArray, NDArray, NDArray]
Solver = Callable[[], NDArray]
TOLERANCE = 1e-8  # per unit, for the peers; ours is tighter


def ours(tables: Tables) -> NDArray:
    return solve(assemble(*tables))


def as_case(tables: Tables) -> dict[str, Any]:
    base, bus, gen, branch = tables
    return {"version": "2", "baseMVA": base, "bus": bus.copy(), "gen": gen.copy(), "branch": branch.copy()}


def by_pypower(tables: Tables) -> Solver:
    case, options = as_case(tables), ppoption(VERBOSE=0, OUT_ALL=0, PF_TOL=TOLERANCE)

    def run() -> NDArray:
        bus = runpf(case, options)[0]["bus"]
        return bus[:, 7] * np.exp(1j * np.radians(bus[:, 8]))

    return run


def by_pandapower(tables: Tables) -> Solver:
    case = as_case(tables)
    # Per-unit results do not depend on it, and with one level the converter keeps each tap on its own side.
    case["bus"][:, 9] = 220
    net = from_ppc(case)

    def run() -> NDArray:
        pandapower.runpp(
            net, init="flat", numba=True, lightsim2grid=False, trafo_model="pi", tolerance_mva=TOLERANCE
        )
        return net.res_bus.vm_pu.to_numpy() * np.exp(1j * np.radians(net.res_bus.va_degree.to_numpy()))

    return run


def by_lightsim(tables: Tables) -> Solver:
    grid, flat = init_from_matpower(as_case(tables)), np.ones(len(tables[1]), complex)

    def run() -> NDArray:
        grid.tell_solver_need_reset()  # or it would keep its admittance matrix and ordering
        return np.array(grid.ac_pf(flat.copy(), 30, TOLERANCE))

    return run


def best_ms(works: list[Callable[[], Any]], rounds: int = 25) -> NDArray:
    return 1e3 * cpu_times(*works, rounds=rounds).min(axis=0)


def linked(tables: Tables, copies: int) -> Tables:
    """Copies in a chain, three lines to a link. Later slacks become generators at their solved output."""
    base, bus, gen, branch = tables
    network = assemble(*tables)
    slack = int(np.flatnonzero(network.kind == SLACK)[0])
    shortfall = base * (network.injections(solve(network)) - network.power)[slack].real
    offset, buses, gens, branches = bus[:, 0].max(), [bus], [gen], [branch]
    for copy in range(1, copies):
        more_bus, more_gen, more_branch, ties = bus.copy(), gen.copy(), branch.copy(), branch[:3].copy()
        more_bus[slack, 1] = PV
        more_gen[np.flatnonzero(gen[:, 0] == bus[slack, 0])[0], 1] += shortfall
        ties[:, :2] = bus[[slack, len(bus) // 3, 2 * len(bus) // 3], :1] - [offset, 0]
        ties[:, [2, 3, 4, 8, 9, 10]] = 0.001, 0.01, 0, 0, 0, 1
        for table, width in ((more_bus, 1), (more_gen, 1), (more_branch, 2), (ties, 2)):
            table[:, :width] += copy * offset
        buses, gens, branches = [*buses, more_bus], [*gens, more_gen], [*branches, more_branch, ties]
    return base, np.vstack(buses), np.vstack(gens), np.vstack(branches)


def beside_peers() -> None:
    print("| buses | solver | ms | time over ours | voltages differ by, p.u. |\n|--:|---|--:|--:|--:|")
    for size in (118, 1354):
        tables = public_case(size).tables
        solvers: dict[str, Solver] = {
            "ours": partial(ours, tables),
            "PYPOWER": by_pypower(tables),
            "pandapower with numba": by_pandapower(tables),
            "lightsim2grid": by_lightsim(tables),
        }
        gaps = [np.abs(run() - ours(tables)).max() for run in solvers.values()]
        assert max(gaps) < 1e-6, f"the solvers disagree: {gaps}"
        times = best_ms(list(solvers.values()))
        for name, ms, gap in zip(solvers, times, gaps, strict=True):
            print(f"| {size} | {name} | {ms:.2f} | {ms / times[0]:.2f} | {f'{gap:.0e}' if gap else ''} |")


def with_loss_factors(tables: Tables) -> None:
    network = assemble(*tables)
    loss_factors(network, solve(network))


def cost_of_loss_factors() -> None:
    print("\n| buses | load flow, ms | with all loss factors, ms | ratio |\n|--:|--:|--:|--:|")
    for size in (118, 1354):
        tables = public_case(size).tables
        alone, both = best_ms([partial(ours, tables), partial(with_loss_factors, tables)], 60)
        print(f"| {size} | {alone:.2f} | {both:.2f} | {both / alone:.2f} |")


def growth() -> None:
    print("\n| copies | buses | ms | µs per bus | arrays, kB per bus | factors, entries per bus |")
    print("|--:|--:|--:|--:|--:|--:|")
    cases = {copies: linked(public_case(1354).tables, copies) for copies in (1, 2, 5, 10)}
    times = best_ms([partial(ours, tables) for tables in cases.values()], 20)
    for (copies, tables), ms in zip(cases.items(), times, strict=True):
        tracemalloc.start()
        voltage = ours(tables)
        peak, size = tracemalloc.get_traced_memory()[1], len(voltage)
        tracemalloc.stop()
        entries = Equations(assemble(*tables)).factorised(voltage).nnz  # SuperLU's memory is not traced
        per_bus = f"{1e3 * ms / size:.1f} | {peak / size / 1e3:.2f} | {entries / size:.1f}"
        print(f"| {copies} | {size} | {ms:.1f} | {per_bus} |")


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # the peers' own
    logging.disable(logging.WARNING)
    beside_peers()
    cost_of_loss_factors()
    growth()
