"""Further constraints for a case: budgets, covers, equations and rules, each drawn on its own."""

from fractions import Fraction

from refpk.model.constraint import Constraint
from refpk.model.instance import Instance
from refpk.model.numbers import Rational
from verify.cases.dice import Dice


def cut_down(instance: Instance, most: int, d: Dice) -> Instance:
    """Return the first items, to check by enumeration. One case in three gets constraints."""
    small = Instance(instance.capacity, instance.items[:most])
    return with_constraints(small, d) if d.one_in(3) else small


def with_constraints(instance: Instance, d: Dice) -> Instance:
    """Return the instance with up to five constraints. Some set of its items keeps them all."""
    room, packed = instance.capacity, set[int]()
    for number, item in enumerate(instance.items):
        if item.weight <= room and d.roll(0, 1):
            room -= item.weight
            packed.add(number)
    constraints = [_kept_by(packed, len(instance.items), d) for _ in range(d.roll(1, 5))]
    return Instance(instance.capacity, instance.items, constraints=constraints)


def _kept_by(packed: set[int], count: int, d: Dice) -> Constraint:
    items = list(range(count))
    if d.roll(0, 1):
        items = d.shuffled(items)[: d.roll(1, 4)]
    top = d.pick((1, 1, 3, 20, 1000, 10**15, 10**30))
    unit = Fraction(d.pick((1, 1, 6)), d.pick((1, 1, 7)))
    least = d.pick((1, 0, -top))
    coefficients = [unit * factor for factor in d.rolls(least, top, len(items))]
    total: Rational = sum(x for item, x in zip(items, coefficients) if item in packed)
    above, below = (Fraction(d.pick((0, 0, 1, d.roll(0, 2 * top))), 2) for _ in range(2))
    side = d.roll(0, 4)
    return Constraint(
        items=items,
        coefficients=coefficients,
        at_most=None if side == 3 else total + above,
        at_least=total - below if side >= 3 else None,
    )
