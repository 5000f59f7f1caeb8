"""A deck made from a notebook: its question, pictures, key equations, ledger and verdict."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from izvestia import _records
from izvestia._teach import assets
from izvestia._teach.links import retarget
from izvestia.catalog import Article

# With the five or six slides that every deck has, about one slide for each minute and a bit.
_MOST = {"figure": 7, "equation": 4}


@dataclass(frozen=True)
class _Block:
    """A heading, a paragraph, a display equation or a figure of the notebook, under its heading."""

    kind: str
    heading: str
    text: str
    caption: str = ""


def _typeset(tex: str, options: dict[str, Any]) -> str:
    return f"\\[{escape(tex)}\\]" if options["display_mode"] else f"\\({escape(tex)}\\)"


_markdown = (
    MarkdownIt("commonmark", {"html": False}).enable("table").use(dollarmath_plugin, renderer=_typeset)
)


def deck(article: Article) -> str:
    cells = article._notebook["cells"]
    opening = [part for part in _paragraphs(cells[0])[1:] if not part.startswith(">")]
    blocks = list(_blocks(cells[1:]))
    ledger_at = next(i for i, block in enumerate(blocks) if block.heading == "The ledger")
    verdict = next(cell for cell in cells if "verdict" in _records.tags_of(cell))
    believed = "\n\n".join(_paragraphs(verdict)).split("\n## ")[0].partition("\n")[2]
    questions = "\n\n".join(block.text for block in blocks if block.heading == "For discussion")
    about = article.about
    slides = [
        f"<h1>{escape(about['title'])}</h1><p class='source'>{escape(about['citation'])}</p>"
        "<p class='source'>From Izvestia. Translation and restoration are model-made.</p>",
        _headed("The question", _markdown.render(opening[0])),
        *_body(blocks[:ledger_at]),
        _headed(f"The ledger: {len(article.ledger)} printed results", _bars(article.ledger)),
        _headed("What to believe", _bullets(believed), notes="\n\n".join(opening[1:])),
        _headed("For discussion", _markdown.render(questions)),
    ]
    parts = {
        "title": escape(about["title"]),
        "slides": "\n".join(f'<section><div class="fit">{slide}</div></section>' for slide in slides),
        "reveal_css": _inline(assets.reveal("dist/reveal.css")),
        "reveal_js": _inline(assets.reveal("dist/reveal.js")),
        "notes_js": _inline(assets.reveal("plugin/notes/notes.js")),
        "mathjax_js": _inline(assets.mathjax()),
    }
    template = Path(__file__).with_name("deck.html").read_text(encoding="utf-8")
    return re.sub(r"@(\w+)", lambda found: parts[found[1]], template)


def _inline(path: Path) -> str:
    code = re.sub(r"(?m)^//# sourceMappingURL=.*", "", path.read_text(encoding="utf-8"))
    # Either of these in a string would end or derail the element that holds the script.
    return re.sub(r"<(?=/?script)", r"\\x3c", code)


def _paragraphs(cell: dict[str, Any]) -> list[str]:
    return [part.strip() for part in re.split(r"\n\s*\n", retarget(_records.text_of(cell["source"]), {}))]


def _blocks(cells: list[dict[str, Any]]) -> Iterator[_Block]:
    heading = ""
    for cell in cells:
        for text in _paragraphs(cell) if cell["cell_type"] == "markdown" else ():
            if text.startswith("#"):
                heading = text.lstrip("# ")
                yield _Block("heading", heading, "")
            elif text:
                yield _Block("equation" if text.startswith("$$") else "prose", heading, text)
        for figure in _records.figures({"cells": [cell]}).values():
            source = "data:image/png;base64," + figure["png"].strip()
            # The prose about a slider figure says what to try, which a slide cannot.
            caption = figure["alt"] if "explore(" in _records.text_of(cell["source"]) else ""
            yield _Block("figure", heading, f'<img src="{source}" alt="{escape(figure["alt"])}">', caption)


def _body(blocks: list[_Block]) -> Iterator[str]:
    def prose_at(place: int, heading: str) -> str:
        block = blocks[place] if 0 <= place < len(blocks) else None
        return block.text if block and block.kind == "prose" and block.heading == heading else ""

    for start in _chosen(blocks):
        block, end = blocks[start], start + 1
        while block.kind == "equation" and end < len(blocks) and blocks[end].kind == "equation":
            end += 1
        before, after = prose_at(start - 1, block.heading), prose_at(end, block.heading)
        if block.kind == "figure":
            caption = _markdown.renderInline(block.caption or _within(_sentences(after or before), 45))
            content = f'<div class="picture">{block.text}</div><p class="caption">{caption}</p>'
        else:
            lead = _within(_sentences(before)[::-1], 45, reverse=True)
            equations = [equation.text for equation in blocks[start:end]]
            content = _markdown.render("\n\n".join([lead, *equations, _within(_sentences(after), 30)]))
        yield _headed(block.heading, content, notes=f"{before}\n\n{after}")


def _chosen(blocks: list[_Block]) -> list[int]:
    """The first figures, and the equations that the article numbers before any others."""
    figures = [i for i, block in enumerate(blocks) if block.kind == "figure"]
    groups = [
        i for i, block in enumerate(blocks) if block.kind == "equation" and blocks[i - 1].kind != "equation"
    ]
    groups.sort(key=lambda i: r"\tag" not in blocks[i].text)
    return sorted(figures[: _MOST["figure"]] + groups[: _MOST["equation"]])


def _sentences(text: str) -> list[str]:
    """Split after a full stop, but not inside mathematics, emphasis or brackets, nor after "Fig."."""
    sentences = [""]
    for piece in re.split(r"(?<=[.?!])\s+(?=[A-Z*$(])|(?<=[.?!]\*\*)\s+", text):
        last = sentences[-1]
        unclosed = last.count("$") % 2 or last.count("**") % 2 or last.count("(") > last.count(")")
        if not last or unclosed or re.search(r"\b(Figs?|[Ee]qs?|[A-Z])\.$", last):
            sentences[-1] = f"{last} {piece}".strip()
        else:
            sentences.append(piece)
    return sentences


def _within(sentences: list[str], words: int, reverse: bool = False) -> str:
    kept = sentences[:1]
    for sentence in sentences[1:]:
        if len(" ".join([*kept, sentence]).split()) > words:
            break
        kept.append(sentence)
    return " ".join(kept[::-1] if reverse else kept)


def _bullets(text: str) -> str:
    if re.search(r"(?m)^\s*[-*] ", text):
        return _markdown.render(text)
    items = "".join(f"<li>{_markdown.renderInline(sentence)}</li>" for sentence in _sentences(text.strip()))
    return f"<ul>{items}</ul>"


def _bars(rows: list[dict[str, Any]]) -> str:
    counts = {verdict: sum(row["verdict"] == verdict for row in rows) for verdict in _records.VERDICTS}
    lines = "".join(
        f'<tr><td>{verdict}</td><td>{count}</td><td style="width:75%">'
        f'<div class="bar" style="width:{count / max(counts.values()):.1%}"></div></td></tr>'
        for verdict, count in counts.items()
        if count
    )
    return f"<table>{lines}</table>"


def _headed(heading: str, content: str, notes: str = "") -> str:
    aside = f'<aside class="notes">{_markdown.render(notes)}</aside>' if notes.strip() else ""
    return f"<h2>{_markdown.renderInline(heading)}</h2>{content}{aside}"
