"""The capacity and the other constraints as reports show them: named sums with their limits."""

from collections.abc import Iterable
from typing import NamedTuple

from refpk.model.instance import Instance
from refpk.model.numbers import Rational, format_decimal


class Budget(NamedTuple):
    name: str
    terms: dict[int, Rational]
    at_most: Rational | None
    at_least: Rational | None = None

    @staticmethod
    def of(instance: Instance, position: int) -> "Budget":
        """Return the constraint at that position."""
        constraint = instance.constraints[position]
        name, terms = (
            constraint.name or f"constraint {position}",
            constraint.terms(len(instance.items)),
        )
        return Budget(name, dict(terms), constraint.at_most, constraint.at_least)

    def total(self, items: Iterable[int]) -> Rational:
        return sum(self.terms.get(item, 0) for item in items)

    @property
    def limits(self) -> str:
        sides = (("least", self.at_least), ("most", self.at_most))
        return " and ".join(f"at {side} {format_decimal(x)}" for side, x in sides if x is not None)


def budgets_of(instance: Instance) -> list[Budget]:
    """Return the capacity, unless it is only a stand-in, and each constraint that is a budget."""
    weights = {k: item.weight for k, item in enumerate(instance.items)}
    capacity = Budget(instance.called("weight"), weights, instance.capacity)
    kinds = (constraint.kind for constraint in instance.constraints)
    further = [Budget.of(instance, k) for k, kind in enumerate(kinds) if kind == "budget"]
    is_stand_in = instance.constraints and not any(weights.values())
    return further if is_stand_in else [capacity, *further]
