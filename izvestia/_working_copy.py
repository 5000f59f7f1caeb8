"""The reader's own copy of the notebooks. A file in it is renewed only while it is as we left it."""

import json
from contextlib import suppress
from pathlib import Path

from izvestia import _files, catalog, paths
from izvestia.errors import InputError

_RECORD = ".izvestia-copy.json"


def update(folder: Path) -> list[str]:
    """Bring the copy up to date, and return the edited notebooks that have a newer original."""
    if folder.resolve().is_relative_to(paths.NOTEBOOKS):
        raise InputError(f"{folder} is the collection itself: use --in-place, or another --dir")
    copied: dict[str, str] = {}
    with suppress(OSError, ValueError, TypeError):
        copied = dict(json.loads((folder / _RECORD).read_bytes()))
    outdated = []
    for original in [*sorted(paths.NOTEBOOKS.glob("*.ipynb")), *(a.path for a in catalog.articles())]:
        name = original.relative_to(paths.NOTEBOOKS).as_posix()
        copy, latest = folder / name, _files.digest(original)
        if not copy.exists() or _files.digest(copy) in (copied.get(name), latest):
            _files.write_whole(copy, original.read_bytes())
            copied[name] = latest
        elif copied.get(name) != latest:
            outdated.append(name)
    _files.write_whole(folder / _RECORD, json.dumps(copied, indent=1).encode())
    return outdated
