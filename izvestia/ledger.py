"""Every printed result beside its recomputed value, with a verdict that the numbers must bear out."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypedDict, Unpack

from IPython.display import display

from izvestia import _html, _records
from izvestia.errors import LedgerError

__all__ = ["Ledger"]

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_FOLD_ABOVE = 10
_HEADER = ("where", "quantity", "printed", "computed", "unit", "verdict", "note")


class _Evidence(TypedDict, total=False):
    unit: str
    note: str
    rel: float  # a relative tolerance wider than the last printed digit; the note must explain it
    tol: float  # the same, absolute
    holds: Any  # for a statement or a formula: the outcome of the computation that tests it


@dataclass(frozen=True)
class _Reading:
    """The interval that a printed number, fraction or range stands for."""

    low: float
    high: float
    last_digit: float

    @classmethod
    def of(cls, printed: str) -> "_Reading | None":
        text = printed.strip().replace("−", "-")
        if re.fullmatch(_NUMBER, text):
            return cls(float(text), float(text), _last_digit(text))
        if found := re.fullmatch(f"({_NUMBER}) ?– ?({_NUMBER})", text):
            low, high = sorted(map(float, found.groups()))
            return cls(low, high, min(map(_last_digit, found.groups())))
        if (found := re.fullmatch(f"1/({_NUMBER})", text)) and (under := float(found[1])):
            return cls(1 / under, 1 / under, _last_digit(found[1]) / under**2)
        return None

    def admits(self, computed: float, rel: float, tol: float) -> bool:
        slack = max(self.last_digit / 2, tol, rel * max(abs(self.low), abs(self.high))) * (1 + 1e-9)
        return self.low - slack <= computed <= self.high + slack


def _last_digit(number: str) -> float:
    return 10.0 ** int(Decimal(number).as_tuple().exponent)


def _shown(printed: str, computed: float | None) -> str:
    """One digit more than was printed, and so no rounding noise."""
    if computed is None:
        return ""
    if reading := _Reading.of(printed):
        computed = round(computed, 1 - math.floor(math.log10(reading.last_digit) + 1e-9))
    digits = 6 if reading else 3
    return f"{float(f'{computed:.{digits}g}') + 0.0:.7g}"


class Ledger:
    """Rows are added by the method named for their verdict, which raises LedgerError if it is untrue.

    `printed` is the value as the text has it, with a decimal point: "0.47", "1.6e5", "1/18" or the range
    "130–150". It agrees with `computed` within half a unit of its last digit, unless `rel` or `tol` is
    wider. For words or a formula, pass `holds`, and in `computed` any number that is the evidence.
    """

    def __init__(self) -> None:
        self._rows: dict[tuple[str, str], dict[str, Any]] = {}

    def reproduced(
        self, where: str, quantity: str, printed: str, computed: Any = None, **evidence: Unpack[_Evidence]
    ) -> None:
        """It follows from the printed inputs."""
        self._judge("reproduced", True, where, quantity, printed, computed, evidence)

    def differs(
        self, where: str, quantity: str, printed: str, computed: Any = None, **evidence: Unpack[_Evidence]
    ) -> None:
        """An honest recomputation disagrees with the text as it survives."""
        self._judge("differs", False, where, quantity, printed, computed, evidence)

    def fitted(
        self, where: str, quantity: str, printed: str, computed: Any = None, **evidence: Unpack[_Evidence]
    ) -> None:
        """It agrees only after an input that is not printed was tuned; the note names that input."""
        self._judge("fitted", True, where, quantity, printed, computed, evidence)

    def supported(
        self, where: str, quantity: str, printed: str, computed: Any = None, **evidence: Unpack[_Evidence]
    ) -> None:
        """Our model bears the statement out over a plausible range of assumed inputs."""
        self._judge("supported", True, where, quantity, printed, computed, evidence)

    def erratum(
        self,
        where: str,
        quantity: str,
        printed: str,
        computed: Any = None,
        *,
        fix: str,
        cause: str,
        **evidence: Unpack[_Evidence],
    ) -> None:
        """A fault whose cause is "scan", "print" or "unknown". It is the `fix` that must agree or hold."""
        row = f"{where}, {quantity}"
        if cause not in _records.CAUSES:
            raise LedgerError(f"{row}: the cause must be one of {', '.join(_records.CAUSES)}")
        if not evidence.get("note"):
            raise LedgerError(f"{row}: an erratum needs a note with evidence besides our own result")
        if not _agrees(row, fix, computed, evidence):
            raise LedgerError(f"{row}: the fix {fix} does not agree with the computed {computed}")
        if "holds" not in evidence and _Reading.of(printed) and _agrees(row, printed, computed, evidence):
            raise LedgerError(f"{row}: the printed {printed} agrees as it stands")
        note = f"Read {fix}. {evidence['note']}"
        self._add("erratum", where, quantity, printed, computed, evidence.get("unit", ""), note, cause)

    def inconclusive(
        self, where: str, quantity: str, printed: str, computed: Any = None, *, note: str, unit: str = ""
    ) -> None:
        """Our model does not bear it out, or does so only because of what we assumed."""
        self._add("inconclusive", where, quantity, printed, computed, unit, note)

    def unverifiable(self, where: str, quantity: str, printed: str, *, note: str, unit: str = "") -> None:
        """A measurement, or a result whose inputs are lost."""
        self._add("unverifiable", where, quantity, printed, None, unit, note)

    def show(self) -> None:
        """Store the ledger in the notebook, as JSON and as a table in which each long `where` is folded."""
        rows = list(self._rows.values())
        places: dict[str, list[dict[str, Any]]] = {}
        for row in rows:
            places.setdefault(row["where"], []).append(row)
        long = {where: group for where, group in places.items() if len(group) > _FOLD_ABOVE}
        lead = f"{len(rows)} printed result{'s' * (len(rows) != 1)}:"
        page = _html.paragraph(lead, f"{_records.tally(rows)}.")
        for where, group in long.items():
            page += _html.folded(f"{where}, {len(group)} rows: {_records.tally(group)}", _table(group))
        if rest := [row for row in rows if row["where"] not in long]:
            page += _table(rest)
        text = f"{lead} {_records.tally(rows)}."
        display({_records.LEDGER: {"rows": rows}, "text/html": page, "text/plain": text}, raw=True)

    def _judge(
        self,
        verdict: str,
        must_agree: bool,
        where: str,
        quantity: str,
        printed: str,
        computed: Any,
        evidence: _Evidence,
    ) -> None:
        row = f"{where}, {quantity}"
        if _agrees(row, printed, computed, evidence) != must_agree:
            outcome = "does not agree" if must_agree else "agrees after all"
            basis = "the computation" if computed is None else f"the computed {float(computed):.6g}"
            raise LedgerError(f"{row}: marked {verdict}, but the printed {printed} {outcome} with {basis}")
        unit, note = evidence.get("unit", ""), evidence.get("note", "")
        self._add(verdict, where, quantity, printed, computed, unit, note)

    def _add(
        self,
        verdict: str,
        where: str,
        quantity: str,
        printed: str,
        computed: Any,
        unit: str,
        note: str,
        cause: str | None = None,
    ) -> None:
        if not isinstance(printed, str):
            raise LedgerError(f"{where}, {quantity}: give the printed value as a string, to keep its digits")
        if verdict != "reproduced" and not note:
            raise LedgerError(f"{where}, {quantity}: the verdict {verdict} needs a note")
        if computed is not None and not math.isfinite(computed):
            raise LedgerError(f"{where}, {quantity}: the computed value is {computed}")
        row = {
            "where": where,
            "quantity": quantity,
            "printed": printed.replace("−", "-") if _Reading.of(printed) else printed,
            "computed": None if computed is None else float(f"{float(computed):.6g}") + 0.0,
            "unit": unit,
            "verdict": verdict,
            "cause": cause,
            "note": note,
        }
        # Running a cell again repeats its rows harmlessly; two different results may not share a name.
        if self._rows.get((where, quantity), row)["printed"] != row["printed"]:
            raise LedgerError(f"{where}, {quantity}: the ledger already has another row of this name")
        self._rows[where, quantity] = row


def _agrees(row: str, printed: str, computed: Any, evidence: _Evidence) -> bool:
    if unknown := set(evidence) - set(_Evidence.__annotations__):
        raise TypeError(f"{row}: unknown argument {', '.join(sorted(unknown))}")
    if "holds" in evidence:
        if evidence["holds"] not in (True, False):
            raise LedgerError(f"{row}: holds must be true or false, not {evidence['holds']!r}")
        return bool(evidence["holds"])
    reading = _Reading.of(printed) if isinstance(printed, str) else None
    if reading is None or computed is None:
        raise LedgerError(f"{row}: give a printed number as a string and a computed one, or `holds`")
    rel, tol = evidence.get("rel", 0.0), evidence.get("tol", 0.0)
    if (rel or tol) and not evidence.get("note"):
        raise LedgerError(f"{row}: a tolerance wider than the last digit needs a note that explains it")
    return reading.admits(float(computed), rel, tol)


def _table(rows: list[dict[str, Any]]) -> str:
    lines = []
    for above, row in zip([{}, *rows], rows, strict=False):
        verdict = row["verdict"] + (f" ({row['cause']})" if row["cause"] else "")
        note = "As above." if row["note"] and row["note"] == above.get("note") else row["note"]
        computed = _shown(row["printed"], row["computed"])
        lines.append([row["where"], row["quantity"], row["printed"], computed, row["unit"], verdict, note])
    return _html.table(_HEADER, lines, [name == "computed" for name in _HEADER])
