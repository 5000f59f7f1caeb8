"""Reading a MATPOWER case as text. The tables come back as plain arrays, for `core.networks.assemble`."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from izvestia import _matlab
from izvestia._matlab import MatlabError, Statement
from izvestia.errors import InputError
from izvestia.paths import bundled, user_file

__all__ = ["Case", "public_case", "read_case"]

_LIMIT_MB = 100
_PUBLIC = {14: "ieee", 30: "ieee", 118: "ieee", 1354: "pegase"}
_WIDTHS = {"bus": 13, "gen": 10, "branch": 11}  # the columns that the format requires
_FIELDS = ("baseMVA", *_WIDTHS)
_ASSIGNMENT = re.compile(
    r"(\[[^]=]*\]|[A-Za-z]\w*(?:\s*(?:[.({].*?))??)\s*([-+*/^]?)=(?!=)\s*(.*)", re.DOTALL
)
_HARMLESS = re.compile(r"(?:define_constants|clc|close|format|disp|fprintf|warning)\b")
_NEVER_RUN = "the file is read as text and never run, so load it in MATPOWER and write it out with savecase"


@dataclass(frozen=True)
class Case:
    """The file's tables, in its own order, columns and units. `notes` says what a load flow passes over."""

    name: str
    base_mva: float
    bus: NDArray[np.float64]
    gen: NDArray[np.float64]
    branch: NDArray[np.float64]
    notes: tuple[str, ...] = ()

    @property
    def tables(self) -> tuple[float, NDArray, NDArray, NDArray]:
        """The arguments of `core.networks.assemble`."""
        return self.base_mva, self.bus, self.gen, self.branch

    @property
    def numbers(self) -> NDArray[np.int64]:
        """The buses' own numbers."""
        return self.bus[:, 0].astype(np.int64)


def public_case(buses: int) -> Case:
    """The bundled network of 14, 30, 118 or 1354 buses."""
    if buses not in _PUBLIC:
        raise ValueError(f"the public cases have {', '.join(map(str, _PUBLIC))} buses, not {buses}")
    return _read(bundled(f"power-cases/pglib_opf_case{buses}_{_PUBLIC[buses]}.m"))


def read_case(parameter: str, value: object, default: int = 14) -> Case:
    """The case that a notebook's `parameter` names, or for None the public one of `default` buses."""
    if value is None:
        return public_case(default)
    path = user_file(parameter, value)
    try:
        return _read(path)
    except MatlabError as error:
        raise InputError(f"{parameter}: {path.name}: {error}") from None


def _read(path: Path) -> Case:
    if not path.is_file() or path.stat().st_size > _LIMIT_MB * 1e6:
        raise MatlabError(f"it is not an ordinary file of at most {_LIMIT_MB} MB")
    text = _matlab.decoded(path.read_bytes())
    if not text.strip():
        raise MatlabError("it is empty")
    if not re.search(r"bus\s*=", text):
        raise MatlabError("it is not a MATPOWER case: it does not define mpc.bus")
    prefix, values = _definitions(list(_matlab.statements(text)))
    if missing := [prefix + field for field in _FIELDS if field not in values]:
        raise MatlabError(f"it does not define {' or '.join(missing)}")
    base, *tables = (_matlab.matrix(prefix + field, values[field]) for field in _FIELDS)
    if base.size != 1:
        raise values["baseMVA"].fault(f"{prefix}baseMVA must be one number")
    for (field, width), table in zip(_WIDTHS.items(), tables, strict=True):
        if table.shape[1] < width:
            found = f"has {table.shape[1]} columns, but the format has at least {width}"
            raise values[field].fault(f"{prefix}{field} {found if table.size else 'is empty'}")
    bus, gen, branch = tables
    return Case(path.name, base.item(), bus, gen, branch, _notes(bus, gen, values))


def _definitions(code: list[Statement]) -> tuple[str, dict[str, Statement]]:
    """The struct's name with its dot (none in version 1 of the format), and the value given to each field."""
    prefix = "mpc." if any(statement.text.startswith("mpc") for statement in code) else ""
    if code and re.match(r"function\b", code[0].text):
        header, *code = code
        if single := re.match(r"function\s*\[?\s*(\w+)\s*\]?\s*=", header.text):
            prefix = f"{single[1]}."
    guarded = {prefix + field for field in _FIELDS} | {prefix.rstrip(".")}
    values: dict[str, Statement] = {}
    for statement in code:
        if re.match(r"(?:function|return|end|endfunction)\b", statement.text):
            break
        found = _ASSIGNMENT.fullmatch(statement.text)
        if not found and (_HARMLESS.match(statement.text) or (not values and statement.text[:5] == "clear")):
            continue
        if not found or re.search(r"\b(?:eval|evalc|evalin|assignin)\s*\(", statement.text):
            start = " ".join(statement.text.split())[:30]
            raise statement.fault(f"{start!r} is code that could change the tables; {_NEVER_RUN}")
        target, operator, value = found.groups()
        target = re.sub(r"\s*\.\s*", ".", target.strip())
        if target + "." == prefix and not values and re.fullmatch(r"struct(?:\(\s*\))?|\[\s*\]", value):
            continue
        field = target.removeprefix(prefix)
        if target.startswith(prefix) and field.isidentifier() and field not in values and not operator:
            above = statement.text[: found.start(3)]
            values[field] = Statement(statement.line + above.count("\v"), value)
            continue
        for name in re.findall(r"\w+(?:\.\w+)?", target if target[0] == "[" else re.split("[({]", target)[0]):
            if name in guarded:
                raise statement.fault(f"the file changes {name} by code; {_NEVER_RUN}")
    return prefix, values


def _notes(bus: NDArray, gen: NDArray, values: dict[str, Statement]) -> tuple[str, ...]:
    notes = []
    if isolated := int((bus[:, 1] == 4).sum()):
        notes.append(
            f"Isolated buses (type 4) are left out, with all that is on them: {isolated} in this case."
        )
    holding = gen[(gen[:, 7] > 0) & np.isin(gen[:, 0], bus[np.isin(bus[:, 1], (2, 3)), 0])]
    numbers, set_points = np.unique(np.unique(holding[:, [0, 5]], axis=0)[:, 0], return_counts=True)
    if len(split := numbers[set_points > 1]):
        others = f" and at {len(split) - 1} more" * (len(split) > 1)
        notes.append(
            f"The generators at bus {split[0]:.0f}{others} differ in their set points; the last counts."
        )
    if any(re.search(r"\d", values[field].text) for field in ("dcline", "busdc") if field in values):
        notes.append("The case has DC lines, which are left out.")
    return tuple(notes)
