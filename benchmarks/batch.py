"""`izvestia run` beside a shell loop over papermill, on the same notebooks.

Run `python benchmarks/batch.py [SLUG|SUBJECT...]` on an idle machine; docs/benchmarks/batch.md has the figures.
"""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import psutil

from izvestia import catalog

WORKERS = 2


def papermill(article: catalog.Article, folder: Path) -> float:
    # With IZVESTIA_OUTPUT the loop writes the same figure files as `izvestia run`.
    env = os.environ | {"IZVESTIA_OUTPUT": str(folder / article.slug), "OMP_NUM_THREADS": "1"}
    command = [sys.executable, "-m", "papermill", article.path, folder / article.path.name]
    start = time.perf_counter()
    subprocess.run(command, env=env, check=True, capture_output=True)
    return time.perf_counter() - start


def loops(articles: list[catalog.Article], folder: Path, count: int) -> tuple[float, list[float]]:
    start = time.perf_counter()
    with ThreadPoolExecutor(count) as pool:
        each = list(pool.map(lambda article: papermill(article, folder), articles))
    return time.perf_counter() - start, each


def ours(names: list[str], folder: Path) -> tuple[float, int]:
    """Seconds, and the most memory that a worker and its kernel held, shared pages counted in both."""
    command = [sys.executable, "-m", "izvestia", "run", *names, "--jobs", str(WORKERS), "--out", folder]
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    while True:
        with suppress(psutil.TimeoutExpired):
            assert process.wait(0.25) == 0, "a notebook failed"
            return time.perf_counter() - start, peak
        with suppress(psutil.Error):
            for worker in (worker for server in process.children() for worker in server.children()):
                peak = max(peak, sum(member.memory_info().rss for member in [worker, *worker.children()]))


def main(names: list[str]) -> None:
    articles = catalog.articles(names)
    with tempfile.TemporaryDirectory() as scratch:
        cold, peak = ours(names, Path(scratch, "ours"))
        again, _ = ours(names, Path(scratch, "ours"))
        one, each = loops(articles, Path(scratch), 1)
        two, _ = loops(articles, Path(scratch), WORKERS)
    print(f"{len(articles)} notebooks; a worker held at most {peak / 1e6:.0f} MB\n")
    print("| way | seconds | speed over one loop | over two loops |\n|---|--:|--:|--:|")
    ways = {"one loop": one, "two loops": two, "izvestia run, cold": cold, "again, nothing changed": again}
    for way, seconds in ways.items():
        print(f"| {way} | {seconds:.1f} | {one / seconds:.1f} | {two / seconds:.1f} |")
    print("\nIn the loop:", ", ".join(f"{a.slug} {s:.1f}" for a, s in zip(articles, each, strict=True)))


if __name__ == "__main__":
    main(sys.argv[1:])
