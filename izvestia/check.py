"""Checks of a notebook's parameters. Each raises InputError, naming the parameter, or returns its value."""

import math
import reprlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from numbers import Real
from typing import Any

from izvestia.errors import InputError


def number(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """A finite number from `low` to `high`, both included."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {reprlib.repr(value)}")
    if not abs(value) <= 1e300:  # type: ignore[operator]  # also NaN, and an int too large for a float
        raise InputError(f"{name} must be a finite number, not {reprlib.repr(value)}")
    if not low <= float(value) <= high:
        bounds = [f"at {side} {x:g}" for side, x in (("least", low), ("most", high)) if math.isfinite(x)]
        raise InputError(f"{name} must be {' and '.join(bounds)}, not {float(value):.10g}")
    return float(value)


def integer(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> int:
    """A whole number from `low` to `high`; 30.0 counts as 30."""
    if not number(name, value, low, high).is_integer():
        raise InputError(f"{name} must be a whole number, not {value}")
    return int(value)


def numbers(
    name: str,
    value: Any,
    low: float = -math.inf,
    high: float = math.inf,
    *,
    count: int | tuple[int, int] = (1, 10_000),
) -> list[float]:
    """A list of numbers, each from `low` to `high`; `count` is its length, or the least and the most."""
    items = _list(name, value, count, "numbers")
    return [number(f"{name}, item {place},", item, low, high) for place, item in enumerate(items, 1)]


def rows(
    name: str, value: Any, width: int, *, count: int | tuple[int, int] = (1, 10_000)
) -> list[list[float]]:
    """A list of lists, each of `width` finite numbers."""
    items = _list(name, value, count, f"lists of {width} numbers")
    return [numbers(f"{name}, row {place}", item, count=width) for place, item in enumerate(items, 1)]


def choice(name: str, value: Any, options: Sequence[Any]) -> Any:
    """One of `options`."""
    if isinstance(value, bool) or value not in list(options):
        raise InputError(f"{name} must be one of {', '.join(map(str, options))}, not {reprlib.repr(value)}")
    return value


def flag(name: str, value: Any) -> bool:
    """True or False."""
    if not isinstance(value, bool):
        raise InputError(f"{name} must be True or False, not {reprlib.repr(value)}")
    return value


def that(condition: Any, message: str) -> None:
    """A condition between parameters; the message names them and says what would do."""
    if not condition:
        raise InputError(message)


@contextmanager
def blame(names: str) -> Iterator[None]:
    """Within the block, a kernel's ValueError is the fault of these parameters, and so an InputError."""
    try:
        yield
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{names}: {error}") from None


def _list(name: str, value: Any, count: int | tuple[int, int], what: str) -> list[Any]:
    items = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(items, list | tuple):
        raise InputError(f"{name} must be a list of {what} in square brackets, not {reprlib.repr(value)}")
    least, most = (count, count) if isinstance(count, int) else count
    if not least <= len(items) <= most:
        wanted = least if least == most else f"{least} to {most}"
        raise InputError(f"{name} must hold {wanted} {what}, not {len(items)}")
    return list(items)
