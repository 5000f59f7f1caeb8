"""Commands that turn the notebooks into teaching material."""

import tempfile
from pathlib import Path

import click

from izvestia import _files, catalog
from izvestia._commands.batch import JOBS, NAMES, conclude, follow
from izvestia.errors import InputError

_FORCE = click.option("--force", is_flag=True, help="Replace a file that differs.")


@click.command()
@NAMES
@click.option(
    "--out", type=Path, default="izvestia-site", metavar="DIR", show_default=True, help="Output folder."
)
@click.option("--sliders", is_flag=True, help="Run the notebooks and draw frames, so that the sliders work.")
@JOBS
def site(names: tuple[str, ...], out: Path, sliders: bool, jobs: int | None) -> int:
    """Build a static site, for a folder or any web host."""
    from izvestia._teach import assets, frames, mirror
    from izvestia._teach import site as builder

    articles = catalog.articles(names)
    assets.require_extra("site")
    mirror.prepare(out)
    with tempfile.TemporaryDirectory() as scratch:
        drawn = Path(scratch, "frames")
        if sliders:
            due = frames.jobs(articles, Path(scratch))
            outcomes = follow(frames.draw(due, drawn, jobs), due)
            if not all(outcome.ok for outcome in outcomes.values()):
                return conclude(outcomes, "The site was not written.")
        mirror.copy(builder.build(articles, drawn, Path(scratch)), out)
    click.echo(f"Open {(out / 'index.html').absolute()}")
    return 0


@click.command()
@click.argument("slug")
@click.option("--out", type=Path, default="izvestia-slides", metavar="DIR|FILE.html", show_default=True)
@_FORCE
def slides(slug: str, out: Path, force: bool) -> None:
    """Make a deck for a 20-minute talk, as one offline HTML file."""
    from izvestia._teach import assets

    article = catalog.one(slug)
    assets.require_extra("slides")
    from izvestia._teach.slides import deck

    path = out if out.suffix == ".html" else out / f"{article.slug}.html"
    _write_new({path: deck(article).encode()}, force)


@click.command()
@click.argument("names", nargs=-1, required=True, metavar="SLUG|SUBJECT...")
@click.option("--out", type=Path, default="izvestia-handouts", metavar="DIR", show_default=True)
@_FORCE
def handout(names: tuple[str, ...], out: Path, force: bool) -> None:
    """Write student copies, with the solutions removed."""
    from izvestia._teach.handout import student_copy

    articles = catalog.articles(names)
    files = {out / article.path.name: student_copy(article, articles) for article in articles}
    if originals := {article.path for article in articles} & {path.resolve() for path in files}:
        raise InputError(f"{originals.pop()} is the notebook itself; choose another --out")
    _write_new(files, force)


def _write_new(files: dict[Path, bytes], force: bool) -> None:
    for path, content in files.items():
        if path.exists() and not force and path.read_bytes() != content:
            raise InputError(
                f"{path} exists and differs, so it may hold edits; use another --out, or --force"
            )
    for path, content in files.items():
        _files.write_whole(path, content)
        click.echo(path.absolute())
