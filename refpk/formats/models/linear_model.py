"""A linear model as LP and MPS files have it, the check that it is a knapsack, and the way back."""

import re
import warnings
from dataclasses import dataclass, field
from typing import NoReturn

from refpk.errors import InputError
from refpk.formats.read_options import ReadOptions
from refpk.model.instance import Instance, refuse_too_many
from refpk.model.numbers import End, Rational, decimal_places, excerpt, spell_decimal

_NAME = re.compile(r"(?!inf|nan|[eE][\d.eE+-]|[eE]$)[A-Za-z_][A-Za-z0-9_.]{0,200}", re.IGNORECASE)
_RESERVED = re.compile(
    r"m(ax|in)(imi[sz]e|imum)?|s\.?t\.?|subject|such|bounds?|bin(ary|aries)?|gen(erals?)?|integers?"
    r"|semis?|sos|end|free|marker|name|rows|columns|rhs|ranges|endata|objsense",
    re.IGNORECASE,
)


def beyond_us(line: int, what: str) -> NoReturn:
    raise InputError(
        f"line {line}: {what}. refpk reads only knapsacks: binary variables, one ≤ row, "
        "and one or two objectives."
    )


@dataclass
class Variable:
    line: int
    integer: bool = False
    lower: Rational | End = 0
    upper: Rational | End | None = None


@dataclass
class LinearRow:
    """An objective, with the sense "N", or a constraint, with "L", "G" or "E"."""

    name: str
    line: int
    sense: str
    terms: dict[str, Rational] = field(default_factory=dict)
    right: Rational = 0


@dataclass
class Model:
    maximise: bool = False
    rows: list[LinearRow] = field(default_factory=list)
    variables: dict[str, Variable] = field(default_factory=dict)
    """In the order in which they first occur, which becomes that of the items."""

    def variable(self, name: str, line: int) -> Variable:
        if name not in self.variables:
            self.variables[name] = Variable(line)
            refuse_too_many(len(self.variables))
        return self.variables[name]

    def instance(self, options: ReadOptions, last_line: int) -> Instance:
        objectives = [row for row in self.rows if row.sense == "N"]
        constraints = [row for row in self.rows if row.sense != "N"]
        if len(constraints) != 1:
            line = constraints[1].line if constraints else last_line
            beyond_us(line, f"the model has {len(constraints)} constraints")
        if not objectives:
            beyond_us(last_line, "the model has no objective")
        if len(objectives) > 1 or options.objectives is not None:
            objectives = [objectives[k] for k in options.two_of(len(objectives))]
        for row in objectives:
            if row.right:
                beyond_us(row.line, f"the objective {excerpt(row.name)} has a constant term")
        for name, variable in self.variables.items():
            line, lower, upper = variable.line, variable.lower, variable.upper
            if not variable.integer:
                beyond_us(line, f"the variable {excerpt(name)} is continuous")
            if upper is None or not (-1 < lower <= 0 and 1 <= upper < 2):
                beyond_us(line, f"the integer variable {excerpt(name)} is not bounded by 0 and 1")
        weights, capacity = self._capacity_row(constraints[0])
        sign, names = 1 if self.maximise else -1, list(self.variables)
        columns = [[sign * row.terms.get(name, 0) for name in names] for row in objectives]
        if not self.maximise:
            warnings.warn("the model minimises, so profits are its costs negated.", stacklevel=4)
        plain_names = names == [f"x{k}" for k in range(len(names))]
        slopes = columns[1] if len(columns) > 1 else None
        return Instance.from_columns(
            capacity, weights, columns[0], slopes, None if plain_names else names
        )

    def _capacity_row(self, row: LinearRow) -> tuple[list[Rational], Rational]:
        sign, called = -1 if row.sense == "G" else 1, f"the constraint {excerpt(row.name)}"
        weights = [sign * row.terms.get(name, 0) for name in self.variables]
        if row.sense == "E":
            beyond_us(row.line, f"{called} is an equation")
        if min([*weights, sign * row.right]) < 0:
            beyond_us(row.line, f"{called} {'is a ≥ row' if sign < 0 else 'has a negative number'}")
        return weights, sign * row.right


def variable_names(instance: Instance) -> list[str]:
    """Return the items' names if a model can take them all, and else x0, x1, …"""
    names = [item.name or "" for item in instance.items]
    if len(set(names)) == len(names) and all(
        _NAME.fullmatch(n) and not _RESERVED.fullmatch(n) for n in names
    ):
        return names
    if any(names):
        warnings.warn("a model cannot take the items' names, so they are x0, x1, …", stacklevel=4)
    return [f"x{k}" for k in range(len(names))]


def decimal(value: Rational) -> str:
    if decimal_places(value) is None:
        raise InputError(
            f"a model has only decimals, and {excerpt(value)} is none; write JSON or CSV."
        )
    return spell_decimal(value)
