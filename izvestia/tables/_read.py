"""Reading a whole file: choose how to cut it, walk its rows, and account for every one."""

import re
from array import array
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from izvestia.errors import InputError
from izvestia.paths import bundled, user_file
from izvestia.tables import _values
from izvestia.tables._columns import Column, factor
from izvestia.tables._header import Header, NoHeader, find_header
from izvestia.tables._numbers import is_number, marks_shown, quoted
from izvestia.tables._sheets import Sheet, TableError, sheets
from izvestia.tables._table import Table, Taken
from izvestia.tables._values import Source

_SUMMARY = re.compile(
    r"(?:(?:grand )?totals?|sum|mean|average|median|std\.? ?dev\.?|итого|всего|среднее):?", re.IGNORECASE
)
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|Н/Д|[^\W\d]+(?:/0)?[!?]|#+)")


@dataclass(frozen=True)
class Cells:
    """A table as text. Every row is as wide as the header; `numbers` are their rows in the file."""

    name: str
    header: list[str]
    rows: list[list[str]]
    numbers: list[int]
    decimal: str | None  # the mark that the cells prove, for `parse_number`
    passed_over: tuple[str, ...]


def read_table(
    parameter: str, value: object, columns: Sequence[Column], default: str | None = None, min_rows: int = 1
) -> Table:
    """The `columns` of the file that a notebook's `parameter` names, or of the bundled `default` for None."""
    is_bundled = value is None and default is not None
    path = bundled(default) if default and is_bundled else user_file(parameter, value)
    with _naming(parameter, path):
        readings = sheets(path)
        sheet, header = _choose(readings, columns)
        rows, sources, passed_over = _walk(sheet, header)
        taken = _convert(sources, columns, sheet.separator)
        if len(rows) < min_rows:
            raise TableError(f"too few rows of data: it has {len(rows)}, and at least {min_rows} are needed")
    passed_over += _other_sheets(readings, sheet)
    return Table(path.name, is_bundled, np.array(rows), tuple(passed_over), sheet.form, taken)


def read_cells(parameter: str, value: object) -> Cells:
    """The header and text cells of any table. The header is the first row as wide as most of those below."""
    path = user_file(parameter, value)
    with _naming(parameter, path):
        readings = sheets(path)
        sheet = next((sheet for sheet in readings if sheet.head()), None)
        if sheet is None:
            raise TableError("it is empty")
        every = list(sheet.rows())
        rows = [
            (number, cells)
            for number, cells in every
            if not (_is_comment(cells) or _SUMMARY.fullmatch(cells[0]))
        ]
        widths = [sum(map(bool, cells)) for _, cells in rows]
        if len(rows) < 2:
            raise TableError("it needs a header and at least one row beneath")
        usual = sorted(widths[1:])[(len(widths) - 1) // 2]
        start = next((index for index, width in enumerate(widths[:-1]) if width >= usual), 0)
        header, body = rows[start][1], rows[start + 1 :]
        places = [place for place, name in enumerate(header) if name]
        for number, cells in body:
            for place, cell in enumerate(cells):
                if cell and not (place < len(header) and header[place]):
                    raise TableError(
                        f"row {number}, column {place + 1}: {quoted(cell)} has no header above it"
                    )
    table = [[cells[place] if place < len(cells) else "" for place in places] for _, cells in body]
    marks = marks_shown(cell for cells in table for cell in cells)
    kept = {number for number, _ in rows[start:]}
    skipped = _listed("title, comment or summary", [number for number, _ in every if number not in kept])
    return Cells(
        path.name,
        [header[place] for place in places],
        table,
        [number for number, _ in body],
        marks.pop() if len(marks) == 1 else None,
        (*skipped, *_other_sheets(readings, sheet)),
    )


@contextmanager
def _naming(parameter: str, path: Path) -> Iterator[None]:
    try:
        yield
    except (TableError, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) else str(error)
        joint = ", " if str(cause).startswith("row ") else ": "
        raise InputError(" ".join(f"{parameter}: {path.name}{joint}{cause}".splitlines())) from None


def _choose(readings: list[Sheet], columns: Sequence[Column]) -> tuple[Sheet, Header]:
    """The likeliest reading that has the columns."""
    misses = [NoHeader("it is empty", -1)]
    found = _with_headers(readings, columns, misses)
    whole = next((sheet for sheet in readings if _is_one_number_a_line(sheet)), None)
    if whole is None or sum(not column.optional for column in columns) > 1:
        choice = next(found, None)
    else:
        # Each line could be one number ("1 200 000", "300,125") or several, so the header has to decide.
        cut = next((pair for pair in found if _is_cut_evenly(*pair)), None)
        uncut = next(_with_headers([s for s in readings if s.separator == ""], columns, misses), None)
        choice = _cut_or_uncut(cut, uncut) if cut and uncut else cut or uncut
    if choice is None:
        raise max(misses, key=lambda miss: miss.nearness)
    return choice


def _with_headers(
    readings: list[Sheet], columns: Sequence[Column], misses: list[NoHeader]
) -> Iterator[tuple[Sheet, Header]]:
    for sheet in readings:
        try:
            yield sheet, find_header(sheet, columns)
        except NoHeader as miss:
            misses.append(miss)


def _is_one_number_a_line(sheet: Sheet) -> bool:
    if sheet.separator != "":
        return False
    lines = [cells[0] for _, cells in sheet.head() if cells[0].lstrip(">≥+-− ")[:1].isdigit()]
    return bool(lines) and sum(map(is_number, lines)) > 0.8 * len(lines)


def _is_cut_evenly(sheet: Sheet, header: Header) -> bool:
    widths = {len(cells) for number, cells in sheet.head() if number > header.last_row}
    return any(header.cells) and len(header.cells) > 1 and len(header.cells) in widths


def _cut_or_uncut(cut: tuple[Sheet, Header], uncut: tuple[Sheet, Header]) -> tuple[Sheet, Header]:
    _, how = next(iter(uncut[1].places.values()))
    if not how.header or cut[0].separator not in (",", " ", "  "):
        return cut
    if cut[0].separator != "," or (how.unit and (not how.column.count or factor(how.column, how.unit) != 1)):
        return uncut
    if ", " not in how.header:
        return cut
    raise TableError(
        f"row {uncut[1].last_row}: {quoted(how.header)} could head one column or two; "
        f"head one column {how.column.name!r}, or separate two with semicolons"
    )


def _is_comment(cells: list[str]) -> bool:
    """A line that starts with #, unless that is a specimen's "#12" or a spreadsheet's "#N/A"."""
    first = cells[0]
    return first.startswith("#") and not first[1:2].isdigit() and not _SPREADSHEET_ERROR.fullmatch(first)


def _walk(sheet: Sheet, header: Header) -> tuple[Sequence[int], dict[str, Source], list[str]]:
    rows = array("q")
    sources = {name: Source(how, place, rows) for name, (place, how) in header.places.items()}
    targets = [(source.place, source.cells.append) for source in sources.values()]
    numeric = [source.place for source in sources.values() if source.how.column.kind == "number"]
    width = len(header.cells)
    others = [place for place in range(width) if place not in {source.place for source in sources.values()}]
    skipped: dict[str, list[int]] = {"comment": [], "repeated header": [], "summary": [], "footnote": []}
    footnotes = skipped["footnote"]
    unnamed: set[int] = set()
    for number, cells in sheet.rows():
        if number <= header.last_row:
            continue
        if len(cells) < width:
            cells += [""] * (width - len(cells))
        if not cells[0][-1:].isdigit() or cells[0][0] == "#":
            kind = _not_data(cells, header, numeric)
            if kind and (rows or kind != "footnote"):
                skipped[kind].append(number)
                continue
        if footnotes:
            raise TableError(f"row {footnotes[0]}: text stands among the data; delete it or start it with #")
        if len(cells) > width and any(cells[width:]):
            if sheet.separator in (",", " ", "  "):
                cause = f"it has {len(cells)} cells where the header has {width}"
                raise TableError(f"row {number}: {cause}; quote any cell that holds {sheet.separator!r}")
            unnamed.update(place for place in range(width, len(cells)) if cells[place])
        for place in others:
            if cells[place] and not header.cells[place]:
                unnamed.add(place)
        rows.append(number)
        for place, append in targets:
            append(cells[place])
    notes = _listed("title or comment above the data", [number for number, _ in header.above])
    if header.above:
        notes[0] += ", starting " + quoted(" ".join(filter(None, header.above[0][1])))
    notes += [note for kind, numbers in skipped.items() for note in _listed(kind, numbers)]
    if width == 1 and rows:  # here an empty line may be a lost value
        seen = np.concatenate([rows, *skipped.values()])
        notes += _listed("empty", np.setdiff1d(np.arange(header.last_row + 1, rows[-1]), seen).tolist())
    extra = [quoted(header.cells[place]) for place in others if header.cells[place]]
    extra += [f"{place + 1} (no header)" for place in sorted(unnamed)]
    return rows, sources, notes + ([f"column{'s' * (len(extra) > 1)} {_some(extra)}"] if extra else [])


def _not_data(cells: list[str], header: Header, numeric: list[int]) -> str:
    if _is_comment(cells) or (cells[0].startswith("#") and cells[0][1:2].isdigit() and 0 in numeric):
        return "comment"
    if cells == header.cells:
        return "repeated header"
    if _SUMMARY.fullmatch(cells[0]):
        return "summary"
    filled = [cell for cell in cells if cell]
    if len(header.places) > 1 and len(filled) == 1 and " " in filled[0] and not filled[0][0].isdigit():
        return "footnote" if len(filled[0].split()) > 2 or ":" in filled[0] else ""
    return ""


def _listed(kind: str, numbers: list[int]) -> list[str]:
    return [f"row{'s' * (len(numbers) > 1)} {_some(numbers)} ({kind})"] if numbers else []


def _some(items: Sequence[object]) -> str:
    return ", ".join(map(str, items[:10])) + (f" and {len(items) - 10} more" if items[10:] else "")


def _other_sheets(readings: list[Sheet], taken: Sheet) -> list[str]:
    titles = [quoted(sheet.title) for sheet in readings if sheet.title and sheet is not taken]
    return [f"sheet{'s' * (len(titles) > 1)} {_some(titles)}"] if titles else []


def _convert(
    sources: dict[str, Source], columns: Sequence[Column], separator: str | None
) -> dict[str, Taken]:
    numeric = {name: source for name, source in sources.items() if source.how.column.kind == "number"}
    values: dict[str, NDArray[Any]] = {}
    values.update(zip(numeric, _values.numbers(list(numeric.values()), separator), strict=True))
    for name, source in sources.items():
        if name not in numeric:
            values[name] = (_values.flags if source.how.column.kind == "flag" else _values.texts)(source)
    signs: dict[str, Taken] = {}
    for name, source in numeric.items():
        if source.exceeded:
            flag = source.how.column.exceeded
            if all(column.name != flag for column in columns):
                raise source.fault(source.exceeded[0], f"'>' marks a {flag}, which cannot be used here")
            marked = values.setdefault(flag, np.zeros(len(source.cells), dtype=bool))
            for index in source.exceeded if flag in sources else ():
                if not marked[index] and (said := sources[flag].cells[index]):
                    raise source.fault(index, f"'>' marks a {flag}, but the same row says {quoted(said)}")
            marked[source.exceeded] = True
            signs[flag] = Taken(marked, flag, "", False, f"'>' before the {name}", _count(marked))
    return signs | {name: _described(source, values[name]) for name, source in sources.items()}


def _count(marked: NDArray[np.bool_]) -> str:
    return f"{marked.sum()} of {len(marked)} marked"


def _described(source: Source, values: NDArray[Any]) -> Taken:
    how, column = source.how, source.how.column
    in_cells = any(note.startswith("units read") for note in source.notes)
    size = factor(column, how.unit)
    if column.kind == "flag":
        reading = [_count(values)] + ["the header has the opposite sense"] * (how.sense == "opposite")
    elif column.kind == "text":
        reading = [f"{len(set(source.cells))} different labels"]
    else:
        reading = [f"{values.min():.7g} to {values.max():.7g} {column.unit}".strip()] if len(values) else []
        reading += [f"{how.logarithm} undone"] * bool(how.logarithm)
        reading += [f"converted from {how.unit} (× {size:.7g})"] * (size != 1)
        if column.units and not (how.unit or in_cells or column.count):
            reading.append(f"no unit given, so taken as {column.unit}")
    origin = f"column {quoted(how.header)}" if how.header else f"column {source.place + 1} (no header)"
    return Taken(
        values,
        column.name,
        column.unit,
        bool(how.unit) or in_cells,
        origin,
        "; ".join(reading + source.notes),
    )
