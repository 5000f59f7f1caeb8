import shutil

import pytest

from izvestia import paths
from izvestia._working_copy import update
from izvestia.errors import InputError


def test_edits_are_kept_and_the_rest_is_renewed(project, monkeypatch):
    monkeypatch.setattr(paths, "NOTEBOOKS", project.root / "notebooks")
    originals = [project.add(slug) for slug in ("edited", "untouched", "deleted")]
    assert update(project.out) == []
    edited, untouched, deleted = (project.out / "dynamics" / path.name for path in originals)
    edited.write_text("mine")
    deleted.unlink()
    assert update(project.out) == []
    for path in originals:
        path.write_text("newer")
    assert update(project.out) == ["dynamics/edited.ipynb"]
    assert [path.read_text() for path in (edited, untouched, deleted)] == ["mine", "newer", "newer"]
    with pytest.raises(InputError, match="--in-place"):
        update(paths.NOTEBOOKS)


def test_refresh_restores_stripped_output_and_then_changes_nothing(project):
    for name in ("notebooks", "data", "docs"):
        shutil.rmtree(project.root / name, ignore_errors=True)
        shutil.copytree(paths.ROOT / name, project.root / name)
    shutil.copy(paths.ROOT / "README.md", project.root)
    notebook = project.root / "notebooks" / "dynamics" / "shaper-vibration.ipynb"
    project.run("--clear-output", notebook, module="nbconvert")
    assert "notebooks/dynamics/shaper-vibration.ipynb" in project.run("refresh", "shaper-vibration")
    assert b"image/png" in notebook.read_bytes()
    assert "Rewritten: nothing" in project.run("refresh", "shaper-vibration")
