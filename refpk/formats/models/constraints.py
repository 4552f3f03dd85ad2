"""The knapsack among a model's variables and constraints. All else in it must be without effect."""

import math
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

from refpk.formats.accounting import left_out, lines_left_out
from refpk.formats.models.linear_model import Constraint, Model, Variable, beyond_us
from refpk.limits import checkpoint
from refpk.model.numbers import End, Rational, excerpt


class _Side(NamedTuple):
    """One side of a constraint, as: the sum of the terms, times `sign`, is at most `limit`."""

    row: Constraint
    sign: int
    limit: Rational

    @property
    def factors(self) -> list[Rational]:
        return [self.sign * factor for factor in self.row.terms.values() if factor]

    @property
    def binds(self) -> bool:
        """Some choice of zeros and ones breaks it."""
        return sum(factor for factor in self.factors if factor > 0) > self.limit

    @property
    def is_knapsack(self) -> bool:
        return min([*self.factors, self.limit]) >= 0


def knapsack_in(model: Model) -> tuple[list[str], list[Rational], Rational]:
    """Return the items' names, their weights and the capacity. Helper variables leave the model."""
    _take_bounds_from_rows(model)
    _remove_helpers(model)
    for name, variable in model.variables.items():
        if not variable.integer:
            beyond_us(variable.line, f"the variable {excerpt(name)} is continuous")
        if not variable.is_binary:
            cause = f"the integer variable {excerpt(name)} is not bounded by 0 and 1"
            beyond_us(variable.line, cause)
    lines_left_out(set(model.other_bounds), "bounds that change no item")
    side = _capacity_side(model)
    names = list(model.variables)
    return names, [side.sign * side.row.terms.get(name, 0) for name in names], side.limit


def _times(factor: Rational, ends: tuple[Rational | End, Rational | End]) -> list[Rational | End]:
    """Scale an interval by a factor other than 0. An infinity never meets a long number."""
    sign = 1 if factor > 0 else -1
    return sorted(sign * end if isinstance(end, float) else factor * end for end in ends)


def minus(end: Rational | End, amount: Rational | End) -> Rational | End:
    """Subtract from an end of an interval. An infinite end stays as it is."""
    if isinstance(end, float):
        return end
    return -amount if isinstance(amount, float) else end - amount


def _take_bounds_from_rows(model: Model) -> None:
    """Some tools state a variable's bounds as a row."""
    for row in model.constraints:
        if len(row.terms) == 1:
            ((name, factor),) = row.terms.items()
            if factor and not (variable := model.variables[name]).is_binary:
                lower, upper = _times(1 / Fraction(factor), (row.lower, row.upper))
                variable.lower = max(variable.lower, lower)
                variable.upper = min(variable.upper, upper)


def _remove_helpers(model: Model) -> None:
    """Tools add continuous variables: fixed ones for a constant, and a slack for a range."""
    continuous = {name: v for name, v in model.variables.items() if not v.integer}
    rows_with = defaultdict[str, list[Constraint]](list)
    for row in model.constraints:
        for name in row.terms.keys() & continuous.keys():
            if row.terms[name]:
                rows_with[name].append(row)
    for name, variable in continuous.items():
        checkpoint()
        if _is_helper(model, name, variable, rows_with[name]):
            for objective in model.objectives:
                if factor := objective.terms.pop(name, 0):
                    objective.constant += factor * Fraction(variable.lower)
            for row in rows_with[name]:
                least, most = _times(row.terms.pop(name), (variable.lower, variable.upper))
                row.lower, row.upper = minus(row.lower, most), minus(row.upper, least)
            left_out(f"the helper variable {excerpt(name)}")
            del model.variables[name]


def _is_helper(model: Model, name: str, variable: Variable, rows: list[Constraint]) -> bool:
    if variable.lower == variable.upper:
        return not isinstance(variable.lower, float)
    in_objective = any(objective.terms.get(name) for objective in model.objectives)
    is_slack = len(rows) < 2 and all(row.lower == row.upper for row in rows)
    return variable.lower < variable.upper and is_slack and not in_objective


def _sides(row: Constraint) -> list[_Side]:
    if row.upper == -math.inf or row.lower == math.inf:
        beyond_us(row.line, f"nothing satisfies the constraint {excerpt(row.name)}")
    limits = ((1, row.upper), (-1, -row.lower))
    return [_Side(row, sign, limit) for sign, limit in limits if not isinstance(limit, float)]


def _capacity_side(model: Model) -> _Side:
    """Return the one side that binds. If all items fit, none does, and the fullest one serves."""
    sides = [side for row in model.constraints for side in _sides(row)]
    binding = [side for side in sides if side.binds]
    if len(binding) > 1:
        first, second = binding[0].row, binding[1].row
        if first is second:
            kind = "an equation" if first.lower == first.upper else "a range with two real limits"
            beyond_us(first.line, f"the constraint {excerpt(first.name)} is {kind}")
        count = len({id(side.row) for side in binding})
        beyond_us(second.line, f"the model has {count} constraints that limit the items")
    if not sides:
        beyond_us(model.last_line, "the model has 0 constraints")
    chosen = max(binding or sides, key=lambda side: (side.is_knapsack, len(side.factors)))
    if not chosen.is_knapsack:
        cause = "is a ≥ row" if chosen.sign < 0 else "has a negative number"
        beyond_us(chosen.row.line, f"the constraint {excerpt(chosen.row.name)} {cause}")
    for row in model.constraints:
        called = f"the constraint {excerpt(row.name)} (line {row.line}: it always holds)"
        if row is not chosen.row:
            left_out(called)
        elif len(_sides(row)) > 1:
            left_out(f"the other limit of {called}")
    return chosen
