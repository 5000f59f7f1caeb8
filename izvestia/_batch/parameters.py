"""Parameters as people type them, turned into the plain values that papermill can pass on."""

import ast
import math
import os
import re
from collections.abc import Iterable, Sequence
from typing import Any

from izvestia import catalog, paths
from izvestia._batch.jobs import Job
from izvestia.errors import InputError

_WORDS = {"true": True, "false": False, "none": None, "null": None}
_SWITCHES = {"yes": True, "on": True, "1": True, "no": False, "off": False, "0": False}


def require_known(names: Iterable[str], articles: Sequence[catalog.Article]) -> None:
    seen = set()
    for name in names:
        known = list(dict.fromkeys(key for article in articles for key in article.parameters))
        if name not in known:
            owner = f"{articles[0].slug} has no" if len(articles) == 1 else "none of these notebooks has a"
            raise InputError(f"{owner} parameter {name!r}; nearest: {catalog.nearest(name, known)}")
        if name in seen:
            raise InputError(f"the parameter {name} is given twice")
        seen.add(name)


def jobs_for(articles: Sequence[catalog.Article], typed: Sequence[tuple[str, str]]) -> list[Job]:
    """One job an article. A parameter goes to each of them that has it."""
    require_known([name for name, _ in typed], articles)
    jobs = []
    for article in articles:
        values = {name: parse(article, name, text) for name, text in typed if name in article.parameters}
        for name in values.keys() & article.about.get("files", {}).keys():
            if isinstance(values[name], str):
                paths.user_file(name, values[name])
        jobs.append(
            Job(article.slug, article.path, dict(sorted(values.items())), article.about.get("seconds", 0))
        )
    return jobs


def parse(article: catalog.Article, name: str, text: str, decimal: str | None = None) -> Any:
    """What `text` means for this parameter. Whether that suits it is for the notebook to say."""
    default, word = article.parameters[name], text.strip().lower()
    if isinstance(default, str) or (name in article.about.get("files", {}) and os.path.isfile(text)):
        return text
    if word in _WORDS:
        return _WORDS[word]
    if isinstance(default, bool) and word in _SWITCHES:
        return _SWITCHES[word]
    if word.startswith(("[", "(")) and word.endswith(("]", ")")):
        return _bracketed(name, text)
    if isinstance(default, list):
        items = re.split(r"\s*;\s*" if ";" in text else r"\s*,\s*|\s+", text.strip())
        return [_number(name, item, decimal) for item in items]
    return _number(name, text, decimal)


def plain(name: str, value: Any, depth: int = 0) -> Any:
    """The value if it is made of finite numbers, text and lists; a tuple becomes a list."""
    if isinstance(value, list | tuple) and depth < 4:
        return [plain(name, item, depth + 1) for item in value]
    if value is None or isinstance(value, int | str) or (isinstance(value, float) and math.isfinite(value)):
        return value
    raise InputError(f"{name} must be a finite number, true or false, text, or a list of these")


def _bracketed(name: str, text: str) -> Any:
    try:
        value = ast.literal_eval(text.strip().replace("−", "-"))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        raise InputError(f"{name}: cannot read {text!r} as a list; write it as [1, 2.5, 3]") from None
    return plain(name, value)


def _number(name: str, text: str, decimal: str | None) -> Any:
    from izvestia.tables import parse_number  # it brings numpy, which a run without parameters never needs

    if re.fullmatch(r"\s*[-+]?[0-9]{1,18}\s*", text):
        return int(text)
    try:
        return parse_number(text, decimal)
    except ValueError:
        if re.fullmatch(r"\s*[-+−]?[0-9]{1,3},[0-9]{3}\s*", text):
            spelled = " or ".join(text.strip().replace(",", mark) for mark in (".", ""))
            raise InputError(f"{name}: {text} is ambiguous; write {spelled}") from None
        return text
