"""The rules that every notebook obeys. They read the stored files; nbval runs them."""

import ast
import json
import re

import nbformat
import pytest

from izvestia import _records, catalog, paths

LARGEST_BYTES = 620_000
LONGEST_CELL = 50
REQUIRED = {
    "title",
    "citation",
    "subject",
    "finding",
    "level",
    "minutes",
    "prerequisites",
    "basis",
    "picture",
}
OPTIONAL = {"files", "seconds"}


@pytest.fixture(params=catalog.articles(), ids=lambda article: article.slug)
def article(request):
    return request.param


def cells(article, kind, tag=None):
    found = [cell for cell in article._notebook["cells"] if cell["cell_type"] == kind]
    return [cell for cell in found if tag is None or tag in _records.tags_of(cell)]


def source(cell):
    return _records.text_of(cell["source"])


def nodes(some_cells, kind):
    return [
        node for cell in some_cells for node in ast.walk(ast.parse(source(cell))) if isinstance(node, kind)
    ]


def test_is_valid_small_and_for_the_python3_kernel(article):
    nbformat.validate(json.loads(article.path.read_bytes()))
    assert article.path.stat().st_size < LARGEST_BYTES
    assert article._notebook["metadata"]["kernelspec"]["name"] == "python3"


def test_was_run_from_top_to_bottom_without_errors_or_warnings(article):
    counts = [cell["execution_count"] for cell in cells(article, "code")]
    assert counts == list(range(1, len(counts) + 1))
    for output in _records.outputs(article._notebook):
        assert output["output_type"] != "error"
        assert output.get("name") != "stderr", output["text"]


def test_stores_no_widget_state(article):
    assert "widgets" not in article._notebook["metadata"]
    assert _records.WIDGET_VIEW not in article.path.read_text(encoding="utf-8")


def test_metadata_is_complete(article):
    about = article.about
    assert REQUIRED <= about.keys() <= REQUIRED | OPTIONAL
    assert about["subject"] == article.subject
    assert about["basis"] in catalog.BASES
    assert about["level"] in catalog.LEVELS
    assert about["picture"] in _records.figures(article._notebook)
    assert len(about["finding"]) <= 220
    assert isinstance(about["minutes"], int)
    assert isinstance(about["prerequisites"], list)
    assert about.get("files", {}).keys() <= article.parameters.keys()


def test_opens_with_its_title_and_citation(article):
    opening = source(article._notebook["cells"][0])
    assert opening.startswith(f"# {article.about['title']}\n")
    assert article.about["citation"] in opening


def test_each_parameter_has_a_comment_and_is_read_later(article):
    (cell,) = cells(article, "code", "parameters")
    code = cells(article, "code")
    before, after = code[: code.index(cell)], code[code.index(cell) + 1 :]
    read = {node.id for node in nodes(after, ast.Name) if isinstance(node.ctx, ast.Load)}
    assert article.parameters
    assert article.parameters.keys() <= read
    lines = source(cell).splitlines()
    for line in ast.parse(source(cell)).body:
        assert any("#" in text for text in lines[max(line.lineno - 2, 0) : line.end_lineno])
    # The ledger is out before any parameter exists, so no parameter can reach it.
    assert _records.ledger_rows({"cells": before})
    assert not _records.ledger_rows({"cells": after})


def test_every_picture_is_a_named_figure_with_alt_text(article):
    pictures = [out for out in _records.outputs(article._notebook) if "image/png" in out.get("data", {})]
    figures = _records.figures(article._notebook)
    assert len(figures) == len(pictures) >= 3
    assert all(len(figure["alt"]) >= 30 for figure in figures.values())


def test_has_sliders_results_a_verdict_and_exercises(article):
    code = cells(article, "code")
    assert "explore" in {node.id for node in nodes(code, ast.Name)}
    assert _records.results(article._notebook).keys() > {"warnings"}
    assert len(cells(article, "markdown", "verdict")) == 1
    solutions = cells(article, "code", "solution")
    assert len(solutions) >= 2
    assert all(cell["metadata"]["jupyter"]["source_hidden"] for cell in solutions)


def test_no_check_is_a_constant(article):
    code = cells(article, "code")
    claims = [node.test for node in nodes(code, ast.Assert)]
    assert claims
    claims += [node.value for node in nodes(code, ast.keyword) if node.arg == "holds"]
    assert not [ast.unparse(claim) for claim in claims if isinstance(claim, ast.Constant)]


def test_cells_are_short_and_all_are_tested(article):
    for cell in cells(article, "code"):
        assert len(source(cell).splitlines()) <= LONGEST_CELL, source(cell)
        assert "NBVAL_SKIP" not in source(cell)
        assert "nbval-skip" not in _records.tags_of(cell)


def test_uses_only_public_names_of_the_packages(article):
    for node in nodes(cells(article, "code"), ast.ImportFrom):
        names = [*node.module.split("."), *(alias.name for alias in node.names)]
        assert not [name for name in names if name.startswith("_")]


def test_links_lead_to_files(article):
    prose = "\n".join(map(source, cells(article, "markdown")))
    for target in re.findall(r"\]\(([\w./-]+\.(?:ipynb|md|csv))(?:#[^)]*)?\)", prose):
        path = (article.path.parent / target).resolve()
        assert path.is_file(), target
        assert path.is_relative_to(paths.NOTEBOOKS), f"{target} would be missing from a working copy"


def test_leads_on_to_another_notebook(article):
    assert ".ipynb)" in "\n".join(map(source, cells(article, "markdown")))


def test_no_cell_ends_in_a_stray_object(article):
    for output in _records.outputs(article._notebook):
        if output.get("data", {}).keys() == {"text/plain"}:
            assert not re.match(r"Text\(|[\[(]?<\w", _records.text_of(output["data"]["text/plain"]))
