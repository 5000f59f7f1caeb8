"""The records that a notebook leaves in its outputs, and how to find them again.

Only the standard library is imported, so that the command line can read them at once.
"""

from collections.abc import Iterator, Mapping
from typing import Any

LEDGER = "application/vnd.izvestia.ledger+json"
RESULTS = "application/vnd.izvestia.results+json"
WARNING = "application/vnd.izvestia.warning+json"
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
SLIDERS_HEADING = "Sliders, live once this cell is run:"
VERDICTS = ("reproduced", "erratum", "differs", "fitted", "supported", "inconclusive", "unverifiable")
CAUSES = ("scan", "print", "unknown")

Notebook = Mapping[str, Any]


def text_of(source: str | list[str]) -> str:
    """A notebook file may keep any text as a list of lines."""
    return source if isinstance(source, str) else "".join(source)


def tags_of(cell: Mapping[str, Any]) -> list[str]:
    return cell["metadata"].get("tags", [])


def outputs(notebook: Notebook) -> Iterator[dict[str, Any]]:
    for cell in notebook["cells"]:
        yield from cell.get("outputs", [])


def _records(notebook: Notebook, kind: str) -> list[Any]:
    return [output["data"][kind] for output in outputs(notebook) if kind in output.get("data", {})]


def ledger_rows(notebook: Notebook) -> list[dict[str, Any]]:
    return [dict(row) for record in _records(notebook, LEDGER) for row in record["rows"]]


def results(notebook: Notebook) -> dict[str, Any]:
    """The contents of results.json."""
    named = {name: value for record in _records(notebook, RESULTS) for name, value in record.items()}
    return named | {"warnings": [record["text"] for record in _records(notebook, WARNING)]}


def figures(notebook: Notebook) -> dict[str, dict[str, str]]:
    """Each figure's base64 `png` and its `alt` text, by name."""
    return {
        output["metadata"]["izvestia"]["figure"]: {
            "png": text_of(output["data"]["image/png"]),
            "alt": output["metadata"]["image/png"]["alt"],
        }
        for output in outputs(notebook)
        if "figure" in output.get("metadata", {}).get("izvestia", {})
    }


def tally(rows: list[dict[str, Any]]) -> str:
    """'12 reproduced, 3 erratum (2 scan, 1 print), ...', leaving out what does not occur."""

    def count(key: str, value: str) -> int:
        return sum(row[key] == value for row in rows)

    causes = ", ".join(f"{count('cause', cause)} {cause}" for cause in CAUSES if count("cause", cause))
    return ", ".join(
        f"{count('verdict', verdict)} {verdict}" + (f" ({causes})" if verdict == "erratum" else "")
        for verdict in VERDICTS
        if count("verdict", verdict)
    )
