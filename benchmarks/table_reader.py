"""Time and memory of the table reader against the size of the file, beside a bare csv loop.

Run `python benchmarks/table_reader.py`; docs/benchmarks/table_reader.md explains the figures.
"""

import csv
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl

from izvestia.tables import CYCLES, RUNOUT, STRESS, read_table


def write(path: Path, form: str, size: int) -> None:
    rng = np.random.default_rng(0)
    lives = rng.integers(10**4, 10**8, size).tolist()
    rows = zip(rng.uniform(200, 400, size).round(2).tolist(), lives, strict=True)
    if form == "xlsx":
        book = openpyxl.Workbook(write_only=True)
        sheet = book.create_sheet()
        for row in [("stress", "cycles"), *rows]:
            sheet.append(row)
        book.save(path)
    elif form == "plain":
        path.write_text("stress,cycles,runout\n" + "".join(f"{s},{n},0\n" for s, n in rows))
    else:
        text = "".join(f"{s};{n:_};нет\r\n" for s, n in rows).replace(".", ",").replace("_", " ")
        path.write_bytes(("Напряжение, МПа;Число циклов;Run-out\r\n" + text).encode("cp1251"))


def bare_loop(path: Path) -> None:
    with path.open(newline="") as file:
        np.array(list(csv.reader(file))[1:], dtype=float)


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main() -> None:
    sizes = {"plain": (20_000, 200_000, 2_700_000), "regional": (20_000, 200_000), "xlsx": (5_000, 50_000)}
    print("| form | rows | MB | CPU s | µs a row | peak bytes a row | time over a bare csv loop |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table"
        for form, counts in sizes.items():
            for size in counts:
                write(path, form, size)
                read = partial(read_table, "data", path, [STRESS, CYCLES, RUNOUT])
                contenders = [read, partial(bare_loop, path)][: 2 if form == "plain" else 1]
                times = np.min([[seconds(work) for work in contenders] for _ in range(2)], axis=0)
                ratio = f"{times[0] / times[1]:.1f}" if form == "plain" else ""
                print(
                    f"| {form} | {size:,} | {path.stat().st_size / 1e6:.1f} | {times[0]:.2f} "
                    f"| {1e6 * times[0] / size:.1f} | {peak_bytes(read) / size:.0f} | {ratio} |"
                )


if __name__ == "__main__":
    main()
