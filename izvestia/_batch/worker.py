"""The process that takes one job through papermill and writes its files to a private folder."""

import logging
import os
import re
import shutil
import signal
import tempfile
import threading
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

import nbformat
import papermill
from nbclient.exceptions import CellTimeoutError, DeadKernelError

from izvestia import _output, _records, paths
from izvestia._batch.jobs import Job, Options, Outcome
from izvestia._batch.kernels import Kernel
from izvestia._batch.tidy import json_bytes, tidy
from izvestia.errors import InputError


def work(job: Job, options: Options, folder: Path, forked: bool, line: Connection) -> None:
    """Run the job and send its Outcome down `line`. When the other end closes, for any cause, stop at once."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    scratch = Path(tempfile.mkdtemp(prefix="izv"))
    _prepare_environment(options, folder, scratch)
    os.environ.update(job.environment)
    kernel = Kernel(scratch, forked, line)

    def leave() -> None:
        kernel.kill()
        shutil.rmtree(scratch, ignore_errors=True)
        os._exit(0)

    def leave_when_dismissed() -> None:
        with suppress(EOFError, OSError):
            line.recv()
        leave()

    threading.Thread(target=leave_when_dismissed, daemon=True).start()
    try:
        outcome = _attempt(job, options, folder, kernel)
        kernel.kill()
        line.send(outcome)
    finally:
        leave()


def _prepare_environment(options: Options, folder: Path, scratch: Path) -> None:
    os.environ[_output.FOLDER_VARIABLE] = str(folder)
    os.environ[_output.FORMATS_VARIABLE] = ",".join(options.formats)
    os.environ[_output.DPI_VARIABLE] = str(options.dpi)
    os.environ.pop(paths.START_VARIABLE, None)
    os.environ["IPYTHONDIR"] = str(scratch)  # the user's start-up files would change the results
    # Papermill and the kernel would write over the progress bar; the Outcome carries any cause.
    logging.disable()
    silence = os.open(os.devnull, os.O_WRONLY)
    for descriptor in (1, 2):
        os.dup2(silence, descriptor)


def _attempt(job: Job, options: Options, folder: Path, kernel: Kernel) -> Outcome:
    try:
        notebook = _execute(job, options, kernel)
        _write(notebook, job, folder)
    except papermill.PapermillExecutionError as error:
        cause = " ".join(str(error.evalue).split())
        if error.ename == InputError.__name__:
            return Outcome("refused", cause)
        trace = re.sub(r"\x1b\[[0-9;]*m", "", "\n".join(error.traceback))
        return Outcome("failed", f"cell {error.exec_count}: {error.ename}: {cause}".rstrip(": "), trace)
    except CellTimeoutError:
        return Outcome(
            "failed", f"a cell ran past its time limit of {options.cell_timeout_s} s (see --timeout)"
        )
    except DeadKernelError:
        return Outcome("failed", "the kernel died, perhaps for lack of memory")
    except Exception as error:
        return Outcome("failed", f"{type(error).__name__}: {' '.join(str(error).split())}")
    return Outcome("done", warnings=tuple(_records.results(notebook)["warnings"]))


def _execute(job: Job, options: Options, kernel: Kernel) -> Any:
    # Given a path, papermill would read braces in it as a template.
    source = nbformat.read(job.notebook, as_version=4)
    executed = papermill.execute_notebook(
        source,
        None,
        parameters=job.parameters,
        kernel_name="python3",
        progress_bar=False,
        request_save_on_cell_execute=False,
        autosave_cell_every=0,
        execution_timeout=options.cell_timeout_s,
        kernel_manager_class=kernel.manager_class(),
        shutdown_kernel="immediate",
        store_widget_state=False,
        # A core.py in the user's folder must not stand in for the package.
        extra_arguments=["--InteractiveShellApp.ignore_cwd=True", "--HistoryManager.enabled=False"],
    )
    # Papermill counts sys.exit(0) as success, though the later cells never ran.
    if any(output["output_type"] == "error" for output in _records.outputs(executed)):
        raise RuntimeError("the notebook stopped before its last cell")
    return executed


def _write(notebook: Any, job: Job, folder: Path) -> None:
    tidy(notebook)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / job.notebook.name).write_bytes((nbformat.writes(notebook) + "\n").encode())
    (folder / "results.json").write_bytes(json_bytes(_records.results(notebook)))
