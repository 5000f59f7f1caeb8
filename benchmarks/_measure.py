"""Interleaved timing and peak memory, for the benchmarks beside this file."""

import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any

import numpy as np
from numpy.typing import NDArray


def cpu_times(*contenders: Callable[[], object], rounds: int) -> NDArray[np.float64]:
    """CPU seconds, a row for each round. The contenders take turns, so a drifting machine slows all alike."""
    times = np.empty((rounds, len(contenders)))
    for row in times:
        for place, contender in enumerate(contenders):
            start = time.process_time()
            contender()
            row[place] = time.process_time() - start
    return times


def peak_megabytes(solve: Callable[[Any], object], small: float, size: float) -> float:
    """The rise of peak resident memory in a fresh process, after a `small` solve; it counts SuperLU's own too."""
    with ProcessPoolExecutor(1, get_context("forkserver")) as pool:
        return pool.submit(_added_memory, solve, small, size).result()


def _added_memory(solve: Callable[[Any], object], small: float, size: float) -> float:
    solve(small)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    solve(size)
    return (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1024
