"""Finding the header among a sheet's first rows, and the place of each column in it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from izvestia.tables._columns import Column, Match, factor, find_unit, match, phrase
from izvestia.tables._numbers import is_number, quoted
from izvestia.tables._sheets import Row, Sheet, TableError
from izvestia.tables._values import NO, YES

_ANY_NAME = {("x",), ("y",), ("value",), ("values",), ("data",), ("0",)}
_WIDEST = 1000  # cells of a row that are tried as names


class NoHeader(TableError):
    """This reading of the file has no usable header; `nearness` ranks the complaints of several."""

    def __init__(self, message: str, nearness: float = 0) -> None:
        super().__init__(message)
        self.nearness = nearness


@dataclass(frozen=True)
class Header:
    """Where the data start, and which cell of a row holds which column."""

    cells: list[str]
    places: dict[str, tuple[int, Match]]
    above: list[Row]
    last_row: int


def find_header(sheet: Sheet, columns: Sequence[Column]) -> Header:
    """The last row before the data that names every required column, with its row of units if any."""
    head = sheet.head()
    found: Header | None = None
    miss = NoHeader("it is empty", -1)
    for index, (number, cells) in enumerate(head):
        if _is_data(cells):
            if found:
                break
            if index:
                continue
        if (
            found
            and len(cells) <= len(found.cells)
            and (joined := _with_units(found, number, cells, columns))
        ):
            found = joined
            continue
        if found and cells[0].startswith("#"):
            continue
        if sheet.separator == " ":
            cells = _regrouped(cells, head[index + 1 :], columns)
        elif sheet.separator == ",":
            cells = _units_rejoined(cells, head[index + 1 :], columns)
        try:
            found = Header(cells, _places(number, cells, columns), head[:index], number)
        except NoHeader as error:
            if error.nearness >= miss.nearness and (not found or error.nearness >= 1):
                miss, found = error, None
    found = found or _single_column(head, columns)
    if found is None:
        raise miss
    body = [cells for number, cells in head if number > found.last_row and not cells[0].startswith("#")]
    if sheet.separator == "" and any("\t" in cells[0] or ";" in cells[0] for cells in body):
        raise NoHeader(f"row {found.last_row}: the rows below have more columns than this one")
    width = max(map(len, body), default=0)
    # A cut at spaces, or at a comma that only the header has, may have parted a name from its unit.
    is_doubtful = sheet.separator in (" ", "  ") or (sheet.separator == "," and width == 1)
    if is_doubtful and body and not _as_wide(found, width):
        raise NoHeader(f"row {found.last_row}: the names do not line up with the columns; use commas or tabs")
    for column in columns:
        if column.kind == "flag" and column.optional:
            found = _flag_by_content(found, body, column)
    return found


def _is_data(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return bool(filled) and not filled[0].startswith("#") and 2 * sum(map(is_number, filled)) >= len(filled)


def _places(number: int, cells: list[str], columns: Sequence[Column]) -> dict[str, tuple[int, Match]]:
    candidates = {column.name: _candidates(column, cells) for column in columns}
    claimed = {place for found in candidates.values() for place, how in found if not how.unknown}
    places: dict[str, tuple[int, Match]] = {}
    faults: list[tuple[float, str]] = []
    for column in columns:
        taken = {place for place, _ in places.values()}
        exact = [
            (place, how) for place, how in candidates[column.name] if not how.unknown and place not in taken
        ]
        near = [how for place, how in candidates[column.name] if place not in claimed]
        best = [(place, how) for place, how in exact if how.rank == max(other.rank for _, other in exact)]
        # Beside "Life, hours" or "Stress, tsi", a bare N or S is more likely a serial number.
        doubtful = [how for how in near if best and how.rank > best[0][1].rank and _gives_unit(how)]
        if len(best) > 1:
            both = " and ".join(quoted(how.header) for _, how in best[:2])
            faults.append((1, f"{both} could both be {column.name}; rename or remove one"))
        elif best and not doubtful:
            places[column.name] = best[0]
        elif near and (not column.optional or (column.kind == "number" and any(map(_gives_unit, near)))):
            faults.append((0.5, _not_understood(max(doubtful or near, key=lambda how: how.rank))))
        elif not column.optional:
            wanted = column.name + (f" or {column.otherwise.name}" if column.otherwise else "")
            seen = ", ".join(quoted(cell) for cell in cells[:8] if cell) + (", ..." if cells[8:] else "")
            faults.append((0, f"no column is headed {wanted}; the row has {seen}"))
    if faults or not places:
        nearness = len(places) + sum(weight for weight, _ in faults) - 0.5 * _is_data(cells)
        cause = faults[0][1] if faults else "none of the columns is here: " + ", ".join(candidates)
        raise NoHeader(f"row {number}: {cause}", nearness)
    return places


def _candidates(column: Column, cells: list[str]) -> list[tuple[int, Match]]:
    found = [
        (place, how) for place, cell in enumerate(cells[:_WIDEST]) if cell and (how := match(column, cell))
    ]
    if column.otherwise and all(how.unknown for _, how in found):
        return found + _candidates(column.otherwise, cells)
    return found


def _gives_unit(how: Match) -> bool:
    """Whether what was not understood stands where a unit would: after a comma or in brackets."""
    name = match(how.column, re.split(r"[,(\[/]", how.header)[0])
    return name is not None and not name.unknown


def _not_understood(how: Match) -> str:
    column = how.column
    message = f"column {quoted(how.header)} looks like {column.name}, but "
    if phrase(how.unknown) == ("log",) and column.positive:
        return message + "the base of its logarithm is not given; write lg or ln"
    known = {factor(column, unit): unit for unit in reversed(list(column.units))}
    units = f" or give one of the units {', '.join(u for u in column.units if u in known.values())}"
    unknown = quoted(how.unknown.replace("pow", "10^"))
    return message + f"{unknown} is not understood; head it {column.name!r}" + (units if known else "")


def _with_units(header: Header, number: int, cells: list[str], columns: Sequence[Column]) -> Header | None:
    """The header joined with the row beneath it, if that row holds units."""
    below = cells + [""] * (len(header.cells) - len(cells))
    numeric = [(below[place], how) for place, how in header.places.values() if how.column.kind == "number"]
    if cells == header.cells or any(re.match(r"[>≥+−-]? ?[.,]?\d(?!0\^|/)", cell) for cell, _ in numeric):
        return None
    joined = [f"{name} {unit.strip('-–—')}".strip() for name, unit in zip(header.cells, below, strict=True)]
    understood = [
        (how := match(old.column, f"{old.header} {cell}")) is not None and not how.unknown
        for cell, old in numeric
        if phrase(cell)
    ]
    is_marked = any(cell[:1] in ("(", "[") for cell, _ in numeric) or set(cells) <= {"", "-", "–", "—"}
    if not any(understood) and not is_marked:
        return None
    return Header(joined, _places(number, joined, columns), header.above, number)


def _regrouped(words: list[str], below: list[Row], columns: Sequence[Column]) -> list[str]:
    """Names of several words, put together again after a cut at every space."""
    width = max((len(cells) for _, cells in below if _is_data(cells)), default=0)
    if len(words) <= width or len(words) > _WIDEST:
        return words
    words = words[1:] if words[0] == "#" else words
    names: list[str] = []
    start = 0
    while start < len(words):
        end = start + 1
        for stop in range(start + 2, min(start + 7, len(words)) + 1):
            text = " ".join(words[start:stop])
            if any(not how.unknown for column in columns for _, how in _candidates(column, [text])):
                end = stop
        name = " ".join(words[start:end])
        if names and (name[:1] in ("(", "[") or names[-1].endswith(",")):
            names[-1] += " " + name
        else:
            names.append(name)
        start = end
    return names


def _units_rejoined(cells: list[str], below: list[Row], columns: Sequence[Column]) -> list[str]:
    """A typed header whose "Stress, MPa" was not quoted, and so has more cells than the rows."""
    width = max((len(row) for _, row in below if _is_data(row)), default=0)
    if not 1 < width < len(cells) <= _WIDEST:
        return cells
    names = cells[:1]
    for cell in cells[1:]:
        named = [how.column for column in columns for _, how in _candidates(column, names[-1:])]
        if cell and any(find_unit(column, cell) and not match(column, cell) for column in named):
            names[-1] += ", " + cell
        else:
            names.append(cell)
    return names if len(names) == width else cells


def _as_wide(header: Header, width: int) -> bool:
    flags = {place for place, how in header.places.values() if how.column.kind == "flag"}
    return all(place in flags for place in range(width, len(header.cells)))


def _single_column(head: list[Row], columns: Sequence[Column]) -> Header | None:
    """A bare column of numbers, where one column is all that is required."""
    required = [column for column in columns if not column.optional]
    start = next((index for index, (_, cells) in enumerate(head) if _is_data(cells)), None)
    if len(required) != 1 or start is None:
        return None
    column, (number, cells) = required[0], head[start]
    used = {place for _, row in head[start:] if _is_data(row) for place, cell in enumerate(row) if cell}
    if len(used) != 1:
        return None
    for line, row in head[:start]:
        text = " ".join(row).strip()
        words = phrase(text)
        how = match(column, f"{column.name} {text}")
        # A short line may be a header for something else, or a mistyped first value.
        is_title = text.startswith("#") or (len(words) > 2 and not text[0].isdigit()) or line < number - 1
        if (how and (factor(column, how.unit) != 1 or how.logarithm)) or not (is_title or words in _ANY_NAME):
            return None
        if (near := match(column, text)) and _gives_unit(near):
            return None
    return Header(
        [""] * len(cells), {column.name: (used.pop(), Match(column, "", 0))}, head[:start], number - 1
    )


def _flag_by_content(header: Header, body: list[list[str]], column: Column) -> Header:
    """Let the cells decide where the header does not: to pass over run-outs would change the result."""
    places = dict(header.places)
    names = header.cells + [""] * (min(max(map(len, body), default=0), _WIDEST) - len(header.cells))

    def words(place: int) -> set[str]:
        return {"".join(phrase(cell)) for cell in {row[place] for row in body if place < len(row)}} - {""}

    true_words = {"".join(phrase(word)) for word in column.true_words}
    known = true_words | {"".join(phrase(word)) for word in column.false_words} | YES | NO
    if column.name in places:
        place, how = places[column.name]
        if how.sense != "neutral" or words(place) & known:
            return header
        del places[column.name]  # a "Status" or "Result" of something else
    taken = {place for place, _ in places.values()}
    for place in (place for place in range(len(names)) if place not in taken):
        said, near = words(place), match(column, names[place])
        is_told = any(len(word) > 3 for word in said & true_words) or any(column.name in s for s in said)
        if is_told or (near and said and said <= known):
            places[column.name] = place, Match(column, names[place], 0, sense="neutral")
            return Header(names[: max(place + 1, len(header.cells))], places, header.above, header.last_row)
    return Header(header.cells, places, header.above, header.last_row)
