"""A linear model, with all that an LP or MPS file says of it."""

import math
from dataclasses import dataclass, field
from typing import NoReturn

from refpk.errors import InputError
from refpk.model.instance import refuse_too_many
from refpk.model.numbers import End, Rational


def beyond_us(line: int, what: str) -> NoReturn:
    raise InputError(
        f"line {line}: {what}. refpk reads only binary variables, with linear constraints "
        "and objectives."
    )


@dataclass(slots=True)
class Variable:
    line: int
    integer: bool = False
    lower: Rational | End = 0
    upper: Rational | End = math.inf
    bounded: bool = False
    """The file states a bound for it."""

    @property
    def is_binary(self) -> bool:
        return self.integer and -1 < self.lower <= 0 and 1 <= self.upper < 2


@dataclass
class LinearRow:
    """lower ≤ the sum of the terms ≤ upper."""

    name: str
    line: int
    terms: dict[str, Rational] = field(default_factory=dict)
    lower: Rational | End = -math.inf
    upper: Rational | End = math.inf


@dataclass
class Objective:
    name: str
    line: int
    terms: dict[str, Rational] = field(default_factory=dict)
    constant: Rational = 0
    sense: str | None = None
    """It is "max" or "min", or None if the file does not say."""
    attributes: dict[str, Rational] = field(default_factory=dict)
    """Those of `ATTRIBUTES` that the file states."""


ATTRIBUTES = ("priority", "weight", "abstol", "reltol")
"""How a solver is to combine several objectives, in the order in which MPS lists them."""


@dataclass
class Model:
    objectives: list[Objective] = field(default_factory=list)
    constraints: list[LinearRow] = field(default_factory=list)
    variables: dict[str, Variable] = field(default_factory=dict)
    """In the order in which they first occur, which becomes that of the items."""
    sole_objective: str | None = None
    """The file may name the one objective that counts."""
    other_bounds: list[tuple[int, Variable]] = field(default_factory=list)
    """The lines of bounds that are neither 0 from below nor 1 from above, with whose they are."""
    last_line: int = 1

    def variable(self, name: str, line: int) -> Variable:
        if name not in self.variables:
            self.variables[name] = Variable(line)
            refuse_too_many(len(self.variables))
        return self.variables[name]

    def bound(
        self,
        variable: Variable,
        line: int,
        lower: Rational | End | None = None,
        upper: Rational | End | None = None,
    ) -> None:
        """Set one bound of a variable, or both."""
        variable.bounded = True
        if lower is not None:
            variable.lower = lower
        if upper is not None:
            variable.upper = upper
        if lower not in (None, 0) or upper not in (None, 1):
            self.other_bounds.append((line, variable))
