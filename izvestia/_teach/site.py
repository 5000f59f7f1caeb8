"""The static site: its sources are written to a scratch folder, and Sphinx builds them."""

import base64
import json
import shutil
import sys
from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

import nbformat

from izvestia import _files, _records, paths
from izvestia._teach import assets, site_pages
from izvestia._teach.links import retarget
from izvestia.catalog import Article

_SETTINGS = {
    "project": "Izvestia",
    "extensions": ["myst_nb", __name__],
    "exclude_patterns": ["static"],
    "nb_execution_mode": "off",
    "nb_code_prompt_show": "Show the code",
    "nb_code_prompt_hide": "Hide the code",
    "myst_enable_extensions": ["dollarmath"],
    "myst_dmath_double_inline": True,
    "myst_heading_anchors": 3,
    "smartquotes": False,
    "html_theme": assets.THEME.name,
    "html_theme_path": [str(assets.THEME.parent)],
    "html_title": "Izvestia",
    "html_static_path": ["static"],
    "html_copy_source": False,
    "html_use_index": False,
    "html_permalinks": False,
    # A summary is fetched from its page, which a browser forbids in a folder.
    "html_show_search_summary": False,
    "mathjax_path": "tex-svg-full.js",
    # The menu offers renderers that would have to be downloaded.
    "mathjax4_config": {"options": {"enableMenu": False}},
}


def build(articles: Sequence[Article], frames: Path, scratch: Path) -> Path:
    """The folder of the finished site. `frames` holds what `frames.draw` left, or does not exist."""
    import sphinx
    from sphinx.application import Sphinx

    source, built = scratch / "source", scratch / "built"
    _files.write_whole(source / "static" / assets.mathjax().name, assets.mathjax().read_bytes())
    addresses = {a.slug: f"/{a.subject}/{a.path.name}" for a in articles} | {"index": "/index.md"}
    for article in articles:
        _write_article(article, addresses, frames / article.slug / "frames", source)
    index = nbformat.read(paths.NOTEBOOKS / "index.ipynb", as_version=4)
    sections = {cell.id: retarget(cell.source, addresses) for cell in index.cells}
    for name, text in site_pages.pages(articles, sections).items():
        _files.write_whole(source / name, text.encode())
    settings: dict[str, Any] = dict(_SETTINGS)
    if sphinx.version_info < (9,):
        settings["mathjax3_config"] = settings.pop("mathjax4_config")
    (source / "conf.py").write_text("".join(f"{key} = {value!r}\n" for key, value in settings.items()))
    Sphinx(source, source, built, scratch / "doctrees", "html", status=None, warning=sys.stderr).build()
    for unused in (".buildinfo", "objects.inv"):
        (built / unused).unlink(missing_ok=True)
    (built / ".nojekyll").touch()  # GitHub Pages would drop _static
    return built


def setup(app: Any) -> None:
    """Called by Sphinx, for which this module is an extension."""
    from docutils import nodes

    def keep_equations_as_written(_app: Any, tree: Any) -> None:
        # Sphinx would wrap an equation of several lines in `split`, inside which \tag is an error.
        for node in tree.findall(nodes.math_block):
            node["nowrap"] = node["no-wrap"] = True
            node[:] = [nodes.Text(f"\\[{node.astext()}\\]")]

    app.connect("doctree-read", keep_equations_as_written)


def _write_article(article: Article, addresses: dict[str, str], frames: Path, source: Path) -> None:
    static = source / "static" / article.slug
    _files.write_whole(static / article.path.name, article.path.read_bytes())
    for name, figure in _records.figures(article._notebook).items():
        (static / f"{name}.png").write_bytes(base64.b64decode(figure["png"]))
    sliders = json.loads((frames / "frames.json").read_bytes()) if frames.is_dir() else {}
    for frame in frames.glob("*.png"):
        shutil.copy(frame, static)
    notebook = nbformat.read(article.path, as_version=4)
    notebook.cells = _with_silent_cells_joined(notebook.cells)
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = retarget(cell.source, addresses)
        else:
            _fold(cell)
            shown = (_for_the_page(output, f"../_static/{article.slug}/", sliders) for output in cell.outputs)
            cell.outputs = [output for output in shown if output is not None]
    title, _, opening = notebook.cells[0].source.partition("\n")
    notebook.cells[0].source = f"{title}\n\n{site_pages.byline(article)}\n{opening}"
    notebook.metadata.pop("izvestia")
    _files.write_whole(source / article.subject / article.path.name, nbformat.writes(notebook).encode())


def _with_silent_cells_joined(cells: list[Any]) -> list[Any]:
    """Code without output joins the next code cell, so that the page has one fold and not a stack of them."""
    joined: list[Any] = []
    for cell in cells:
        pair = [*joined[-1:], cell]
        plain = all(member.cell_type == "code" and not _records.tags_of(member) for member in pair)
        if joined and plain and not joined[-1].outputs:
            cell.source = f"{joined.pop().source}\n\n{cell.source}"
        joined.append(cell)
    return joined


def _fold(cell: Any) -> None:
    tags = _records.tags_of(cell)
    cell.metadata = {"tags": [] if "parameters" in tags else ["hide-input"]}
    if "solution" in tags:
        prompts = {"code_prompt_show": "Show the solution", "code_prompt_hide": "Hide the solution"}
        cell.metadata = {"tags": ["hide-cell"], "mystnb": prompts}


def _for_the_page(output: Any, folder: str, sliders: dict[str, Any]) -> Any:
    about = output.get("metadata", {}).get("izvestia", {})
    if output.get("data", {}).get("text/plain", "").startswith(_records.SLIDERS_HEADING):
        if sliders:
            return None
        lines = "; ".join(output.data["text/plain"].splitlines()[1:])
        page = f'<p class="still">In the notebook this figure has sliders. {escape(lines)}.</p>'
    elif "figure" in about:
        name, alt = about["figure"], escape(output.metadata["image/png"]["alt"])
        controls = f' data-sliders="{escape(json.dumps(sliders[name]))}"' if name in sliders else ""
        picture = f'<a href="{folder}{name}.png"><img src="{folder}{name}.png" alt="{alt}"></a>'
        page = f'<figure data-folder="{folder}"{controls}>{picture}</figure>'
    else:
        for record in (_records.LEDGER, _records.RESULTS, _records.WARNING):
            output.get("data", {}).pop(record, None)
        return output
    return nbformat.v4.new_output("display_data", {"text/html": page})
