"""Knapsack models in the MPS format. With two objective rows it is also called MOP."""

import math
import re

from refpk.errors import InputError
from refpk.formats.files import placed
from refpk.formats.models.linear_model import (
    LinearRow,
    Model,
    Variable,
    beyond_us,
    decimal,
    variable_names,
)
from refpk.formats.read_options import ReadOptions
from refpk.limits import checkpoint
from refpk.model.instance import Instance
from refpk.model.numbers import end, excerpt, rational

START = re.compile(r"^ROWS[ \t]*+\n(?:\s*+\*.*+\n)*+\s*+[NLGE][ \t]", re.MULTILINE)
_READ = ("NAME", "OBJSENSE", "OBJSENCE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "BOUNDS", "ENDATA")
_BEYOND = ("RANGES", "SOS", "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "INDICATORS", "LAZYCONS")
_WITHOUT_VALUE = ("BV", "FR", "MI", "PL")


class _Reader:
    """A method for each section, which takes one of its lines."""

    def __init__(self) -> None:
        self.model, self._rows, self._integer = Model(), dict[str, LinearRow](), False

    def objsense(self, words: list[str], line: int) -> None:
        if words[0][:3].upper() not in ("MAX", "MIN"):
            raise InputError(f"the sense is {excerpt(words[0])}; expected MAX or MIN.")
        self.model.maximise = words[0][:3].upper() == "MAX"

    def rows(self, words: list[str], line: int) -> None:
        if len(words) < 2 or words[0] not in tuple("NLGE") or words[1] in self._rows:
            raise InputError("expected N, L, G or E, and a new name for the row.")
        if len(words) > 3 and words[3].startswith("-"):
            raise InputError("an objective has a negative weight, which refpk does not read.")
        self._rows[words[1]] = row = LinearRow(words[1], line, words[0])
        self.model.rows.append(row)

    def _row(self, name: str) -> LinearRow:
        if name not in self._rows:
            raise InputError(f"the row {excerpt(name)} is not listed under ROWS.")
        return self._rows[name]

    def columns(self, words: list[str], line: int) -> None:
        if len(words) == 3 and words[1].strip("'") == "MARKER":
            self._integer = "INTORG" in words[2]
            return
        if len(words) not in (3, 5):
            raise InputError("expected a variable, and one or two pairs of a row and a number.")
        self.model.variable(words[0], line).integer |= self._integer
        for name, value in zip(words[1::2], words[2::2]):
            if words[0] in self._row(name).terms:
                raise InputError(f"{excerpt(words[0])} has a second entry in {excerpt(name)}.")
            self._row(name).terms[words[0]] = rational(value, "a coefficient")

    def rhs(self, words: list[str], line: int) -> None:
        pairs = words[len(words) % 2 :]  # The set's own name may be left out.
        if not pairs or any(self._row(name).right for name in pairs[::2]):
            raise InputError("expected one right-hand side for a row.")
        for name, value in zip(pairs[::2], pairs[1::2]):
            self._row(name).right = rational(value, "a right-hand side")

    def bounds(self, words: list[str], line: int) -> None:
        kind, known = words[0].upper(), self.model.variables
        place = (
            2
            if len(words) > 2 and words[2] in known and (kind in _WITHOUT_VALUE or len(words) > 3)
            else 1
        )
        if len(words) < place + 1 + (kind not in _WITHOUT_VALUE) or words[place] not in known:
            raise InputError("expected a kind of bound, a variable of COLUMNS, and a number.")
        _apply_bound(known[words[place]], kind, words[-1])


def _apply_bound(variable: Variable, kind: str, text: str) -> None:
    variable.integer |= kind in ("BV", "UI", "LI")
    if kind == "BV":
        variable.lower, variable.upper = 0, 1
    elif kind in _WITHOUT_VALUE:
        variable.lower = variable.lower if kind == "PL" else -math.inf
        variable.upper = variable.upper if kind == "MI" else math.inf
    elif kind in ("UP", "UI", "LO", "LI", "FX"):
        variable.lower = variable.lower if kind[0] == "U" else end(text, "a bound")
        variable.upper = variable.upper if kind[0] == "L" else end(text, "a bound")
    else:
        raise InputError(f"the kind of bound {excerpt(kind)} makes no binary variable.")


def read(text: str, options: ReadOptions) -> Instance:
    reader, section, line = _Reader(), "", 0
    reader.model.maximise = bool(re.search(r"^\*SENSE:Max", text, re.MULTILINE))  # as PuLP has it
    for line, content in enumerate(text.rstrip().split("\n"), 1):
        checkpoint()
        if not (words := content.split()) or content[0] == "*":
            continue
        if (
            not content[0].isspace()
            and words[0] in (*_READ, *_BEYOND)
            and (len(words) == 1 or words[0] != section)
        ):
            section, words = words[0].replace("SENCE", "SENSE"), words[1:]
        if words and section in _BEYOND:
            beyond_us(line, f"the model has a section {section}")
        with placed(f"line {line}"):
            if words and section in ("", "OBJNAME", "ENDATA"):
                raise InputError(f"{excerpt(words[0])} is not expected here in an MPS file.")
            if words and section != "NAME":
                getattr(reader, section.lower())(words, line)
    if section != "ENDATA":
        raise InputError(f"line {line}: the model stops without its ENDATA.")
    return reader.model.instance(options, line)


def written(instance: Instance) -> str:
    """Write free MPS with one objective, or two if there are slopes."""
    names = variable_names(instance)
    rows = {"PROFIT": "intercept"} | (
        {"SLOPE": "slope"} if any(i.slope for i in instance.items) else {}
    )
    lines = ["NAME knapsack", "OBJSENSE", "    MAX", "ROWS", *(f" N  {row}" for row in rows)]
    lines += [" L  CAPACITY", "COLUMNS"]
    for name, item in zip(names, instance.items):
        for row, key in (rows | {"CAPACITY": "weight"}).items():
            lines.append(f"    {name:8}  {row:8}  {decimal(getattr(item, key))}")
    lines += ["RHS", f"    RHS       CAPACITY  {decimal(instance.capacity)}", "BOUNDS"]
    return "\n".join([*lines, *(f" BV BOUND     {name}" for name in names), "ENDATA", ""])
