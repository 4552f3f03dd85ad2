"""Knapsack models in the MPS format. With several objective rows it is also called MOP."""

import math
import re

from refpk.errors import InputError
from refpk.formats.accounting import in_words, lines_left_out, remark
from refpk.formats.files import placed
from refpk.formats.models.knapsack import instance_of
from refpk.formats.models.linear_model import (
    ATTRIBUTES,
    LinearRow,
    Model,
    Objective,
    Variable,
    beyond_us,
)
from refpk.formats.read_options import ReadOptions
from refpk.formats.tables.notation import is_number
from refpk.limits import checkpoint
from refpk.model.instance import Instance
from refpk.model.numbers import Rational, end, excerpt, rational

START = re.compile(r"^ROWS[ \t]*+\n(?:\s*+\*.*+\n)*+\s*+[NLGE][ \t]", re.MULTILINE)
_READ = ("NAME", "OBJSENSE", "OBJSENCE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS")
_BEYOND = ("SOS", "QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "INDICATORS", "LAZYCONS")
_SENSE = re.compile(r"(max|min)(?:imi[sz]e|imum)?", re.IGNORECASE)
_SENSE_OF_PULP = re.compile(r"^\*SENSE:(Max|Min)", re.MULTILINE)
_FIXED_BOUNDS = {
    "BV": (0, 1),
    "FR": (-math.inf, math.inf),
    "MI": (-math.inf, None),
    "PL": (None, math.inf),
}


class _Reader:
    """A method for each section, which takes one of its lines."""

    def __init__(self) -> None:
        self._model = Model()
        self._sense: str | None = None
        self._rows: dict[str, Objective | LinearRow] = {}
        self._kinds: dict[str, str] = {}
        self._right: dict[str, Rational] = {}
        self._ranges: dict[str, Rational] = {}
        self._set_names: dict[str, str] = {}
        self._integer = self._only_in_bounds = False
        self._in_bounds: dict[str, Variable] = {}

    def name(self, words: list[str], line: int) -> None:
        lines_left_out([line], "more than the model's name")

    def objsense(self, words: list[str], line: int) -> None:
        if not (match := _SENSE.fullmatch(" ".join(words))):
            raise InputError(f"the sense is {excerpt(' '.join(words))}; expected MAX or MIN.")
        if self._sense is not None:
            raise InputError("the sense is stated twice.")
        self._sense = match[1].lower()

    def objname(self, words: list[str], line: int) -> None:
        if len(words) > 1 or self._model.sole_objective is not None:
            raise InputError("expected the name of one objective.")
        self._model.sole_objective = words[0]

    def rows(self, words: list[str], line: int) -> None:
        kind, most = words[0], 2 + len(ATTRIBUTES) if words[0] == "N" else 2
        if (
            not 2 <= len(words) <= most
            or kind not in ("N", "L", "G", "E")
            or words[1] in self._rows
        ):
            raise InputError("expected N, L, G or E, and a new name for the row.")
        name = words[1]
        self._kinds[name] = kind
        if kind == "N":
            attributes = {
                key: rational(word, f"the {key}") for key, word in zip(ATTRIBUTES, words[2:])
            }
            self._rows[name] = Objective(name, line, attributes=attributes)
        else:
            self._rows[name] = LinearRow(name, line)

    def _row(self, name: str) -> Objective | LinearRow:
        if name not in self._rows:
            raise InputError(f"the row {excerpt(name)} is not listed under ROWS.")
        return self._rows[name]

    def columns(self, words: list[str], line: int) -> None:
        if len(words) == 3 and words[1].strip("'") == "MARKER":
            if (marker := words[2].strip("'")) not in ("INTORG", "INTEND"):
                raise InputError(f"the marker is {excerpt(marker)}; expected INTORG or INTEND.")
            self._integer = marker == "INTORG"
            return
        if len(words) not in (3, 5):
            raise InputError("expected a variable, and one or two pairs of a row and a number.")
        self._model.variable(words[0], line).integer |= self._integer
        for name, value in zip(words[1::2], words[2::2]):
            if words[0] in self._row(name).terms:
                raise InputError(f"{excerpt(words[0])} has a second entry in {excerpt(name)}.")
            self._row(name).terms[words[0]] = rational(value, "a coefficient")

    def rhs(self, words: list[str], line: int) -> None:
        self._for_rows(words, self._right, "right-hand side")

    def ranges(self, words: list[str], line: int) -> None:
        self._for_rows(words, self._ranges, "range")
        if any(self._kinds[name] == "N" for name in words[len(words) % 2 :: 2]):
            raise InputError("an objective cannot have a range.")

    def _for_rows(self, words: list[str], values: dict[str, Rational], what: str) -> None:
        if len(words) % 2:  # The set's own name may be left out.
            self._in_one_set(what, words[0])
            words = words[1:]
        if not words:
            raise InputError(f"expected a row and its {what}.")
        for name, value in zip(words[::2], words[1::2]):
            if self._row(name).name in values:
                raise InputError(f"expected one {what} for a row.")
            values[name] = rational(value, f"a {what}")

    def _in_one_set(self, what: str, name: str) -> None:
        """Solvers differ on a second set: some add it to the first, and some pass it over."""
        if self._set_names.setdefault(what, name) != name:
            remark(f"the second set of {what}s, {excerpt(name)}, was added to the first")

    def bounds(self, words: list[str], line: int) -> None:
        kind, rest, known = words[0].upper(), words[1:], self._model.variables
        fewest = 1 if kind in _FIXED_BOUNDS else 2
        if len(rest) > fewest and (rest[1] in known or not is_number(rest[1])):
            self._in_one_set("bound", rest.pop(0))
        if not fewest <= len(rest) <= 2:
            raise InputError("expected a kind of bound, a variable, and a number.")
        value = end(rest[1], "a bound") if rest[1:] else None
        if rest[0] not in known:
            self._only_in_bounds = True
            remark(f"{excerpt(rest[0])} (line {line}) is not in COLUMNS, so its numbers are 0")
        variable = self._in_bounds[rest[0]] = self._model.variable(rest[0], line)
        variable.integer |= kind in ("BV", "UI", "LI")
        if kind in _FIXED_BOUNDS:
            self._model.bound(variable, line, *_FIXED_BOUNDS[kind])
            if value not in (None, 1):
                self._model.other_bounds.append((line, variable))
        elif kind in ("UP", "UI"):
            self._model.bound(variable, line, upper=value)
        elif kind in ("LO", "LI"):
            self._model.bound(variable, line, lower=value)
        elif kind == "FX":
            self._model.bound(variable, line, value, value)
        else:
            raise InputError(f"the kind of bound {excerpt(kind)} makes no binary variable.")

    def model(self, default_sense: str | None, last_line: int) -> Model:
        model = self._model
        model.last_line = last_line
        if self._only_in_bounds and len(self._in_bounds) == len(model.variables):
            model.variables = self._in_bounds  # Only this list shows each variable in its place.
        for name, row in self._rows.items():
            right = self._right.get(name, 0)
            if isinstance(row, Objective):
                row.constant, row.sense = -right, self._sense or default_sense
                model.objectives.append(row)
            else:
                _set_limits(row, self._kinds[name], right, self._ranges.get(name))
                model.constraints.append(row)
        if model.sole_objective is not None and self._kinds.get(model.sole_objective) != "N":
            raise InputError(f"OBJNAME is {excerpt(model.sole_objective)}, which is no N row.")
        unbounded = [name for name, v in model.variables.items() if v.integer and not v.bounded]
        for name in unbounded:
            model.variables[name].upper = 1
        if unbounded:
            names = in_words(list(map(excerpt, unbounded)))
            remark(
                f"an integer variable with no bounds was taken as binary, which holds for {names}"
            )
        return model


def _set_limits(row: LinearRow, kind: str, right: Rational, extent: Rational | None) -> None:
    """A range gives a row its other limit. On an equation, its sign says which one that is."""
    if kind == "E":
        row.lower, row.upper = sorted((right, right + (extent or 0)))
    elif kind == "L":
        row.upper = right
        row.lower = -math.inf if extent is None else right - max(extent, -extent)
    else:
        row.lower = right
        row.upper = math.inf if extent is None else right + max(extent, -extent)


def read(text: str, options: ReadOptions) -> Instance:
    reader, section, line = _Reader(), "", 0
    for line, content in enumerate(text.rstrip().split("\n"), 1):
        checkpoint()
        if not (words := content.split()) or content[0] == "*":
            continue
        if section != "ENDATA" and _starts_section(content, words, section):
            section = words[0].replace("SENCE", "SENSE")
            words = [] if section == "NAME" else words[1:]
        if words and section in _BEYOND:
            beyond_us(line, f"the model has a section {section}")
        if words:
            with placed(f"line {line}"):
                if section in ("", "ENDATA"):
                    raise InputError(f"{excerpt(words[0])} is not expected here in an MPS file.")
                getattr(reader, section.lower())(words, line)
    if section != "ENDATA":
        raise InputError(f"line {line}: the model stops without its ENDATA.")
    comment = _SENSE_OF_PULP.search(text)
    default_sense = comment[1].lower() if comment else options.default_sense
    return instance_of(reader.model(default_sense, line), options)


def _starts_section(content: str, words: list[str], section: str) -> bool:
    """In free MPS a line of the section RHS may itself start with the word RHS."""
    is_keyword = not content[0].isspace() and words[0] in (*_READ, *_BEYOND, "ENDATA")
    return is_keyword and (len(words) == 1 or words[0] != section)
