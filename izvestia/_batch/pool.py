"""Several jobs at once on this machine, each in a process of its own."""

import multiprocessing
import os
import sys
from collections.abc import Generator, Sequence
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any

from izvestia._batch.jobs import Job, Options, Outcome

_SAME_EVERYWHERE = {
    # One thread a kernel: the jobs fill the cores, and sums come out the same whatever their number.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "PYTHONHASHSEED": "0",
    "PYTHONSAFEPATH": "1",
    "PYDEVD_DISABLE_FILE_VALIDATION": "1",  # importing the kernel's debugger would print a warning
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
}
_GRACE_S = 5


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_locally(
    jobs: Sequence[Job], options: Options, staging: Path, workers: int | None = None
) -> Generator[tuple[Job, Outcome], None, None]:
    """Yield each job as it ends, its files in staging/<name>. Closing the generator stops every kernel."""
    os.environ.update(_SAME_EVERYWHERE)
    # System libraries on macOS are not safe to fork, and Windows cannot.
    forked = sys.platform == "linux" and not options.plain_kernels
    context: Any = multiprocessing.get_context("forkserver" if forked else "spawn")
    if forked:
        context.set_forkserver_preload(["izvestia._batch.warm"])
    waiting = list(reversed(jobs))
    running: dict[Any, tuple[Job, Any]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < (workers or _cores()):
                job = waiting.pop()
                ours, theirs = context.Pipe()
                process = context.Process(
                    target=_work, args=(job, options, staging / job.name, forked, theirs)
                )
                process.start()
                theirs.close()
                running[ours] = (job, process)
            for line in wait(list(running)):
                job, process = running[line]
                outcome = _receive(line)
                _dismiss({line: running.pop(line)})
                yield job, outcome
    finally:
        _dismiss(running)


def _work(job: Job, options: Options, folder: Path, forked: bool, line: Connection) -> None:
    from izvestia._batch.worker import work  # papermill is slow to import, and only workers need it

    work(job, options, folder, forked, line)


def _receive(line: Any) -> Outcome:
    try:
        return line.recv()
    except (EOFError, OSError):
        return Outcome("failed", "the worker process died, perhaps for lack of memory")


def _dismiss(running: dict[Any, tuple[Job, Any]]) -> None:
    for line in running:
        line.close()
    for _, process in running.values():
        process.join(_GRACE_S)
        process.kill()
