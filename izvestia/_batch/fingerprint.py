"""A hash of all that a job's output depends on. A job is skipped only while it stays the same."""

import hashlib
import json
import os
import platform
from functools import cache
from importlib import metadata
from pathlib import Path

from izvestia import _files, paths
from izvestia._batch.jobs import Job, Options

_LIBRARIES = (
    "numpy",
    "scipy",
    "sympy",
    "matplotlib",
    "scikit-fem",
    "pillow",
    "openpyxl",
    "charset-normalizer",
)


def _hash(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


@cache
def project() -> str:
    """The code and the bundled data: the same in a checkout and in its wheel."""
    files = {f"data/{name}": path for name, path in _files.files_under(paths.ROOT / "data").items()}
    for folder in paths.PACKAGES:
        files |= {path.relative_to(folder.parent).as_posix(): path for path in folder.rglob("*.py")}
    return _hash({name: _files.digest(path) for name, path in files.items()})


@cache
def libraries() -> dict[str, str]:
    return {name: metadata.version(name) for name in _LIBRARIES} | {"python": platform.python_version()}


def input_files(job: Job) -> dict[str, Path]:
    """The user's files, by the text of the parameter that names each."""
    texts = [value for value in job.parameters.values() if isinstance(value, str)]
    return {
        text: Path(os.path.expanduser(text)) for text in texts if os.path.isfile(os.path.expanduser(text))
    }


def of(job: Job, options: Options) -> str:
    inputs = {text: _files.digest(path) for text, path in input_files(job).items()}
    drawing = [sorted(options.formats), options.dpi]
    return _hash([_files.digest(job.notebook), job.parameters, inputs, project(), libraries(), drawing])
