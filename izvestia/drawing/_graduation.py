"""Slide-rule graduation: as many round marks as the paper has room for, on any monotonic scale."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Place = Callable[[Floats], Floats]

_FINEST = 0.047  # inches between marks: 1.2 mm
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Graduation:
    numbered: Floats
    labels: list[str]
    middle: Floats
    fine: Floats


def graduate(low: float, high: float, log: bool, place: Place, room: Callable[[str], float]) -> Graduation:
    """Marks from `low` to `high`. `place` gives a value's position and `room` a label's need, in inches."""
    stretches = _stretches(low, high) if log else [(low, high)]
    powers = log and high >= 1e4

    def write(values: Floats) -> list[str]:
        if powers:
            return [_power_of_ten(value) for value in values]
        if log and high > 10 * low:
            return [f"{value:g}" for value in values]
        decimals = max((len(f"{value:.9f}".rstrip("0").split(".")[1]) for value in values), default=0)
        return [f"{value:.{decimals}f}".replace("-", "−") for value in values]

    def marks(start: float, stop: float, step: float) -> Floats:
        first, last = math.ceil(max(start, low) / step - 1e-9), math.floor(min(stop, high) / step + 1e-9)
        return np.array([float(f"{i * step:.12g}") for i in range(first, last + 1)])

    def gap(start: float, stop: float, step: float) -> float:
        """The least distance that one step takes within the stretch."""
        start, stop = max(start, low), min(stop, high)
        part = min(step, stop - start)
        ends = place(np.array([start, start + part, stop - part, stop]))
        return float(np.abs(ends[1::2] - ends[::2]).min()) * step / part

    numbered: set[float] = set()
    middle: set[float] = set()
    fine: set[float] = set()
    for start, stop in stretches:
        unit = 10.0 ** math.floor(math.log10(start if log else stop - start) + 1e-9)
        coarse = None if log else 10 * unit
        for step in _round_steps(unit if log else 5 * unit):
            if log and not _divides(step, unit):
                continue
            if gap(start, stop, step) < max(map(room, write(marks(start, stop, step))), default=0):
                break
            coarse = step
        numbered.update(
            marks(start, stop, coarse) if coarse else [x for x in (start, stop) if low <= x <= high]
        )
        three = marks(3 * unit, 3 * unit, unit) if log and start < 3 * unit < stop else np.empty(0)
        if three.size and gap(start, three[0], unit) >= room(write(three)[0]):
            numbered.update(three)
        coarse = finest = coarse or unit
        for step in _round_steps(coarse):
            if gap(start, stop, step) < _FINEST or coarse / step > 10.5:
                break
            finest = step if _divides(step, coarse) else finest
        fine.update(marks(start, stop, finest))
        parts = round(coarse / finest)
        middle.update(marks(start, stop, coarse / 2 if parts in (4, 10) else coarse))

    values = np.array(sorted(numbered))
    needs = np.array([room(label) for label in write(values)])
    if log and np.any(np.abs(np.diff(place(values))) < 0.4 * (needs[1:] + needs[:-1])):
        decades = np.isclose(np.log10(values), np.round(np.log10(values)))
        middle, values = numbered, values[decades]
    middle -= set(values)
    fine -= middle | set(values)
    return Graduation(values, write(values), np.array(sorted(middle)), np.array(sorted(fine)))


def _stretches(low: float, high: float) -> list[tuple[float, float]]:
    """A logarithmic scale changes its step at 1, 2 and 5."""
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    breaks = [float(f"{digit}e{decade}") for decade in decades for digit in (1, 2, 5)]
    return [(start, stop) for start, stop in pairwise(breaks) if start < high and stop > low]


def _round_steps(largest: float) -> Iterator[float]:
    top = math.ceil(math.log10(largest))
    steps = (float(f"{digit}e{decade}") for decade in range(top, top - 12, -1) for digit in (5, 2, 1))
    return (step for step in steps if step <= largest * (1 + 1e-9))


def _divides(step: float, whole: float) -> bool:
    return math.isclose(whole / step, round(whole / step))


def _power_of_ten(value: float) -> str:
    digits, exponent = f"{value:e}".split("e")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if float(digits) == 1 else f"{float(digits):g}·{power}"
