"""The storage of greedy merging, and of its refinement, beside the best that METIS finds.

Needs pymetis. Run `python benchmarks/network_tearing.py`; docs/benchmarks/network_tearing.md has the figures.
"""

import time
from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
import pymetis
from numpy.typing import NDArray
from scipy import sparse

from core.networks import branch_ends
from core.tearing import merge_greedily, refine, storage
from izvestia.matpower import public_case

SEEDS = range(10)


def greedy(nodes: int, ends: NDArray) -> NDArray:
    return merge_greedily(nodes, ends).labels()


def refined(nodes: int, ends: NDArray, seed: int = 0) -> NDArray:
    return refine(ends, greedy(nodes, ends), seed=seed)


def metis(nodes: int, ends: NDArray, imbalances: tuple[int | None, ...] = (None,)) -> NDArray:
    """METIS minimises the cut for a given number of parts, so every plausible number is tried."""
    graph = sparse.csr_array((np.ones(len(ends), dtype=int), ends.T), shape=(nodes, nodes))
    graph = graph + graph.T  # parallel lines become weights
    adjacency = pymetis.CSRAdjacency(graph.indptr, graph.indices)
    counts = range(max(2, int(nodes**0.5 / 2)), int(2 * nodes**0.5))
    found = []
    for parts, seed, recursive, imbalance in product(counts, SEEDS, (True, False), imbalances):
        options = pymetis.Options(seed=seed, **({"ufactor": imbalance} if imbalance else {}))
        division = pymetis.part_graph(
            parts, adjacency, eweights=graph.data, recursive=recursive, options=options
        )
        found.append(np.array(division.vertex_part))
    return min(found, key=partial(storage, ends))


def main() -> None:
    methods: dict[str, Callable[[int, NDArray], NDArray]] = {
        "METIS": metis,
        "METIS, unequal parts": partial(metis, imbalances=(100, 300, 600)),
        "greedy": greedy,
        "greedy, refined": refined,
    }
    print("| buses | method | pieces | lines cut | storage | over the better METIS | CPU s |")
    print("|--:|---|--:|--:|--:|--:|--:|")
    for nodes in (14, 30, 118, 1354):
        case = public_case(nodes)
        ends, rows = branch_ends(case.bus, case.branch), []
        for name, method in methods.items():
            start = time.process_time()
            labels = method(nodes, ends)
            rows.append((name, labels, storage(ends, labels), time.process_time() - start))
        peer = min(cost for name, _, cost, _ in rows if name.startswith("METIS"))
        for name, labels, cost, seconds in rows:
            pieces, cut = len(set(labels)), np.count_nonzero(np.diff(labels[ends]))
            print(f"| {nodes} | {name} | {pieces} | {cut} | {cost} | {cost / peer:.2f} | {seconds:.3f} |")
    spread = [storage(ends, refined(nodes, ends, seed)) for seed in SEEDS]
    print(f"\nRefinement of {nodes} buses with {len(spread)} seeds: {min(spread)} to {max(spread)}.")


if __name__ == "__main__":
    main()
