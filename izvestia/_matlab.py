"""Just enough of MATLAB's syntax to cut a file into statements and read a matrix. Nothing is executed."""

import codecs
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from izvestia._encoding import evident_encoding

_CONTINUED = "\v"  # stands for "..." and its line end: white space that still counts as a line
_PLAIN = {
    **dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\x1a")),
    **dict.fromkeys(map(ord, "\xa0\u2009\u202f\v\f"), " "),
    **dict.fromkeys(map(ord, "‘’"), "'"),
    ord("−"): "-",
}
# A quote straight after a value is the transpose; any other opens a string.
_NOT_CODE = re.compile(r"""(?=['"%#.])(?:(?<![\w\])}.'])'(?:[^']|'')*'|"(?:[^"]|"")*"|[%#].*|\.\.\..*)""")
_UNSIGNED = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"
_FACTOR = rf"(?:{_UNSIGNED}|sqrt\({_UNSIGNED}\)|pi|[Ii]nf|NaN|nan)"
_VALUE = re.compile(rf"[-+]?{_FACTOR}(?:[*/]{_FACTOR})*")


class MatlabError(Exception):
    """A fault in the file; the reader adds the parameter's and the file's name."""


@dataclass(frozen=True)
class Statement:
    """Code without its comments, and with every string emptied."""

    line: int
    text: str

    def fault(self, cause: str) -> MatlabError:
        return MatlabError(f"line {self.line}: {cause}")


def decoded(content: bytes) -> str:
    """Only comments and names go beyond ASCII, so any one-byte code page will do for any other."""
    if (encoding := evident_encoding(content)) and encoding != "utf-8":
        text = content.decode(encoding, "replace")
    else:
        try:
            text = content.decode("utf-8")
        except UnicodeDecodeError:
            text = content.removeprefix(codecs.BOM_UTF8).decode("latin-1")
    if re.search("[\0-\x08]", text.rstrip("\0")):
        raise MatlabError("it is not a text file; write the case to a .m file with MATPOWER's savecase")
    text = re.sub(r"\x1b\[[0-9;]*[mK]", "", text)  # colours, in text captured from a terminal
    return re.sub(r"\r\r\n|\r\n?", "\n", text.rstrip("\0").translate(_PLAIN))


def statements(text: str) -> Iterator[Statement]:
    code, start, line = _code(text) + "\n", 0, 1
    opened: list[str] = []
    for mark in re.finditer(r"[][(){};,\n]", code):
        sign = mark[0]
        if sign in "[({":
            opened.append(sign)
        elif sign in "])}":
            if not opened or opened.pop() + sign not in ("[]", "()", "{}"):
                raise MatlabError(f"line {1 + _line_ends(code[: mark.start()])}: {sign} closes nothing")
        elif not opened:
            piece = code[start : mark.start()]
            if piece.strip():
                yield Statement(line + _line_ends(piece.removesuffix(piece.lstrip())), piece.strip())
            start, line = mark.end(), line + _line_ends(piece + sign)
    if opened:
        raise MatlabError(f"line {line}: {opened[0]} is never closed; the file may be cut short")


def matrix(name: str, value: Statement) -> NDArray[np.float64]:
    """A number, or rows of numbers in square brackets. A number may be a product, as in 135/sqrt(3)."""
    if found := re.fullmatch(r"\[([^][]*)\]", value.text):
        body = found[1]
    elif _VALUE.fullmatch(body := re.sub(r"\s*([*/])\s*", r"\1", value.text)) is None:
        raise value.fault(f"{name} is computed by code, which is never run; write it out as numbers")
    if "." not in body and re.search(r"\d,\d", body) and re.search(r"\d[ \t]+-?\d", body):
        raise value.fault(f"{name} seems to have decimal commas; write decimal points")
    rows: list[list[float]] = []
    line = value.line
    for text in body.split("\n"):
        for row in text.split(";"):
            if re.search(r",\s*,", row):
                raise MatlabError(f"line {line}: {name} has an empty cell")
            if cells := row.replace(",", " ").split():
                rows.append([_number(cell, name, line) for cell in cells])
                if len(cells) != len(rows[0]):
                    widths = f"{len(cells)} numbers, but its first row has {len(rows[0])}"
                    raise MatlabError(f"line {line}: row {len(rows)} of {name} has {widths}")
        line += 1 + text.count(_CONTINUED)
    return np.array(rows) if rows else np.empty((0, 0))


def _code(text: str) -> str:
    def kept(found: re.Match[str]) -> str:
        return {"'": "''", '"': "''", ".": _CONTINUED}.get(found[0][0], "")

    lines, depth, continued = [], 0, False
    for line in text.split("\n"):
        bare = line.strip()
        depth += bare in ("%{", "#{")
        is_comment = depth or bare.startswith(("%", "#"))  # such a line does not end a continued row
        code = _CONTINUED * continued if is_comment else _NOT_CODE.sub(kept, line)
        depth -= bool(depth) and bare in ("%}", "#}")
        continued = code.endswith(_CONTINUED)
        lines.append(code if continued else code + "\n")
    return "".join(lines)


def _line_ends(code: str) -> int:
    return code.count("\n") + code.count(_CONTINUED)


def _number(cell: str, name: str, line: int) -> float:
    if not _VALUE.fullmatch(cell):
        raise MatlabError(f"line {line}: {name} holds {cell[:30]!r}, which is not a number")
    try:
        return float(cell)
    except ValueError:
        value = -1.0 if cell.startswith("-") else 1.0
    for operator, factor in re.findall(r"([*/]?)([^*/]+)", cell.lstrip("+-")):
        digits = factor.removeprefix("sqrt(").removesuffix(")").lower().replace("d", "e")
        size = math.pi if factor == "pi" else float(digits) ** (0.5 if factor.startswith("sqrt") else 1)
        value *= size if operator != "/" else 1 / size if size else math.inf
    return value
