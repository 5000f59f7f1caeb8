"""The articles of the collection, read from the notebooks' own metadata."""

import ast
import difflib
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from izvestia import _records, paths
from izvestia.errors import InputError

__all__ = ["Article", "articles"]

SUBJECTS = {
    "dynamics": "Machine dynamics",
    "mechanisms": "Mechanisms",
    "tribology": "Tribology",
    "fatigue": "Fatigue",
    "power": "Power systems",
    "solids": "Solids",
    "biomechanics": "Biomechanics",
    "fluids": "Fluids",
    "signals": "Signals",
}
BASES = {
    "recomputed": "the article's own inputs and results",
    "reconstructed": "its equations, on assumed or public inputs",
    "modelled": "its statements, tested by a model of ours",
}
LEVELS = ("introductory", "intermediate", "advanced")


@dataclass(frozen=True)
class Article:
    """One notebook. Its file is read when first needed."""

    path: Path

    @property
    def slug(self) -> str:
        return self.path.stem

    @property
    def subject(self) -> str:
        return self.path.parent.name

    @property
    def about(self) -> dict[str, Any]:
        """Title, citation, finding, level, minutes, prerequisites, basis and so on."""
        return self._notebook["metadata"]["izvestia"]

    @property
    def parameters(self) -> dict[str, Any]:
        """The defaults in the cell tagged `parameters`."""
        defaults = {}
        for line in ast.parse(self._parameters_source).body:
            match line:
                case ast.Assign(targets=[ast.Name(id=name)], value=value):
                    defaults[name] = ast.literal_eval(value)
                case _:
                    raise ValueError(f"{self.slug}: the parameters cell may hold only `name = literal` lines")
        return defaults

    @property
    def ledger(self) -> list[dict[str, Any]]:
        """The stored ledger, a dictionary for each printed result."""
        keys = ("where", "quantity", "printed", "computed", "unit", "verdict", "cause", "note")
        rows = _records.ledger_rows(self._notebook)
        return [{"article": self.slug} | {key: row[key] for key in keys} for row in rows]

    @property
    def _parameters_source(self) -> str:
        cells = [cell for cell in self._notebook["cells"] if "parameters" in _records.tags_of(cell)]
        return _records.text_of(cells[0]["source"]) if cells else ""

    @cached_property
    def _notebook(self) -> dict[str, Any]:
        try:
            return json.loads(self.path.read_bytes())
        except ValueError as error:
            raise InputError(f"{self.path} is not a valid notebook: {error}") from None


def articles(names: Sequence[str] = ()) -> list[Article]:
    """The articles named by slug or subject, each once; with no names, all of them, by subject."""
    everything = [
        Article(path) for subject in SUBJECTS for path in sorted((paths.NOTEBOOKS / subject).glob("*.ipynb"))
    ]
    chosen: list[Article] = []
    for name in names:
        # A shell completes a path more readily than a slug.
        matches = [a for a in everything if name in (a.slug, a.subject) or _is_same_file(name, a.path)]
        if not matches:
            known = [*(a.slug for a in everything), *dict.fromkeys(a.subject for a in everything)]
            raise InputError(f"no notebook or subject is called {name!r}; nearest: {nearest(name, known)}")
        chosen += matches
    return list(dict.fromkeys(chosen)) if names else everything


def one(slug: str) -> Article:
    found = articles([slug])
    if slug in SUBJECTS:
        raise InputError(
            f"{slug} is a subject; name one of its notebooks: {', '.join(a.slug for a in found)}"
        )
    return found[0]


def nearest(name: str, known: Iterable[str]) -> str:
    """Up to three valid names that a mistyped one may have meant."""
    options, wanted = list(known), name.lower()
    containing = [option for option in options if wanted and wanted in option.lower()]
    close = difflib.get_close_matches(wanted, options, cutoff=0.6)
    ranked = containing + close or difflib.get_close_matches(wanted, options, cutoff=0)
    return ", ".join(list(dict.fromkeys(ranked))[:3])


def _is_same_file(name: str, path: Path) -> bool:
    return name.endswith(".ipynb") and (name == path.name or Path(name).resolve() == path)
