"""Where the notebooks and data are, in a checkout and in an installed wheel alike."""

import json
import os
from pathlib import Path

from izvestia.errors import InputError

__all__ = ["bundled", "user_file"]

# JupyterLab starts each kernel in the notebook's folder, so `izvestia lab` records where it was typed.
START_VARIABLE = "IZVESTIA_START"
# On a cluster's worker: JSON that maps each path as the user gave it to the copy that travelled there.
COPIES_VARIABLE = "IZVESTIA_COPIES"

_package = Path(__file__).resolve().parent
IN_CHECKOUT = not (_package / "_bundled").is_dir()
ROOT = _package.parent if IN_CHECKOUT else _package / "_bundled"
PACKAGES = (_package.with_name("core"), _package)
NOTEBOOKS = ROOT / "notebooks"


def bundled(name: str) -> Path:
    """A file that comes with the collection, such as ``bundled("lake-sevan/shoreline.csv")``."""
    path = ROOT / "data" / name
    if not path.is_file():
        raise FileNotFoundError(f"the collection has no data file {name}")
    return path


def user_file(name: str, value: object) -> Path:
    """The existing file that the parameter `name` points at.

    A relative path starts where the command was typed or, failing that, in the kernel's folder.
    """
    if not isinstance(value, str | os.PathLike) or not str(value).strip():
        raise InputError(f"{name} must be the path of a file, not {value!r}")
    if COPIES_VARIABLE in os.environ:
        if copy := json.loads(os.environ[COPIES_VARIABLE]).get(value):
            return Path(copy)
        raise InputError(f"{name}: there is no file {value}")
    given = Path(os.path.expanduser(value))
    for path in (Path(os.environ.get(START_VARIABLE, "")) / given, given):
        if os.path.isdir(path):
            raise InputError(f"{name}: {given} is a folder, not a file")
        if os.path.exists(path):
            if not os.access(path, os.R_OK):
                raise InputError(f"{name}: no permission to read {given}")
            return path
    raise InputError(f"{name}: there is no file {given}")
