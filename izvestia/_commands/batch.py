"""Commands that run notebooks."""

import sys
from collections import Counter
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import click

from izvestia import _output, catalog, paths
from izvestia._batch.jobs import Job, Options, Outcome
from izvestia.errors import InputError

_DEFAULT_OUT = Path("izvestia-output")
_MAX_CASES = 200
JOBS = click.option(
    "--jobs", "-j", type=click.IntRange(1), metavar="N", help="Notebooks at once. [default: one a core]"
)
NAMES = click.argument("names", nargs=-1, metavar="[SLUG|SUBJECT]...")


def _formats(_context: click.Context, _option: click.Parameter, text: str) -> tuple[str, ...]:
    formats = tuple(dict.fromkeys(part.strip().lower().lstrip(".") for part in text.split(",")))
    if unknown := [name for name in formats if name not in _output.FORMATS]:
        raise click.BadParameter(f"{unknown[0]!r} is not one of {', '.join(_output.FORMATS)}")
    return formats


def _run_options(command: Callable[..., int]) -> Callable[..., int]:
    option = partial(click.option, show_default=True)
    for add in reversed([
        option("-p", "--parameter", "typed", nargs=2, multiple=True, metavar="NAME VALUE",
               help="Set a parameter: a number (0.5 or 0,5), true or false, a [list] or a path."),
        JOBS,
        option("--format", "formats", default="png", callback=_formats, metavar="png,svg,pdf", help="Figure formats."),
        option("--dpi", type=click.IntRange(30, 1200), default=Options.dpi, help="Resolution of PNG figures."),
        option("--force", is_flag=True, help="Run even what has not changed."),
        option("--timeout", "cell_timeout_s", type=click.IntRange(1), default=Options.cell_timeout_s,
               metavar="SECONDS", help="Time limit of one cell."),
        option("--plain-kernels", is_flag=True, help="Start each kernel afresh, as on macOS and Windows."),
        option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
    ]):  # fmt: skip
        command = add(command)
    return command


@click.command()
@NAMES
@click.option(
    "--out", type=Path, default=_DEFAULT_OUT, metavar="DIR", show_default=True, help="Output folder."
)
@_run_options
def run(names: tuple[str, ...], out: Path, typed: Sequence[tuple[str, str]], **how: Any) -> int:
    """Regenerate figures and results through papermill.

    With no name, every notebook is run.
    """
    from izvestia._batch.parameters import jobs_for

    outcomes = _run(jobs_for(catalog.articles(names), typed), out, **how)
    return conclude(outcomes, f"Output: {out.absolute()}")


@click.command()
@click.argument("slug")
@click.option(
    "--grid",
    "grids",
    multiple=True,
    metavar="NAME=V1,V2,...|NAME=START:STOP:COUNT",
    help="Values to combine.",
)
@click.option("--cases", "file", metavar="FILE", help="A table with a column for each parameter, or YAML.")
@click.option(
    "--max-cases", type=click.IntRange(1), default=_MAX_CASES, show_default=True, help="Refuse more."
)
@click.option("--out", type=Path, metavar="DIR", help=f"Output folder. [default: {_DEFAULT_OUT}/SLUG-sweep]")
@_run_options
def sweep(
    slug: str,
    grids: tuple[str, ...],
    file: str | None,
    max_cases: int,
    out: Path | None,
    typed: Sequence[tuple[str, str]],
    **how: Any,
) -> int:
    """Run one notebook for many parameter values. Run it again to resume."""
    from izvestia._batch import cases
    from izvestia._batch import sweep as summary

    article = catalog.one(slug)
    out = out or _DEFAULT_OUT / f"{article.slug}-sweep"
    found = cases.collect(article, grids, file, typed, max_cases)
    jobs = [Job(cases.folder_name(case), article.path, case) for case in found]
    summary.refuse_if_foreign(out, how["force"])
    outcomes = _run(list({job.name: job for job in jobs}.values()), out, **how)
    summary.summarise(article.about["title"], jobs, outcomes, out)
    return conclude(outcomes, f"Output: {out.absolute()} (results.csv, index.html)")


@click.command()
@NAMES
@JOBS
@click.option("--pages-only", is_flag=True, help="Rewrite the generated pages without running any notebook.")
def refresh(names: tuple[str, ...], jobs: int | None, pages_only: bool) -> int:
    """Rewrite the stored outputs and generated pages of a checkout."""
    import tempfile

    from izvestia import _files, _pages
    from izvestia._batch.pool import run_locally

    if not paths.IN_CHECKOUT:
        raise InputError("refresh rewrites the sources, so it needs a checkout installed with pip install -e")
    due = [] if pages_only else [Job(a.slug, a.path) for a in catalog.articles(names)]
    with tempfile.TemporaryDirectory() as staging:
        before = {job.name: _files.digest(job.notebook) for job in due}
        outcomes = follow(run_locally(due, Options(), Path(staging), jobs), due, tracebacks=True)
        fresh = {}
        for job in due:
            if outcomes[job.name].ok and _files.digest(job.notebook) == before[job.name]:
                fresh[job.notebook] = Path(staging, job.name, job.notebook.name).read_bytes()
            elif outcomes[job.name].ok:
                outcomes[job.name] = Outcome("failed")
                print(f"izvestia: {job.name}: edited while it ran, so left as it is", file=sys.stderr)
    changed = [path for path, content in fresh.items() if _files.write_whole(path, content)]
    changed += [path for path, content in _pages.generated().items() if _files.write_whole(path, content)]
    rewritten = ", ".join(path.relative_to(paths.ROOT).as_posix() for path in changed)
    return conclude(outcomes, f"Rewritten: {rewritten or 'nothing'}")


def _run(
    due: list[Job], out: Path, jobs: int | None, force: bool, scheduler: str | None, **options: Any
) -> dict[str, Outcome]:
    from izvestia._batch.pool import run_locally
    from izvestia._batch.run import Runner, run_batch

    runner: Runner = partial(run_locally, workers=jobs)
    if scheduler is not None:
        from izvestia._batch.cluster import run_on_cluster

        runner = partial(run_on_cluster, address=scheduler)
    return follow(run_batch(due, Options(**options), out, runner, force), due)


def follow(
    ended: Generator[tuple[Job, Outcome], None, None], jobs: Sequence[Job], tracebacks: bool = False
) -> dict[str, Outcome]:
    """Drain a batch under a progress bar, naming each failure as it comes."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn()
    outcomes = {}
    with (
        closing(ended),
        Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar,
    ):
        task = bar.add_task("", total=len(jobs))
        for job, outcome in ended:
            outcomes[job.name] = outcome
            if not outcome.ok:
                name = " ".join(dict.fromkeys([job.notebook.stem, job.name]))
                console.print(f"izvestia: {name}: {outcome.message}")
                if tracebacks and outcome.traceback:
                    console.print(outcome.traceback)
            for warning in outcome.warnings:
                console.print(f"{job.name}: warning: {warning}")
            bar.advance(task)
    return outcomes


def conclude(outcomes: dict[str, Outcome], place: str) -> int:
    counts = Counter(outcome.status for outcome in outcomes.values())
    summary = ", ".join(
        f"{counts[name]} {name}" for name in ("done", "unchanged", "refused", "failed") if counts[name]
    )
    if not outcomes or counts["done"] or counts["unchanged"]:
        click.echo(f"{summary}. {place}".lstrip(". "))
    elif len(outcomes) > 1:
        click.echo(f"{summary}.")
    return 1 if counts["failed"] else 2 if counts["refused"] else 0
