"""The site's own pages: the gallery, the whole ledger, the reading paths and the glossary."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

from izvestia import _html, _records
from izvestia.catalog import SUBJECTS, Article


def pages(articles: Sequence[Article], index: Mapping[str, str]) -> dict[str, str]:
    """MyST sources by file name. `index` holds the index notebook's sections by cell id."""
    hidden = "\n".join(f"{article.subject}/{article.slug}" for article in articles)
    gallery = [index["welcome"], *_gallery(articles), index["fragments"]]
    return {
        "index.md": "\n\n".join([*gallery, f"```{{toctree}}\n:hidden:\n\n{hidden}\n```\n"]),
        "ledger.md": _standing_alone(f"# The whole ledger\n\n{_ledger(articles)}\n\n{index['verdicts']}"),
        "paths.md": _standing_alone(_raised(index["paths"])),
        "glossary.md": _standing_alone(_raised(index["glossary"])),
    }


def byline(article: Article) -> str:
    about = article.about
    needs = escape("; ".join(about["prerequisites"]))
    download = f'<a download href="../_static/{article.slug}/{article.path.name}">Download the notebook</a>'
    unfold = '<button type="button" id="unfold">Show all code</button>'
    return f'<p class="byline">{_badges(article)} · Needs: {needs}<br>{download} {unfold}</p>\n'


def _standing_alone(text: str) -> str:
    return f"---\norphan: true\n---\n{text}\n"


def _raised(section: str) -> str:
    return "\n".join(line[1:] if line.startswith("##") else line for line in section.splitlines())


def _badges(article: Article) -> str:
    about = article.about
    return f"{about['basis']} · {about['level']} · {about['minutes']} min"


def _address(article: Article) -> str:
    return f"{article.subject}/{article.slug}.html"


def _gallery(articles: Sequence[Article]) -> Iterable[str]:
    for subject, heading in SUBJECTS.items():
        if cards := [_card(article) for article in articles if article.subject == subject]:
            yield f'## {heading}\n\n<div class="gallery">\n{"".join(cards)}</div>'


def _card(article: Article) -> str:
    about = article.about
    alt = escape(_records.figures(article._notebook)[about["picture"]]["alt"])
    return (
        f'<a class="card" href="{_address(article)}">'
        f'<img loading="lazy" src="_static/{article.slug}/{about["picture"]}.png" alt="{alt}">'
        f"<strong>{escape(about['title'])}</strong><span>{escape(about['finding'])}</span>"
        f"<small>{_badges(article)}</small></a>\n"
    )


def _menu(name: str, options: Mapping[str, str]) -> str:
    items = "".join(f'<option value="{value}">{text}</option>' for value, text in options.items())
    return (
        f'<label>{name.title()} <select name="{name}"><option value="">all</option>{items}</select></label>'
    )


def _ledger(articles: Sequence[Article]) -> str:
    rows = [row for article in articles for row in article.ledger]
    subjects = {article.subject: SUBJECTS[article.subject] for article in articles}
    menus = _menu("subject", subjects) + _menu("verdict", {verdict: verdict for verdict in _records.VERDICTS})
    bodies = "".join(
        f'<tbody data-subject="{article.subject}"><tr><th colspan="6"><a href="{_address(article)}">'
        f"{escape(article.about['title'])}</a></th></tr>\n{''.join(map(_line, article.ledger))}</tbody>\n"
        for article in articles
    )
    header = "".join(
        f"<th>{name}</th>" for name in ("where", "quantity", "printed", "computed", "verdict", "note")
    )
    return (
        f"{len(rows)} printed results: {_records.tally(rows)}. A long table adds many rows.\n\n"
        f'<form id="filter">{menus}<output></output></form>\n'
        f'<table id="ledger" {_html.PLAIN}><thead><tr>{header}</tr></thead>\n{bodies}</table>'
    )


def _line(row: dict[str, Any]) -> str:
    computed = "" if row["computed"] is None else f"{row['computed']:g}"
    verdict = row["verdict"] + (f" ({row['cause']})" if row["cause"] else "")
    quantity = ", ".join(filter(None, [row["quantity"], row["unit"]]))
    texts = (row["where"], quantity, row["printed"], computed, verdict, row["note"])
    cells = "".join(f"<td>{escape(' '.join(text.split()))}</td>" for text in texts)
    return f'<tr data-verdict="{row["verdict"]}">{cells}</tr>\n'
