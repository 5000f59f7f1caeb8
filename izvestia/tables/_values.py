"""From the text cells of one column to an array, with a complaint that names the cell at fault."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np
from numpy.typing import NDArray

from izvestia.tables._columns import Match, factor, find_unit, phrase
from izvestia.tables._numbers import Stored, ambiguity, is_number, marks_shown, parse_number, quoted, readings
from izvestia.tables._sheets import TableError

YES = {"1", "yes", "y", "true", "да", "истина", "ja", "wahr", "oui", "vrai", "այո"}
NO = {"0", "no", "n", "false", "нет", "ложь", "nein", "falsch", "non", "faux", "ոչ"}
_TICKS = {"x", "X", "*", "+", "✓", "✔"}
_NOT_PLAIN = re.compile(r"[^0-9.eE+\-\n]")
_PROVES_POINT = re.compile(r"\.(?![0-9]{3}$)|^[+-]?(?:0?|[0-9]{4,})\.", re.MULTILINE)
_WITH_UNIT = re.compile(r"(.{0,60}[0-9]) ?([^\W\d].{0,15}|[%‰°])")


@dataclass
class Source:
    """The cells of one column, as the file has them."""

    how: Match
    place: int
    rows: Sequence[int]
    cells: list[str] = field(default_factory=list)
    exceeded: list[int] = field(default_factory=list)  # cells that began with ">"
    notes: list[str] = field(default_factory=list)

    def fault(self, index: int, cause: str) -> TableError:
        column = quoted(self.how.header) if self.how.header else self.place + 1
        return TableError(f"row {self.rows[index]}, column {column}: {cause}")


def texts(source: Source) -> NDArray[np.str_]:
    """Labels, as they were typed."""
    _refuse_empty(source)
    for index, cell in enumerate(source.cells):
        if len(cell) > 200:  # numpy gives every label the room of the longest
            raise source.fault(index, f"{quoted(cell)} is too long for a label (200 characters at most)")
    return np.array(source.cells, dtype=str)


def flags(source: Source) -> NDArray[np.bool_]:
    """True and False from 1/0, yes/no or the column's own words; an empty cell is unmarked."""
    column, sense = source.how.column, source.how.sense
    words = {"".join(phrase(word)): True for word in column.true_words}
    words |= {"".join(phrase(word)): False for word in column.false_words}
    advice = " or ".join(repr(word[0]) for word in (column.true_words, column.false_words) if word)
    meanings: dict[str, bool] = {}
    for cell in dict.fromkeys(source.cells):
        word = re.sub(r"[.,]0*$", "", cell.casefold())
        if (known := words.get("".join(phrase(cell)))) is not None:
            meanings[cell] = known
        elif (word in YES | NO or cell in _TICKS) and sense != "neutral":
            meanings[cell] = (word not in NO) != (sense == "opposite")
        elif cell.strip("-–—"):
            cause = f"it is not clear what {quoted(cell)} means; " + (
                f"write {advice}, or head the column {column.name!r}"
                if sense == "neutral"
                else "write " + ", ".join(filter(None, ["1 or 0", "yes or no", advice]))
            )
            raise source.fault(source.cells.index(cell), cause)
    blank = next((index for index, cell in enumerate(source.cells) if cell not in meanings), None)
    marked = set(meanings.values())
    unmarked = sense == "opposite" and marked == {False}
    if blank is not None:
        if (
            marked
            and marked != {sense != "opposite"}
            and not (marked == {True} and words.keys() >= _keys(meanings))
        ):
            raise source.fault(blank, "the cell is empty, though other rows say which it is")
        source.notes.append(f"empty cells taken as {'' if unmarked else 'not '}{column.name}")
    return np.array([meanings.get(cell, unmarked) for cell in source.cells], dtype=bool)


def _keys(cells: dict[str, bool]) -> set[str]:
    return {"".join(phrase(cell)) for cell in cells}


def numbers(sources: Sequence[Source], separator: str | None) -> list[NDArray[np.float64]]:
    """The number columns, read together because one of them may show the decimal mark of all."""
    units = [_strip_signs(source) for source in sources]
    shown = [_marks(source.cells) for source in sources]
    in_file = set().union(*shown)
    arrays = []
    for source, own, cell_units in zip(sources, shown, units, strict=True):
        values = _parsed(source, own or in_file, separator)
        sizes = np.full(len(values), factor(source.how.column, source.how.unit))
        for index, unit in cell_units.items():
            sizes[index] = factor(source.how.column, unit)
        with np.errstate(over="ignore"):
            if source.how.logarithm:
                values = 10**values if source.how.logarithm == "lg" else np.exp(values)
            arrays.append(_in_range(source, values * sizes))
    return arrays


def _strip_signs(source: Source) -> dict[int, str]:
    """Take ">" and units out of the cells, and return the unit of each cell that had its own."""
    _refuse_empty(source)
    units: dict[int, str] = {}
    if not re.search(r"[^0-9.,eE+\- \n]", "\n".join(source.cells)):
        return units
    unit_of = cache(lambda text: find_unit(source.how.column, text))
    for index, cell in enumerate(source.cells):
        if cell[0] in ">≥" and source.how.column.exceeded:
            cell = source.cells[index] = cell[1:].lstrip("= ")
            source.exceeded.append(index)
        if cell[-1:].isdigit() and is_number(cell):
            continue
        parts = _WITH_UNIT.fullmatch(cell)
        if parts and (unit := unit_of(parts[2])):
            source.cells[index] = Stored(parts[1]) if isinstance(cell, Stored) else parts[1]
            units[index] = unit
    if units:
        if not source.how.unit and len(units) < len(source.cells):
            odd = next((i for i, unit in units.items() if factor(source.how.column, unit) != 1), None)
            if odd is not None and not source.how.column.count:
                raise source.fault(odd, f"this cell is in {units[odd]}, but others give no unit")
        source.notes.append("units read from the cells: " + ", ".join(dict.fromkeys(units.values())))
    return units


def _marks(cells: list[str]) -> set[str]:
    joined = "\n".join(cell for cell in cells if not isinstance(cell, Stored))
    if _NOT_PLAIN.search(joined) or re.search(r"\.[0-9]+\.", joined):
        return marks_shown(cells)
    return {"."} if _PROVES_POINT.search(joined) else set()


def _parsed(source: Source, marks: set[str], separator: str | None) -> NDArray[np.float64]:
    counted = source.how.column.count and factor(source.how.column, source.how.unit) == 1
    counted = counted and not source.how.logarithm
    decimal = next(iter(marks)) if len(marks) == 1 else None
    if not marks and separator == ";" and not counted:
        decimal = ","  # spreadsheets write semicolons because the comma is taken
    doubt_point = len(marks) > 1 or (not marks and (separator == ";" or (counted and separator != ",")))
    joined = "\n".join(source.cells)
    if not _NOT_PLAIN.search(joined) and ("." not in joined or not (doubt_point or decimal == ",")):
        try:
            return np.array(source.cells, dtype=float)
        except ValueError:
            pass  # the loop below names the cell
    values = np.empty(len(source.cells))
    for index, cell in enumerate(source.cells):
        try:
            if doubt_point and "." in cell and not isinstance(cell, Stored) and None not in readings(cell):
                raise ValueError(ambiguity(cell))
            values[index] = parse_number(cell, decimal)
        except ValueError as error:
            raise source.fault(index, str(error)) from None
    if decimal == "," and "," in joined:
        source.notes.append("decimal commas")
    elif "," in joined or (decimal == "," and "." in joined):
        source.notes.append("thousands separators" if decimal else "decimal points and commas")
    return values


def _refuse_empty(source: Source) -> None:
    if "" in source.cells:
        raise source.fault(source.cells.index(""), "the cell is empty; fill it in or delete the row")


def _in_range(source: Source, values: NDArray[np.float64]) -> NDArray[np.float64]:
    column = source.how.column
    unit = f" {column.unit}" if column.unit else ""
    demands = [(np.isfinite(values), "a finite number")]
    if column.positive:
        demands.append((values > 0, "above zero"))
    if column.low is not None:
        demands.append((values >= column.low, f"at least {column.low:g}{unit}"))
    if column.high is not None:
        demands.append((values <= column.high, f"at most {column.high:g}{unit}"))
    for met, demand in demands:
        if not met.all():
            index = int(np.argmin(met))
            raise source.fault(index, f"{column.name} must be {demand}, not {quoted(source.cells[index])}")
    return values
