"""An executed notebook without all that differs between two runs: times, random ids, widget state."""

import json
from typing import Any

from izvestia import _records

_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def tidy(notebook: Any) -> None:
    kept = {"izvestia": notebook.metadata["izvestia"]} if "izvestia" in notebook.metadata else {}
    notebook.metadata = kept | {"kernelspec": _KERNEL, "language_info": {"name": "python"}}
    for cell in notebook.cells:
        tags = _records.tags_of(cell)
        hidden = "solution" in tags or cell.metadata.get("jupyter", {}).get("source_hidden")
        cell.metadata = ({"tags": tags} if tags else {}) | (
            {"jupyter": {"source_hidden": True}} if hidden else {}
        )
        if "injected-parameters" in tags:
            cell.id = "injected-parameters"
        if cell.cell_type == "code":
            cell.outputs = _tidy_outputs(cell.outputs)


def _tidy_outputs(outputs: list[Any]) -> list[Any]:
    merged: list[Any] = []
    for output in outputs:
        # A trusted notebook would show "model not found" for a widget of a kernel that is gone.
        output.get("data", {}).pop(_records.WIDGET_VIEW, None)
        # One print may arrive in two messages.
        if output.output_type == "stream" and merged and merged[-1].get("name") == output.name:
            merged[-1].text += output.text
        else:
            merged.append(output)
    return merged


def json_bytes(value: Any) -> bytes:
    return (json.dumps(value, indent=1, ensure_ascii=False, allow_nan=False) + "\n").encode()
