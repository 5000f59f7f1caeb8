"""Slider frames drawn in advance, one slider at a time, for pages that have no kernel."""

import json
import os
from collections.abc import Generator, Sequence
from pathlib import Path

import nbformat

from izvestia import _output
from izvestia._batch.jobs import Job, Options, Outcome
from izvestia._batch.pool import run_locally
from izvestia.catalog import Article

_STOPS, _STOPS_IN_PLAY = 9, 25


def jobs(articles: Sequence[Article], scratch: Path) -> list[Job]:
    """Each notebook with one more cell, which draws the frames."""
    due = []
    for article in articles:
        notebook = nbformat.read(article.path, as_version=4)
        notebook.cells.append(nbformat.v4.new_code_cell(f"from {__name__} import save\nsave()"))
        nbformat.write(notebook, scratch / article.path.name)
        due.append(Job(article.slug, scratch / article.path.name))
    return due


def draw(due: Sequence[Job], folder: Path, workers: int | None) -> Generator[tuple[Job, Outcome], None, None]:
    """Fill <folder>/<slug>/frames with pictures, and with frames.json, which lists them."""
    return run_locally(due, Options(), folder, workers)


def save() -> None:
    """Runs in the notebook's kernel."""
    from izvestia import figures, sliders

    folder = Path(os.environ[_output.FOLDER_VARIABLE], "frames")
    folder.mkdir(exist_ok=True)
    listing: dict[str, list[dict[str, object]]] = {}
    for name, explorer in sliders._live.items():
        for index, control in enumerate(explorer.controls.values()):
            places = _stops(len(control._values), control._start, _STOPS_IN_PLAY if control._play else _STOPS)
            files = [
                f"{name}.png" if place == control._start else f"{name}-{index}-{place}.png"
                for place in places
            ]
            for place, file in zip(places, files, strict=True):
                if place != control._start:
                    values = explorer.values((*explorer.start[:index], place, *explorer.start[index + 1 :]))
                    (folder / file).write_bytes(figures._small_png(explorer.stage.render(values)))
            listing.setdefault(name, []).append(
                {"label": control._label, "play": control._play, "start": places.index(control._start)}
                | {"names": [control._names[place] for place in places], "files": files}
            )
    (folder / "frames.json").write_text(json.dumps(listing))


def _stops(count: int, start: int, most: int) -> list[int]:
    return sorted({start, *(round(i * (count - 1) / (most - 1)) for i in range(most))})
