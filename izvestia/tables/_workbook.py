"""The worksheets of an .xlsx file as rows of text cells."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any

import openpyxl

from izvestia.tables._numbers import Stored
from izvestia.tables._sheets import LIMIT_MB, Row, Sheet, TableError

_UNPACKED_LIMIT_MB = 10 * LIMIT_MB  # a worksheet's XML packs about tenfold
_DAMAGED = "it is damaged, or not an .xlsx workbook; save it as .xlsx or CSV"
_LITERALS = re.compile(r'"[^"]*"|\\.')


def worksheets(content: bytes) -> list[Sheet]:
    """The visible worksheets, in the order of their tabs."""
    try:
        unpacked = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if unpacked > _UNPACKED_LIMIT_MB * 1e6:
            raise TableError(f"it unpacks to more than the limit of {_UNPACKED_LIMIT_MB} MB")
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except TableError:
        raise
    except Exception:  # openpyxl lets through whatever its zip and XML parsers raise
        raise TableError(_DAMAGED) from None
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
    return [Sheet(partial(_rows, s), f"sheet {s.title!r} of a workbook", title=s.title) for s in visible]


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs record a wrong extent, which would cut the table short
    try:
        for number, row in enumerate(sheet.iter_rows(), 1):
            cells = [_text(cell) for cell in row]
            if any(cells):
                yield number, cells
    except Exception:
        raise TableError(_DAMAGED) from None


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).replace("\xa0", " ").strip()
    if "%" in (shown_as := cell.number_format or "") and "%" in _LITERALS.sub("", shown_as):
        return Stored(f"{100 * value:.15g}%")
    return Stored(repr(value))
