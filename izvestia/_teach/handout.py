"""A student's copy of a notebook."""

from collections.abc import Sequence

import nbformat

from izvestia import _records
from izvestia._teach.links import retarget
from izvestia.catalog import Article


def student_copy(article: Article, beside: Sequence[Article]) -> bytes:
    """Each solution, with its output, gives way to an empty cell. Links reach the copies `beside` it."""
    notebook = nbformat.read(article.path, as_version=4)
    for cell in notebook.cells:
        if "solution" in _records.tags_of(cell):
            cell.update(source="# Your answer", outputs=[], execution_count=None, metadata={})
        elif cell.cell_type == "markdown":
            cell.source = retarget(cell.source, {other.slug: other.path.name for other in beside})
    return (nbformat.writes(notebook) + "\n").encode()
