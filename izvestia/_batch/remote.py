"""The process on a cluster's worker that unpacks a job, runs it as a local one, and packs its files."""

import json
import os
import pickle
import queue
import shutil
import sys
import tempfile
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from izvestia import _files, paths
from izvestia._batch import fingerprint
from izvestia._batch.jobs import Job, Options, Outcome
from izvestia._batch.pool import run_locally


@dataclass(frozen=True)
class Parcel:
    notebook_name: str
    notebook: bytes
    parameters: dict[str, Any]
    inputs: dict[str, bytes]
    options: Options
    versions: dict[str, str]


@dataclass(frozen=True)
class Reply:
    outcome: Outcome
    files: dict[str, bytes]


def serve() -> None:
    """Answer parcels from standard input, keeping the kernels warm, and end as soon as it closes."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    parcels: queue.SimpleQueue[Parcel] = queue.SimpleQueue()
    home = Path(tempfile.mkdtemp(prefix="izvestia-"))
    (home / "empty").mkdir()
    os.chdir(home / "empty")

    def listen() -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                parcels.put(pickle.load(sys.stdin.buffer))
        shutil.rmtree(home, ignore_errors=True)
        os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        parcel = parcels.get()
        with tempfile.TemporaryDirectory(dir=home) as folder:
            pickle.dump(_answer(parcel, Path(folder)), replies)
        replies.flush()


def _answer(parcel: Parcel, folder: Path) -> Reply:
    here = fingerprint.libraries() | {"izvestia": fingerprint.project()}
    # Another patch release of Python changes no result; another library might.
    if other := [name for name in here if name != "python" and here[name] != parcel.versions.get(name)]:
        return Reply(Outcome("failed", f"a worker has another version of {', '.join(other)} than you"), {})
    (notebook := folder / parcel.notebook_name).write_bytes(parcel.notebook)
    copies = {}
    for place, (text, content) in enumerate(parcel.inputs.items()):
        copy = folder / f"input{place}" / Path(text.replace("\\", "/")).name
        _files.write_whole(copy, content)
        copies[text] = str(copy)
    job = Job("output", notebook, parcel.parameters, environment={paths.COPIES_VARIABLE: json.dumps(copies)})
    ((_, outcome),) = run_locally([job], parcel.options, folder, 1)
    files = _files.files_under(folder / job.name) if outcome.ok else {}
    return Reply(outcome, {name: path.read_bytes() for name, path in files.items()})
