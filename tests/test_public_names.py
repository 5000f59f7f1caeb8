"""All that programs may rely on is listed in public_names.txt, so that a break shows.

A line may be added, or gain an optional argument, but none may be taken away.
To rewrite the list, run `python tests/test_public_names.py`.
"""

import ast
from pathlib import Path

import click

from izvestia import _records, catalog, cli, paths
from izvestia._pages.reference import signature

LIST = Path(__file__).with_name("public_names.txt")


def defined_in(body, owner, exported=None):
    for node in body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names = [node.name]
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            names = [part.id for target in targets for part in ast.walk(target) if isinstance(part, ast.Name)]
        else:
            continue
        for name in names:
            if name.startswith("_") or (exported is not None and name not in exported):
                continue
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                yield f"{owner}.{name}{signature(node)}"
                if isinstance(node, ast.ClassDef):
                    yield from defined_in(
                        [n for n in node.body if isinstance(n, ast.FunctionDef)], f"{owner}.{name}"
                    )
            else:
                yield f"{owner}.{name}"


def python_names():
    for path in sorted(path for package in paths.PACKAGES for path in package.rglob("*.py")):
        parts = [part for part in path.relative_to(paths.ROOT).with_suffix("").parts if part != "__init__"]
        if any(part.startswith("_") for part in parts):
            continue
        body = ast.parse(path.read_bytes()).body
        listed = [
            node.value
            for node in body
            if isinstance(node, ast.Assign) and ast.unparse(node.targets) == "__all__"
        ]
        exported = ast.literal_eval(listed[0]) if listed else None
        for node in body if exported else ():
            if isinstance(node, ast.ImportFrom) and node.module.startswith(("core", "izvestia")):
                source = paths.ROOT.joinpath(*node.module.split(".")).with_suffix(".py")
                names = {alias.name for alias in node.names} & set(exported)
                yield from defined_in(
                    ast.parse(source.read_bytes()).body if names else [], ".".join(parts), names
                )
        yield from defined_in(body, ".".join(parts), exported)


def public_names():
    yield from python_names()
    for name, command in cli._izvestia.commands.items():
        flags = [
            flag for option in command.params if isinstance(option, click.Option) for flag in option.opts
        ]
        yield from (f"izvestia {name} {flag}".strip() for flag in ["", *flags])
    for article in catalog.articles():
        name = f"{article.subject}/{article.slug}"
        yield from (f"{name} parameter {key}" for key in article.parameters)
        yield from (
            f"{name} result {key}" for key in _records.results(article._notebook) if key != "warnings"
        )
        yield from (f"{name} figure {key}" for key in _records.figures(article._notebook))


def test_no_public_name_is_lost_or_added_unawares():
    listed, present = set(LIST.read_text(encoding="utf-8").splitlines()), set(public_names())
    assert not listed - present, "gone or changed, which breaks users' programs"
    assert not present - listed, "new: make them private, or rewrite the list"


if __name__ == "__main__":
    LIST.write_text("".join(f"{name}\n" for name in sorted(set(public_names()))), encoding="utf-8")
