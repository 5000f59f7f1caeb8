"""What a sweep leaves beside its cases' folders: results.csv and a contact sheet of the figures."""

import csv
import io
import json
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

from izvestia import _files
from izvestia._batch.jobs import Job, Outcome
from izvestia.catalog import Article
from izvestia.errors import InputError

_TABLE, _SHEET, _MARK = "results.csv", "index.html", ".izvestia-sweep"
_STYLE = """body{font:15px system-ui,sans-serif;margin:1.5rem}h2{font-size:1.1rem;margin-top:2rem}
div{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(22rem,100%),1fr));gap:1rem}
figure{margin:0;overflow-wrap:anywhere}img{width:100%;border:1px solid #ddd}li{overflow-wrap:anywhere}"""


def refuse_if_foreign(out: Path, force: bool) -> None:
    for name in (_TABLE, _SHEET):
        if (out / name).exists() and not (out / _MARK).exists() and not force:
            raise InputError(f"{out / name} was not written by a sweep; choose another --out, or --force")


def summarise(title: str, cases: Sequence[Job], outcomes: Mapping[str, Outcome], out: Path) -> None:
    (out / _MARK).touch()
    _files.write_whole(out / _TABLE, _table(cases, outcomes, out).encode())
    _files.write_whole(out / _SHEET, _sheet(title, cases, outcomes, out).encode())


def _cell(value: Any) -> str:
    if not isinstance(value, str):
        return "" if value is None else json.dumps(value, ensure_ascii=False)
    # A spreadsheet would run such a cell as a formula.
    return f"'{value}" if value.lstrip()[:1] in tuple("=+-@") or value[:1] in ("\t", "\r") else value


def _table(cases: Sequence[Job], outcomes: Mapping[str, Outcome], out: Path) -> str:
    names = list(dict.fromkeys(name for case in cases for name in case.parameters))
    defaults = Article(cases[0].notebook).parameters
    rows = []
    for case in cases:
        outcome = outcomes[case.name]
        found = json.loads((out / case.name / "results.json").read_bytes()) if outcome.ok else {}
        found["warnings"] = " ".join(found.get("warnings", []))
        row = {"folder": case.name} | {name: case.parameters.get(name, defaults[name]) for name in names}
        row |= {"status": "done" if outcome.ok else outcome.status, "error": outcome.message}
        rows.append(row | {f"result_{key}" if key in row else key: value for key, value in found.items()})
    header = sorted(dict.fromkeys(key for row in rows for key in row), key=lambda key: key == "warnings")
    text = io.StringIO()
    csv.writer(text).writerows([header, *([_cell(row.get(key)) for key in header] for row in rows)])
    return text.getvalue()


def _sheet(title: str, cases: Sequence[Job], outcomes: Mapping[str, Outcome], out: Path) -> str:
    pictures: dict[str, dict[str, Path]] = {}
    captions, failures = {}, ""
    for case in cases:
        captions[case.name] = escape(
            ", ".join(f"{name} = {value}" for name, value in case.parameters.items())
        )
        if not outcomes[case.name].ok:
            failures += f"<li>{captions[case.name]}: {escape(outcomes[case.name].message)}</li>\n"
            continue
        for suffix in ("pdf", "svg", "png"):  # the last that exists is shown
            for path in sorted((out / case.name / "figures").glob(f"*.{suffix}")):
                pictures.setdefault(path.stem, {})[case.name] = path
    changing, constant = "", ""
    for figure, files in pictures.items():
        tiles = [_tile(path.relative_to(out), captions[name]) for name, path in files.items()]
        if len(files) > 1 and len({_files.digest(path) for path in files.values()}) == 1:
            constant += _tile(next(iter(files.values())).relative_to(out), escape(figure))
        else:
            changing += f"<h2>{escape(figure)}</h2>\n<div>\n{''.join(tiles)}</div>\n"
    return (
        f'<!doctype html>\n<html lang="en"><meta charset="utf-8">\n'
        f'<meta name="viewport" content="width=device-width">\n<title>{escape(title)}</title>\n'
        f"<style>{_STYLE}</style>\n<h1>{escape(title)}</h1>\n"
        f'<p>{len(cases)} cases. The numbers are in <a href="{_TABLE}">{_TABLE}</a>.</p>\n'
        + (f"<h2>Failed</h2>\n<ul>\n{failures}</ul>\n" if failures else "")
        + changing
        + (f"<h2>The same in every case</h2>\n<div>\n{constant}</div>\n" if constant else "")
        + "</html>\n"
    )


def _tile(path: Path, caption: str) -> str:
    address = escape(path.as_posix())
    face = "PDF" if path.suffix == ".pdf" else f'<img loading="lazy" src="{address}" alt="{caption}">'
    return f'<figure><a href="{address}">{face}</a><figcaption>{caption}</figcaption></figure>\n'
