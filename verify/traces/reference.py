"""The paper's steps on an instance, in the user's units, and the record of a difference."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction

from refpk.model.instance import Instance
from refpk.model.lines import Span, height
from refpk.model.numbers import End, Rational, format_number
from refpk.model.points import point_at
from refpk.model.problem import Problem
from refpk.paper.cells import cells_between, scaled_profits
from refpk.paper.critical import critical_values
from refpk.paper.half import half_approximation


@dataclass(frozen=True)
class Difference:
    """The first step at which a port's trace departs from ours."""

    step: str
    """The trace's key."""
    section: str
    ours: str
    theirs: str
    explanation: str
    at: End | None = None
    item: int | None = None
    formula: str | None = None


def factor(value: Rational | End) -> str:
    """Spell a number so that it can stand in a product."""
    return (
        f"({format_number(value)})"
        if value < 0 or "/" in format_number(value)
        else format_number(value)
    )


class Reference:
    def __init__(self, instance: Instance, eps: Fraction, combined: bool, span: Span) -> None:
        self.instance, self.span, self.combined = instance, span, combined
        self.problem, self.eps = Problem.of(instance), eps / 2 if combined else eps
        self.phi = half_approximation(self.problem, span=span)
        self.critical_values = critical_values(self.problem, self.phi, self.eps)
        self.cells = cells_between(self.critical_values, self.phi)

    def phi_at(self, at: Fraction) -> Fraction:
        return Fraction(height(self.phi, at), point_at(at)[0] * self.problem.scale)

    def cell_at(self, at: End) -> int:
        return bisect_left(self.critical_values, at)

    def scaled(self, at: Fraction) -> list[int]:
        """Return every item's scaled profit; it is 0 for one that does not fit."""
        profits = dict(
            zip(self.problem.index, scaled_profits(self.problem, self.phi, self.eps, at))
        )
        return [profits.get(item, 0) for item in range(len(self.instance.items))]

    def unrounded(self, item: int, at: Fraction) -> Fraction:
        line, phi = self.instance.items[item], self.phi_at(at)
        return phi and len(self.problem) * (line.intercept + at * line.slopes[0]) / (self.eps * phi)

    def formula(self, item: int, at: Fraction) -> str:
        """Return the item's scaled profit with all numbers filled in."""
        line, phi = self.instance.items[item], self.phi_at(at)
        if line.weight > self.instance.capacity:
            return f"item {item} does not fit, so its scaled profit is 0"
        if not phi:
            return f"φ({format_number(at)}) = 0, so every scaled profit is 0"
        profit, exact = line.intercept + at * line.slopes[0], self.unrounded(item, at)
        filled = f"⌊{len(self.problem)}·{factor(profit)}/({factor(self.eps)}·{factor(phi)})⌋"
        result = f"{math.floor(exact)}, clamped at 0" if exact < 0 else str(math.floor(exact))
        return f"⌊n·p/(ε·φ)⌋ = {filled} = ⌊{format_number(exact)}⌋ = {result}"
