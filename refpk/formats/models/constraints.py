"""A model's rows and bounds as a capacity and further constraints."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from refpk.errors import InputError
from refpk.formats.accounting import left_out
from refpk.formats.models.linear_model import LinearRow, Model
from refpk.formats.read_options import ReadOptions
from refpk.limits import paced
from refpk.model.constraint import Constraint
from refpk.model.numbers import Rational, excerpt


class Side(NamedTuple):
    """One side of a row, as: the sum of the terms, times `sign`, is at most `limit`."""

    row: LinearRow
    sign: int
    limit: Rational

    def factor(self, variable: str) -> Rational:
        return self.sign * self.row.terms.get(variable, 0)

    @property
    def factors(self) -> list[Rational]:
        return [self.sign * factor for factor in self.row.terms.values() if factor]

    @property
    def binds(self) -> bool:
        """Some choice of zeros and ones breaks it."""
        return sum(factor for factor in self.factors if factor > 0) > self.limit

    @property
    def is_knapsack(self) -> bool:
        """It has no negative number, and says all that its row says."""
        others = (side for side in _sides(self.row) if side.sign != self.sign)
        return min([*self.factors, self.limit]) >= 0 and not any(side.binds for side in others)


def _sides(row: LinearRow) -> list[Side]:
    if row.upper == -math.inf or row.lower == math.inf:
        raise InputError(f"line {row.line}: nothing satisfies the constraint {excerpt(row.name)}.")
    limits = ((1, row.upper), (-1, -row.lower))
    return [Side(row, sign, limit) for sign, limit in limits if not isinstance(limit, float)]


def capacity_side(model: Model, options: ReadOptions) -> Side | None:
    """Choose the capacity: the fullest side that can be one, and that binds if any such does.

    A row that is called capacity comes first where the user changes an amount, or where there are
    further constraints anyway.
    """
    sides = [side for row in paced(model.constraints) for side in _sides(row)]
    fit = [side for side in sides if side.is_knapsack]
    binding = [side for side in sides if side.binds]
    if options.limits:  # With another amount, an equation says more than its one side.
        fit = [side for side in fit if side.row.lower != side.row.upper]
    is_changed = options.capacity is not None or options.limits
    if is_changed or len(binding) > 1 or not all(side.is_knapsack for side in binding):
        fit = [side for side in fit if side.row.name.lower() == "capacity"] or fit
    return max(fit, key=lambda side: (side.binds, len(side.factors)), default=None)


def further_constraints(
    model: Model, capacity: Side | None, options: ReadOptions
) -> list[Constraint]:
    """Return the other rows, and then the fixed variables.

    A row that always holds is left out, unless it may get another amount and is no mere bound.
    """
    positions = {name: position for position, name in enumerate(model.variables)}
    constraints = []
    for row in paced(model.constraints):
        called = f"the constraint {excerpt(row.name)} (line {row.line}: it always holds)"
        if capacity and row is capacity.row:
            if len(_sides(row)) > 1:
                left_out(f"the other limit of {called}")
        elif any(side.binds or (options.limits and side.factors[1:]) for side in _sides(row)):
            constraints.append(_constraint(row, positions))
        else:
            left_out(called)
    return [*constraints, *_fixings(model)]


def _constraint(row: LinearRow, positions: dict[str, int]) -> Constraint:
    terms = sorted((positions[name], factor) for name, factor in row.terms.items() if factor)
    items, factors = [item for item, _ in terms], [factor for _, factor in terms]
    return Constraint(
        name=row.name,
        items=None if len(items) == len(positions) else items,
        coefficients=None if set(factors) <= {1} else factors,
        at_least=None if isinstance(row.lower, float) else row.lower,
        at_most=None if isinstance(row.upper, float) else row.upper,
    )


def _fixings(model: Model) -> Iterator[Constraint]:
    for position, (name, variable) in enumerate(model.variables.items()):
        if variable.lower > 1 or variable.upper < 0:
            cause = f"neither 0 nor 1 is within the bounds of {excerpt(name)}"
            raise InputError(f"line {variable.line}: {cause}.")
        if variable.lower > 0:
            yield Constraint(name=f"{name} is 1", items=[position], at_least=1)
        if variable.upper < 1:
            yield Constraint(name=f"{name} is 0", items=[position], at_most=0)
