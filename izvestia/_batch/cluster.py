"""Jobs on a Dask cluster. No disk is shared: inputs travel in the task, and outputs in its result."""

import pickle
import subprocess
import sys
import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

from izvestia._batch import fingerprint
from izvestia._batch.jobs import Job, Options, Outcome
from izvestia._batch.remote import Parcel, Reply
from izvestia.errors import InputError

_CONNECT_S = 10
_NO_WORKERS_S = 60
_own = threading.local()


def run_on_cluster(
    jobs: Sequence[Job], options: Options, staging: Path, address: str
) -> Generator[tuple[Job, Outcome], None, None]:
    """As `run_locally`. Dask gives the job of a worker that dies to another."""
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask: in the project\'s folder, pip install ".[dask]"') from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_S)
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler: cannot reach {address}: {' '.join(str(error).split())}") from None
    running: dict[Any, Job] = {}
    waiting, idle_s = list(reversed(jobs)), 0
    with client:
        while waiting or running:
            try:
                threads = sum(client.nthreads().values())
            except Exception as error:
                raise InputError(
                    f"--scheduler: lost {address} ({type(error).__name__}); run again to resume"
                ) from None
            # Two jobs a thread keep the cluster busy without holding a whole sweep's inputs in memory.
            while waiting and len(running) < 2 * threads:
                job = waiting.pop()
                running[client.submit(_task, _pack(job, options), pure=False, priority=len(waiting))] = job
            idle_s = 0 if threads else idle_s + 1
            if idle_s > _NO_WORKERS_S:
                raise InputError(f"--scheduler: {address} has had no workers for {_NO_WORKERS_S} s")
            if not running:
                threading.Event().wait(1)
                continue
            with suppress(TimeoutError):
                distributed.wait(list(running), timeout=1, return_when="FIRST_COMPLETED")
            for future in [future for future in running if future.done()]:
                job = running.pop(future)
                yield job, _unpack(future, staging / job.name)


def _pack(job: Job, options: Options) -> bytes:
    inputs = {text: path.read_bytes() for text, path in fingerprint.input_files(job).items()}
    versions = fingerprint.libraries() | {"izvestia": fingerprint.project()}
    notebook = job.notebook.name, job.notebook.read_bytes()
    return pickle.dumps(Parcel(*notebook, job.parameters, inputs, options, versions))


def _unpack(future: Any, folder: Path) -> Outcome:
    try:
        reply: Reply = future.result()
    except Exception as error:
        return Outcome("failed", f"on the cluster: {type(error).__name__}: {' '.join(str(error).split())}")
    for name, content in reply.files.items():
        path = (folder / name).resolve()
        if not path.is_relative_to(folder.resolve()):
            return Outcome("failed", f"the cluster sent a file outside the job's folder: {name}")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    return reply.outcome


def _task(parcel: bytes) -> Reply:
    """Runs on a Dask worker, which may not start processes through multiprocessing, so a child does."""
    import distributed
    from distributed.worker import thread_state

    child = getattr(_own, "child", None)
    if child is None or child.poll() is not None:
        command = [sys.executable, "-P", "-c", "from izvestia._batch.remote import serve; serve()"]
        child = _own.child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    pipes: Any = child
    pipes.stdin.write(parcel)
    pipes.stdin.flush()
    tasks = distributed.get_worker().state.tasks
    with ThreadPoolExecutor(1) as reader:
        reply = reader.submit(pickle.load, pipes.stdout)
        while True:
            with suppress(TimeoutError):
                return reply.result(timeout=0.5)
            # Dask cannot stop a running task; it only marks one that nobody wants any more.
            if getattr(tasks.get(thread_state.key), "state", "cancelled") == "cancelled":
                pipes.stdin.close()
                child.wait()
