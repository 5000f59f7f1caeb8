"""The articles' own tables, kept as text so that the ledger knows every printed digit."""

import csv
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from izvestia.paths import bundled


def printed_table(name: str) -> dict[str, list[str]]:
    """The columns of a bundled CSV file, by heading: ``printed_table("shaper-vibration/table1.csv")``."""
    with bundled(name).open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    return {heading: list(cells) for heading, *cells in zip(header, *rows, strict=True)}


def as_numbers(cells: Iterable[str]) -> NDArray[np.float64]:
    """Printed cells as an array, with NaN for an empty one."""
    return np.array([float(cell) if cell else np.nan for cell in cells])
