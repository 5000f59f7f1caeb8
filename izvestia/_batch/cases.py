"""The cases of a sweep, from grids and from a table or YAML file."""

import hashlib
import itertools
import json
import math
import re
from collections.abc import Sequence
from typing import Any

import yaml

from izvestia import catalog, paths
from izvestia._batch import parameters
from izvestia.errors import InputError

Case = dict[str, Any]
_LARGEST_YAML_BYTES = 5_000_000


def collect(
    article: catalog.Article,
    grids: Sequence[str],
    file: str | None,
    fixed: Sequence[tuple[str, str]],
    limit: int,
) -> list[Case]:
    """Every combination of a row of `file`, a value of each grid and the `fixed` values."""
    if not grids and file is None:
        raise InputError("a sweep needs --grid NAME=V1,V2,... or --cases FILE")
    rows = [{}] if file is None else _from_file(article, file)
    pairs = [_split(grid) for grid in grids]
    in_file = list(dict.fromkeys(name for row in rows for name in row))
    parameters.require_known([*in_file, *(name for name, _ in [*pairs, *fixed])], [article])
    axes = [[{name: value} for value in _axis(article, name, text, limit)] for name, text in pairs]
    _require_few(len(rows) * math.prod(map(len, axes)), limit)
    common = parameters.jobs_for([article], fixed)[0].parameters
    return [
        {name: value for part in (*parts, common) for name, value in part.items()}
        for parts in itertools.product(rows, *axes)
    ]


def folder_name(case: Case) -> str:
    """Readable, safe on any system, and the same whenever the case is: that is how a sweep resumes."""
    readable = "_".join(f"{name}-{value}" for name, value in sorted(case.items())) or "defaults"
    tag = hashlib.sha256(json.dumps(case, sort_keys=True).encode()).hexdigest()[:10]
    return f"{re.sub(r'[^A-Za-z0-9_.-]+|[.]{2,}', '-', readable)[:60].rstrip('.-')}_{tag}"


def _require_few(count: int, limit: int) -> None:
    if count > limit:
        raise InputError(
            f"the sweep has {count} cases, above the limit of {limit}; raise it with --max-cases"
        )


def _split(grid: str) -> tuple[str, str]:
    name, _, values = grid.partition("=")
    if not name.strip() or not values.strip():
        raise InputError(f"--grid {grid}: write NAME=V1,V2,... or NAME=START:STOP:COUNT")
    return name.strip(), values


def _axis(article: catalog.Article, name: str, text: str, limit: int) -> list[Any]:
    if ":" in text and re.fullmatch(r"[-+−0-9.,eE: ]+", text):
        return _range(name, [parameters._number(name, part, None) for part in text.split(":")], limit)
    # Semicolons leave the comma free to be a decimal mark, and brackets hold a list together.
    separator, depth, items = ";" if ";" in text else ",", 0, [""]
    for letter in text:
        depth += (letter == "[") - (letter == "]")
        if letter == separator and not depth:
            items.append("")
        else:
            items[-1] += letter
    return [parameters.parse(article, name, item.strip()) for item in items if item.strip()] or _range(
        name, [], 0
    )


def _range(name: str, parts: list[Any], limit: int) -> list[float]:
    match parts:
        case [int() | float() as start, int() | float() as stop, int(count)] if count >= 1:
            _require_few(count, limit)
            values = [float(f"{start + (stop - start) * i / max(count - 1, 1):.12g}") for i in range(count)]
            return [int(x) if x.is_integer() and abs(x) < 1e15 else x for x in values]
    raise InputError(f"--grid {name}: write V1,V2,... or START:STOP:COUNT with a whole COUNT of 1 or more")


def _from_file(article: catalog.Article, file: str) -> list[Case]:
    path = paths.user_file("--cases", file)
    if path.suffix.lower() in (".yaml", ".yml", ".json"):
        if path.stat().st_size > _LARGEST_YAML_BYTES:
            raise InputError(f"--cases: {file} is larger than {_LARGEST_YAML_BYTES // 10**6} MB")
        return _from_yaml(article, file, path.read_bytes())
    from izvestia.tables import read_cells

    table = read_cells("--cases", file)
    by_case = {name.lower(): name for name in article.parameters}
    header = [by_case.get("_".join(re.findall(r"[^\W_]+", name.lower())), name) for name in table.header]
    parameters.require_known(header, [article])
    cases = []
    for number, row in zip(table.numbers, table.rows, strict=True):
        try:
            cells = [(name, text) for name, text in zip(header, row, strict=True) if text]
            cases.append({name: parameters.parse(article, name, text, table.decimal) for name, text in cells})
        except InputError as error:
            raise InputError(f"--cases: {file}, row {number}, {error}") from None
    return cases


def _from_yaml(article: catalog.Article, file: str, content: bytes) -> list[Case]:
    try:
        documents = [document for document in yaml.safe_load_all(content) if document is not None]
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        raise InputError(f"--cases: {file} is not YAML: {' '.join(str(error).split())}") from None
    cases = [
        case for document in documents for case in (document if isinstance(document, list) else [document])
    ]
    if not cases or not all(isinstance(case, dict) for case in cases):
        raise InputError(f"--cases: {file} must hold `name: value` lines, or a list of such cases")
    for case in cases:
        parameters.require_known(map(str, case), [article])
    return [{name: _from_yaml_value(article, name, value) for name, value in case.items()} for case in cases]


def _from_yaml_value(article: catalog.Article, name: str, value: Any, nested: bool = False) -> Any:
    """YAML reads 1e-3 and 0,5 as text."""
    if isinstance(value := parameters.plain(name, value), list):
        return [_from_yaml_value(article, name, item, nested=True) for item in value]
    if isinstance(value, str):
        return parameters._number(name, value, None) if nested else parameters.parse(article, name, value)
    return value
